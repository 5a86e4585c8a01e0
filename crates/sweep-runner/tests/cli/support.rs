//! A temporary folder to run hfsweep in.

use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_hfsweep");

pub struct Desk {
    _folder: tempfile::TempDir,
    pub root: PathBuf,
}

pub struct Reply {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Reply {
    pub fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code(), out, err }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.out, self.err);
        self
    }

    /// Checks that `words` are on one of the two streams.
    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(
            self.out.contains(words) || self.err.contains(words),
            "no `{words}` in:\n{}\n{}",
            self.out,
            self.err
        );
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

impl Desk {
    pub fn new() -> Self {
        Self::named("desk")
    }

    pub fn named(name: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().join(name);
        std::fs::create_dir(&root).unwrap();
        Self { _folder: folder, root }
    }

    /// A desk with `text` as `s.toml`, whose results go to `results/s`.
    pub fn with_sweep(text: &str) -> Self {
        let desk = Self::new();
        desk.write("s.toml", text);
        desk
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.root.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.root.join(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(&self.root)
            .env("COLUMNS", "1000")
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// hfsweep, with arguments split as a shell would.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.program(PROGRAM);
        command.args(shell_words::split(line).unwrap());
        command
    }

    pub fn spawn(&self, line: &str) -> Child {
        self.command(line).spawn().unwrap()
    }

    pub fn run(&self, line: &str) -> Reply {
        Reply::of(self.spawn(line))
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Reply {
        self.run(line).exits(0)
    }

    /// The rows that `show` prints.
    pub fn rows(&self, arguments: &str) -> Vec<Value> {
        self.ok(&format!("show --format json {arguments}")).json().as_array().unwrap().clone()
    }

    pub fn tables(&self, folder: &str) -> [Vec<u8>; 3] {
        ["summary", "history", "profiles"]
            .map(|table| self.read(&format!("{folder}/{table}.parquet")))
    }

    /// The files in `folder` whose names end in `ending`, sorted.
    pub fn files(&self, folder: impl AsRef<Path>, ending: &str) -> Vec<PathBuf> {
        let entries = std::fs::read_dir(self.root.join(folder)).into_iter().flatten();
        let mut paths: Vec<PathBuf> = entries
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.to_string_lossy().ends_with(ending))
            .collect();
        paths.sort();
        paths
    }
}

/// `count` quick cases, with histories and profiles.
pub fn grid(count: usize) -> String {
    format!(
        "[grid]\nkm = {{ from = 1, to = 3, count = {count} }}\nstress_ratio = 1\nalpha_e = 2\n[time]\nper_decade = 1\n[output]\nprofiles_at = [50]\n"
    )
}

/// A small sample, for `analyse`.
pub const SAMPLE: &str = "[sample]\ncount = 32\nkm = { from = 1, to = 2 }\nstress_ratio = 1\nalpha_e = 2\n[time]\nend = 10\nper_decade = 1\n";
/// A case that takes minutes, to keep a process busy.
pub const SLOW_CASE: &str = "[[case]]\nkm = 1\nstress_ratio = 0.1\nalpha_e = 0\nengine = 'fixed-grid'\ncell_size = 0.001\nmax_cells = 3000\n";
/// A case so far outside the supported range that it has no start.
pub const FAILING_CASE: &str = "[[case]]\nkm = 1e-8\nstress_ratio = 1\nalpha_e = 0\n";
/// A physical case, but for its toughness and its wall.
pub const ROCK: &str = "plane_strain_modulus = '30 GPa'\ncohesive_strength = '3 MPa'\nconfining_stress = '3 MPa'\nviscosity = '5 cP'\ninjection_rate = '1e-5 m2/s'\nduration = '4 min'\n";

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(240), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}

/// Whether `variable` is set. If not, says so past the test harness's capture of output.
pub fn enabled(variable: &str, needs: &str) -> bool {
    let set = std::env::var_os(variable).is_some();
    if !set {
        let thread = std::thread::current();
        let _ = writeln!(
            std::io::stderr(),
            "skipped {}: it needs {needs}, and {variable} set (see .ci/run)",
            thread.name().unwrap_or("a test")
        );
    }
    set
}

pub fn gap(value: &Value, expected: f64) -> f64 {
    (value.as_f64().unwrap_or_else(|| panic!("{value} is not a number")) / expected - 1.0).abs()
}
