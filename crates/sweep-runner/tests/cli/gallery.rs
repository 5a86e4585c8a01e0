//! `plot` never removes or replaces a figure that was asked for or edited.

use crate::support::*;

const SWEEP: &str =
    "[grid]\nkm = [1, 2, 3]\nstress_ratio = [1, 2]\nalpha_e = 2\n[output]\nhistory = false\n";
const MAP: &str = "plot results/s --map t_nucleation --no-solve";

fn desk_with_results() -> Desk {
    let desk = Desk::with_sweep(SWEEP);
    desk.ok("run s.toml");
    desk
}

fn figure(desk: &Desk, name: &str) -> Vec<u8> {
    desk.read(&format!("results/s/figures/{name}"))
}

#[test]
fn what_was_asked_for_outlives_its_sweep_and_only_the_same_request_replaces_it() {
    let desk = desk_with_results();
    desk.ok("plot results/s --format svg");
    desk.ok(&format!("{MAP} --format pdf --width 90mm"));
    let asked = || ["stages.svg", "map_t_nucleation.pdf"].map(|name| figure(&desk, name));
    let before = asked();
    desk.ok("run s.toml --set 'grid.km=[1, 2, 4]'");
    desk.ok("plot results/s").says("drawn from earlier tables").says("stages_v2.svg");
    for _ in 0..2 {
        desk.ok(&format!("{MAP} --format pdf --width 120mm")).says("map_t_nucleation_v2.pdf");
    }
    assert!(asked() == before);
    desk.ok(&format!("{MAP} --format pdf --width 9cm"));
    assert!(asked()[1] != before[1]);
    assert_eq!(desk.files("results/s/figures", ".pdf").len(), 2);
}

#[test]
fn an_edited_figure_stays_even_if_it_is_asked_for_again_or_the_index_is_lost() {
    let desk = desk_with_results();
    desk.ok(MAP);
    let drawn = figure(&desk, "map_t_nucleation.svg");
    let edited = [&drawn[..], b"<!-- edited -->"].concat();
    desk.write("results/s/figures/map_t_nucleation.svg", &edited);
    desk.write("results/s/figures/map_t_nucleation.png", "cropped, with no signature");
    desk.ok(MAP).says("map_t_nucleation_v2.svg").says("map_t_nucleation_v2.png");
    assert_eq!(figure(&desk, "map_t_nucleation.png"), b"cropped, with no signature");

    desk.write("results/s/figures/.hfsweep-index", "damaged");
    desk.run(MAP).exits(2).says("map_t_nucleation.png was not written by hfsweep");
    std::fs::remove_file(desk.root.join("results/s/figures/map_t_nucleation.png")).unwrap();
    desk.ok(MAP);
    assert!(figure(&desk, "map_t_nucleation.svg") == edited);
    assert!(figure(&desk, "map_t_nucleation_v2.svg") == drawn);
    assert_eq!(desk.files("results/s/figures", ".svg").len(), 2);
}

#[test]
fn conditions_are_in_the_name() {
    let desk = desk_with_results();
    for condition in ["stress_ratio=1", "'stress_ratio >= 2'"] {
        desk.ok(&format!("{MAP} --format svg --where {condition}"));
    }
    assert!(
        figure(&desk, "map_t_nucleation_where_stress_ratio_1.svg")
            != figure(&desk, "map_t_nucleation_where_stress_ratio_ge_2.svg")
    );
}

#[test]
fn an_index_of_checksums_alone_is_understood_and_leads_nowhere_else() {
    let desk = desk_with_results();
    let names = ["figures/old.svg", "figures/map_old.svg", "figures/old.pdf", "../../mine.txt"];
    let mut index = serde_json::json!({ "sweep": 1 });
    for name in names {
        desk.write(&format!("results/s/{name}"), name);
        index[name] = crc32fast::hash(name.as_bytes()).into();
    }
    desk.write("results/s/figures/.hfsweep-index", index.to_string());
    desk.ok(MAP);
    let is_left = names.map(|name| desk.root.join("results/s").join(name).exists());
    assert_eq!(is_left, [false, true, true, true]);
    assert_eq!(figure(&desk, "earlier/old.svg"), b"figures/old.svg");
}

#[test]
fn a_figure_of_an_older_index_is_copied_before_it_is_drawn_again() {
    let desk = desk_with_results();
    desk.write("results/s/figures/stages.svg", "sized for a paper");
    let index = serde_json::json!({ "figures/stages.svg": crc32fast::hash(b"sized for a paper") });
    desk.write("results/s/figures/.hfsweep-index", index.to_string());
    desk.ok("plot results/s --format svg").says("figures/earlier");
    assert_eq!(figure(&desk, "earlier/stages.svg"), b"sized for a paper");
    assert!(figure(&desk, "stages.svg").len() > 1000);
}
