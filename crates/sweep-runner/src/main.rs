//! The `hfsweep` program.

fn main() -> std::process::ExitCode {
    sweep_runner::cli::main(std::env::args_os(), None).into()
}
