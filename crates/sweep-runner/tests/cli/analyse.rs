//! Distributions in `[sample]`, and `analyse`.

use crate::support::*;

const TOUGH: &str = "plane_strain_modulus = '30 GPa'\ntip = 'lefm'\nlag = false\nviscosity = '1e-6 cP'\nduration = '100 s'\n";

/// With no viscosity to speak of, the length is (E′Qt/(2√π K_Ic))^(2/3).
#[test]
fn lognormal_inputs_give_the_exact_band_and_indices() {
    let desk = Desk::with_sweep(&format!(
        "[sample]\ncount = 128\n{TOUGH}toughness = {{ distribution = 'lognormal', median = '1 MPa√m', factor = 1.21 }}\n\
         injection_rate = {{ distribution = 'lognormal', median = '1e-4 m2/s', factor = 1.1 }}\n"
    ));
    desk.ok("run s.toml --set count=20");
    desk.ok("run s.toml").says("20 stored");
    desk.ok("analyze results/s").says("toughness (80%), then injection_rate (20%)");
    let band = &desk.rows("results/s --table bands --where quantity=length_m --where time_s=10")[0];
    let median = (3e10 * 1e-3 / (2e6 * std::f64::consts::PI.sqrt())).powf(2.0 / 3.0);
    let factor = (1.645 * 2.0 / 3.0 * 5f64.sqrt() * 1.1f64.ln()).exp();
    assert!(
        gap(&band["p50"], median) < 0.01
            && gap(&band["p95"], median * factor) < 0.02
            && band["cases"] == 128,
        "{band}"
    );
    let index = &desk.rows(
        "results/s --table sensitivity --where quantity=final_length_m --where key=toughness",
    )[0];
    assert!(
        gap(&index["total"], 0.8016) < 2e-3
            && index["time_s"].is_null()
            && index["scale"] == "linear",
        "{index}"
    );
    desk.ok("plot results/s --format svg");
    for name in ["band-length_m", "indices-length_m", "inputs-final_length_m"] {
        assert!(desk.read(&format!("results/s/figures/{name}.svg")).len() > 1000);
    }
    desk.ok("run s.toml --set count=129");
    desk.ok("show results/s --table bands").says("`hfsweep analyse` brings it up to date");
}

#[test]
fn cases_with_their_own_times_are_solved_at_common_ones_and_each_slice_is_analysed_by_itself() {
    let desk = Desk::with_sweep(&format!(
        "[sample]\ncount = 32\n{TOUGH}cohesive_strength = {{ from = '2 MPa', to = '4 MPa' }}\ntoughness = {{ from = '1 MPa√m', to = '2 MPa√m' }}\ninjection_rate = ['1e-4 m2/s', '8e-4 m2/s']\n"
    ).replace("1e-6 cP", "1e-3 cP"));
    desk.ok("run s.toml");
    desk.ok("analyse results/s --quantity length_m --quantity final_efficiency")
        .says("the same in every case");
    let bands = desk.rows("results/s --table bands --where time_s=10");
    assert!(
        bands[1]["injection_rate_m2_s"] == 8e-4
            && gap(&bands[1]["p50"], 4.0 * bands[0]["p50"].as_f64().unwrap()) < 2e-3
    );
    let rows = desk.rows("results/s --time 10s --where injection_rate=8e-4m2/s");
    // The length goes as the toughness to the power −2/3, and the median toughness is 1.5 MPa√m.
    let [length, toughness] =
        ["length_m", "toughness_pa_sqrt_m"].map(|name| rows[0][name].as_f64().unwrap());
    assert!(gap(&bands[1]["p50"], length * (toughness / 1.5e6).powf(2.0 / 3.0)) < 1e-3);
}

#[test]
fn a_jump_and_a_missing_end_get_no_ranking() {
    let desk = Desk::with_sweep(
        "[sample]\ncount = 48\nkm = { from = 1, to = 3 }\nstress_ratio = { from = 0.1, to = 10, spacing = 'log' }\nalpha_e = 2\n[time]\nat = [1e6]\n",
    );
    desk.ok("run s.toml");
    desk.ok("analyse results/s --quantity t_lhfm,iterations")
        .says("mostly at high stress_ratio")
        .says("unexplained, over the limit");
    let indices = desk.rows("results/s --table sensitivity");
    assert!(indices.iter().all(|row| row["total"].is_null() && row["reason"].is_string()));
    let band = &desk.rows("results/s --table bands")[0];
    assert!(band["missing"].as_u64() > Some(5) && band["p50"].is_null(), "{band}");
    assert!(band["reason"].as_str().unwrap().contains("mostly at high stress_ratio"));
}

/// A viscosity this low changes the length by parts in a million.
#[test]
fn a_spread_within_the_solvers_error_gets_no_ranking() {
    let viscosity = "{ from = '1e-4 cP', to = '1e-3 cP' }";
    let desk = Desk::with_sweep(&format!(
        "[sample]\ncount = 20\n{}toughness = '5 MPa√m'\ninjection_rate = '1e-4 m2/s'\n",
        TOUGH.replace("'1e-6 cP'", viscosity)
    ));
    desk.ok("run s.toml");
    assert!(!desk.ok("analyse results/s").says("no input matters").out.contains("depends on"));
    assert!(desk.rows("results/s --table sensitivity").iter().all(|row| row["total"].is_null()));
}

#[test]
fn lag_is_the_length_and_not_the_key() {
    let desk = Desk::with_sweep(SAMPLE);
    desk.ok("run s.toml");
    desk.ok("analyse results/s --quantity lag").says("lag at 10 t_cm");
    desk.run("plot results/s --map lag").exits(2).says("needs a time");
    for flags in ["--columns lag", "--where lag=1"] {
        desk.run(&format!("show results/s {flags}")).exits(2).says("`final_lag`");
    }
    assert_eq!(desk.rows("results/s --where lag=true").len(), 32);
    let history = |condition: &str| desk.rows(&format!("results/s --table history {condition}"));
    assert_eq!(history("--where lag=true").len(), history("").len());
    assert!(history("--columns lag")[0]["lag"].is_f64());
    desk.write("r.toml", format!("{}[refine]\nquantity = 'lag'\n", grid(2)));
    desk.run("run r.toml").exits(2).says("needs a time");
}

#[test]
fn what_cannot_be_drawn_or_analysed_is_refused() {
    let with = |input: &str| {
        format!("[sample]\ncount = 8\nkm = 1\nstress_ratio = 1\n{input}\n[time]\nat = [1]\n")
    };
    for (input, cause) in [
        ("alpha_e = { distribution = 'normal', mean = 2, sd = 1 }", "adding from = 0.2"),
        (
            "alpha_e = 2\nflow_index = { distribution = 'lognormal', median = 0.7, factor = 1.2 }",
            "adding to = 1",
        ),
        ("alpha_e = { distribution = 'lognormal', median = 2, factor = 0.2 }", "above 1"),
        (
            "alpha_e = { distribution = 'normal', mean = 2, sd = 0.1, from = 3, to = 1 }",
            "almost none",
        ),
        ("alpha_e = { distribution = 'normal', median = 2, sd = 0.1 }", "distribution, mean, sd"),
    ] {
        Desk::with_sweep(&with(input)).run("run s.toml").exits(2).says(cause);
    }
    let desk = Desk::with_sweep(&with(
        "alpha_e = { distribution = 'normal', mean = 2, sd = 1, from = 1.9, to = 3 }",
    ));
    desk.ok("run s.toml --shard 0/1");
    desk.ok("collect results/s");
    assert!(
        desk.rows("results/s")
            .iter()
            .all(|row| (1.9..=3.0).contains(&row["alpha_e"].as_f64().unwrap()))
    );
    desk.run("analyse results/s").exits(2).says("raise `count`");
    desk.write("s.toml", grid(2));
    desk.ok("run s.toml");
    desk.run("analyse results/s").exits(2).says("has no [sample]");
}
