//! The checkout: its paths, its program, and the generated parts of its docs.

use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(relative)
}

pub fn cargo(arguments: &str) -> Result<()> {
    let mut cargo = Command::new(env!("CARGO"));
    // Cargo's variables for this package would make build scripts look stale to the next cargo.
    for (name, _) in std::env::vars()
        .filter(|(name, _)| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_"))
    {
        cargo.env_remove(name);
    }
    ensure!(
        cargo.args(arguments.split(' ')).current_dir(path("")).status()?.success(),
        "cargo {arguments} failed"
    );
    Ok(())
}

/// Builds the program, which lands beside this one.
pub fn hfsweep() -> Result<PathBuf> {
    cargo("build --release --quiet --package sweep-runner")?;
    Ok(std::env::current_exe()?.with_file_name(format!("hfsweep{}", std::env::consts::EXE_SUFFIX)))
}

/// Runs a command quietly, and shows what it said if it fails.
pub fn succeed(command: &mut Command) -> Result<()> {
    let output = command.output()?;
    ensure!(
        output.status.success(),
        "{command:?} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(())
}

/// A page of `results/verification/`.
pub fn write_report(name: &str, title: &str, content: &str) -> Result<()> {
    let folder = path("results/verification");
    std::fs::create_dir_all(&folder)?;
    let text = format!("# {title}\n\n{}\n", content.trim());
    Ok(std::fs::write(folder.join(format!("{name}.md")), text)?)
}

/// Replaces what lies between `<!-- name -->` and `<!-- /name -->` in a page of the docs.
pub fn rewrite_section(page: &str, name: &str, content: &str) -> Result<()> {
    let (text, open, close) = (
        std::fs::read_to_string(path(page))?,
        format!("<!-- {name} -->\n"),
        format!("<!-- /{name} -->"),
    );
    let parts = text
        .split_once(&open)
        .and_then(|(before, rest)| Some((before, rest.split_once(&close)?.1)));
    let (before, after) = parts.with_context(|| format!("{page} has no section {name}"))?;
    Ok(std::fs::write(path(page), [before, &open, content, &close, after].concat())?)
}

pub fn markdown_table<T: AsRef<str>>(
    heading: &[&str],
    rows: impl IntoIterator<Item = Vec<T>>,
) -> String {
    let line = |cells: Vec<&str>| format!("| {} |\n", cells.join(" | "));
    let body = rows.into_iter().map(|row| line(row.iter().map(AsRef::as_ref).collect()));
    [line(heading.to_vec()), format!("{}|\n", "|---".repeat(heading.len()))]
        .into_iter()
        .chain(body)
        .collect()
}

/// `digits` significant digits.
pub fn figure(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if rounded == 0.0 || (0.01..1e5).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

#[cfg(test)]
mod tests {
    use super::path;

    #[test]
    fn the_package_builds_with_the_workspaces_profile() {
        let profile = |file: &str| {
            std::fs::read_to_string(path(file))
                .unwrap()
                .split_once("[profile.release]")
                .unwrap()
                .1
                .to_owned()
        };
        assert_eq!(profile("crates/sweep-runner/.cargo/config.toml"), profile("Cargo.toml"));
    }

    #[test]
    fn init_offers_every_shipped_file() {
        let init = std::fs::read_to_string(path("crates/sweep-runner/src/cli/init.rs")).unwrap();
        for entry in std::fs::read_dir(path("sweeps")).unwrap() {
            let shipped = entry.unwrap().path();

            assert!(
                init.contains(&format!("\"{}", shipped.file_stem().unwrap().display())),
                "init does not offer {shipped:?}"
            );
        }
    }
}
