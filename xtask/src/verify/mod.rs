//! `cargo xtask verify`: both engines against published results and each other.

mod apparent;
pub mod boundary;
mod check;
mod closure;
mod engines;
mod field;
mod findings;
mod limits;
mod maps;
mod measured;
mod notch;
mod paper;
mod profiles;
mod radial;
mod sensitivity;
pub mod steady_tip;
mod well;
mod whole_test;

use crate::project::{markdown_table, write_report};
use anyhow::{Context, Result, ensure};
use check::Check;
use solver_core::{Case, Schedule, Settings, Solution, State};

type Section = (&'static str, fn() -> Result<Vec<Check>>);

/// Quick enough for the ordinary tests.
const QUICK: [Section; 21] = [
    ("Exact limits", limits::exact),
    ("Published values", limits::published),
    ("The project's own cross-checks", limits::cross_checks),
    ("Steady tip: limits", steady_tip::limits),
    (
        "Steady tip: the moving mesh against it, which shares no discretisation",
        steady_tip::late_fractures,
    ),
    ("The paper's figures", paper::claims),
    ("The paper's findings", findings::all),
    ("Softening laws", limits::softening_laws),
    ("The fixed grid's fluid balance, flaw and LEFM tip", engines::properties),
    ("Radial: exact and published", radial::known),
    ("Radial: convergence and balances", radial::convergence),
    ("Notch and compliance", notch::limits),
    ("Leak-off", field::leak_off),
    ("Power-law fluids", field::power_law),
    ("Shut-in", field::shut_in),
    ("A sample's faces", whole_test::faces),
    ("A held tip", whole_test::held_tip),
    ("The entry loss", well::entry_loss),
    ("The decline to closure", closure::uniform_decline),
    ("Whole tests, against our own second program of the same method", whole_test::cross_checks),
    ("Measured tests", measured::predictions),
];
const SLOW: [Section; 10] = [
    ("Sobol indices, against exact ones", sensitivity::exact),
    ("Sobol indices, against a paired design", sensitivity::paired),
    ("A refined boundary, against our own roots", boundary::line),
    ("Whole maps, against every case of their lattice", maps::whole),
    ("A measured test, fitted", measured::fit),
    ("Steady tip: seeded tips against finer meshes", || steady_tip::survey(500)),
    (
        "Steady tip: LHFM at its toughness, against the whole model in stage III",
        apparent::against_whole_model,
    ),
    ("The still mesh, against the moving one", closure::against_moving_mesh),
    ("Profiles", profiles::accuracy),
    ("Fixed grid against moving mesh", || engines::refinement(&engines::STUDIES)),
];

pub fn run() -> Result<()> {
    let (mut report, mut missed, mut total) = (String::new(), 0, 0);
    for (title, section) in QUICK.iter().chain(&SLOW) {
        let checks = section().context(*title)?;
        (missed, total) =
            (missed + checks.iter().filter(|check| !check.met).count(), total + checks.len());
        let table = markdown_table(
            &["Check", "Expected", "Obtained", "Tolerance", "Result"],
            checks.iter().map(Check::cells),
        );
        let text = format!("\n## {title}\n\n{table}");
        print!("{text}");
        report += &text;
    }
    write_report(
        "checks",
        "Checks against exact, published and measured values, and our own cross-checks",
        &report,
    )?;
    println!("\n{} passed, {missed} failed", total - missed);
    ensure!(missed == 0, "some checks were missed");
    Ok(())
}

/// At the default settings.
fn solved(case: Case, schedule: &Schedule) -> Result<Solution> {
    solver_core::solve(&case, &Settings::default(), schedule)
        .with_context(|| crate::cases::name(&case))
}

fn solved_until(case: Case, time: f64) -> Result<Solution> {
    solved(case, &Schedule::new(vec![time]))
}

fn nucleation(solution: &Solution) -> Result<State> {
    solution.nucleation.context("the case did not nucleate")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_checks_are_met() {
        let checks = QUICK
            .iter()
            .flat_map(|section| section.1().unwrap())
            .chain(engines::refinement(&engines::STUDIES[..2]).unwrap())
            .chain(steady_tip::survey(6).unwrap());
        let missed: Vec<_> = checks.filter(|check| !check.met).map(|check| check.cells()).collect();
        assert!(missed.is_empty(), "{missed:#?}");
    }
}
