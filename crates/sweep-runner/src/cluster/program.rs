//! Running a scheduler's programs.

use crate::error::bad_input;
use anyhow::{Context, Result, bail};
use std::process::{Command, Stdio};

pub struct Reply {
    program: String,
    pub succeeded: bool,
    pub text: String,
    /// Its standard error.
    pub notices: String,
}

impl Reply {
    pub fn of(command: &mut Command) -> Result<Self> {
        let program = command.get_program().to_string_lossy().into_owned();
        let output = match command.stdin(Stdio::null()).output() {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                return Err(bad_input!(
                    "{program} is not on PATH: use a login node of a cluster with Slurm, Grid Engine or PBS. \
                     Elsewhere, `hfsweep run` solves the sweep, whole or with --shard"
                ));
            }
            other => other.with_context(|| format!("cannot run {program}"))?,
        };
        let [text, notices] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ok(Self { program, succeeded: output.status.success(), text, notices })
    }

    /// All that it printed.
    pub fn said(&self) -> String {
        format!("{}{}", self.notices, self.text).trim().into()
    }

    /// An error in its own words, unless it `is_sound`.
    pub fn checked(self, is_sound: impl FnOnce(&Self) -> bool) -> Result<Self> {
        if !is_sound(&self) {
            bail!("{} failed: {}", self.program, self.said());
        }
        Ok(self)
    }
}

/// Runs a program and its arguments.
pub fn run<Word: AsRef<str>>(words: &[Word]) -> Result<Reply> {
    Reply::of(Command::new(words[0].as_ref()).args(words[1..].iter().map(AsRef::as_ref)))
}

pub fn exists(program: &str) -> bool {
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).is_file())
}
