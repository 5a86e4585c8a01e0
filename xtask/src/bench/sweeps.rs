//! Whole runs of the program, with default histories, on Sobol samples of the diagram.

use super::{Measurement, seconds, timed};
use crate::project::{self, figure};
use anyhow::{Result, ensure};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

const SWEEP: &str = "[sample]\ncount = 1\nkm = { from = 0.1, to = 10, spacing = 'log' }\n\
    stress_ratio = { from = 0.01, to = 100, spacing = 'log' }\nalpha_e = [0, 2]\n";

/// Of the short runs. Every fourth has a long run too.
const ROUNDS: u32 = 12;

struct Bench {
    program: PathBuf,
    folder: tempfile::TempDir,
}

/// Seconds, and peak resident megabytes where the system tells.
type Usage = (f64, f64);

pub fn measure() -> Result<Vec<Measurement>> {
    // Beside the program, not in the system's temporary folder, which may not be a disk.
    let program = project::hfsweep()?;
    let bench = Bench { folder: tempfile::tempdir_in(program.with_file_name(""))?, program };
    std::fs::write(bench.folder.path().join("s.toml"), SWEEP)?;
    std::fs::copy(project::path("sweeps/paper.toml"), bench.folder.path().join("paper.toml"))?;
    std::fs::copy(
        project::path("sweeps/propagation-diagram.toml"),
        bench.folder.path().join("diagram.toml"),
    )?;

    let paper = bench.run("run paper.toml --jobs 2")?;
    let diagram = bench.run("run diagram.toml --jobs 2")?;
    // Means of runs in turn: a short run's best time catches fast spells that a long one cannot.
    let (mut one, mut two, mut apart, mut many) = (0.0, 0.0, 0.0, (0.0, 0.0f64));
    for round in 0..ROUNDS {
        let time = |jobs: usize| -> Result<f64> {
            let arguments =
                format!("run s.toml --set count=500 --jobs {jobs} --out few{jobs}-{round}");
            Ok(bench.run(&arguments)?.0 / f64::from(ROUNDS))
        };
        (one, two) = (one + time(1)?, two + time(2)?);
        let process = |index: u32| {
            let out = format!("apart{index}-{round}");
            bench.run(&format!("run s.toml --set count=500 --jobs 1 --out {out}"))
        };
        let (first, second) = rayon::join(|| process(0), || process(1));
        // Each process does the whole sweep, so the pair does it twice.
        apart += (first?.0 + second?.0) / 4.0 / f64::from(ROUNDS);
        if round % 4 == 1 {
            let (time, memory) =
                bench.run(&format!("run s.toml --set count=5000 --jobs 2 --out many{round}"))?;
            many = (many.0 + time / f64::from(ROUNDS / 4), many.1.max(memory));
        }
    }
    let again = bench.run("run s.toml --set count=5000 --jobs 2 --out many1")?.0;
    let results = bench.folder.path().join("many1");
    let (store_bytes, saving) = rewrite_batches(&results.join("store"))?;
    let table_bytes = results.join("history.parquet").metadata()?.len()
        + results.join("summary.parquet").metadata()?.len();
    let mut collecting = 0.0;
    for _ in 0..3 {
        std::fs::remove_file(results.join("summary.parquet"))?;
        collecting += bench.run("collect many1 --jobs 2")?.0 / 3.0;
    }
    let planning = bench.run("plan s.toml --set count=50000")?.0;

    let pair = |a: f64, b: f64| format!("{} and {}", seconds(a), seconds(b));
    let sizes = format!("{} MB of store and {} MB of tables", store_bytes >> 20, table_bytes >> 20);
    Ok(vec![
        Measurement::at_most(
            "Memory of the paper's sweep (MB)",
            paper.1,
            200.0,
            format!("the run takes {}", seconds(paper.0)),
        ),
        Measurement::new(
            "The propagation diagram, refined (s)",
            figure(diagram.0, 3),
            "seconds".into(),
            "–",
            "two threads".into(),
        ),
        Measurement::at_least(
            "Speed of two threads over two processes, 1,000 cases",
            apart / two,
            1.85 / 2.0,
            format!("{}; one thread takes {}", pair(apart, two), seconds(one)),
        ),
        Measurement::at_most("10,000 cases over 1,000", many.0 / two, 11.0, pair(many.0, two)),
        Measurement::at_most("Memory at 10,000 cases (MB)", many.1, 300.0, sizes),
        Measurement::at_most(
            "Store and tables, share of that run (%)",
            100.0 * (saving + collecting) / many.0,
            10.0,
            format!("writing the batches, and `collect`: {}", pair(saving, collecting)),
        ),
        Measurement::at_most(
            "Running it again, share of the first time (%)",
            100.0 * again / many.0,
            2.0,
            seconds(again),
        ),
        Measurement::at_most("Planning 100,000 cases (s)", planning, 1.0, "`plan`".into()),
    ])
}

/// Of a logger's file with short rows, which are the dearest.
pub fn fit_memory() -> Result<Measurement> {
    let bench = Bench { program: crate::project::hfsweep()?, folder: tempfile::tempdir()? };
    let (truth, rows) = (crate::synthetic::SHIPPED, 9_000_000);
    let sparse = crate::synthetic::record(truth, 1000, 0.0, 1)?;
    let samples: Vec<(f64, &str)> = sparse
        .lines()
        .filter_map(|line| {
            let mut cells = line.split(',');
            Some((cells.next()?.parse().ok()?, cells.next()?))
        })
        .collect();
    let path = bench.folder.path().join("synthetic-record.csv");
    let mut record = std::io::BufWriter::new(std::fs::File::create(&path)?);
    writeln!(record, "time (s),pressure (MPa)")?;
    for row in 0..rows {
        let time = samples[1].0 * (samples.len() * row) as f64 / rows as f64;
        writeln!(record, "{time:012.6},{}", samples[samples.len() * row / rows].1)?;
    }
    record.flush()?;
    std::fs::copy(crate::project::path("sweeps/fit.toml"), bench.folder.path().join("fit.toml"))?;
    let (size, peak) =
        (path.metadata()?.len() as f64 / f64::from(1 << 20), bench.run("fit fit.toml")?.1);
    let basis = format!("{peak:.0} MB and {size:.0} MB");
    Ok(Measurement::at_most(
        "Peak memory of a fit, over its record's size",
        peak / size,
        2.0,
        basis,
    ))
}

impl Bench {
    fn run(&self, arguments: &str) -> Result<Usage> {
        let mut command = Command::new(&self.program);
        command
            .args(arguments.split(' '))
            .current_dir(self.folder.path())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let mut child = command.spawn()?;
        let status_file = format!("/proc/{}/status", child.id());
        std::thread::scope(|scope| {
            // The kernel keeps the peak, so it is enough to look now and then.
            let watcher = scope.spawn(|| {
                std::iter::from_fn(|| peak_megabytes(&status_file))
                    .inspect(|_| std::thread::sleep(Duration::from_millis(10)))
                    .last()
            });
            let (status, time) = timed(|| child.wait());
            ensure!(status?.success(), "hfsweep {arguments} failed");
            Ok((time, watcher.join().ok().flatten().unwrap_or(f64::NAN)))
        })
    }
}

pub fn peak_megabytes(status_file: &str) -> Option<f64> {
    let status = std::fs::read_to_string(status_file).ok()?;
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim_end_matches("kB").trim();
    Some(kilobytes.parse::<f64>().ok()? / 1024.0)
}

/// The size of a store, and the seconds that it takes to write and sync each of its files again.
fn rewrite_batches(store: &Path) -> Result<(usize, f64)> {
    let (mut size, mut total) = (0, 0.0);
    for entry in std::fs::read_dir(store)? {
        let (bytes, mut copy) = (std::fs::read(entry?.path())?, tempfile::tempfile_in(store)?);
        let (written, time) = timed(|| copy.write_all(&bytes).and_then(|()| copy.sync_all()));
        written?;
        (size, total) = (size + bytes.len(), total + time);
    }
    Ok((size, total))
}
