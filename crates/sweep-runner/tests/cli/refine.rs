//! `[refine]`, and the maps and tables that are asked of a folder.

use crate::support::*;
use serde_json::Value;

const PLANE: &str = "[grid]\nkm = { from = 1, to = 8, count = 3, spacing = 'log' }\n\
    stress_ratio = { from = 0.1, to = 10, count = 3, spacing = 'log' }\nalpha_e = 2\n[time]\nend = 1e4\nper_decade = 1\n";
const SHORTFALL: &str =
    "[refine]\nquantity = 'length_over_lhfm'\ntime = 3e3\nlevels = [0.95]\ndepth = 3\n";

fn number(row: &Value, column: &str) -> f64 {
    row[column].as_f64().unwrap()
}

fn all_tables(desk: &Desk, folder: &str) -> ([Vec<u8>; 3], Vec<u8>) {
    (desk.tables(folder), desk.read(&format!("{folder}/contours.parquet")))
}

#[test]
fn a_line_is_where_its_level_is_however_the_sweep_is_run() {
    let desk = Desk::with_sweep(&format!("{PLANE}{SHORTFALL}"));
    desk.ok("plan s.toml").says("in round 1").says("at most 904 more cases");
    desk.ok("run s.toml --set refine.depth=1 --jobs 1");
    desk.ok("run s.toml --jobs 1").says("round 2, ").says("0 to solve").says("1 line in 1 slice");
    let points = desk.rows("results/s --table contours");
    assert!(
        points.len() > 10
            && desk.rows("results/s --where 'refinement_depth<4'").len() < 17 * 17 / 2
    );
    for point in points.iter().step_by(5) {
        let (km, ratio) = (number(point, "km"), number(point, "stress_ratio"));
        let afresh = desk
            .ok(&format!(
                "solve --km {km} --stress-ratio {ratio} --alpha-e 2 --set at=3e3 --format json"
            ))
            .json();
        assert!(point["kind"] == "level" && gap(&afresh[0]["final_length_over_lhfm"], 0.95) < 5e-4);
    }
    let whole = all_tables(&desk, "results/s");

    desk.ok("run s.toml --out shared --shard 0/2").says("round 1 waits");
    desk.run("status shared").exits(1).says("in round 1");
    desk.run("prune shared").exits(1).says("nothing is dropped");
    for pass in 0.. {
        assert!(pass < 15);
        for shard in [1, 0] {
            desk.ok(&format!("run s.toml --out shared --shard {shard}/2"));
        }
        if desk.run("collect shared").code == Some(0) {
            break;
        }
    }
    desk.ok("prune shared").says("dropped 0");
    desk.ok("status shared").says("refinement: done").says("up to date");
    assert!(all_tables(&desk, "shared") == whole);

    let added = desk.rows("results/s --time 77 --where 'refinement_depth>2'");
    assert_eq!(added.len(), desk.rows("results/s --where 'refinement_depth>2'").len());
    desk.ok(
        "plot results/s --map length_over_lhfm --time 3e3 --levels 0.95 --no-solve --out m.svg",
    );
    let svg = String::from_utf8(desk.read("m.svg")).unwrap();
    assert!(svg.split("<polyline points=").any(|line| line.split('"').nth(1).unwrap().len() > 500));
    desk.ok("plot results/s --no-solve --format png");
    assert!(desk.read("results/s/figures/map_length_over_lhfm_at_3e3.png").starts_with(b"\x89PNG"));
    desk.write("s.toml", PLANE);
    desk.ok("run s.toml");
    desk.run("show results/s --table contours").exits(2);
}

#[test]
fn one_axis_finds_the_strength_that_gives_a_breakdown_pressure() {
    let rock = "--plane-strain-modulus 60GPa --toughness 2MPa√m --confining-stress 5MPa --viscosity 0.1Pa.s --alpha-e 0 \
        --injection-rate 1e-7m2/s --compliance 1e-12m2/Pa --notch-size 5mm --duration 300s";
    let keys: String = rock
        .split("--")
        .filter_map(|flag| flag.trim().split_once(' '))
        .map(|(key, value)| format!("{key} = '{value}'\n"))
        .collect();
    let desk = Desk::with_sweep(&format!(
        "[grid]\n{keys}cohesive_strength = {{ from = '2 MPa', to = '32 MPa', count = 3, spacing = 'log' }}\n\
         [refine]\nquantity = 'breakdown_pressure'\nlevels = ['16 MPa', '1 GPa']\n"
    ));
    desk.ok("run s.toml").says("not seen to cross 1e9");
    let roots = desk.rows("results/s --table contours");
    let afresh = desk
        .ok(&format!(
            "solve {rock} --cohesive-strength {}Pa --format json",
            number(&roots[0], "cohesive_strength_pa")
        ))
        .json();
    assert!(roots.len() == 1 && gap(&afresh[0]["breakdown_pressure_pa"], 16e6) < 1e-3);
    desk.ok("plot results/s --map breakdown_pressure_pa --levels 16MPa");
}

#[test]
fn a_jump_is_not_taken_for_a_level() {
    let desk = Desk::with_sweep(
        "[grid]\nkm = { from = 0.1, to = 10, count = 5, spacing = 'log' }\nstress_ratio = 3\nalpha_e = 2\n\
         [refine]\nquantity = 't_lhfm'\nlevels = [1]\n",
    );
    desk.ok("run s.toml").says("jumps over 1");
    let points = desk.rows("results/s --table contours");
    assert!(
        points.len() == 1 && points[0]["kind"] == "jump" && gap(&points[0]["km"], 0.783) < 3e-3
    );
}

#[test]
fn each_point_of_a_steep_level_has_it_even_if_the_cases_run_out() {
    let desk = Desk::with_sweep(
        "[grid]\nkm = { from = 0.1, to = 10, count = 5, spacing = 'log' }\nalpha_e = 2\n\
         stress_ratio = { from = 0.01, to = 100, count = 5, spacing = 'log' }\n[time]\nper_decade = 1\n\
         [refine]\nquantity = 't_lhfm'\nlevels = [1e2, 1e4]\nmax_cases = 50\n",
    );
    desk.ok("run s.toml").says("stopped early");
    let points = desk.rows("results/s --table contours --where kind=level");
    let case = |point: &Value| format!("{},{},2\n", point["km"], point["stress_ratio"]);
    desk.write(
        "again.csv",
        format!("km,stress_ratio,alpha_e\n{}", points.iter().map(case).collect::<String>()),
    );
    desk.ok("run again.csv");
    let again = desk.rows("results/again");
    assert!(points.len() > 20 && again.len() == points.len());
    assert!(
        points
            .iter()
            .zip(again)
            .all(|(point, row)| gap(&row["t_lhfm"], number(point, "level")) < 0.01)
    );
}

#[test]
fn failures_and_roughness_end_with_a_message() {
    let desk = Desk::with_sweep(
        "[grid]\nkm = { from = 1e-8, to = 1, count = 2 }\nstress_ratio = 1\nalpha_e = 0\n[refine]\nquantity = 't_nucleation'\n",
    );
    desk.run("run s.toml").exits(1).says("1 case failed, and the lines");
    assert!(desk.rows("results/s --table contours").is_empty());
    desk.write(
        "s.toml",
        format!("{PLANE}[refine]\nquantity = 'iterations'\ndepth = 8\nmax_cases = 20\n"),
    );
    desk.ok("run s.toml").says("stopped early");
    assert!(desk.rows("results/s --where 'refinement_depth<=8'").len() <= 29);
}

#[test]
fn a_refinement_that_cannot_be_followed_is_refused_before_anything_is_written() {
    for (refine, cause) in [
        ("quantity = 't_lhfn'", "`t_lhfm`"),
        ("quantity = 'length'", "needs a time"),
        ("quantity = 't_lhfm'\ntime = 1", "takes no time"),
        ("quantity = 'status'", "not a column of numbers"),
        ("quantity = 't_lhfm'\nlevels = ['3 MPa']", "no unit"),
        ("quantity = 't_lhfm'\naxes = ['alpha_e']", "is a range"),
        ("quantity = 't_lhfm'\ndepth = 20", "above the limit"),
        ("quantity = 'length'\ntime = '1 s'", "needs a physical case"),
    ] {
        let desk = Desk::with_sweep(&format!("{PLANE}[refine]\n{refine}\n"));
        desk.run("run s.toml").exits(2).says(cause);
        assert!(!desk.root.join("results").exists());
    }
}

#[test]
fn any_column_can_be_mapped_and_printed_for_a_paper() {
    let grid =
        |walls: u8| format!("[[grid]]\nkm = [1, 2]\nstress_ratio = [0.5, 2]\nalpha_e = {walls}\n");
    let desk = Desk::with_sweep(&format!(
        "{}{}[[case]]\nlabel = 'a_b & 5% |x|'\n{ROCK}toughness = '1 MPa√m'\nalpha_e = 2\n",
        grid(0),
        grid(2)
    ));
    desk.ok("run s.toml").says("9 done");
    desk.ok("plot results/s --map length --time 15 --levels 5 --format svg --width 90mm --font-size 8pt");
    let svg = String::from_utf8(desk.read("results/s/figures/map_length_at_1.5e1.svg")).unwrap();
    assert!(
        ["width=\"255.12pt\"", "t = 15 t", ">a_b &amp; 5% |x|<"]
            .iter()
            .all(|part| svg.contains(part)),
        "{svg}"
    );
    for _ in 0..2 {
        desk.ok("plot results/s --map t_nucleation --over alpha_e=0 --no-solve --format pdf");
    }
    desk.ok("plot results/s --no-solve --where km=1");
    assert!(
        desk.read("results/s/figures/map_t_nucleation_over_alpha_e_0.pdf").starts_with(b"%PDF")
    );
    for (flags, cause) in [
        ("--map length", "needs a time"),
        ("--map t_closure", "no value in any case"),
        ("--map t_lhfm --over alpha_e=1 --no-solve", "not every case has its twin"),
        ("--map t_lhfm --over alpha_e=-1", "--over: `alpha_e`"),
        ("--time 1", "go with --map"),
        ("--width 30mm --font-size 20pt --no-solve", "does not fit"),
    ] {
        desk.run(&format!("plot results/s {flags}")).exits(2).says(cause);
    }
    desk.ok("show results/s --format latex --columns label,t_nucleation")
        .says(r"a\_b \& 5\% $|$x$|$ & $")
        .says(r"$0.003")
        .says(r"\end{tabular}");
    desk.ok("show results/s --format markdown --columns label,km")
        .says(r"| a\_b \& 5% \|x\| | ")
        .says("|---|---|\n");
}

#[test]
fn one_output_time_gives_maps_and_no_single_dots() {
    let desk = Desk::with_sweep(
        "[grid]\nkm = [1, 2, 3]\nstress_ratio = [1, 2, 3]\nalpha_e = 2\n[time]\nat = [100]\n",
    );
    desk.ok("run s.toml");
    desk.ok("plot results/s --no-solve --format svg");
    assert!(desk.files("results/s/figures", "/length.svg").is_empty());
    assert_eq!(desk.files("results/s/figures", "map_final_length_over_lhfm.svg").len(), 1);
}
