//! How long the live explorer keeps its user waiting, in plane cases, and its server's memory.

use super::{Measurement, seconds, solver::time_each, sweeps::peak_megabytes};
use crate::cases::{self, ladder, median};
use crate::project;
use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader};
use std::ops::Range;
use std::path::Path;
use std::process::{Command, Stdio};

pub fn measure() -> Result<Vec<Measurement>> {
    let program = project::hfsweep()?;
    let mut measurements = waits(&program)?;
    let mut server =
        Command::new(program).args(["explore", "--no-browser"]).stdout(Stdio::piped()).spawn()?;
    let mut address = String::new();
    BufReader::new(server.stdout.take().context("no output")?).read_line(&mut address)?;
    let memory = memory(address.trim(), server.id());
    server.kill().and_then(|()| server.wait())?;
    measurements.push(memory?);
    Ok(measurements)
}

fn waits(program: &Path) -> Result<Vec<Measurement>> {
    ensure!(
        std::env::var_os("HFSWEEP_TEST_BROWSER").is_some(),
        "set HFSWEEP_TEST_BROWSER to Chromium's path, and run `npm ci` in crates/figures/explorer"
    );
    let mut planes = Vec::new();
    time_each(&cases::paper(), &ladder(1e-6, 1e8), &mut planes)?;
    let script = project::path("crates/figures/explorer/test/bench.js");
    let output = Command::new("node")
        .arg(script)
        .env("HFSWEEP", program)
        .stderr(Stdio::inherit())
        .output()?;
    let waits: Value =
        serde_json::from_slice(&output.stdout).context("the browser gave no times")?;
    time_each(&cases::paper(), &ladder(1e-6, 1e8), &mut planes)?;
    let plane = median(planes);

    let wait = |(name, words, target): (&str, &str, f64)| {
        let time = waits[name].as_f64().context("a time is missing")?;
        let basis = format!("{} and {}", seconds(time), seconds(plane));
        Ok(Measurement::at_most(&format!("{words}, in plane cases"), time / plane, target, basis))
    };
    let rows = [
        ("firstMap", "Opening the explorer, to its first map", 100.0),
        ("newTime", "Redrawing it at a new time", 10.0),
        ("newQuantity", "Redrawing it for a new quantity", 10.0),
        ("dragged", "Redrawing it for a dragged point", 10.0),
    ];
    rows.into_iter().map(wait).collect()
}

fn memory(address: &str, process: u32) -> Result<Measurement> {
    let axis = |key: &str, from: f64, to: f64| json!({ "key": key, "from": from, "to": to, "unit": "", "isLog": true });
    // Each starting grid has 81 cases, and no two maps have any in common.
    let solve_map = |number: u32| {
        let question = json!({
            "slice": { "alpha_e": (2.0 + 1e-4 * f64::from(number)).to_string() },
            "axes": [axis("km", 0.1, 10.0), axis("stress_ratio", 0.01, 100.0)],
            "column": "length_over_lhfm",
            "time": 1e4,
        });
        let reply = minreq::post(format!("{address}map")).with_body(question.to_string()).send()?;
        let answer: Value = serde_json::from_slice(reply.as_bytes())?;
        ensure!(answer["count"] == 81, "the machine is too busy to solve a map in one step");
        Ok(())
    };
    let peak_after = |mut maps: Range<u32>| {
        maps.try_for_each(solve_map)?;
        peak_megabytes(&format!("/proc/{process}/status"))
            .context("memory is measured on Linux alone")
    };
    let early = peak_after(0..62)?;
    let late = peak_after(62..618)?;
    Ok(Measurement::at_most(
        "Its server's peak memory after 50,000 cases, over that after 5,000",
        late / early,
        1.2,
        format!("{late:.0} MB and {early:.0} MB"),
    ))
}
