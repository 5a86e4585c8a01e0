//! The commands of docs/tutorial.md. The explorer, which waits for its user, has tests of its own.

use crate::support::*;

#[test]
fn its_commands_work_and_give_what_it_says() {
    let (desk, page) = (Desk::new(), include_str!("../../../../docs/tutorial.md"));
    desk.write("short.toml", page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap());
    let commands = page
        .lines()
        .filter_map(|line| line.strip_prefix("hfsweep "))
        .filter(|&line| line != "explore");
    let said: String = commands.map(|line| desk.ok(line).out).collect();
    assert!(said.contains("depends on toughness") && said.contains("\\begin{tabular}"), "{said}");
    let lowest = desk
        .rows("results/short --table contours")
        .iter()
        .map(|row| row["stress_ratio"].as_f64().unwrap())
        .fold(f64::MAX, f64::min);
    assert!((0.65..0.75).contains(&lowest), "{lowest}");
    assert!(desk.root.join("results/uncertain/figures/band-length_m.png").exists());
    assert!(desk.read("figure.pdf").starts_with(b"%PDF"));
}
