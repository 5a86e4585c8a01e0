//! The summary's columns: a row per case.

use super::column::Column;
use super::row::Row;
use super::{history, inputs};
use crate::case::{Ending, Outcome};
use crate::keys::{self, Key};
use solver_core::{Departure, Lhfm};

pub fn columns() -> Vec<Column> {
    use Key::*;
    let at_the_end = |columns: Vec<Column>| {
        let renamed = columns.into_iter().map(|mut column| {
            column.name = format!("final_{}", column.name);
            column.meaning = format!("At the end of the run: {}", column.meaning);
            if !column.label.words.is_empty() {
                column.label.words += " at the end";
            }
            column
        });
        renamed.collect::<Vec<Column>>()
    };
    let groups: [Vec<Column>; 11] = [
        inputs::of_keys(&[Engine]),
        outcome(),
        departures(),
        at_the_end(history::state()),
        quality(),
        inputs::of_keys(&[
            AlphaC,
            RoughnessRatio,
            Softening,
            Lag,
            Tolerance,
            SmallScaleFraction,
            CellSize,
            MaxCells,
            StopRules,
        ]),
        inputs::of_keys(&[
            PlaneStrainModulus,
            CohesiveStrength,
            Toughness,
            ConfiningStress,
            Viscosity,
            InjectionRate,
            Duration,
            SampleSize,
            CriticalOpening,
        ]),
        physical(),
        vec![inputs::geometry()],
        events(),
        at_the_end(history::flow_state()),
    ];
    let mut columns: Vec<Column> = groups.into_iter().flatten().collect();
    // Programs may count on the order, so the keys of each format come after those before it.
    let keys_of =
        |format: u32| keys::ALL.into_iter().filter(move |&key| first_format(key) <= format);
    columns.extend(inputs::remaining(keys_of(2), &columns));
    columns.push(
        Column::scaled(
            "t_closure",
            "t_cm",
            "After the pump's last stop, the walls touch at the inlet or at the notch's mouth",
            |r| r.solution()?.t_closure,
        )
        .called("Time of closure", "t_{close}"),
    );
    columns.push(Column::number("t_closure_s", "s", "t_closure", |r| {
        r.seconds(r.solution()?.t_closure?)
    }));
    columns.extend(at_the_end(history::gauge()));
    columns.extend(inputs::remaining(keys_of(3), &columns));
    columns.extend(at_the_end(history::in_well()).into_iter().chain(extremes()));
    columns.extend(inputs::remaining(keys_of(4), &columns));
    columns.push(
        Column::number("max_energy_error", "1", "Largest magnitude of energy_error", |r| {
            r.solution()?.max_energy_error
        })
        .called("Largest error of the energy balance", ""),
    );
    columns.extend(inputs::remaining(keys_of(5), &columns));
    columns.push(Column::number(
        "t_lhfm_error_estimate",
        "1",
        "Moving mesh: bound on the relative error in t_lhfm, which is large where the length nears LHFM slowly",
        |r| r.solution()?.t_lhfm_error_estimate,
    ).called("Error estimate of the time of joining LHFM", ""));
    columns.extend(at_the_end(history::tip_speed()));
    columns.extend(well_peak());
    columns
}

/// The first format whose tables always have a key's column; 2 for those of format 1 too.
fn first_format(key: Key) -> u32 {
    use Key::*;
    match key {
        Slab | EntryLossRatio | EntryLossExponent | EntryLossSite | EntryLoss => 5,
        _ if (Roughness..=MaxStress).contains(&key)
            || (BoreholeRadiusRatio..=MaxStressRatio).contains(&key) =>
        {
            4
        }
        _ if (Pump..=ContactStressRatio).contains(&key) => 3,
        _ if (SampleThickness..=ContactStress).contains(&key) => 3,
        _ => 2,
    }
}

#[rustfmt::skip]
fn well_peak() -> Vec<Column> {
    let peak = |r: &Row| r.case().well_peak(r.solution()?);
    vec![
        Column::scaled("t_well_peak", "t_cm", "The first peak of the well's pressure. It is t_breakdown, unless the well has both a compliance and an entry loss", move |r| Some(peak(r)?.time))
            .called("Time of the well’s peak", "t"),
        Column::number("t_well_peak_s", "s", "t_well_peak", move |r| r.seconds(peak(r)?.time)),
    ]
}

#[rustfmt::skip]
fn extremes() -> Vec<Column> {
    let shortfall = |r: &Row| r.solution()?.shortfall;
    vec![
        Column::number("breakdown_pressure_pa", "Pa", "The first peak of the pressure in the well, at t_well_peak, with σo included",
            |r| r.case().well_pressure(&r.case().well_peak(r.solution()?)?)).called("Breakdown pressure", "p_{w}"),
        Column::scaled("start_pressure", "σ_c", "A hole's pressure at time zero, when its flaws have KI = 0; σo included", |r| r.solution()?.start_pressure)
            .called("Starting pressure", "p_{f}"),
        Column::number("start_pressure_pa", "Pa", "start_pressure", |r| Some(r.units()?.stress * r.solution()?.start_pressure?)),
        Column::number("min_length_over_lhfm", "1", "The least length_over_lhfm from the history's first row on: the greatest shortfall",
            move |r| Some(shortfall(r)?.length_over_lhfm)).called("Least length against LHFM", "ℓ/ℓ_{LHFM}").neutral_at(1.0),
        Column::scaled("t_min_length_over_lhfm", "t_cm", "When that is", move |r| Some(shortfall(r)?.time))
            .called("Time of the least length against LHFM", "t"),
        Column::number("t_min_length_over_lhfm_s", "s", "t_min_length_over_lhfm", move |r| r.seconds(shortfall(r)?.time)),
        Column::integers("list_rows", "A list of the rows of the case list that gave this case, from 1. Only rows of cases count, and several lists count on from one another",
            |r| &r.case().list_rows).called("Rows of the case list", ""),
        Column::integer("refinement_depth", "In a refined grid, the halving that first has this case: 0 for the grid's own, and depth + 1 for one that confirms a line", |r| r.case().depth.map(Into::into))
            .called("Depth of refinement", ""),
    ]
}

#[rustfmt::skip]
fn outcome() -> Vec<Column> {
    vec![
        Column::text("status", "ok; failed; or invalid, for an impossible combination of a grid or a sample", |r| Some(status(r))).called("Status", ""),
        Column::composed("message", "Why the case failed, is invalid or ended early; and each caution about its result", message)
            .called("Message", ""),
        Column::text("stop_reason", "end-time, arrest, closure, already-closed, sample, height or runaway; or for the fixed grid filled, near-lhfm or max-cells",
            |r| Some(Ending::of(r.solution()?.stop).name)).called("Ending", ""),
        Column::scaled("t_failure", "t_cm", "When the case failed",
            |r| if let Outcome::Failed { time, .. } = r.subject.outcome { *time } else { None }).called("Time of failure", "t"),
        Column::scaled("t_nucleation", "t_cm", "End of stage I: the inlet, or the notch's mouth, leaves the cohesive zone",
            |r| Some(r.solution()?.nucleation?.time)).called("Time of nucleation", "t_{nuc}"),
        Column::scaled("t_small_scale", "t_cm", "Start of stage III: ℓcoh/(ℓ − a0) falls below small_scale_fraction",
            |r| r.solution()?.t_small_scale).called("Start of stage III", "t_{III}"),
        Column::scaled("t_filled", "t_cm", "The fluid fraction rises through 0.99", |r| r.solution()?.t_filled)
            .called("Time of filling", "t_{fill}"),
        Column::scaled("t_lhfm", "t_cm", "The length enters the 5% band around LHFM for the last time; null unless the run ends in the band and in stage III",
            |r| r.solution()?.t_lhfm).called("Time of joining LHFM", "t_{LHFM}"),
        Column::number("error_estimate", "1", "Moving mesh: bound on the relative error in length, inlet opening and inlet pressure; or in their time, where they change faster than t. Above tolerance only once the tip has been held",
            |r| r.solution()?.error_estimate).called("Error estimate", ""),
        Column::scaled("cohesive_length_at_nucleation", "L_coh", "Length of the cohesive zone at t_nucleation",
            |r| r.solution()?.nucleation?.cohesive_length).called("Cohesive length at nucleation", "ℓ_{coh}"),
        Column::number("fluid_fraction_at_nucleation", "1", "ℓf/ℓ at t_nucleation",
            |r| Some(r.solution()?.nucleation?.fluid_fraction())).called("Fluid fraction at nucleation", "ℓ_{f}/ℓ"),
        Column::number("apparent_energy_ratio_at_nucleation", "1", "Gc,app/Gc at t_nucleation",
            |r| r.solution()?.nucleation?.apparent_energy_ratio()).called("Apparent fracture energy at nucleation", "G_{c,app}/G_{c}"),
        Column::number("peak_apparent_energy_ratio", "1", "Largest Gc,app/Gc; null above 100, where it is not resolved",
            |r| r.solution()?.peak_apparent_energy_ratio).called("Peak apparent fracture energy", "G_{c,app}/G_{c}"),
    ]
}

fn departures() -> Vec<Column> {
    let quantities = [
        ("length", "Length", (|d| d.length) as fn(Departure) -> f64),
        ("inlet_width", "Inlet opening", |d| d.inlet_width),
        ("inlet_net_pressure", "Inlet net pressure", |d| d.inlet_net_pressure),
    ];
    let stages = ["I, from the first output time", "II", "III"].into_iter().enumerate();
    let columns = stages.flat_map(|(stage, which)| {
        quantities.map(|(name, words, pick)| {
            let meaning = format!(
                "{name}_over_lhfm − 1, with its sign, where it is farthest from 0 in stage {which}"
            );
            Column::number(
                &format!("stage{}_{name}_departure", stage + 1),
                "1",
                &meaning,
                move |r| r.solution()?.departures[stage].map(pick),
            )
            .called(
                &format!("{words} against LHFM, farthest in stage {}", "I".repeat(stage + 1)),
                "",
            )
            .neutral_at(0.0)
        })
    });
    columns.collect()
}

#[rustfmt::skip]
fn quality() -> Vec<Column> {
    vec![
        Column::number("lhfm_length_over_lm", "L_m", "γ of the zero-lag solution, at the end of the run", |r| Some(lhfm(r)?.length))
            .called("Length of LHFM", "ℓ"),
        Column::number("lhfm_inlet_width_over_wm", "W_m", "Ω(0) of the zero-lag solution, at the end of the run", |r| Some(lhfm(r)?.inlet_width))
            .called("Inlet opening of LHFM", "w(0)"),
        Column::number("lhfm_inlet_net_pressure_over_pm", "P_m", "Π(0) of the zero-lag solution, at the end of the run",
            |r| Some(lhfm(r)?.inlet_net_pressure)).called("Inlet net pressure of LHFM", "p_{in}"),
        Column::number("lhfm_dissipation_ratio", "1", "Dv/Dk of the zero-lag solution, if that is self-similar",
            |r| (r.case().physics.has_self_similar_lhfm() && r.case().rate_changes.is_none() && r.case().vanishing().is_none()).then_some(lhfm(r)?.dissipation_ratio()))
            .called("Dissipation ratio of LHFM", "D_{v}/D_{k}"),
        Column::number("max_energy_residual", "1", "Largest magnitude of energy_residual", |r| Some(r.solution()?.max_energy_residual))
            .called("Largest residual of the power balance", ""),
        Column::number("max_tip_residual", "K_Ic", "Largest magnitude of tip_residual", 
            |r| Some(r.solution()?.max_tip_residual).filter(|_| !r.case().has_hole() && r.physical().is_none_or(|physical| physical.toughness() > 0.0)))
            .called("Largest residual at the tip", ""),
        Column::number("max_volume_error", "1", "Largest relative gap between the fluid pumped and that held, stored and lost. The solver drives this gap to zero, so it shows that its iterations converged, and says nothing of the error",
            |r| Some(r.solution()?.max_volume_error)).called("Largest error of the volume balance", ""),
        Column::integer("steps", "Time steps, over all meshes", |r| Some(r.solution()?.work.steps)).called("Time steps", ""),
        Column::integer("iterations", "Newton iterations, over all meshes", |r| Some(r.solution()?.work.iterations))
            .called("Newton iterations", ""),
        Column::integer("factorisations", "Factorisations of the Jacobian, over all meshes", |r| Some(r.solution()?.work.factorisations))
            .called("Factorisations", ""),
        Column::integer("cells", "Cells of the finest mesh", |r| Some(r.solution()?.work.cells)).called("Cells", ""),
    ]
}

fn lhfm<'a>(row: &Row<'a>) -> Option<&'a Lhfm> {
    row.state?.departure.and(row.viscous).and(Some(&row.solution()?.lhfm))
}

#[rustfmt::skip]
fn physical() -> Vec<Column> {
    vec![
        Column::scaled("l_coh_m", "m", "L_coh", |r| Some(r.units()?.length)).called("Cohesive length scale", "L_{coh}"),
        Column::scaled("t_cm_s", "s", "t_cm", |r| Some(r.units()?.time)).called("Cohesive time scale", "t_{cm}"),
        Column::number("t_om_s", "s", "t_om; null with no confinement", |r| r.physical()?.t_om())
            .called("Time scale of the lag", "t_{om}"),
        Column::number("t_nucleation_s", "s", "t_nucleation", |r| r.seconds(r.solution()?.nucleation?.time)),
        Column::number("t_small_scale_s", "s", "t_small_scale", |r| r.seconds(r.solution()?.t_small_scale?)),
        Column::number("t_filled_s", "s", "t_filled", |r| r.seconds(r.solution()?.t_filled?)),
        Column::number("t_lhfm_s", "s", "t_lhfm", |r| r.seconds(r.solution()?.t_lhfm?)),
        Column::number("t_outgrows_sample_s", "s", "The tip is 0.9 of the way to a face of the sample, which ends the run",
            |r| r.seconds(r.solution()?.t_outgrows_sample?)).called("Time of nearing the sample’s face", "t"),
    ]
}

#[rustfmt::skip]
fn events() -> Vec<Column> {
    let peak = |r: &Row| Some(r.solution()?.breakdown?.inlet_net_pressure);
    let notch = |r: &Row| r.case().notch_response(r.solution());
    let initiation = move |r: &Row| Some(notch(r)?[0]);
    let arrest = |r: &Row| r.solution()?.t_arrest;
    vec![
        Column::scaled("t_breakdown", "t_cm", "The peak of the notch's pressure", |r| Some(r.solution()?.breakdown?.time))
            .called("Time of breakdown", "t_{b}"),
        Column::number("t_breakdown_s", "s", "t_breakdown", |r| r.seconds(r.solution()?.breakdown?.time)),
        Column::scaled("breakdown_net_pressure", "σ_c", "pf − σo at t_breakdown", peak).called("Net pressure at breakdown", "p"),
        Column::number("breakdown_net_pressure_pa", "Pa", "pf − σo at t_breakdown", move |r| Some(r.units()?.stress * peak(r)?)),
        Column::scaled("lefm_initiation_pressure", "σ_c", "The uniform net pressure at which the notch has KI = KIc", initiation)
            .called("LEFM initiation pressure", "p_{LEFM}"),
        Column::number("lefm_initiation_pressure_pa", "Pa", "lefm_initiation_pressure", move |r| Some(r.units()?.stress * initiation(r)?)),
        Column::number("breakdown_over_lefm", "1", "breakdown_net_pressure over lefm_initiation_pressure", move |r| Some(peak(r)? / initiation(r)?))
            .called("Breakdown against LEFM initiation", "p/p_{LEFM}").neutral_at(1.0),
        Column::number("pressurisation_rate_pa_s", "Pa/s", "Q over the compliance of pump, lines and notch",
            move |r| Some(r.groups().rate() / notch(r)?[1] * r.units()?.stress / r.units()?.time)).called("Pressurisation rate", ""),
        Column::scaled("t_arrest", "t_cm", "The tip first rests after the pump's last stop", arrest).called("Time of arrest", "t_{arrest}"),
        Column::number("t_arrest_s", "s", "t_arrest", move |r| r.seconds(arrest(r)?)),
        Column::scaled("t_mk", "t_cm", "When the toughness number is 1; null if it is constant", |r| r.groups().t_mk())
            .called("Transition time", "t_{mk}"),
        Column::number("t_mk_s", "s", "t_mk", |r| r.seconds(r.groups().t_mk()?).filter(|_| r.case().vanishing().is_none())),
    ]
}

fn status(row: &Row) -> &'static str {
    match row.solution() {
        Some(_) => "ok",
        None if row.case().is_invalid => "invalid",
        None => "failed",
    }
}

fn message(row: &Row) -> Option<String> {
    match row.subject.outcome {
        Outcome::Failed { cause, .. } => Some(cause.clone()),
        Outcome::Solved(solution) => row.case().message(solution),
    }
}
