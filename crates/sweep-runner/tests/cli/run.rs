//! `run`, `plan`, `status`, `collect` and `init` on undisturbed folders.

use crate::support::*;

#[test]
fn the_papers_study_runs_from_an_empty_folder() {
    let desk = Desk::new();
    desk.ok("init paper");
    desk.ok("run paper.toml").says("t_nucleation").says("27 done, 0 failed");
    assert_eq!(desk.rows("results/paper --table history --columns time").len(), 27 * 141);
    let row = &desk.rows("results/paper --table history --where km=2 --where stress_ratio=10 --where alpha_e=2 --where time=100")[0];
    for (column, expected) in [
        ("length", 11.73),
        ("inlet_width", 8.8952),
        ("inlet_net_pressure", 0.19466),
        ("time_over_tom", 1e5),
        ("stage", 3.0),
    ] {
        assert!(gap(&row[column], expected) < 1e-3, "{column}");
    }
    // L_m = √Q t^(2/3) with √Q = 4/π, and γ = 0.52397 at Km = 2.
    let gamma = 11.73 / (4.0 / std::f64::consts::PI * 100f64.powf(2.0 / 3.0));
    assert!(
        gap(&row["length_over_lm"], gamma) < 1e-3
            && gap(&row["length_over_lhfm"], gamma / 0.52397) < 1e-3
    );
    let terms = [
        "confinement_power",
        "elastic_power",
        "lag_power",
        "fracture_dissipation",
        "viscous_dissipation",
    ];
    assert!(
        gap(&row["injection_power"], terms.iter().map(|term| row[term].as_f64().unwrap()).sum())
            < 1e-4
    );
    assert!(row["time_s"].is_null());

    desk.write("paper.toml", "# mine");
    desk.run("init paper").exits(2);
    assert_eq!(desk.read("paper.toml"), b"# mine");
}

#[test]
fn tables_do_not_depend_on_threads_or_shards() {
    let desk = Desk::with_sweep(&grid(7));
    desk.ok("run s.toml --jobs 1 --out one");
    desk.ok("run s.toml --jobs 3 --out three");
    assert!(desk.tables("one") == desk.tables("three"));
    for shards in [2, 9] {
        (1..shards).for_each(|index| {
            drop(desk.ok(&format!("run s.toml --out n{shards} --shard {index}/{shards}")))
        });
        desk.run(&format!("collect n{shards}")).exits(1).says("missing: ");
        assert!((1..7).contains(&desk.rows(&format!("n{shards}")).len()));
        desk.run(&format!("status n{shards}")).exits(1);
        desk.ok(&format!("run s.toml --out n{shards} --shard 0/{shards}")).says(" 0 stored");
        desk.ok(&format!("collect n{shards}"));
        assert!(desk.tables("one") == desk.tables(&format!("n{shards}")));
    }
}

#[test]
fn nothing_is_solved_twice() {
    let desk = Desk::with_sweep(&grid(3));
    desk.ok("plan s.toml").says("3 missing");
    assert!(!desk.root.join("results").exists());
    desk.ok("run s.toml").says("3 to solve");
    let narrow = desk.tables("results/s");
    desk.write("s.toml", grid(5));
    desk.ok("plan s.toml").says("3 done, 0 failed, 2 missing");
    desk.ok("run s.toml").says("3 stored, 2 to solve");
    desk.write("s.toml", grid(3));
    desk.ok("run s.toml").says("0 to solve");
    assert!(desk.tables("results/s") == narrow);
    desk.ok("run s.toml --set grid.km.count=5 --set label=new").says("5 stored, 0 to solve");
    assert_eq!(desk.rows("results/s --where label=new").len(), 5);
    desk.ok("run s.toml --force").says("3 to solve");
    desk.ok("status results/s").says("tables: up to date");
}

#[test]
fn a_failed_case_is_a_row_and_the_others_finish() {
    let desk = Desk::with_sweep(&(grid(2) + FAILING_CASE));
    desk.run("run s.toml").exits(1).says("no starting solution").says("2 done, 1 failed");
    let failed = &desk.rows("results/s --where status=failed")[0];
    assert!(
        failed["message"].as_str().unwrap().contains("Its Km is 1e-8: try")
            && failed["final_length"].is_null()
    );
    desk.run("run s.toml").exits(1).says("0 to solve");
    desk.run("run s.toml --retry-failed").exits(1).says("1 to solve");
    desk.run("solve --km 1e-8 --stress-ratio 1 --alpha-e 0").exits(1).says("no starting solution");
}

#[test]
fn bad_input_writes_nothing() {
    let desk = Desk::with_sweep("[grid]\nkm = 1\nstres_ratio = 1\n");
    desk.run("run s.toml").exits(2).says("s.toml:3").says("`stress_ratio`");
    desk.run("run absent.toml").exits(2).says("absent.toml");
    desk.run("solve --km -1 --stress-ratio 1 --alpha-e 0").exits(2).says("must be positive");
    for command in ["status", "collect", "show", "plot", "cancel"] {
        desk.run(&format!("{command} nowhere")).exits(2).says("nowhere");
    }
    assert_eq!(desk.files(".", "").len(), 1);
}

#[test]
fn both_engines_and_both_tips_fill_the_same_tables() {
    let desk = Desk::with_sweep("cases = 'list.csv'\n[time]\nat = [0.01, 1e4]\n");
    desk.write("list.csv", "km,stress_ratio,alpha_e,tip,engine,cell_size,max_cells\n1,0.1,0,,,,\n1,0.1,0,,fixed-grid,0.003,100\n1,0.1,,lefm,,,\n");
    desk.ok("run s.toml");
    let (summary, history) = (desk.rows("results/s"), desk.rows("results/s --table history"));
    assert_eq!((summary[1]["stop_reason"].as_str(), history.len()), (Some("max-cells"), 5));
    assert!(gap(&history[2]["length"], history[0]["length"].as_f64().unwrap()) < 0.02);
    assert!(
        ["stage", "cohesive_length", "apparent_energy_ratio"]
            .iter()
            .all(|column| history[3][column].is_null())
    );
    assert!(summary[2]["t_nucleation"].is_null() && summary[1]["error_estimate"].is_null());
}

#[test]
fn completions_know_the_flags() {
    Desk::new().ok("completions bash").says("--stress-ratio");
}
