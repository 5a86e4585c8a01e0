//! Where the page starts: on what a sweep varies, at a time when there is something to see.

use super::point::{self, END, Point};
use super::solutions::{Solutions, Solver};
use super::times;
use crate::Sweep;
use crate::case::{Case, Ending, Value};
use crate::keys::Key;
use crate::keys::declaration::Kind;
use crate::keys::setting::Setting;
use crate::tables::{self, Probe};
use anyhow::{Context, Result};
use figures::endings::is_cut_short;
use input::value::canonical;
use serde_json::{Value as Json, json};
use solver_core::Solution;
use std::collections::BTreeMap;

const DIAGRAM: &str = "[case]\nkm = 2\nstress_ratio = 10\nalpha_e = 2\n";
const PAPERS_CASES: &str = include_str!("../../sweeps/lab-and-field.toml");
const LAB_TESTS: &str = include_str!("../../sweeps/lab-tests.toml");
const MOST_EXAMPLES: usize = 200;
/// In `t_cm`. Most of the diagram is then in stage III, and much of it is still far from LHFM.
const USUAL_TIME: f64 = 1e4;
/// A breakdown before this share of the run cannot be seen on a linear clock.
const EARLY_BREAKDOWN: f64 = 0.03;
/// For a sweep that does not vary two numbers: the first of these that its case has.
const USUAL_AXES: [Key; 9] = [
    Key::Km,
    Key::StressRatio,
    Key::CohesiveStrength,
    Key::Viscosity,
    Key::Consistency,
    Key::InjectionRate,
    Key::Toughness,
    Key::ConfiningStress,
    Key::FlowIndex,
];

/// The settings of some cases that have the same keys.
type Family = Vec<Vec<Setting>>;

/// The first view; the `examples` to go to, and the `tests` to start one's own from; and the `landmarks` of maps.
pub fn of_page(sweep: Option<&Sweep>, solutions: &Solutions) -> Result<Json> {
    let solver = solutions.solver(&|| false);
    let papers = examples(&Sweep::from_toml(PAPERS_CASES)?);
    let tests = [examples(&Sweep::from_toml(LAB_TESTS)?), papers.clone()].concat();
    let as_groups = |point: &Point| Point::of_groups(&point.sweep().ok()?.cases[0]);
    let opening = match sweep {
        Some(sweep) => view(sweep, &solver)?,
        None => view(&Sweep::from_toml(DIAGRAM)?, &solver)?,
    };
    let own = sweep.map_or_else(|| papers.iter().filter_map(as_groups).collect(), examples);
    let named: Vec<Point> = own.iter().chain(&papers).cloned().collect();
    let both_forms = named.iter().cloned().chain(named.iter().filter_map(as_groups));
    let landmarks: Vec<Json> = both_forms.filter_map(|point| landmark(&point)).collect();
    Ok(json!({ "opening": opening, "examples": own, "tests": tests, "landmarks": landmarks }))
}

pub fn view(sweep: &Sweep, solver: &Solver) -> Result<Json> {
    let families = grouped(sweep, |settings| {
        let mut keys: Vec<Key> = settings.iter().map(|own| own.key).collect();
        keys.retain(|&key| key != Key::Label);
        keys.sort();
        Some(keys)
    });
    let family =
        families.iter().rev().max_by_key(|family| family.len()).context("it has no case")?;
    let values = distinct_values(family);
    let settings = middle(family, &values);
    let mut point = point_in(sweep, settings);
    for key in values.keys().filter(|key| values[key].len() > 2) {
        point.0.entry(key.name().into()).and_modify(|text| *text = shortened(text));
    }
    let alone = point.sweep()?;
    let case = &alone.cases[0];

    let ranges: Json = settings
        .iter()
        .filter_map(|own| Some((own.key.name(), range(own, values.get(&own.key)?, sweep)?)))
        .collect();
    let [x, y] = axes(settings, &values).map(Key::name);
    let refined = sweep.refinements().iter().find_map(|asked| {
        Some(Probe::new(sweep, &asked.quantity, asked.time, &asked.levels).ok()?.0)
    });
    let refined_time = refined.as_ref().and_then(|probe| probe.time?.of_case(case));
    let outcome = solver.history(case, &alone)?;
    let time = refined_time.unwrap_or_else(|| usual_time(case, outcome.solution()));
    let quantity = match refined {
        Some(probe) => figures::explorer::quantity_id(probe.column(), probe.time.is_some()),
        None => usual_quantity(case, outcome.solution()),
    };
    let is_whole_test = times::is_whole_test(case);
    let breaks_down_at_once = outcome.solution().is_some_and(|own| {
        own.breakdown.is_some_and(|peak| peak.time < EARLY_BREAKDOWN * own.last.time)
    });
    Ok(json!({
        "point": point,
        "isPhysical": case.physical.is_some(),
        "x": x,
        "y": y,
        "ranges": ranges,
        "time": canonical(time * case.time_unit()),
        "isLinearTime": is_whole_test && !breaks_down_at_once,
        "quantity": quantity,
        "curve": if is_whole_test { "inlet_net_pressure_pa" } else { usual_length(case) },
    }))
}

/// A value that a range or a sample gave has more digits than anyone would type.
fn shortened(text: &str) -> String {
    let (number, unit) = text.split_once(' ').unwrap_or((text, ""));
    match number.parse() {
        Ok(value) if number.len() > 7 => point::written(value, 3, unit),
        _ => text.into(),
    }
}

/// One case for each label, or for each pump where there are several.
fn examples(sweep: &Sweep) -> Vec<Point> {
    let has_pumps = sweep.varied.iter().any(|varied| varied.0 == Key::Pump);
    let name = |settings: &[Setting]| {
        let names = settings.iter().filter_map(|own| match &own.value {
            Value::Text(label) => Some(label.to_string()),
            Value::Pump(pump) if has_pumps => Some(pump.name.clone()),
            _ => None,
        });
        Some(names.collect::<Vec<_>>().join(", ")).filter(|name| !name.is_empty())
    };
    let example = |family: &Family| {
        let mut point = point_in(sweep, middle(family, &distinct_values(family)));
        point.0.extend(name(&family[0]).map(|name| (Key::Label.name().into(), name)));
        point
    };
    grouped(sweep, name).iter().take(MOST_EXAMPLES).map(example).collect()
}

fn landmark(point: &Point) -> Option<Json> {
    let settings = point.sweep().ok()?.settings().next()?;
    let number =
        |own: &Setting| Some((tables::key_column(own.key, own.dimension()), own.number()?));
    Some(json!({
        "label": point.0.get(Key::Label.name())?,
        "identity": point::identity(&settings),
        "summary": settings.iter().filter_map(number).collect::<Json>(),
    }))
}

/// The cases that have a `kind`, by that, in the order of the sweep.
fn grouped<Kind: Ord>(sweep: &Sweep, kind: impl Fn(&[Setting]) -> Option<Kind>) -> Vec<Family> {
    /// Enough to find the ranges of all but the largest grids, and to bound the memory.
    const MOST_CASES: usize = 100_000;
    let mut places = BTreeMap::new();
    let mut families: Vec<Family> = Vec::new();
    let mut random = fastrand::Rng::with_seed(0);
    let share = MOST_CASES as f64 / sweep.cases.len() as f64;
    for settings in sweep.settings() {
        let Some(kind) = kind(&settings) else { continue };
        let place = *places.entry(kind).or_insert(families.len());
        if place == families.len() {
            families.push(vec![settings]);
        } else if random.f64() < share {
            families[place].push(settings);
        }
    }
    families
}

/// With what the sweep says of all its cases.
fn point_in(sweep: &Sweep, settings: &[Setting]) -> Point {
    let text = |value: &Json| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let mut point = Point::of_settings(settings);
    for (name, value) in sweep.resolved["solver"].as_object().into_iter().flatten() {
        point.0.entry(name.clone()).or_insert(text(value));
    }
    let time = &sweep.resolved["time"];
    let end = time["at"].as_array().and_then(|times| times.last()).unwrap_or(&time["end"]);
    if *end != 1e8 && !point.0.contains_key(Key::Duration.name()) {
        point.0.insert(END.into(), text(end));
    }
    point
}

/// Of each key that is a number, increasing.
fn distinct_values(family: &Family) -> BTreeMap<Key, Vec<f64>> {
    let mut values: BTreeMap<Key, Vec<f64>> = BTreeMap::new();
    for own in family.iter().flatten().filter(|own| !matches!(own.key.kind(), Kind::Count(..))) {
        if let Some(number) = own.number() {
            values.entry(own.key).or_default().push(number);
        }
    }
    for numbers in values.values_mut() {
        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
    }
    values
}

/// The case that is nearest to the middle one of every key's distinct `values`.
fn middle<'a>(family: &'a Family, values: &BTreeMap<Key, Vec<f64>>) -> &'a [Setting] {
    let distance = |own: &Setting| {
        let (numbers, number) = values.get(&own.key).zip(own.number())?;
        let rank = numbers.partition_point(|&other| other < number);
        Some(1000 * rank.abs_diff(numbers.len() / 2) / numbers.len())
    };
    let total = |settings: &&Vec<Setting>| settings.iter().filter_map(distance).sum::<usize>();
    family.iter().min_by_key(total).expect("a family has a case")
}

/// In the unit of `own`. `None` if its key has one value.
fn range(own: &Setting, values: &[f64], sweep: &Sweep) -> Option<Json> {
    let [from, .., to] = values else { return None };
    // The page's own range for αe also reaches beyond the paper's two values.
    if own.key == Key::AlphaE && values.len() < 3 {
        return None;
    }
    let (size, unit) = point::shown_unit(own.dimension(), own.number()?);
    let is_log = sweep.logarithmic.contains(&own.key) || figures::looks_logarithmic(values);
    let shown = |end: f64| point::rounded(end / size, point::DIGITS);
    Some(
        json!({ "from": shown(*from), "to": shown(*to), "unit": unit, "isLog": is_log && *from > 0.0 }),
    )
}

/// The two keys that have the most values, in the order of the tables.
fn axes(settings: &[Setting], values: &BTreeMap<Key, Vec<f64>>) -> [Key; 2] {
    let count = |key: Key| values[&key].len();
    let mut varied: Vec<Key> = values.keys().copied().collect();
    varied.retain(|&key| count(key) > if key == Key::AlphaE { 2 } else { 1 });
    varied.sort_by_key(|&key| (key == Key::Duration, std::cmp::Reverse(count(key))));
    varied.truncate(2);
    varied.sort();

    let is_positive =
        |key: &Key| settings.iter().any(|own| own.key == *key && own.number() > Some(0.0));
    let usual =
        USUAL_AXES.into_iter().filter(is_positive).chain([Key::StressRatio, Key::LeakOffRatio]);
    let mut all = varied.into_iter().chain(usual);
    let x = all.next().unwrap_or(Key::Km);
    [x, all.find(|&key| key != x).unwrap_or(Key::Km)]
}

/// The pump's last stop, before the fracture closes; or else the end of a test. In the solver's unit.
fn usual_time(case: &Case, solution: Option<&Solution>) -> f64 {
    let duration = case.physical.as_ref().and_then(|physical| physical.end());
    let end = solution.map(|own| own.last.time).or(duration).unwrap_or(USUAL_TIME);
    let stops = case.changes().filter(|&(time, rate)| rate == 0.0 && time < end);
    let usual = if duration.is_some() { end } else { USUAL_TIME.min(end) };
    stops.last().map_or(usual, |stop| stop.0)
}

/// A run that the model cuts short has no value at the end of its test.
fn usual_quantity(case: &Case, solution: Option<&Solution>) -> String {
    let is_physical = case.physical.is_some();
    let of_run = |column: &str| figures::explorer::quantity_id(column, false);
    if solution.is_some_and(|own| own.breakdown.is_some()) {
        of_run(if is_physical { "breakdown_net_pressure_pa" } else { "breakdown_over_lefm" })
    } else if solution.is_some_and(|own| is_cut_short(Ending::of(own.stop).name)) {
        of_run(if is_physical { "final_time_s" } else { "final_time" })
    } else {
        usual_length(case).into()
    }
}

/// With no lag, a case is LHFM itself.
fn usual_length(case: &Case) -> &'static str {
    match (case.physical.is_some(), case.physics.lag) {
        (true, _) => "length_m",
        (false, true) => "length_over_lhfm",
        (false, false) => "length",
    }
}
