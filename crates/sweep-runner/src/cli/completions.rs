//! `hfsweep completions`.

use super::exit::Verdict;
use clap::CommandFactory;

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell to complete for
    shell: clap_complete::Shell,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<Verdict> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::Cli::command(), "hfsweep", &mut script);
    super::console::print(&String::from_utf8_lossy(&script))?;
    Ok(Verdict::Done)
}
