//! A value at a time is a stored row, or it is solved for.

use crate::compatibility::copy_of;
use crate::support::*;

/// Its opening grows tenfold between two rows, as the hole breaks down.
const HOLE: &str = "[grid]\nplane_strain_modulus = '50 GPa'\ntoughness = '1.3 MPa√m'\ncohesive_strength = '8 MPa'\n\
    confining_stress = '5 MPa'\nmax_stress = '8 MPa'\nviscosity = '10 cP'\ncompliance = '1e-11 m2/Pa'\nflaw_size = '1 mm'\n\
    borehole_radius = ['16 mm', '32 mm']\ninjection_rate = '1e-6 m2/s'\nalpha_e = 2\nduration = '200 s'\n";

/// The pump restarts between two rows.
const CYCLES: &str = "[grid]\ngeometry = 'radial'\nplane_strain_modulus = '25 GPa'\ntoughness = '1.2 MPa√m'\n\
    cohesive_strength = '6 MPa'\nconfining_stress = '5 MPa'\nviscosity = '0.5 Pa.s'\nleak_off = '1.5e-6 m/√s'\n\
    compliance = '0.02 mL/MPa'\nnotch_size = '10 mm'\nalpha_e = 2\npump = 'cycles'\nduration = '200 s'\n\
    [pumps.cycles]\ntime = ['0 s', '100 s', '160 s']\nrate = ['0.3 mL/min', '0 mL/min', '0.3 mL/min']\n\
    [time]\nat = ['120 s', '180 s']\n";

#[test]
fn a_table_and_a_map_have_the_solved_value_between_two_rows() {
    let desk = Desk::with_sweep(HOLE);
    desk.ok("run s.toml");
    let rows = desk.rows("results/s --table history --time 64.5s --where borehole_radius=32mm");
    assert!(
        rows.len() == 1
            && rows[0]["time_s"] == 64.5
            && gap(&rows[0]["inlet_width_m"], 4.72e-6) < 2e-3
    );
    desk.ok("plot results/s --map inlet_width_m --time 64.5s --levels 1mm --format svg")
        .says("to 4.72");
    desk.ok("show results/s --time 201s").says("no row at 201s for 2 cases");
}

#[test]
fn stored_and_solved_rows_come_in_the_order_asked_for() {
    let desk = Desk::with_sweep(CYCLES);
    desk.ok("run s.toml");
    let before = desk.files("results/s/store", "");
    let rows = desk.rows("results/s --time 3min,160s");
    assert_eq!(rows[0], desk.rows("results/s --table history --where time_s=180")[0]);
    assert!(
        rows[1]["case_id"] == rows[0]["case_id"]
            && gap(&rows[1]["inlet_net_pressure_pa"], 2.96e6) < 3e-3
    );
    let profile = desk.rows("results/s --table profiles --time 50s --where wet=true");
    assert!(profile.len() > 20 && profile.iter().all(|row| row["time_s"] == 50.0));
    assert_eq!(desk.files("results/s/store", ""), before);
    desk.run("show results/s --table summary --time 1s").exits(2).says("goes with the history");
}

#[test]
fn a_whole_test_is_drawn_with_its_events_or_not_at_all() {
    let desk = Desk::with_sweep(CYCLES);
    desk.ok("run s.toml");
    desk.ok("plot results/s --no-solve --format svg");
    assert!(desk.files("results/s/figures", "test-whole.svg").is_empty());
    // The rate is lowest from 100 s to 160 s, of 200 s.
    let points = drawn_rate(&desk);
    let foot = points.iter().map(|point| point[1]).fold(0.0, f64::max);
    let off: Vec<f64> =
        points.iter().filter(|point| point[1] == foot).map(|point| point[0]).collect();
    let end = points[points.len() - 1][0];
    assert!(((end - off[0]) / (end - off[off.len() - 1]) - 100.0 / 40.0).abs() < 0.01, "{off:?}");
}

#[test]
fn a_ramp_is_drawn_as_a_slope_and_its_shut_in_as_a_step() {
    let desk = Desk::with_sweep(
        "[pumps.up]\ninterpolation = 'linear'\ntime = [0, 40]\nrate = [1, 3]\n\
         [case]\nkm = 1\nstress_ratio = 1\nalpha_e = 2\npump = 'up'\nshut_in = 20\nstop_at_arrest = false\n\
         [time]\nend = 30\n",
    );
    desk.ok("run s.toml");
    let points = drawn_rate(&desk);
    let first = points[0];
    let last = points[points.len() - 1];
    let peak = points.iter().min_by(|a, b| a[1].total_cmp(&b[1])).unwrap();
    let slope = (peak[1] - first[1]) / (peak[0] - first[0]);
    for [x, y] in &points {
        let is_on_ramp = *x <= peak[0] && (y - first[1] - slope * (x - first[0])).abs() < 0.1;
        assert!(is_on_ramp || (*x >= peak[0] && *y == last[1]), "{x}, {y}");
    }
    assert!(points.contains(&[peak[0], last[1]]), "{points:?}");
}

/// The points of the pump's rate in the figure of a whole test, where it is the longest black line.
fn drawn_rate(desk: &Desk) -> Vec<[f64; 2]> {
    desk.ok("plot results/s --format svg");
    let svg = String::from_utf8(desk.read("results/s/figures/test-whole.svg")).unwrap();
    let lines = svg.split("<polyline points=\"").filter(|line| {
        line.contains("stroke=\"#1a1a1a\" stroke-linejoin=\"round\" stroke-width=\"1.6")
    });
    let points = lines
        .map(|line| line.split('"').next().unwrap())
        .max_by_key(|points| points.len())
        .unwrap();
    let numbers: Vec<f64> =
        points.split([' ', ',']).filter_map(|number| number.parse().ok()).collect();
    numbers.as_chunks::<2>().0.to_vec()
}

#[test]
fn a_case_with_no_duration_is_carried_past_its_end() {
    let desk =
        Desk::with_sweep("[[case]]\nkm = 2\nstress_ratio = 10\nalpha_e = 2\n[time]\nend = 1\n");
    desk.ok("run s.toml");
    assert!(gap(&desk.rows("results/s --time 100")[0]["length"], 11.73) < 2e-3);
    desk.run("show results/s --time 1s").exits(2).says("dimensionless");
}

#[test]
fn the_results_of_another_solver_offer_their_own_times() {
    let desk = copy_of("v4-refined");
    assert_eq!(desk.rows("v4-refined --time 100").len(), desk.rows("v4-refined").len());
    for command in ["show v4-refined --time 300", "plot v4-refined --map length --time 300"] {
        desk.run(command).exits(2).says("solver version 9").says("all have are 100, 1000");
    }
}
