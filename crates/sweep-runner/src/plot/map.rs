//! One map: resolved over the slices of a grid, or else a dot for each case.

use super::grids::{Chosen, Grids};
use super::quantity::{Quantity, Twin};
use super::resolve;
use crate::error::bad_input;
use crate::keys::setting::{Moment, Setting};
use crate::lookup::Lookup;
use crate::observer::tell;
use crate::sweep::Slice;
use crate::tables::Table;
use crate::trace::{Goal, Reading, Tracer};
use crate::{Observer, refine};
use anyhow::Result;
use figures::chart::{ColourScale, Figure, colour, number};
use figures::endings::{CUT_SHORT, is_final_value};
use figures::plots::Study;
use figures::plots::map::{Atlas, Sheet, Subject};
use figures::plots::spread;
use figures::{Label, Refusal};
use input::words::count;
use std::collections::HashSet;

const MAX_PANELS: usize = 12;
/// A curve has a dot for each of the sweep's own cases, if they are no more than this.
const MAX_DOTS: usize = 40;

pub struct MapRequest {
    /// Of its files.
    pub name: String,
    /// Of the summary; or of the history, if there are `times`.
    pub column: String,
    pub times: Vec<Moment>,
    pub twin: Option<Twin>,
    /// By default, those that suit the colour bar.
    pub levels: Vec<f64>,
    /// Of the study's axes, in the units of their columns.
    pub ranges: [Option<[f64; 2]>; 2],
    pub colour_range: Option<[f64; 2]>,
    /// If it was not asked for, about how many seconds of one core it may take.
    pub seconds: Option<f64>,
}

/// A map that is being made.
struct Making<'a, 'b> {
    request: &'a MapRequest,
    study: &'a Study<'a>,
    /// One for each time.
    quantities: Vec<Quantity<'a>>,
    lookup: &'a mut Lookup<'b>,
    observer: &'a mut dyn Observer,
}

impl MapRequest {
    pub fn new(column: &str, times: Vec<Moment>, twin: Option<Twin>) -> Self {
        let mut name = format!("map_{column}{}", if times.is_empty() { "" } else { "_at" });
        for time in &times {
            name += &format!("_{:e}{}", time.scaled(1.0), time.in_seconds().map_or("", |_| "s"));
        }
        if let Some(Twin { column, value, .. }) = &twin {
            let is_unsafe = |c: char| !c.is_ascii_alphanumeric() && !".-".contains(c);
            name += &format!("_over_{column}_{}", value.replace(is_unsafe, "-"));
        }
        let column = column.into();
        Self {
            name,
            column,
            times,
            twin,
            levels: Vec::new(),
            ranges: [None; 2],
            colour_range: None,
            seconds: None,
        }
    }

    /// Whether the user asked for it, and not a plain plot.
    fn is_asked(&self) -> bool {
        self.seconds.is_none()
    }

    pub fn label(&self, study: &Study) -> Label {
        let own = study.summary.label(&self.column);
        let Some(twin) = &self.twin else { return own };
        let words = format!("{}: change from {}", own.words, twin.words);
        Label { words, symbol: String::new(), unit: "1".into(), neutral: Some(1.0) }
    }
}

pub fn draw(
    request: &MapRequest,
    study: &Study,
    lookup: &mut Lookup,
    observer: &mut dyn Observer,
) -> Result<Figure> {
    let times =
        request.times.iter().copied().map(Some).chain(request.times.is_empty().then_some(None));
    let quantity =
        |time| Quantity::new(&request.column, time, request.twin.as_ref(), study, lookup);
    let quantities = times.map(quantity).collect::<Result<_>>()?;
    let grids = Grids::of(study, request.twin.as_ref(), lookup);
    lookup.solver.seconds_left = request.seconds.unwrap_or(f64::INFINITY);
    let mut making = Making { request, study, quantities, lookup, observer };
    match grids {
        Some(grids) => making.over_grids(grids),
        None => making.of_spots(),
    }
}

impl Making<'_, '_> {
    fn subject(&self, levels: Vec<f64>) -> Subject {
        let MapRequest { column, times, .. } = self.request;
        let when = |time: &Moment| {
            let unit = time.in_seconds().map_or("t_{cm}", |_| "s");
            format!("t = {} {unit}", number(time.scaled(1.0), 9))
        };
        let mut times: Vec<String> = times.iter().map(when).collect();
        if is_final_value(column) && self.study.count_cut_short() == self.study.rows.len() {
            times.push("where the model ends, at each case’s own time".into());
        }
        let absence = if is_final_value(column) {
            CUT_SHORT
        } else if column.starts_with("t_") {
            "not reached by the end of the run"
        } else {
            "no value"
        };
        Subject { label: self.request.label(self.study), times, absence, levels }
    }

    fn over_grids(&mut self, grids: Grids) -> Result<Figure> {
        let is_plane = self.study.axes.len() == 2;
        let is_shaded = is_plane && self.quantities.len() == 1;
        let most = if is_plane { MAX_PANELS } else { colour::MANY.len() / self.quantities.len() };
        let chosen = spread(&grids.chosen, if self.request.is_asked() { most } else { most / 2 });
        self.tell_what_is_left_out(&grids, chosen.len());
        let (slices, values) = self.starting_grids(&chosen, is_shaded)?;
        let shown_range = self.request.colour_range;
        let goal = |slice: &Slice, lookup: &Lookup, levels: &[f64]| Goal {
            is_whole: is_shaded || !is_plane,
            levels: levels.into(),
            shown_range,
            ..resolve::goal(slice, lookup)
        };
        let mut levels = self.request.levels.clone();
        // By the slice, and then by the time.
        let mut tracers = self.trace(&slices, &|slice, lookup| goal(slice, lookup, &levels))?;
        let extremes = Tracer::extremes(tracers.iter().flatten()).ok_or_else(|| self.no_value())?;
        let label = self.request.label(self.study);
        let colours = is_shaded
            .then(|| ColourScale::new(&label, extremes, &values, self.request.colour_range));
        if let Some(colours) =
            colours.as_ref().filter(|_| levels.is_empty() || !self.request.is_asked())
        {
            let is_new =
                |usual: &f64| levels.iter().all(|own| (own - usual).abs() > 1e-9 * own.abs());
            levels = colours.levels().into_iter().filter(is_new).chain(levels.clone()).collect();
            tracers = self.trace(&slices, &|slice, lookup| goal(slice, lookup, &levels))?;
        }
        self.report(&tracers, &label);

        let mut sheets = Vec::new();
        for ((chosen, slice), tracers) in chosen.iter().zip(&slices).zip(&tracers) {
            sheets.push(self.sheet(chosen, slice, tracers)?);
        }
        let is_complete = tracers.iter().flatten().all(Tracer::is_complete);
        let atlas = Atlas {
            sheets,
            chosen: grids.chosen.len(),
            keys: grids.keys,
            rows: grids.rows,
            is_complete,
        };
        Ok(atlas.figure(self.study, &self.subject(levels), colours))
    }

    /// The slices to trace, and the values at their cases.
    fn starting_grids(
        &mut self,
        chosen: &[Chosen],
        is_shaded: bool,
    ) -> Result<(Vec<Slice>, Vec<f64>)> {
        let mut slices = Vec::new();
        let mut values = Vec::new();
        for Chosen { slice, rows } in chosen {
            self.check_twin(&slice.settings_at([0.5; 2]))?;
            let mut start = resolve::lattice(slice, &self.request.ranges, is_shaded)?;
            for index in 0..self.quantities.len() {
                let quantity = &self.quantities[index];
                let mut readings =
                    resolve::read_grid(&start, quantity, self.lookup, self.observer)?;
                if readings.contains(&None) {
                    // They may not be solved, so only the sweep's own grid is left.
                    start = slice.clone();
                    readings = resolve::read_grid(slice, quantity, self.lookup, self.observer)?;
                    self.refuse_unread(quantity, &readings, rows)?;
                }
                values.extend(readings.into_iter().filter_map(|reading| reading?.number()));
            }
            slices.push(start);
        }
        if values.is_empty() { Err(self.no_value()) } else { Ok((slices, values)) }
    }

    fn trace(
        &mut self,
        slices: &[Slice],
        goal: &dyn Fn(&Slice, &Lookup) -> Goal,
    ) -> Result<Vec<Vec<Tracer>>> {
        let mut tracers = Vec::new();
        for slice in slices {
            let goal = goal(slice, self.lookup);
            let trace = |quantity| {
                resolve::trace(slice, goal.clone(), quantity, self.lookup, self.observer)
            };
            tracers.push(self.quantities.iter().map(trace).collect::<Result<_>>()?);
        }
        Ok(tracers)
    }

    fn sheet(&mut self, chosen: &Chosen, slice: &Slice, tracers: &[Tracer]) -> Result<Sheet> {
        let mut tracings = Vec::new();
        for (tracer, quantity) in tracers.iter().zip(&self.quantities) {
            let mut tracing = resolve::tracing(slice, tracer);
            if let [axis] = &chosen.slice.axes[..]
                && chosen.rows.len() <= MAX_DOTS
            {
                let readings =
                    resolve::read_grid(&chosen.slice, quantity, self.lookup, self.observer)?;
                let dot =
                    |(at, own): (&Setting, Option<Reading>)| Some((at.number()?, own?.number()?));
                tracing.cases = axis.values().iter().zip(readings).filter_map(dot).collect();
            }
            tracings.push(tracing);
        }
        Ok(Sheet { rows: chosen.rows.clone(), axes: resolve::spans(slice), tracings })
    }

    fn of_spots(&mut self) -> Result<Figure> {
        let [quantity] = &self.quantities[..] else {
            return Err(bad_input!(
                "several times need a grid along the map's axes: give one time"
            ));
        };
        let mut rows = self.study.rows.clone();
        let mut readings: Vec<Option<Reading>> =
            rows.iter().map(|&row| quantity.stored[row]).collect();
        if let Some(sweep) =
            self.lookup.sweep().filter(|_| quantity.twin.is_some() || readings.contains(&None))
        {
            let mut all = self.lookup.settings();
            let id = |settings: &[Setting]| sweep.case_with(settings).ok().map(|case| case.id);
            let twin = quantity
                .twin
                .filter(|twin| self.study.axes.iter().all(|axis| axis.column != twin.column));
            let is_own_twin =
                |own: &Vec<Setting>| twin.is_some_and(|twin| id(own) == id(&twin.of(own)));
            rows.retain(|&row| all[row].as_ref().is_some_and(|own| !is_own_twin(own)));
            let settings: Vec<Vec<Setting>> =
                rows.iter().filter_map(|&row| all[row].take()).collect();
            self.check_twin(
                settings.first().ok_or_else(|| bad_input!("--over: every case is its own twin"))?,
            )?;
            readings = quantity.read(&settings, self.lookup, self.observer)?;
        }
        self.refuse_unread(quantity, &readings, &rows)?;
        if readings.iter().all(|reading| reading.and_then(Reading::number).is_none()) {
            return Err(self.no_value());
        }
        if self.study.axes.len() == 2 && !self.request.levels.is_empty() && self.request.is_asked()
        {
            tell!(
                self.observer,
                "warning: the cases form no grid along these axes, so there are no contours"
            );
        }
        let value = |reading: Option<Reading>| {
            reading
                .filter(|&own| own != Reading::Failed)
                .map(|own| own.number().unwrap_or(f64::NAN))
        };
        let cases: Vec<_> = rows.into_iter().zip(readings.into_iter().map(value)).collect();
        let subject = self.subject(self.request.levels.clone());
        Ok(figures::plots::map::spots(self.study, &subject, &cases, self.request.colour_range))
    }

    fn check_twin(&self, own: &[Setting]) -> Result<()> {
        let Some((twin, sweep)) = self.request.twin.as_ref().zip(self.lookup.sweep()) else {
            return Ok(());
        };
        sweep.case_with(&twin.of(own)).map(drop).map_err(|cause| bad_input!("--over: {cause}"))
    }

    /// Refuses to draw `rows` if some of their `readings` are missing for want of a row or of a twin.
    fn refuse_unread(
        &self,
        quantity: &Quantity,
        readings: &[Option<Reading>],
        rows: &[usize],
    ) -> Result<()> {
        if !readings.contains(&None) {
            return Ok(());
        }
        let lacking: Vec<usize> =
            rows.iter().copied().filter(|&row| quantity.stored[row].is_none()).collect();
        match (quantity.time(), quantity.twin) {
            (Some(time), _) if !lacking.is_empty() => {
                Err(self.lookup.no_row_at(Table::History, time, &lacking)?)
            }
            (_, Some(_)) => Err(bad_input!(
                "--over: not every case has its twin in the tables, and none is solved for, since {}",
                self.lookup.why_unsolved().unwrap_or_default()
            )),
            _ => Ok(()),
        }
    }

    fn no_value(&self) -> anyhow::Error {
        let when = if self.request.times.is_empty() { "" } else { " at that time" };
        Refusal(format!("`{}` has no value in any case{when}", self.request.column)).into()
    }

    fn tell_what_is_left_out(&mut self, grids: &Grids, drawn: usize) {
        if !self.request.is_asked() {
            return;
        }
        if drawn < grids.chosen.len() {
            let all = grids.chosen.len();
            tell!(
                self.observer,
                "warning: only {drawn} of {all} slices fit: choose among them with --where"
            );
        }
        let in_grids: HashSet<&usize> = grids.rows.iter().collect();
        let is_unnamed = |row: &usize| self.study.summary.text("label", *row).is_empty();
        let others = self.study.own_rows().filter(is_unnamed).filter(|row| !in_grids.contains(row));
        if let others @ 1.. = others.count() {
            tell!(
                self.observer,
                "warning: not drawn: {} outside the grid, with no label",
                count(others, "case")
            );
        }
    }

    /// `None` if that is said once for all the maps of a plain plot.
    fn why_unresolved(&self) -> Option<String> {
        match (self.lookup.why_unsolved(), self.request.seconds) {
            (Some(_), Some(_)) => None,
            (Some(cause), None) => Some(cause),
            (None, Some(_)) => {
                Some(format!("that would take long: --map {} does it", self.request.column))
            }
            (None, None) => {
                Some("it changes too often: try a narrower --x-range or --y-range".into())
            }
        }
    }

    fn report(&mut self, tracers: &[Vec<Tracer>], label: &Label) {
        let show = |value: f64| {
            let own = input::words::number(value);
            label.neutral.map_or(own.clone(), |neutral| {
                format!("{own} ({:+.1}%)", 100.0 * (value - neutral))
            })
        };
        for (index, quantity) in self.quantities.iter().enumerate() {
            let own: Vec<&Tracer> = tracers.iter().map(|tracers| &tracers[index]).collect();
            let mut name = format!("`{}`", self.request.column);
            name.extend(quantity.time().map(|time| format!(" at {time}")));
            name.extend(quantity.twin.map(|_| " over its twin"));
            let mut notes = Vec::new();
            if !own.iter().all(|own| own.is_complete()) {
                let cause = self.why_unresolved();
                notes.extend(cause.map(|cause| {
                    format!(
                        "warning: {name} has flat cells, or lacks some of its lines, since {cause}"
                    )
                }));
            } else if self.request.is_asked() {
                notes = refine::of_tracers(&name, &own);
            }
            if self.request.is_asked() && !self.request.levels.is_empty() {
                notes.extend(refine::of_levels(&name, &own, &show));
            }
            notes.iter().for_each(|note| self.observer.message(note));
        }
    }
}
