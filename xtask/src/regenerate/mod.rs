//! `cargo xtask regenerate`: `results/` from `sweeps/`. Everything is solved afresh in a
//! temporary folder, and what is committed is copied from there.

mod compare;
mod dugdale;
mod geometries;
mod paper_figures;
mod paper_tables;

use crate::project::{self, succeed};
use anyhow::{Result, ensure};
use std::path::Path;
use std::process::Command;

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
    ("lab-tests", 1, &["test", "map-breakdown"]),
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
        let mut options = figures::Options::default();
        options.with_analysis = fresh.join("bands.parquet").exists();
        // The SVG of a refined map is large.
        let is_kept = |path: &str| {
            !(fresh.join("contours.parquet").exists()
                && path.contains("/map")
                && path.ends_with(".svg"))
        };
        if name == "borehole" {
            options.map = Some(figures::Map::new("breakdown_pressure_pa"));
            options.x = Some("borehole_radius_m".into());
        }
        if !arguments.check && !figures.is_empty() {
            for artifact in figures::draw(&fresh, &options)?.iter().filter(|artifact| {
                is_kept(&artifact.path)
                    && figures
                        .iter()
                        .any(|start| artifact.path.starts_with(&format!("figures/{start}")))
            }) {
                write(&kept.join(&artifact.path), &artifact.bytes)?;
            }
        }
    }
    if arguments.check {
        return Ok(());
    }
    for (name, figure) in paper_figures::all(&results)? {
        figure.render(name)?.iter().try_for_each(|artifact| {
            write(&results.join("paper").join(&artifact.path), &artifact.bytes)
        })?;
    }
    for (name, text) in paper_tables::all(&results)? {
        write(&results.join("paper/tables").join(name), text.as_bytes())?;
    }
    for artifact in geometries::figure(&results)?.render("both-geometries")? {
        write(&results.join("radial-diagram").join(&artifact.path), &artifact.bytes)?;
    }
    for (name, text) in crate::synthetic::shipped_records()? {
        write(&project::path("sweeps").join(name), text.as_bytes())?;
    }
    println!("results/ is rebuilt");
    Ok(())
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    path.parent().map(std::fs::create_dir_all).transpose()?;
    Ok(std::fs::write(path, bytes)?)
}
