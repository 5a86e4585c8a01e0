//! `plot --map` and `--history`: what they solve, what they draw, and what the user can set.

use crate::support::*;

const GRID: &str = "[grid]\nkm = [1, 2, 4]\nstress_ratio = [1, 10]\nalpha_e = [0, 2]\n[time]\nend = 1\nper_decade = 1\n";

fn desk_with(sweep: &str) -> Desk {
    let desk = Desk::with_sweep(sweep);
    desk.ok("run s.toml");
    desk
}

/// The texts of an SVG, with their markup taken out.
fn texts(desk: &Desk, path: &str) -> Vec<String> {
    let svg = String::from_utf8(desk.read(path)).unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts
        .map(|text| {
            text.descendants().filter(|own| own.is_text()).filter_map(|own| own.text()).collect()
        })
        .collect()
}

#[track_caller]
fn assert_has(texts: &[String], wanted: &[&str]) {
    for text in wanted {
        assert!(texts.iter().any(|own| own == text), "no `{text}` in {texts:?}");
    }
}

#[test]
fn a_map_is_resolved_once_and_its_cases_are_kept_until_they_are_pruned() {
    let desk = desk_with(GRID);
    let tables = desk.tables("results/s");
    let plot = "plot results/s --map length_over_lhfm --time 0.5 --levels -10% --where alpha_e=2 --out m.svg";
    desk.run(&format!("{plot} --no-solve")).exits(2).says("all have are 0.01, 0.1, 1");
    desk.ok(plot).says("is resolved to 0.").says("cases for this");
    let drawn = desk.read("m.svg");
    let words = ["Plane strain, rough, αe = 2; t = 0.5 tcm", "Toughness number, Km", "−10%", "0"];
    assert_has(&texts(&desk, "m.svg"), &words);
    for again in [plot, &format!("{plot} --no-solve")] {
        assert!(!desk.ok(again).err.contains("cases for this") && desk.read("m.svg") == drawn);
    }
    desk.ok("status results/s").says("12 done").says("up to date");
    assert!(
        !desk.ok("prune results/s").err.contains("dropped 0") && desk.tables("results/s") == tables
    );
}

#[test]
fn every_case_is_set_over_its_twin_even_if_the_sweep_lacks_that() {
    let desk = desk_with(
        "[grid]\nkm = 2.4\nroughness_ratio = [0.1, 1, 10]\nstress_ratio = 10\nalpha_e = 2\n[time]\nat = [1e4]\n",
    );
    desk.ok("plot results/s --map length --time 1e4 --over alpha_e=0 --levels 0.5 --out m.svg")
        .says("not seen to cross 0.5 (-50.0%): it runs from 0.6");
    assert_has(&texts(&desk, "m.svg"), &["Length: change from smooth walls", "−30%"]);
}

#[test]
fn twins_are_never_compared_in_different_scales() {
    let rock = ROCK.replace("'5 cP'", "['5 cP', '50 cP']");
    let desk = desk_with(&format!("[grid]\n{rock}toughness = '1 MPa√m'\nalpha_e = 2\n"));
    for (flags, cause) in [
        ("length --time 1min --over cohesive_strength=6MPa", "Map `length_m`"),
        ("t_nucleation --over viscosity=5cP", "Map `t_nucleation_s`"),
        ("length_m --time 10 --over viscosity=5cP", "at different times"),
    ] {
        desk.run(&format!("plot results/s --map {flags}")).exits(2).says(cause);
    }
    desk.ok("plot results/s --map length --time 10 --over alpha_e=0 --format svg")
        .says("is in t_cm");
    let table = desk.ok("show results/s --format markdown").out;
    assert!(table.starts_with("| Viscosity, μ (mPa·s) |") && table.contains("\n| 50 |"), "{table}");
}

#[test]
fn several_times_share_a_plot() {
    let desk = desk_with(GRID);
    let plot = "plot results/s --map length_over_lhfm --time 0.1,1 --out m.svg --where alpha_e=2";
    desk.run(plot).exits(2).says("need --levels");
    desk.ok(&format!("{plot} --levels 0.9"));
    assert_has(&texts(&desk, "m.svg"), &["t = 0.1 tcm", "t = 1 tcm"]);
    let svg = String::from_utf8(desk.read("m.svg")).unwrap();
    for colour in ["#0072b2", "#e69f00"] {
        // One is in the legend.
        assert_eq!(svg.matches(&format!("stroke=\"{colour}\"")).count(), 2);
    }
}

#[test]
fn a_history_is_one_panel_with_the_users_ranges_and_words() {
    let desk = desk_with(GRID);
    desk.ok("plot results/s --history length_over_lhfm --where 'km>=2' --format svg");
    let usual = texts(&desk, "results/s/figures/history_length_over_lhfm_where_km_ge_2.svg");
    assert_has(&usual, &["Time, t/tcm", "Km = 4, σo/σc = 10", "smooth", "nucleation"]);
    desk.ok(
        "plot results/s --history lag --x-range 0.01,1 --y-range 0,0.4 --x-label 'τ_{1} <s>' --y-label Gap \
         --title Mine --out a/b.svg",
    );
    let own = texts(&desk, "a/b.svg");
    assert_has(&own, &["τ1 <s>", "Gap", "Mine", "0.01", "0.4"]);
    assert!(!own.contains(&"0.001".into()));
}

#[test]
fn a_request_that_cannot_be_met_is_refused_before_anything_is_solved() {
    let desk = desk_with(GRID);
    desk.write("mine.pdf", "mine");
    let many = Vec::from_iter((0..10_000).map(|level| level.to_string())).join(",");
    let store = desk.files("results/s/store", "");
    for (flags, cause) in [
        (&*format!("--map t_lhfm --levels {many}"), "limit of 50"),
        ("--map t_lhfm --out mine.pdf", "left alone"),
        ("--map t_lhfm --out m.jpg", "must end in"),
        ("--map t_lhfm --out m.pdf --format svg", "different formats"),
        ("--map t_lhfm --x-range 5,1", "the lower first"),
        ("--map t_lhfm --x-range 0,1", "`km`"),
        ("--map final_length_m --colour-range 1,2", "needs a unit"),
        ("--map t_lhfm --history lag", "give one of them"),
        ("--history t_lhfm", "column of the summary"),
        ("--title Mine", "for one figure"),
    ] {
        desk.run(&format!("plot results/s {flags}")).exits(2).says(cause);
    }
    assert!(desk.read("mine.pdf") == b"mine" && desk.files("results/s/store", "") == store);
}

#[test]
fn close_values_are_told_apart() {
    let desk = Desk::with_sweep(
        "[grid]\nkm = [1.00001, 1.00002, 1.00003]\nstress_ratio = 1\nalpha_e = 2\n",
    );
    for command in ["plan s.toml", "run s.toml", "show results/s", "show results/s --format latex"]
    {
        desk.ok(command).says("1.00002");
    }
    desk.ok("plot results/s --history length --out h.svg");
    assert_has(&texts(&desk, "h.svg"), &["Km = 1.00001", "Km = 1.00003"]);
}

#[test]
fn a_character_that_cannot_be_set_is_named() {
    let case = |km: u8, label: &str| {
        format!("[[case]]\nlabel = '{label}'\nkm = {km}\nstress_ratio = 1\nalpha_e = 2\n")
    };
    let desk = desk_with(&(case(1, "σ₀ ≥ 5 μm") + &case(2, "花")));
    let latex = desk
        .ok("show results/s --format latex")
        .says("花 (U+82B1)")
        .says(r"Time of\\ nucleation\\ $t_{\mathrm{nuc}}/t_{\mathrm{cm}}$")
        .out;
    assert!(latex.is_ascii() && !latex.contains(r"\_"), "{latex}");
    let said =
        desk.ok("plot results/s --history length --format pdf").says("font lacks 花 (U+82B1)").err;
    assert!(!said.contains('≥'));
}

#[test]
fn the_usual_figures_start_where_the_test_matters_and_have_each_map_once() {
    let desk = desk_with(&format!("[[case]]\n{ROCK}toughness = '1 MPa√m'\nalpha_e = 2\n"));
    desk.ok("plot results/s --format svg");
    let texts = texts(&desk, "results/s/figures/inlet-pressure-si.svg");
    let ticks = texts.iter().filter_map(|text| text.parse::<f64>().ok());
    assert!(
        ticks.clone().count() > 4 && ticks.into_iter().all(|tick| (0.3..=240.0).contains(&tick)),
        "{texts:?}"
    );

    let ranges =
        "km = { from = 1, to = 4, count = 3 }\nstress_ratio = { from = 1, to = 3, count = 3 }";
    let desk = desk_with(&format!(
        "[grid]\n{ranges}\nalpha_e = 2\n[output]\nhistory = false\n[refine]\nquantity = 't_lhfm'\ndepth = 1\n"
    ));
    desk.ok("plot results/s --format svg --no-solve");
    let names = desk.files("results/s/figures", ".svg").into_iter();
    let names: Vec<String> =
        names.map(|path| path.file_stem().unwrap().to_string_lossy().into()).collect();
    assert_eq!(
        names,
        ["map-length-shortfall", "map-t-lhfm", "map-t-nucleation", "map-t-small-scale", "stages"]
    );
}

#[test]
fn a_run_prints_a_short_table() {
    let out = Desk::with_sweep(&grid(40)).ok("run s.toml").says("and 28 more").out;
    assert_eq!(out.lines().count(), 14);
}
