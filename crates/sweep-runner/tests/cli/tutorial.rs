//! The commands of docs/tutorial.md. Its first step is among the explorer's browser tests.

use crate::support::*;

const PAGE: &str = include_str!("../../../../docs/tutorial.md");

fn block(language: &str) -> &'static str {
    let (_, rest) = PAGE.split_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0
}

#[test]
fn its_commands_work_and_give_what_it_says() {
    let desk = Desk::new();
    desk.write("short.toml", block("toml"));
    let commands = PAGE.lines().filter_map(|line| line.strip_prefix("hfsweep "));
    let said: Vec<String> =
        commands.filter(|&line| line != "explore").map(|line| desk.ok(line).out).collect();
    let [_run, _plot, latex, _errors, solve, tip] = &said[..] else { panic!("{said:?}") };

    assert!(desk.read("figure.pdf").starts_with(b"%PDF"));
    assert!(latex.contains("\\begin{tabular}"), "{latex}");
    let lowest = &desk.rows("results/short --table contours --sort stress_ratio")[0];
    assert!(gap(&lowest["km"], 2.8) < 0.1 && gap(&lowest["stress_ratio"], 0.7) < 0.05, "{lowest}");
    let worst = &desk.rows("results/short --sort -error_estimate")[0];
    assert!(worst["error_estimate"].as_f64().unwrap() < 1e-3, "{worst}");

    for line in block("text").lines() {
        assert!(solve.contains(line), "{line}\n{solve}");
    }
    let ratios: Vec<&str> =
        tip.lines().skip(1).map(|row| row.split_whitespace().nth(5).unwrap()).collect();
    assert_eq!(ratios, ["1.358", "1.15", "1.035"], "{tip}");
    assert!(ratios.iter().all(|ratio| PAGE.contains(ratio)));
}
