//! `plot`.

use crate::support::*;

#[test]
fn figures_follow_what_the_sweep_varies() {
    let desk = Desk::with_sweep(
        "[grid]\nkm = [1, 2, 3]\nstress_ratio = [0, 1, 10]\nalpha_e = 2\n[output]\nhistory = false\n",
    );
    desk.ok("run s.toml");
    desk.ok("plot results/s --no-solve");
    assert!(desk.read("results/s/figures/map-t-lhfm.png").starts_with(b"\x89PNG"));
    let svg = String::from_utf8(desk.read("results/s/figures/stages.svg")).unwrap();
    assert!(
        svg.contains("<path") && !svg.contains("<text"),
        "text must be outlines, which need no font"
    );

    // The maps of the earlier sweep go, but not one that someone has edited.
    desk.write("results/s/figures/stages.svg", svg + "<!-- edited -->");
    desk.write(
        "s.toml",
        "[[case]]\nlabel = '</text><x & \"{y}'\nkm = 5\ntip = 'lefm'\nlag = false\n",
    );
    desk.ok("run s.toml");
    desk.ok("plot results/s");
    let names = desk
        .files("results/s/figures", ".svg")
        .into_iter()
        .map(|path| path.file_stem().unwrap().to_string_lossy().into_owned());
    assert_eq!(
        names.collect::<Vec<_>>(),
        [
            "dissipation-ratio",
            "fluid-fraction",
            "inlet-pressure",
            "inlet-width",
            "length",
            "stages"
        ]
    );
}

#[test]
fn someone_elses_page_is_not_overwritten() {
    let desk = Desk::with_sweep(FAILING_CASE);
    desk.run("run s.toml").exits(1);
    desk.ok("plot results/s");
    desk.write("results/s/explorer.html", "mine");
    desk.run("plot results/s").exits(2).says("left alone");
    assert_eq!(desk.read("results/s/explorer.html"), b"mine");
}

#[test]
fn axes_and_cases_can_be_chosen() {
    let desk = Desk::with_sweep(
        "[grid]\nkm = [1, 2]\nstress_ratio = [1, 2]\nalpha_e = [0, 2]\n[output]\nhistory = false\n",
    );
    desk.ok("run s.toml");
    desk.run("plot results/s --x alpha_c").exits(2).says("cannot be an axis");
    desk.run("plot results/s --where km=7").exits(2).says("no case");
    desk.ok("plot results/s");
    assert!(desk.files("results/s/figures", "map-t-lhfm.png").is_empty());
    desk.ok("plot results/s --x alpha_e --y km --no-solve --where stress_ratio=2");
    assert_eq!(
        desk.files("results/s/figures", "map-t-lhfm_x_alpha_e_y_km_where_stress_ratio_2.png").len(),
        1
    );
}
