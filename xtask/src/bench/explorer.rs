//! How long the live explorer keeps its user waiting, in plane cases, and its memory.

use super::{Measurement, seconds, solver::time_each, sweeps::peak_megabytes, timed};
use crate::cases::{self, ladder, median};
use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};

pub fn measure() -> Result<Vec<Measurement>> {
    let mut server = Command::new(crate::project::hfsweep()?)
        .args(["explore", "--no-browser"])
        .stdout(Stdio::piped())
        .spawn()?;
    let mut address = String::new();
    BufReader::new(server.stdout.take().context("no output")?).read_line(&mut address)?;
    let measured = of_server(address.trim(), server.id());
    server.kill().and_then(|()| server.wait())?;
    measured
}

fn of_server(address: &str, process: u32) -> Result<Vec<Measurement>> {
    let ask = |subject: &str, question: Value| {
        let reply =
            minreq::post(format!("{address}{subject}")).with_body(question.to_string()).send()?;
        ensure!(reply.status_code == 200, "{}", reply.as_str()?);
        Ok(())
    };
    let point = |km: f64, ratio: f64| json!({ "km": km.to_string(), "stress_ratio": ratio.to_string(), "alpha_e": "2" });
    // The page's first request, moved a little so that no two are the same.
    let map = |number: u32| {
        let along = |cell: u32| (f64::from(cell) + 0.5 + 1e-4 * f64::from(number)) / 8.0;
        let changes: Vec<Value> = (0..64)
            .map(|k| point(0.1 * 1e2f64.powf(along(k % 8)), 0.01 * 1e4f64.powf(along(k / 8))))
            .collect();
        ask(
            "values",
            json!({ "point": {}, "changes": changes, "quantity": "length_over_lhfm", "time": "100" }),
        )
    };
    let mut planes = Vec::new();
    time_each(&cases::paper(), &ladder(1e-6, 1e8), &mut planes)?;
    let (plane, (outcome, first)) = (median(planes), timed(|| map(0)));
    outcome?;

    let is_dragging = AtomicBool::new(true);
    let dragged = std::thread::scope(|scope| {
        scope.spawn(|| (1..).take_while(|_| is_dragging.load(Ordering::Relaxed)).try_for_each(map));
        let drag = |k: u32| {
            let (outcome, time) =
                timed(|| ask("case", json!({ "point": point(0.5 + 0.1 * f64::from(k), 1.0) })));
            outcome.map(|()| time)
        };
        let times: Result<Vec<f64>> = (0..41).map(drag).collect();
        is_dragging.store(false, Ordering::Relaxed);
        times.map(median)
    })?;

    let peak_after = |maps: std::ops::Range<u32>| {
        maps.into_iter().try_for_each(map)?;
        peak_megabytes(&format!("/proc/{process}/status"))
            .context("memory is measured on Linux alone")
    };
    let (early, late) = (peak_after(0..79)?, peak_after(79..782)?);
    let waiting = |name: &str, time: f64, target: f64| {
        Measurement::at_most(
            name,
            time / plane,
            target,
            format!("{} and {}", seconds(time), seconds(plane)),
        )
    };
    Ok(vec![
        waiting("The server's first map, in plane cases", first, 100.0),
        waiting("Its curves of a dragged point while a map fills, in plane cases", dragged, 10.0),
        Measurement::at_most(
            "Its peak memory after 50,000 cases, over that after 5,000",
            late / early,
            1.2,
            format!("{late:.0} MB and {early:.0} MB"),
        ),
    ])
}
