//! The sections of a fit file.

use super::Fit;
use super::model::{Model, PRESSURE_OFFSET, TIME_SHIFT, Target, Unknown};
use super::quantity::Quantity;
use super::record::{Record, Sections};
use super::test::{Placement, Test};
use super::window::moment;
use crate::case::Value;
use crate::keys::axis::{Axis, Range};
use crate::keys::declaration::{Kind, Role};
use crate::keys::pumps::Pumps;
use crate::keys::setting::Setting;
use crate::keys::{self, Key};
use input::log::Origin;
use input::source::{InputError, Sources, Span};
use input::tree::{Entry, Node, Shape};
use input::value::{self, Bounds};
use input::words::{count, printable};
use scalings::units::Dimension;
use std::path::Path;

/// An entry of `[case]` or `[fit]`, with its index among the keys and the two names after them.
type Named<'a> = (usize, &'a Entry);

struct Reader<'a> {
    sources: &'a mut Sources,
    folder: &'a Path,
    pumps: Pumps,
    names: Vec<&'static str>,
    model: Model,
}

/// Reads the records, and what is known and unknown. `folder` is where paths start from.
pub fn read(root: &Node, sources: &mut Sources, folder: &Path) -> Result<Model, InputError> {
    let [file, case, unknowns, noise, columns, window, tests, pumps] =
        root.fields(["record", "case", "fit", "noise", "columns", "window", "test", "pumps"])?;
    let (pumps, model) =
        (Pumps::read(pumps, sources, folder)?, Model { tests: Vec::new(), unknowns: Vec::new() });
    let names = keys::NAMES.into_iter().chain([TIME_SHIFT, PRESSURE_OFFSET]).collect();
    let mut reader = Reader { sources, folder, pumps, names, model };
    let shared = [reader.entries(case)?, reader.entries(unknowns)?];
    let sections = Sections {
        noise: Vec::from_iter(noise),
        columns: Vec::from_iter(columns),
        window: Vec::from_iter(window),
    };
    match (file, tests) {
        (Some(file), None) => reader.add_test(None, file, case.map_or(root.span, |node| node.span), &shared, Default::default(), &sections)?,
        (None, Some(tests)) if !tests.items().is_empty() => {
            for test in tests.items() {
                let [name, Some(file), case, unknowns, noise, columns, window] =
                    test.fields(["name", "record", "case", "fit", "noise", "columns", "window"])?
                else {
                    return Err(test.span.error("a [[test]] needs record = \"file.csv\""));
                };
                let mut sections = sections.clone();
                sections.noise.extend(noise);
                sections.columns.extend(columns);
                sections.window.extend(window);
                let own = [reader.entries(case)?, reader.entries(unknowns)?];
                reader.add_test(Some(name.unwrap_or(file)), file, test.span, &shared, own, &sections)?;
            }
        }
        _ => return Err(root.span.error(
            "a fit file needs record = \"file.csv\", or a [[test]] for each record; [case] for what is known; and [fit] for what is not",
        )),
    }
    Ok(reader.model)
}

/// Refuses a model that cannot be fitted.
pub fn check(model: Model, sources: &mut Sources) -> Result<Fit, InputError> {
    let mut warnings = std::mem::take(&mut sources.warnings);
    let (all, middle) = (
        model.tests.iter().map(|test| test.record.count()).sum::<usize>(),
        vec![0.5; model.unknowns.len()],
    );
    for (index, test) in model.tests.iter().enumerate() {
        let own = model.unknowns.iter().filter(|unknown| unknown.test == Some(index)).count();
        for (measurements, unknowns) in [(all, model.unknowns.len()), (test.record.count(), own)] {
            if measurements <= unknowns {
                return Err(test.span.error(format!(
                    "{} cannot fix {}: the record has too few, or too few in its window",
                    count(measurements, "measurement"),
                    count(unknowns, "unknown")
                )));
            }
        }
        let has_rate = |key: Key| [Key::InjectionRate, Key::Pump].contains(&key);
        let is_given =
            model.trial_settings(index, &middle).iter().any(|setting| has_rate(setting.key));
        if !is_given {
            let offers =
                test.record.notes.iter().filter(|note| note.contains("\ninjection_rate = "));
            let offers: String = offers.map(|offer| format!("\n{offer}")).collect();
            return Err(test.span.error(format!("nothing gives the pump's rate: the record has no column that is known as `injection_rate`. Name one in [columns], or give `injection_rate` or `pump` in [case]{offers}")));
        }
        if test.record.pump.as_ref().is_some_and(|pump| pump.next_stroke(f64::MIN).is_none()) {
            return Err(test.span.error(
                "the record's rate is never above zero, so its pump never runs: check that column",
            ));
        }
        if test.record.end() <= test.zero(test.placement.time_shift) {
            return Err(test.span.error(
                "the record ends before the model's time zero: check `time_shift` and the window",
            ));
        }
        let record = &test.record;
        warnings.extend(
            record
                .notes
                .iter()
                .chain(&record.left_out)
                .map(|note| format!("{}: {note}", printable(&record.name))),
        );
        let mut start = middle.clone();
        model.design().own_shift(index).inspect(|&shift| start[shift] = 0.0);
        let mut case = test.case(&model.trial_settings(index, &start), &mut |remark| {
            warnings.push(remark.into())
        })?;
        case.has_drifting_roughness = model.moves_roughness(index, &start);
        warnings.extend(case.cautions_of_inputs().map(String::from));
        if test.reads_a_pumped_source(&case) {
            return Err(test.span.error(
                "the record has the well's pressure while the pump runs, but at a radial point source that has no bound: \
                 give the well's radius as `notch_size`, or start the [window] after the pump has stopped",
            ));
        }
        let is_at_gauge = |quantity: Quantity| {
            [Quantity::GaugeWidth, Quantity::GaugePressure].contains(&quantity)
        };
        if case.physics.gauge_position_ratio.is_none()
            && record.series.iter().any(|series| is_at_gauge(series.0))
        {
            return Err(test.span.error(
                "the record has a gauge's measurements, so the case needs `gauge_position`",
            ));
        }
    }
    let mut seen = std::collections::HashSet::new();
    warnings.retain(|warning| seen.insert(warning.clone()));
    Ok(Fit { model, warnings })
}

impl Reader<'_> {
    /// The keys first, as the tables have them.
    fn entries<'n>(&self, section: Option<&'n Node>) -> Result<Vec<Named<'n>>, InputError> {
        let mut entries = section
            .map_or(Ok(Vec::new()), |node| node.entries_spelt(&self.names, keys::respell))?;
        entries.sort_by_key(|entry| entry.0.max(keys::ALL.len() - 1));
        Ok(entries)
    }

    /// `shared` and `own` each hold the entries of a `[case]` and of a `[fit]`.
    fn add_test(
        &mut self,
        name: Option<&Node>,
        file: &Node,
        span: Span,
        shared: &[Vec<Named>; 2],
        own: [Vec<Named>; 2],
        sections: &Sections,
    ) -> Result<(), InputError> {
        // A test's own value or range takes the place of a shared value, but never of an unknown.
        let is_own = |index: usize| own.iter().flatten().any(|entry| entry.0 == index);
        let known: Vec<Named> =
            shared[0].iter().filter(|entry| !is_own(entry.0)).chain(&own[0]).copied().collect();
        let unknowns: Vec<Named> = shared[1].iter().chain(&own[1]).copied().collect();
        for (place, &(index, entry)) in unknowns.iter().enumerate() {
            let is_shared_twice =
                place < shared[1].len() && shared[0].iter().any(|other| other.0 == index);
            if is_shared_twice
                || known.iter().chain(&unknowns[..place]).any(|other| other.0 == index)
            {
                return Err(entry.span.error(format!(
                    "`{}` is in both [case] and [fit], or is both shared and a test's own",
                    self.names[index]
                )));
            }
        }
        let has = |key: Key| known.iter().chain(&unknowns).any(|entry| entry.0 == key as usize);
        let record = Record::read(
            file,
            sections,
            !has(Key::InjectionRate) && !has(Key::Pump),
            self.sources,
            self.folder,
        )?;
        let (origin, index) = (record.origin, self.model.tests.len());
        let name =
            name.map(|node| Ok((node.as_word("name")?.to_owned(), node.span))).transpose()?;
        if let Some((_, span)) = name
            .as_ref()
            .filter(|name| self.model.tests.iter().any(|test| test.name.as_ref() == Some(&name.0)))
        {
            return Err(span.error("another test has this name: give each its own `name`"));
        }
        let mut test = Test {
            name: name.map(|name| name.0),
            span,
            record,
            known: Vec::new(),
            placement: Placement::default(),
            shut_in: None,
        };
        known.into_iter().try_for_each(|entry| self.add_known(&mut test, entry))?;
        for (place, entry) in unknowns.into_iter().enumerate() {
            let (target, is_shared) = (self.target(entry, origin)?, place < shared[1].len());
            if let Target::TimeShift([least, _]) = target {
                test.placement.time_shift = least;
            }
            if !is_shared || index == 0 {
                self.model.unknowns.push(Unknown { test: (!is_shared).then_some(index), target });
            }
        }
        self.model.tests.push(test);
        Ok(())
    }

    fn add_known(&mut self, test: &mut Test, (index, entry): Named) -> Result<(), InputError> {
        let (node, origin, warnings) =
            (&entry.node, test.record.origin, &mut self.sources.warnings);
        match (keys::ALL.get(index), &node.shape) {
            (Some(Key::Duration), _) => {
                warnings.push("`duration` has no effect: the record gives it, or [window]".into())
            }
            (Some(Key::ShutIn), Shape::Word(text)) if text.contains(':') => {
                test.shut_in = Some(moment("shut_in", node, origin, warnings)?)
            }
            (Some(Key::ShutIn), Shape::Table(_)) => {
                let [Some(time)] = node.fields(["on_record"])? else {
                    return Err(node.span.error("`shut_in`: expected { on_record = \"900 s\" }"));
                };
                test.shut_in = Some(moment("shut_in", time, origin, warnings)?);
            }
            (Some(&key), _) => {
                let mut setting = Setting::read(key, node)?;
                self.pumps.link(&mut setting, self.sources, self.folder)?;
                if !matches!(&setting.value, Value::Pump(pump) if test.record.align(pump)) {
                    test.known.push(setting);
                }
            }
            (None, _) if self.names[index] == TIME_SHIFT => {
                test.placement.time_shift = self.placing(index, node, origin)?
            }
            (None, _) => test.placement.pressure_offset = self.placing(index, node, origin)?,
        }
        Ok(())
    }

    /// A value of `time_shift` or of `pressure_offset`.
    fn placing(&mut self, index: usize, node: &Node, origin: Origin) -> Result<f64, InputError> {
        let warnings = &mut self.sources.warnings;
        if self.names[index] == TIME_SHIFT {
            return moment(TIME_SHIFT, node, origin, warnings);
        }
        value::read(PRESSURE_OFFSET, node, |text| {
            value::quantity(text, &[Dimension::Stress], Bounds::ANY, warnings)
        })
        .map(|offset| offset.si)
    }

    fn target(&mut self, (index, entry): Named, origin: Origin) -> Result<Target, InputError> {
        let (node, name) = (&entry.node, self.names[index]);
        if let Some(&key) = keys::ALL.get(index) {
            return range(key, node).map(Target::Key);
        }
        let error = || {
            node.span.error(format!("`{name}`: an unknown takes a linear range, with `from` below `to`; a known value goes in [case]"))
        };
        let Ok([Some(from), Some(to), spacing]) = node.fields(["from", "to", "spacing"]) else {
            return Err(error());
        };
        let is_linear =
            spacing.is_none_or(|node| node.as_word("spacing").is_ok_and(|word| word == "linear"));
        let ends = [self.placing(index, from, origin)?, self.placing(index, to, origin)?];
        let target =
            if name == TIME_SHIFT { Target::TimeShift(ends) } else { Target::PressureOffset(ends) };
        (ends[0] < ends[1] && is_linear).then_some(target).ok_or_else(error)
    }
}

fn range(key: Key, node: &Node) -> Result<Range, InputError> {
    let is_numeric = matches!(key.kind(), Kind::Number(_) | Kind::Quantity(..) | Kind::Moment);
    if !is_numeric || key.role() == Role::Solver || [Key::Duration, Key::SampleSize].contains(&key)
    {
        return Err(node.span.error(format!(
            "`{}` cannot be fitted: only a number that describes the rock, the fluid or the pump \
             can",
            key.name()
        )));
    }
    match matches!(node.shape, Shape::Table(_)).then(|| Axis::read(key, node, true)).transpose()? {
        Some(Axis::Sampled(range)) if range.from < range.to => Ok(range),
        _ => Err(node.span.error(format!(
            "`{}`: an unknown takes {{ from = …, to = … }} with two different ends and no count; \
             a known value goes in [case]",
            key.name()
        ))),
    }
}
