//! One solved case, in a few plain lines.

use super::console::aligned;
use crate::case::{Case, Ending, Physical};
use crate::tip;
use input::words::number;
use solver_core::{Geometry, Solution, Stage, State, Stop};

/// A sample this many `L_coh` across lets the fracture approach LHFM (Liu & Lecampion).
const LARGE_SAMPLE: f64 = 10.0;
const UNRESOLVED: &str = "not resolved";

pub fn tell(case: &Case, solution: &Solution) -> String {
    let units = Units(case.physical.as_deref());
    let mut paragraphs = vec![
        groups(case),
        breakdown(case, solution, &units),
        classical(case, solution, &units),
        stages(case, solution, &units),
        story(case, solution, &units),
        ending(case, solution, &units),
        tip::at_the_end(case, solution).unwrap_or_default(),
        sample(case, solution),
    ];
    paragraphs.push(match solution.error_estimate {
        Some(error) if case.physics.initial_length().is_some() => format!(
            "Length, opening and pressure are good to {error:.1e}: in value, or in time where \
             they jump.\n"
        ),
        Some(error) => format!("Length, opening and pressure are good to {error:.1e}.\n"),
        None => "The fixed grid has no error estimate: halve cell_size to see its error.\n".into(),
    });
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs.join("\n")
}

/// Writes values in SI for a physical case, and in the cohesive scaling otherwise.
struct Units<'a>(Option<&'a Physical>);

impl Units<'_> {
    fn time(&self, time: f64) -> String {
        self.0.map_or_else(
            || format!("{} t_cm", number(time)),
            |physical| format!("{} s", number(time * physical.units.time)),
        )
    }

    fn length(&self, length: f64) -> String {
        self.0.map_or_else(
            || format!("{} L_coh", number(length)),
            |physical| metres(length * physical.units.length),
        )
    }

    fn width(&self, width: f64) -> String {
        if width.is_nan() {
            return UNRESOLVED.into();
        }
        self.0.map_or_else(
            || format!("{} w_c", number(width)),
            |physical| metres(width * physical.units.width),
        )
    }

    fn pressure(&self, pressure: f64) -> String {
        if pressure.is_nan() {
            return UNRESOLVED.into();
        }
        self.0.map_or_else(
            || format!("{} σc", number(pressure)),
            |physical| format!("{} MPa", number(1e-6 * pressure * physical.units.stress)),
        )
    }
}

fn metres(length: f64) -> String {
    match length {
        0.0 | 0.1.. => format!("{} m", number(length)),
        1e-3.. => format!("{} mm", number(1e3 * length)),
        _ => format!("{} µm", number(1e6 * length)),
    }
}

fn groups(case: &Case) -> String {
    let (physics, is_constant) = (
        &case.physics,
        case.physics.geometry == Geometry::PlaneStrain && case.physics.flow_index == 1.0,
    );
    let when = if is_constant || case.vanishing().is_some() {
        ""
    } else if case.has_cohesive_scale() {
        " at t_cm"
    } else {
        " at the end"
    };
    let mut parts: Vec<String> =
        (physics.geometry == Geometry::Radial).then(|| "radial".into()).into_iter().collect();
    parts.push(format!("Km = {}{when}", number(case.toughness_number(1.0)).replace("inf", "∞")));
    parts.extend(
        case.has_cohesive_scale().then(|| format!("σo/σc = {}", number(case.physics.stress_ratio))),
    );
    parts.push(format!("αe = {}", number(case.physics.alpha_e)));
    if let Some(physical) = case.physical.as_ref().filter(|_| case.has_cohesive_scale()) {
        parts.push(format!(
            "t_cm = {} s, L_coh = {}",
            number(physical.units.time),
            metres(physical.units.length)
        ));
    }
    parts.join(", ") + "\n"
}

fn breakdown(case: &Case, solution: &Solution, units: &Units) -> String {
    let Some([initiation, _]) = case.notch_response(Some(solution)) else { return String::new() };
    let lefm = format!(
        "the LEFM initiation pressure for this {}, {}",
        if case.has_hole() { "flaw" } else { "notch" },
        units.pressure(initiation)
    );
    match solution.breakdown {
        Some(peak) if case.physics.entry_loss_ratio > 0.0 => format!(
            "Breakdown at {}, at a net pressure of {} behind the entry loss: {} times {lefm}.\n{}",
            units.time(peak.time),
            units.pressure(peak.inlet_net_pressure),
            number(peak.inlet_net_pressure / initiation),
            well_peak(case, solution, units)
        ),
        Some(peak) => format!(
            "Breakdown at {}, at {}a net pressure of {}: {} times {lefm}.\n",
            units.time(peak.time),
            in_well(case, &peak).map_or(String::new(), |well| format!("{well} in the well, or ")),
            units.pressure(peak.inlet_net_pressure),
            number(peak.inlet_net_pressure / initiation)
        ),
        None if Ending::warning(solution.stop).is_some() => {
            format!(
                "The model ends before the pressure has peaked, so it gives no breakdown; compare {lefm}.\n"
            )
        }
        None => format!("No breakdown while the pump runs; compare {lefm}.\n"),
    }
}

fn well_peak(case: &Case, solution: &Solution, units: &Units) -> String {
    let Some(peak) = case.well_peak(solution) else {
        return "The well's pressure does not peak while the pump runs.\n".into();
    };
    let above_stress = || format!("{} above σo", units.pressure(peak.well_net_pressure()));
    let pressure = in_well(case, &peak).unwrap_or_else(above_stress);
    format!("The well's pressure peaks at {}, at {pressure}.\n", units.time(peak.time))
}

/// The formulas for a hole, beside its breakdown.
fn classical(case: &Case, solution: &Solution, units: &Units) -> String {
    let (Some(start), physics) = (solution.start_pressure, &case.physics) else {
        return String::new();
    };
    let fast =
        3.0 * physics.stress_ratio - physics.max_stress_ratio.unwrap_or(physics.stress_ratio) + 1.0;
    let row = |name: &str, pressure: f64| vec![format!("  {name}"), units.pressure(pressure)];
    let rows: Vec<_> = [row("at time zero, when the flaws start to open", start)]
        .into_iter()
        .chain(
            solution
                .breakdown
                .map(|peak| row("at breakdown", peak.inlet_net_pressure + physics.stress_ratio)),
        )
        .chain([
            row("3σo − σH + σc, the classical limit for fast pressurisation", fast),
            row("half of that, the limit for slow pressurisation", 0.5 * fast),
        ])
        .collect();
    format!("The pressure in the hole, σo included:\n{}", aligned(&rows, &mut Vec::new()))
}

fn in_well(case: &Case, state: &State) -> Option<String> {
    case.well_pressure(state)
        .filter(|pressure| !pressure.is_nan())
        .map(|pressure| format!("{} MPa", number(1e-6 * pressure)))
}

fn stages(case: &Case, solution: &Solution, units: &Units) -> String {
    let events = [
        ("t_nucleation", "nucleates: stage I ends", solution.nucleation.map(|state| state.time)),
        (
            "t_small_scale",
            "the cohesive zone becomes small: stage III begins",
            solution.t_small_scale,
        ),
        ("t_filled", "the fluid fills 99% of the length", solution.t_filled),
        (
            "t_lhfm",
            "the length stays within 5% of LHFM, and the run ends in stage III",
            solution.t_lhfm,
        ),
    ];
    let shown =
        events.into_iter().filter(|event| solution.last.stage.is_some() || event.2.is_some());
    // A fracture that is still all but its notch is full from the start.
    let shown = shown.filter(|event| {
        !(event.0 == "t_filled" && event.2.is_none() && case.physics.initial_length().is_some())
    });
    let rows: Vec<_> = shown
        .map(|(name, meaning, time)| {
            vec![
                name.into(),
                time.map_or("not reached".into(), |time| units.time(time)),
                meaning.into(),
            ]
        })
        .collect();
    aligned(&rows, &mut Vec::new())
}

/// The changes of rate and what the tip does about them, in order.
fn story(case: &Case, solution: &Solution, units: &Units) -> String {
    const MOST_LINES: usize = 14;
    let has_ramped = |time: f64| case.ramp_from.is_some_and(|from| from.0 < time);
    let what = |time: f64, rate: f64| match rate {
        0.0 => "the pump stops".into(),
        _ if has_ramped(time) => {
            format!("the pump has ramped to {} times its first rate", number(rate))
        }
        _ => format!("the pump runs at {} times its first rate", number(rate)),
    };
    let mut lines: Vec<(f64, String)> =
        case.changes().map(|(time, rate)| (time, what(time, rate))).collect();
    for &(start, stop) in &solution.held_spans {
        lines.extend([(start, "the tip is held".into()), (stop, "the tip moves again".into())]);
    }
    lines.retain(|line| line.0 < solution.last.time);
    lines.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rows: Vec<Vec<String>> =
        lines.into_iter().map(|(time, what)| vec![units.time(time), what]).collect();
    if rows.len() > MOST_LINES {
        let hidden = MOST_LINES / 2..rows.len() - MOST_LINES / 2;
        let line = vec!["…".into(), format!("{} more", hidden.len())];
        rows.splice(hidden, [line]);
    }
    aligned(&rows, &mut Vec::new())
}

fn ending(case: &Case, solution: &Solution, units: &Units) -> String {
    let (last, departure) = (&solution.last, solution.last.departure);
    let stage = match last.stage {
        Some(Stage::Nucleation) => "in stage I: the whole fracture is still cohesive",
        Some(Stage::Intermediate) => {
            "in stage II: the cohesive zone is a large part of the fracture"
        }
        Some(Stage::SmallScale) => {
            "in stage III: the cohesive zone is a small part of the fracture"
        }
        None => "with an LEFM tip, which has no stages",
    };
    let ending = match (solution.stop, Ending::of(solution.stop).message) {
        (Stop::Arrest, _) => format!("The tip comes to rest at {}", units.time(last.time)),
        (Stop::Closure, _) => format!("The fracture closes at {}", units.time(last.time)),
        (Stop::Sample, _) => format!(
            "The tip is 0.9 of the way to a face at {}, and the run ends",
            units.time(last.time)
        ),
        (Stop::Height, _) => format!(
            "The fracture is as long as it is high at {}, and the run ends",
            units.time(last.time)
        ),
        (Stop::Runaway, _) => format!(
            "The tip runs away from its fluid at {}, and the run ends",
            units.time(last.time)
        ),
        (_, Some(early)) => format!("The run ends at {} ({early})", units.time(last.time)),
        _ if case.physics.shut_in.is_some() || case.rate_changes.is_some() => {
            format!("The run ends at {}", units.time(last.time))
        }
        _ => format!("The injection ends at {}", units.time(last.time)),
    };
    let compared = |name: &str, value: String, departure: Option<f64>| {
        let percent = departure
            .filter(|departure| !departure.is_nan())
            .map(|departure| format!("{:+.1}% from LHFM", (1e3 * departure).round() / 10.0 + 0.0));
        [format!("  {name}"), value].into_iter().chain(percent).collect::<Vec<_>>()
    };
    let size = if case.physics.geometry == Geometry::Radial { "radius" } else { "half-length" };
    let pressure = if case.physics.has_radial_point_source() {
        format!("net pressure {} from the source", units.length(0.01 * last.fluid_length))
    } else {
        "inlet net pressure".into()
    };
    let mut rows = vec![
        compared(size, units.length(last.length), departure.map(|departure| departure.length)),
        compared(
            "inlet opening",
            units.width(last.inlet_width),
            departure.map(|departure| departure.inlet_width),
        ),
        compared(
            &pressure,
            units.pressure(last.inlet_net_pressure),
            departure.map(|departure| departure.inlet_net_pressure),
        ),
    ];
    // A well that has drained keeps a loss far below the solver's error.
    if last.entry_loss.abs() > case.settings.tolerance * case.physics.entry_loss_ratio {
        rows.push(vec!["  entry loss".into(), units.pressure(last.entry_loss)]);
    }
    rows.extend(in_well(case, last).map(|well| vec!["  pressure in the well".into(), well]));
    rows.extend(
        solution.final_speed().map(|speed| vec!["  tip speed".into(), case.speed_in_words(speed)]),
    );
    if !last.lag.is_nan() {
        rows.push(vec!["  lag".into(), units.length(last.lag)]);
    }
    rows.extend(
        last.cohesive_length.map(|length| vec!["  cohesive zone".into(), units.length(length)]),
    );
    rows.extend(
        (last.efficiency != 1.0)
            .then(|| vec!["  efficiency".into(), format!("{}%", number(100.0 * last.efficiency))]),
    );
    rows.extend(
        last.gauge_width.map(|width| vec!["  opening at the gauge".into(), units.width(width)]),
    );
    let is_only_passing = last.stage.is_some()
        && solution.t_lhfm.is_none()
        && departure.is_some_and(|departure| departure.length.abs() < 0.05);
    let caveat = if is_only_passing {
        "The length is within 5% of LHFM now, but it has not joined it: before stage III it can \
         leave that band again.\n"
    } else {
        ""
    };
    format!("{ending}, {stage}.\n{}{caveat}", aligned(&rows, &mut Vec::new()))
}

/// The size of its sample, beside the paper's rule.
fn sample(case: &Case, solution: &Solution) -> String {
    let Some(across) = case.physics.sample_size_ratio.filter(|_| solution.last.stage.is_some())
    else {
        return String::new();
    };
    let size = format!("The sample is {} L_coh across", number(across));
    if across < LARGE_SAMPLE {
        format!(
            "{size}, less than the {LARGE_SAMPLE} L_coh that the paper suggests for a test of LHFM.\n"
        )
    } else {
        format!("{size}.\n")
    }
}
