//! `cargo xtask regenerate`: `results/` from `sweeps/`. Everything is solved afresh in a
//! temporary folder, and what is committed is copied from there.

mod compare;
mod dugdale;
mod late_convergence;
mod paper_figures;
mod paper_tables;

use crate::project::{self, succeed};
use anyhow::{Result, ensure};
use figures::{Format, Style};
use std::path::Path;
use std::process::Command;
use sweep_runner::PlotOptions;

#[derive(clap::Args)]
pub struct Arguments {
    /// Compare with the committed tables instead of replacing them
    #[arg(long)]
    check: bool,
    /// The sweeps to check [default: all]
    #[arg(requires = "check")]
    sweeps: Vec<String>,
}

const TABLES: [&str; 3] = ["summary", "history", "profiles"];

/// Each sweep, how many of [`TABLES`] are committed, and how the names of its committed figures start.
const SWEEPS: [(&str, usize, &[&str]); 15] = [
    (
        "paper",
        3,
        &["length", "inlet", "fluid", "non-cohesive", "cohesive", "apparent", "lag", "dissipation"],
    ),
    ("propagation-diagram", 1, &["map", "stages"]),
    ("radial-diagram", 1, &["map", "stages"]),
    ("boundary", 0, &["map-t-lhfm", "map_length"]),
    ("uncertain", 0, &["band-inlet", "indices-inlet", "inputs-final_length"]),
    ("borehole", 1, &["map_breakdown"]),
    ("lab-tests", 1, &["test", "map_breakdown"]),
    ("sample", 1, &["test-pressure", "test-size"]),
    ("cycles", 1, &["test-whole"]),
    ("field", 1, &["length", "inlet-pressure-si", "efficiency"]),
    ("lab-and-field", 2, &["length-si", "inlet-width-si", "inlet-pressure-si"]),
    ("roughness-models", 2, &["length", "inlet-pressure"]),
    ("low-toughness", 2, &[]),
    ("tip-profiles", 3, &[]),
    ("lefm-benchmark", 2, &[]),
];

pub fn run(arguments: &Arguments) -> Result<()> {
    let known = SWEEPS.map(|sweep| sweep.0);
    ensure!(
        arguments.sweeps.iter().all(|name| known.contains(&name.as_str())),
        "the sweeps are {}",
        known.join(", ")
    );
    let (program, scratch, results) =
        (project::hfsweep()?, tempfile::tempdir()?, project::path("results"));
    for (name, tables, figures) in SWEEPS.into_iter().filter(|sweep| {
        arguments.sweeps.is_empty() || arguments.sweeps.iter().any(|name| name == sweep.0)
    }) {
        let (fresh, kept) = (scratch.path().join(name), results.join(name));
        succeed(
            Command::new(&program)
                .arg("run")
                .arg(project::path(&format!("sweeps/{name}.toml")))
                .arg("--out")
                .arg(&fresh),
        )?;
        if name == "uncertain" {
            sweep_runner::analyse(&fresh, &Default::default(), &mut ())?;
        }
        for file in TABLES[..tables].iter().map(|table| format!("{table}.parquet")) {
            if arguments.check {
                println!(
                    "{name}/{file}: {} values agree",
                    compare::tables(&fresh.join(&file), &kept.join(&file))?
                );
            } else {
                write(&kept.join(&file), &std::fs::read(fresh.join(&file))?)?;
            }
        }
        if !arguments.check && fresh.join("contours.parquet").exists() {
            write(&kept.join("contours.parquet"), &std::fs::read(fresh.join("contours.parquet"))?)?;
        }
        if !arguments.check && !figures.is_empty() {
            keep_figures(name, figures, &fresh, &kept.join("figures"))?;
        }
    }
    if arguments.check {
        return Ok(());
    }
    let late = ("tip-toughness", late_convergence::figure()?);
    for (name, figure) in paper_figures::all(&results)?.into_iter().chain([late]) {
        for artifact in
            figure.render(name, Style { format: Some(Format::Png), ..Style::default() })?
        {
            write(&results.join("paper").join(&artifact.path), &artifact.bytes)?;
        }
    }
    for (name, text) in paper_tables::all(&results)? {
        write(&results.join("paper/tables").join(name), text.as_bytes())?;
    }
    both_geometries(&scratch.path().join("both"), &results)?;
    for (name, text) in crate::synthetic::shipped_records()? {
        write(&project::path("sweeps").join(name), text.as_bytes())?;
    }
    println!("results/ is rebuilt");
    Ok(())
}

/// Replaces the folder `kept` with those figures of the sweep in `fresh` whose names have one of the `starts`.
fn keep_figures(sweep: &str, starts: &[&str], fresh: &Path, kept: &Path) -> Result<()> {
    let mut usual = PlotOptions::default();
    usual.format = Some("png".into());
    let mut one = usual.clone();
    let requests = match sweep {
        "borehole" => {
            one.map = Some("breakdown_pressure_pa".into());
            one.x = Some("borehole_radius".into());
            vec![one]
        }
        "lab-tests" => {
            one.map = Some("breakdown_over_lefm".into());
            vec![usual, one]
        }
        "boundary" => {
            one.map = Some("length_over_lhfm".into());
            one.time = Some("1e2,1e4,1e6".into());
            one.levels = vec!["0.95".into()];
            vec![usual, one]
        }
        _ => vec![usual],
    };
    if kept.exists() {
        std::fs::remove_dir_all(kept)?;
    }
    for options in requests {
        for path in sweep_runner::plot(fresh, &options, &mut ())? {
            let name = path.file_name().unwrap_or_default();
            if starts.iter().any(|start| name.to_string_lossy().starts_with(start)) {
                write(&kept.join(name), &std::fs::read(&path)?)?;
            }
        }
    }
    Ok(())
}

/// When a rough fracture joins LHFM, plane and radial side by side.
fn both_geometries(scratch: &Path, results: &Path) -> Result<()> {
    let sweep = r#"{"grid": {
        "geometry": ["plane-strain", "radial"],
        "km": {"from": 0.3, "to": 5, "count": 9, "spacing": "log"},
        "stress_ratio": {"from": 0.01, "to": 100, "count": 9, "spacing": "log"},
        "alpha_e": 2
    }}"#;
    sweep_runner::Sweep::from_json(sweep, &[])?.run(scratch, &Default::default(), &mut ())?;
    let mut options = PlotOptions::default();
    options.map = Some("t_lhfm".into());
    options.x_label = Some("Toughness number, K_{m} at t_{cm}".into());
    options.out = Some(results.join("radial-diagram/figures/both-geometries.png"));
    Ok(sweep_runner::plot(scratch, &options, &mut ()).map(drop)?)
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    path.parent().map(std::fs::create_dir_all).transpose()?;
    Ok(std::fs::write(path, bytes)?)
}
