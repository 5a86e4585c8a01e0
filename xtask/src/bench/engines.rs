//! Work against precision for both engines, on three of the paper's cases run through stage II.

use super::{Measurement, seconds, timed};
use crate::cases::{self, ladder, largest_gap, with_tolerance};
use crate::project::{self, figure};
use anyhow::{Context, Result};
use figures::chart::colour::{GREY, SERIES};
use figures::chart::{Axis, Dash, Figure, Mark, Panel, Shape, Stroke, Swatch, Text};
use solver_core::{Case, Schedule, Settings, Solution, solve};

const CASES: [(f64, f64, f64); 3] = [(1.0, 0.1, 0.0), (2.0, 1.0, 2.0), (2.0, 10.0, 2.0)];
const ACCURACY: f64 = 0.01;
const TARGET: f64 = 1000.0;
/// Grids are refined until a run takes this many seconds.
const PATIENCE: f64 = 25.0;
/// The two readings of "1% in length".
const READINGS: [&str; 2] = ["at the end", "throughout stage II"];

/// One run: its seconds, its error in length under each reading, and its cells.
struct Trial {
    time: f64,
    errors: [f64; 2],
    cells: u64,
}

pub fn measure(record: bool) -> Result<Vec<Measurement>> {
    let (mut measurements, mut panels) = (Vec::new(), Vec::new());
    for case in CASES.map(|(km, ratio, alpha_e)| Case::new(km, ratio, alpha_e)) {
        let [moving, fixed] = trials(&case)?;
        for (reading, words) in READINGS.iter().enumerate() {
            let name = format!("Fixed grid over moving mesh, 1% {words}; {}", cases::name(&case));
            let fast = cheapest(&moving, reading).context("the moving mesh missed 1%")?;
            let basis = |slow: &Trial| {
                format!(
                    "{} on {} cells ({}% off) and {}",
                    seconds(slow.time),
                    slow.cells,
                    figure(100.0 * slow.errors[reading], 2),
                    seconds(fast.time)
                )
            };
            measurements.push(match (cheapest(&fixed, reading), fixed.last()) {
                (Some(slow), _) => {
                    Measurement::at_least(&name, slow.time / fast.time, TARGET, basis(slow))
                }
                (None, finest) => {
                    let finest = finest.context("no grid ran")?;
                    let result =
                        if finest.time / fast.time >= TARGET { "met" } else { "not shown" };
                    Measurement::new(
                        &name,
                        format!("over {}", figure(finest.time / fast.time, 3)),
                        format!("≥ {TARGET}"),
                        result,
                        format!("1% not reached: {}", basis(finest)),
                    )
                }
            });
        }
        panels.push(panel(&case, [&moving, &fixed]));
    }
    if record {
        let keys = [
            (0, Dash::Solid, "moving mesh, throughout stage II"),
            (0, Dash::Dashed, "at the end"),
            (3, Dash::Solid, "fixed grid, throughout stage II"),
            (3, Dash::Dashed, "at the end"),
        ];
        let legend = keys
            .map(|(colour, dash, name)| {
                (Swatch::Line(Stroke(SERIES[colour], dash)), Text::math(name))
            })
            .into();
        let png = Figure { panels, legend, ..Figure::default() }
            .render("work-precision", Default::default())?
            .remove(1);
        std::fs::write(project::path("results/work-precision.png"), png.bytes)?;
    }
    Ok(measurements)
}

/// The runs of the moving mesh and of the fixed grid, each from coarse to fine.
fn trials(case: &Case) -> Result<[Vec<Trial>; 2]> {
    let scout = solve(case, &Settings::default(), &Schedule::new(vec![1e4]))?;
    let schedule = ladder(
        scout.nucleation.context("no nucleation")?.time,
        scout.t_small_scale.context("no stage III")?,
    );
    let reference = solve(case, &with_tolerance(1e-5), &schedule)?;
    let trial = |settings: &Settings| {
        let run = || timed(|| solve(case, settings, &schedule));
        let (solution, first) = run();
        let solution: Solution =
            solution.ok().filter(|solution| solution.last.time == reference.last.time)?;
        let time = (0..if first < 1.0 { 4 } else { 0 }).map(|_| run().1).fold(first, f64::min);
        let errors = [
            (solution.last.length / reference.last.length - 1.0).abs(),
            largest_gap(&solution, &reference, |state| state.length),
        ];
        Some(Trial { time, errors, cells: solution.work.cells })
    };
    let moving = [1e-2, 1e-3, 1e-4]
        .iter()
        .filter_map(|&tolerance| trial(&with_tolerance(tolerance)))
        .collect();
    let mut fixed: Vec<Trial> = Vec::new();
    for cells in (0..13).map(|k| 50.0 * 2f64.powf(0.5 * f64::from(k))) {
        let mut settings = Settings::fixed_grid(reference.last.length / cells);
        (settings.stop_rules, settings.max_cells) = (false, 5000);
        fixed.extend(trial(&settings));
        if fixed.last().is_some_and(|trial| trial.time > PATIENCE) {
            break;
        }
    }
    Ok([moving, fixed])
}

/// The coarsest run that meets the accuracy, as every finer one does: an error that changes sign
/// passes through zero, and no user could find that grid.
fn cheapest(trials: &[Trial], reading: usize) -> Option<&Trial> {
    trials.iter().rev().take_while(|trial| trial.errors[reading] <= ACCURACY).last()
}

fn panel(case: &Case, engines: [&[Trial]; 2]) -> Panel {
    let mut marks = vec![Mark::Level(ACCURACY, Stroke(GREY, Dash::Hairline))];
    for (trials, colour) in engines.into_iter().zip([SERIES[0], SERIES[3]]) {
        for (reading, dash) in [Dash::Dashed, Dash::Solid].into_iter().enumerate() {
            let points: Vec<_> = trials
                .iter()
                .map(|trial| (trial.time, trial.errors[reading]))
                .filter(|point| point.1.is_finite())
                .collect();
            marks.extend(points.iter().map(|&point| Mark::Marker(point, Shape::Dot, colour)));
            marks.push(Mark::Line(points, Stroke(colour, dash)));
        }
    }
    let title = Text::math(&format!(
        "K_{{m}} = {}, σ_{{o}}/σ_{{c}} = {}, α_{{e}} = {}",
        case.km, case.stress_ratio, case.alpha_e
    ));
    let mut panel =
        Panel::fitted(title, Axis::log("time (s)"), Axis::log("relative error in length"), marks);
    panel.x.range = (panel.x.range.0 / 2.0, panel.x.range.1 * 2.0);
    panel
}
