//! Sweeps as people design them: with impossible combinations, ramps, their own lists, and twins.

use crate::support::*;
use serde_json::Value;

const HOLE: &str = "borehole_radius = '8 mm'\nflaw_size = '1 mm'\nyoungs_modulus = '30 GPa'\npoisson_ratio = 0.2\n\
    toughness = '1 MPa√m'\ncohesive_strength = '8 MPa'\nviscosity = '10 cP'\ninjection_rate = '1e-7 m2/s'\n\
    compliance = '1e-12 m2/Pa'\nduration = '20 s'\nalpha_e = 0\ntolerance = 1e-2\n";
/// Its half-length is (E′ V/(2 √π K))^(2/3).
const INVISCID: &str = "tip = 'lefm'\nlag = false\nviscosity = '0 cP'\nduration = '100 s'\n";

fn inviscid_length(modulus: f64, toughness: f64, volume: f64) -> f64 {
    (modulus * volume / (2.0 * std::f64::consts::PI.sqrt() * toughness)).powf(2.0 / 3.0)
}

fn texts(rows: &[Value], column: &str) -> String {
    rows.iter().map(|row| row[column].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn an_impossible_combination_is_a_row_in_its_place_and_fails_nothing() {
    let desk = Desk::with_sweep(&format!(
        "[grid]\n{HOLE}confining_stress = ['8 MPa', '12 MPa']\nmax_stress = ['5 MPa', '10 MPa', '15 MPa']\n"
    ));
    desk.ok("plan s.toml")
        .says("3 missing, 3 invalid")
        .says("confining_stress = 8 MPa, max_stress = 5 MPa");
    desk.ok("run s.toml").says("3 done, 0 failed, 0 missing, 3 invalid");
    let rows = desk.rows("results/s");
    assert_eq!(texts(&rows, "status"), "invalid ok ok invalid invalid ok");
    assert!(rows[0]["message"].as_str().unwrap().contains("below the confining stress"));
    assert!(
        rows[0]["max_stress_pa"] == 5e6
            && rows[0]["km"].is_null()
            && rows[0]["final_length_m"].is_null()
    );

    desk.ok("run s.toml --shard 0/2 --out shards");
    desk.ok("run s.toml --shard 1/2 --out shards");
    desk.ok("collect shards");
    assert!(desk.tables("shards") == desk.tables("results/s"));
    desk.ok("status results/s").says("3 invalid");
    assert_eq!(desk.rows("results/s --time 1.234s").len(), 3);

    desk.ok("plot results/s --map final_inlet_width_m --no-solve --out map.svg");
    let map = String::from_utf8(desk.read("map.svg")).unwrap();
    assert!(map.contains("impossible") && !map.contains("solver failed"));

    desk.ok("run s.toml --set \"max_stress=['10MPa','15MPa']\"");
    assert!(!desk.root.join("results/s/earlier").exists());
    desk.run("run s.toml --set max_stress=5MPa").exits(2).says("below the confining stress");
    desk.run("run s.toml --set \"max_stress=['5MPa','90MPa']\"")
        .exits(2)
        .says("None of the 4 combinations is possible. In another, the hole's wall is in tension")
        .says("max_stress=['5MPa','90MPa']");
    desk.run("run s.toml --set \"max_stress=['-1MPa','15MPa']\"").exits(2).says("must");
}

#[test]
fn an_analysis_takes_impossible_cases_as_missing() {
    let desk = Desk::with_sweep(&format!(
        "[output]\nhistory = false\n[sample]\ncount = 32\n{HOLE}confining_stress = '8 MPa'\nmax_stress = {{ from = '7 MPa', to = '11 MPa' }}\n"
    ));
    desk.ok("run s.toml");
    desk.ok("analyse results/s --quantity final_length_m")
        .says("8 of the 32 cases are impossible, mostly at low max_stress");
    assert!(desk.rows("results/s --table bands")[0]["p50"].is_null());
}

#[test]
fn a_ramp_pumps_its_own_volume() {
    let case = format!(
        "[case]\n{INVISCID}plane_strain_modulus = '30 GPa'\ntoughness = '1 MPa√m'\npump = 'p'\n[time]\nat = ['10 s', '60 s', '90 s']\n"
    );
    let listed = "time = ['0 s', '20 s', '50 s', '100 s']\nrate = ['0 m2/s', '2e-4 m2/s', '2e-4 m2/s', '1e-4 m2/s']";
    for pump in [listed, "table = 'p.csv'"] {
        let desk =
            Desk::with_sweep(&format!("[pumps.p]\ninterpolation = 'linear'\n{pump}\n{case}"));
        desk.write("p.csv", "time (s),rate (m2/s)\n0,0\n20,2e-4\n50,2e-4\n100,1e-4\n");
        desk.ok("run s.toml");
        let rows = desk.rows("results/s --table history");
        assert_eq!(rows.len(), 4);
        for (row, (volume, rate)) in
            rows.iter().zip([(5e-4, 0.5), (9.9e-3, 0.9), (1.44e-2, 0.6), (1.55e-2, 0.5)])
        {
            assert!(gap(&row["length_m"], inviscid_length(30e9, 1e6, volume)) < 1e-3, "{row}");
            assert!(gap(&row["pump_rate"], rate) < 1e-9, "{row}");
        }
    }
}

#[test]
fn a_ramp_that_is_shut_in_early_says_what_its_entry_loss_refers_to() {
    for (shut_in, is_early) in [(5, true), (10, false)] {
        let desk = Desk::with_sweep(&format!(
            "[pumps.p]\ninterpolation = 'linear'\ntime = [0, 10]\nrate = [0, 1]\n[case]\nkm = 1\n\
             stress_ratio = 1\nalpha_e = 2\npump = 'p'\nentry_loss_ratio = 1\nshut_in = {shut_in}\n"
        ));
        assert_eq!(desk.ok("plan s.toml").err.contains("before that rate is reached"), is_early);
    }
}

#[test]
fn a_ramp_whose_duration_ends_early_says_what_its_entry_loss_refers_to() {
    for (duration, is_early) in [(5, true), (20, false)] {
        let desk = Desk::with_sweep(&format!(
            "[pumps.p]\ninterpolation = 'linear'\ntime = ['0 s', '10 s']\nrate = ['0 m2/s', '1e-4 m2/s']\n\
             [case]\nplane_strain_modulus = '30 GPa'\ntoughness = '1 MPa√m'\ncohesive_strength = '3 MPa'\n\
             confining_stress = '3 MPa'\nviscosity = '5 cP'\nalpha_e = 2\npump = 'p'\nentry_loss = '1 MPa'\n\
             duration = '{duration} s'\n"
        ));
        assert_eq!(desk.ok("plan s.toml").err.contains("before that rate is reached"), is_early);
    }
}

#[test]
fn a_long_log_of_straight_ramps_is_the_pump_of_its_corners() {
    let case = format!(
        "[case]\n{INVISCID}plane_strain_modulus = '30 GPa'\ntoughness = '1 MPa√m'\npump = 'p'\n"
    );
    let desk =
        Desk::with_sweep(&format!("[pumps.p]\ninterpolation = 'linear'\ntable = 'p.csv'\n{case}"));
    desk.write("p.csv", "time (s),rate (m2/s)\n0,0\n30,3e-4\n60,0\n");
    desk.ok("run s.toml");
    let rows: String =
        (0..=600).map(|row| format!("{row}e-1,{}e-6\n", i32::min(row, 600 - row))).collect();
    desk.write("p.csv", format!("time (s),rate (m2/s)\n{rows}"));
    desk.ok("run s.toml").says("3 of its 601 rows are corners").says("0 to solve");
}

#[test]
fn a_uniform_distribution_is_a_plain_range() {
    let desk = Desk::with_sweep(SAMPLE);
    desk.ok("run s.toml");
    desk.write("s.toml", SAMPLE.replace("{ from", "{ distribution = 'uniform', from"));
    desk.ok("run s.toml").says("0 to solve");
}

#[test]
fn a_trickle_that_cannot_keep_the_walls_apart_is_pointed_out() {
    for (last_rate, is_shut) in [(1e-4, true), (0.9, false)] {
        let desk = Desk::with_sweep(&format!(
            "[pumps.p]\ninterpolation = 'linear'\ntime = [0, 100]\nrate = [1, {last_rate}]\n[case]\nkm = 1\n\
             stress_ratio = 1\nalpha_e = 2\npump = 'p'\nleak_off_ratio = 10\n[time]\nend = 120\n"
        ));
        assert_eq!(desk.ok("run s.toml").err.contains("no pore pressure"), is_shut);
    }
}

#[test]
fn a_table_in_utf_16_that_has_lost_a_byte_is_refused() {
    let desk = Desk::with_sweep("[case]\nkm = 1\nstress_ratio = 1\nalpha_e = 2\npump = 'p.csv'\n");
    let text = "\u{feff}time (s),rate (L/s),remark\n0,1,on\n5,2,up\n9,0,off\n";
    let mut bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    bytes.remove(bytes.iter().rposition(|&byte| byte == b'u').unwrap());
    desk.write("p.csv", bytes);
    desk.run("plan s.toml").exits(2).says("damaged: from line 3");
}

#[test]
fn a_band_from_256_cases_has_the_exact_percentiles() {
    let desk = Desk::with_sweep(&format!(
        "[output]\nhistory = false\n[sample]\ncount = 256\n{INVISCID}injection_rate = '1e-4 m2/s'\n\
         plane_strain_modulus = {{ distribution = 'lognormal', median = '30 GPa', factor = 1.5 }}\n\
         toughness = {{ distribution = 'lognormal', mean = '1 MPa√m', sd = '0.54 MPa√m' }}\n"
    ));
    desk.ok("run s.toml");
    desk.ok("analyse results/s --quantity final_length_m");
    let band = &desk.rows("results/s --table bands")[0];
    let deviation = 2.0 / 3.0 * f64::hypot(1.5f64.ln(), 1.6584f64.ln());
    for (column, score) in [("p05", -1.644854), ("p50", 0.0), ("p95", 1.644854)] {
        let exact = inviscid_length(30e9, 0.8799e6, 1e-2) * f64::exp(score * deviation);
        assert!(gap(&band[column], exact) < 5e-3 && band["method"] == "polynomial", "{band}");
    }
}

#[test]
fn a_triangle_is_sampled_with_its_mean() {
    let triangle = |mode: &str| {
        format!(
            "[output]\nhistory = false\n[sample]\ncount = 64\n{INVISCID}injection_rate = '1e-4 m2/s'\nplane_strain_modulus = '30 GPa'\n\
         toughness = {{ distribution = 'triangular', from = '0.5 MPa√m', mode = '{mode}', to = '2.1 MPa√m' }}\n"
        )
    };
    let desk = Desk::with_sweep(&triangle("1 MPa√m"));
    desk.ok("run s.toml");
    let sum: f64 =
        desk.rows("results/s").iter().map(|row| row["toughness_pa_sqrt_m"].as_f64().unwrap()).sum();
    assert!((sum / 64.0 / 1.2e6 - 1.0).abs() < 5e-3);
    desk.write("s.toml", triangle("3 MPa√m"));
    desk.run("plan s.toml").exits(2).says("with `mode` between them");
}

#[test]
fn a_list_has_bands_and_with_its_distributions_indices() {
    let mut rng = fastrand::Rng::with_seed(1);
    let row = |_| format!("{},{}\n", 10.0 * 16f64.powf(rng.f64()), 4f64.powf(rng.f64()));
    let rows: String = (0..100).map(row).collect();
    let sweep = format!(
        "cases = 'l.csv'\n[output]\nhistory = false\n[cross]\n{INVISCID}injection_rate = '1e-4 m2/s'\n"
    );
    let desk = Desk::with_sweep(&sweep);
    desk.write("l.csv", format!("plane_strain_modulus (GPa),toughness (MPa√m)\n{rows}"));
    desk.ok("run s.toml");
    desk.ok("analyse results/s --quantity final_length_m").says("state their distributions");
    let sorted = desk.rows("results/s --sort final_length_m");
    let middle = [49, 50].map(|row| sorted[row]["final_length_m"].as_f64().unwrap());
    assert!(
        gap(&desk.rows("results/s --table bands")[0]["p50"], middle[0].midpoint(middle[1])) < 1e-12
    );
    assert!(desk.rows("results/s --table sensitivity")[0]["total"].is_null());

    let state = |modulus: &str| {
        let toughness = "toughness = { from = '1 MPa√m', to = '4 MPa√m', spacing = 'log' }";
        desk.write("s.toml", format!("{sweep}[distributions]\n{toughness}\n{modulus}"));
        desk.ok("run s.toml").says("0 to solve");
        desk.run("analyse results/s --quantity final_length_m")
    };
    state("").exits(2).says("add it to [distributions]");
    state("plane_strain_modulus = { from = '10 GPa', to = '160 GPa' }")
        .exits(2)
        .says("do not follow");
    state("plane_strain_modulus = { from = '10 GPa', to = '220 GPa', spacing = 'log' }")
        .exits(2)
        .says("in the highest 11%");
    state("plane_strain_modulus = { from = '20 GPa', to = '160 GPa' }")
        .exits(2)
        .says("outside its distribution");
    state("plane_strain_modulus = { from = '10 GPa', to = '160 GPa', spacing = 'log' }").exits(0);
    assert!(
        gap(&desk.rows("results/s --table bands")[0]["p50"], inviscid_length(40e9, 2e6, 1e-2))
            < 5e-3
    );
    // The modulus spans twice as much of the logarithm, and so has about four times the variance.
    let indices = desk.rows("results/s --table sensitivity");
    assert!(indices[0]["key"] == "plane_strain_modulus" && gap(&indices[0]["total"], 0.8) < 0.05);
}

#[test]
fn each_case_is_shown_over_its_twin_and_in_order() {
    let desk = Desk::with_sweep(
        "[grid]\nkm = [1, 2]\nstress_ratio = [0.1, 10]\nalpha_e = [0, 2]\n[time]\nat = [1, 100]\n",
    );
    desk.ok("run s.toml");
    let own = desk.rows("results/s");
    let length = |row: &Value| row["final_length"].as_f64().unwrap();
    let mut expected: Vec<f64> =
        own.chunks(2).map(|pair| length(&pair[1]) / length(&pair[0])).collect();
    expected.sort_by(|a, b| b.total_cmp(a));
    let ratios = desk.rows("results/s --over alpha_e=0 --sort -final_length");
    assert_eq!(
        Vec::from_iter(ratios.iter().map(|row| row["final_length_over_twin"].as_f64().unwrap())),
        expected
    );

    let between = expected[0].midpoint(expected[1]);
    assert_eq!(
        desk.rows(&format!("results/s --over alpha_e=0 --where final_length_over_twin>{between}")),
        ratios[..1]
    );

    // Without the twins in the folder they are solved, and at a time between its rows too.
    desk.ok("run s.toml --set alpha_e=2 --out rough");
    let least = &desk
        .rows("rough --over alpha_e=0 --time 30,100 --where time>50 --sort length --limit 1")[..];
    assert!(
        least.len() == 1
            && gap(&least[0]["length_over_twin"], expected[3]) < 1e-3
            && least[0]["time"] == 100.0
    );
    desk.ok("show rough --over alpha_e=0 --sort final_length").says("final_length_over_twin");
    desk.run("show rough --over alpha_e=2").exits(2).says("its own twin");
    desk.run("show rough --sort lenght").exits(2).says("--sort");

    let sorted = desk.rows("results/s --sort -km,t_lhfm");
    let times: Vec<f64> =
        sorted[..4].iter().map(|row| row["t_lhfm"].as_f64().unwrap_or(f64::INFINITY)).collect();
    assert!(sorted[3]["km"] == 2.0 && times.is_sorted() && times[3].is_infinite(), "{times:?}");
}
