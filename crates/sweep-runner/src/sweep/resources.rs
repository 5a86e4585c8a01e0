//! `[cluster]`: what to ask of the cluster. None of it is part of a case's identity.

use input::names;
use input::value::count as parse_count;

/// The `memory` that asks for none.
pub const NO_MEMORY: &str = "none";
const SCHEDULERS: [&str; 3] = ["slurm", "grid-engine", "pbs"];

#[derive(Clone, Debug, Default)]
pub struct Resources {
    pub tasks: Option<usize>,
    pub cpus_per_task: Option<usize>,
    pub time: Option<String>,
    pub memory: Option<String>,
    pub partition: Option<String>,
    pub account: Option<String>,
    pub throttle: Option<usize>,
    /// Shell lines, run as they are.
    pub setup: Vec<String>,
    /// One argument of sbatch each.
    pub sbatch_options: Vec<String>,
    /// The same, of qsub.
    pub qsub_options: Vec<String>,
    pub scheduler: Option<&'static str>,
    /// Grid Engine's, for several cores on one node.
    pub parallel_environment: Option<String>,
}

/// Options that hfsweep must control, long and short. `sbatch` also takes a unique prefix.
const RESERVED: [(&str, &str); 11] = [
    ("--array", "-a"),
    ("--job-name", "-J"),
    ("--output", "-o"),
    ("--error", "-e"),
    ("--chdir", "-D"),
    ("--dependency", "-d"),
    ("--cpus-per-task", "-c"),
    ("--wait", "-W"),
    ("--quiet", "-Q"),
    ("--wrap", ""),
    ("--test-only", ""),
];

impl Resources {
    pub const KEYS: [&str; 12] = [
        "tasks",
        "cpus_per_task",
        "time",
        "memory",
        "partition",
        "account",
        "throttle",
        "scheduler",
        "parallel_environment",
        "setup",
        "sbatch_options",
        "qsub_options",
    ];

    /// Whether an option asks for memory, which Slurm would not take beside our `--mem`.
    pub fn has_memory_option(&self) -> bool {
        let mut names = self.sbatch_options.iter().filter_map(|option| option.split('=').next());
        names.any(|name| name == "--mem" || name.starts_with("--mem-p"))
    }

    /// Removes every `--clusters` and `-M` from the options, and returns the value of the last.
    pub fn take_clusters(&mut self) -> Option<String> {
        let (mut found, mut options) = (None, std::mem::take(&mut self.sbatch_options).into_iter());
        while let Some(option) = options.next() {
            match option.split_once('=').unwrap_or((&option, "")) {
                ("--clusters" | "--cluster" | "-M", "") => found = options.next(),
                ("--clusters" | "--cluster", list) => found = Some(list.into()),
                _ if option.starts_with("-M") => found = Some(option[2..].into()),
                _ => self.sbatch_options.push(option),
            }
        }
        found
    }

    pub fn takes_list(key: &str) -> bool {
        matches!(key, "setup" | "sbatch_options" | "qsub_options")
    }

    /// Sets one of [`Self::KEYS`], or adds to it if it takes a list.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), String> {
        match key {
            "tasks" => self.tasks = Some(parse_count(text, 1, 100_000)?),
            "cpus_per_task" => self.cpus_per_task = Some(parse_count(text, 1, 4096)?),
            "throttle" => self.throttle = Some(parse_count(text, 1, 100_000)?),
            "time" => self.time = Some(time(text.trim())?),
            "scheduler" => self.scheduler = Some(SCHEDULERS[names::find(text, &SCHEDULERS)?]),
            "parallel_environment" => self.parallel_environment = Some(name(text.trim())?),
            "qsub_options" => self.qsub_options.extend(qsub_options(text)?),
            "memory" if text.trim().eq_ignore_ascii_case(NO_MEMORY) => {
                self.memory = Some(NO_MEMORY.into())
            }
            "memory" => self.memory = Some(memory(text)?),
            "partition" => self.partition = Some(name(text.trim())?),
            "account" => self.account = Some(name(text.trim())?),
            "setup" => self.setup.push(text.into()),
            _ => self.sbatch_options.extend(options(text)?),
        }
        Ok(())
    }
}

/// Of a time limit as Slurm writes it: `M`, `M:S`, `H:M:S`, `D-H`, `D-H:M` or `D-H:M:S`. Zero is no limit.
pub fn seconds(time: &str) -> Option<u64> {
    let (days, clock) =
        time.split_once('-').map_or((None, time), |(days, clock)| (Some(days), clock));
    let parts: Vec<f64> = clock.split(':').filter_map(|part| part.parse().ok()).collect();
    let weights = &[3600.0, 60.0, 1.0][usize::from(days.is_none() && parts.len() < 3)..];
    let in_days: f64 = days.and_then(|days| days.parse().ok()).unwrap_or(0.0);
    let total = 86_400.0 * in_days
        + parts.iter().zip(weights).map(|(part, weight)| part * weight).sum::<f64>();
    (total > 0.0).then_some(total as u64)
}

/// Of an amount that [`memory`] has read.
pub fn mebibytes(memory: &str) -> u64 {
    let power = ['K', 'M', 'G', 'T']
        .iter()
        .position(|&unit| memory.ends_with(unit))
        .map_or(0, |place| place as i32 - 1);
    (memory.trim_end_matches(char::is_alphabetic).parse().unwrap_or(0.0) * 1024f64.powi(power))
        .ceil() as u64
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn time(text: &str) -> Result<String, String> {
    let (days, clock) = text.split_once('-').unwrap_or(("0", text));
    let valid = is_digits(days) && clock.split(':').all(is_digits) && clock.split(':').count() <= 3;
    if valid {
        Ok(text.into())
    } else {
        Err("expected minutes, hours:minutes:seconds or days-hours, such as 30, 2:00:00 or 1-12"
            .into())
    }
}

/// Slurm's units are binary, and it has none for bytes. A bare number is its MiB, unless that is
/// so little or so much that another unit was meant.
fn memory(text: &str) -> Result<String, String> {
    let text = text.replace(' ', "").to_uppercase();
    let (digits, unit) =
        text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let prefix = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == prefix);
    match (digits.parse::<f64>().ok().filter(|amount| *amount >= 0.0), power) {
        (Some(amount), Some(0))
            if unit.is_empty() && amount != 0.0 && !(100.0..1e7).contains(&amount) =>
        {
            Err(format!(
                "`{text}` has no unit, and Slurm would read it as MiB: add K, M, G or T, as in \
                 800M or 2G"
            ))
        }
        (Some(_), Some(power)) if is_digits(digits) && (power > 0 || unit.is_empty()) => {
            Ok(format!("{digits}{prefix}"))
        }
        (Some(amount), Some(power)) if !unit.is_empty() => {
            Ok(format!("{}M", (amount * 1024f64.powi(power as i32 - 2)).ceil()))
        }
        _ => Err("expected a number and K, M, G or T, such as 800M or 2G, or none".into()),
    }
}

/// These go into `#SBATCH` lines, which have no safe way to quote.
fn name(text: &str) -> Result<String, String> {
    let valid = !text.is_empty()
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-.,@+:".contains(c));
    if valid {
        Ok(text.into())
    } else {
        Err("may hold only letters, digits and _ - . , @ + :".into())
    }
}

/// Splits an option from its value, as a shell would: `--qos long` is two arguments.
fn options(text: &str) -> Result<Vec<String>, String> {
    if text.contains(char::is_control) {
        return Err("must be one line".into());
    }
    let (option, value) = match text.trim().split_once(' ') {
        Some((option, value)) if !option.contains('=') => {
            (option, shell_words::split(value).map_err(|error| error.to_string())?)
        }
        _ => (text.trim(), Vec::new()),
    };
    if !option.starts_with('-') || option.trim_matches('-').is_empty() || value.len() > 1 {
        return Err("expected one option, such as --qos=long".into());
    }
    let spelled = option.split('=').next().unwrap_or(option);
    let is_meant = |(long, short): &&(&str, &str)| {
        long.starts_with(spelled) || (!short.is_empty() && spelled.starts_with(short))
    };
    match RESERVED.iter().find(is_meant) {
        Some((long, _)) => Err(format!("hfsweep sets {long} itself")),
        None => Ok([option.to_owned()].into_iter().chain(value).collect()),
    }
}

fn qsub_options(text: &str) -> Result<Vec<String>, String> {
    const OURS: [&str; 12] =
        ["-N", "-t", "-J", "-o", "-e", "-hold_jid", "-sync", "-pe", "-b", "-S", "-I", "-z"];
    let words = shell_words::split(text).map_err(|error| error.to_string())?;
    if text.contains(char::is_control) || !text.trim_start().starts_with('-') {
        return Err("expected an option on one line, such as \"-P geomechanics\"".into());
    }
    match words.iter().find(|word| {
        OURS.contains(&word.as_str()) || word.contains("depend=") || word.contains("block=")
    }) {
        Some(word) => Err(format!("hfsweep sets {word} itself")),
        None => Ok(words),
    }
}
