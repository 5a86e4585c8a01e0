//! Under default settings a result is right, or it is not given.

use crate::support::*;

const BED: &str = "plane_strain_modulus = '32 GPa'\ntoughness = '1.2 MPa√m'\ncohesive_strength = '3 MPa'\n\
    confining_stress = '30 MPa'\nalpha_e = 2\nviscosity = '1 cP'\nduration = '5 min'\nheight = '15 m'\n";

#[test]
fn a_fracture_ends_at_its_height_unless_it_is_a_slab() {
    let desk = Desk::with_sweep(&format!(
        "[cross]\n{BED}[[case]]\ninjection_rate = '15 L/s'\n[[case]]\ninjection_rate = '15 L/s'\nslab = true\n\
         [[case]]\ninjection_rate = '2e-3 m2/s'\n[[case]]\ninjection_rate = '15 L/s'\nsample_size = '40 m'\n\
         [[case]]\ninjection_rate = '15 L/s'\nsample_size = '40 m'\nslab = false\n"
    ));
    desk.ok("run s.toml").says("3 cases: ended early").says("stop_reason");
    let rows = desk.rows("results/s");
    let endings: Vec<_> = rows.iter().map(|row| row["stop_reason"].as_str().unwrap()).collect();
    assert_eq!(endings, ["height", "end-time", "height", "sample", "height"]);
    let slabs: Vec<bool> = rows.iter().map(|row| row["slab"] == true).collect();
    assert_eq!(slabs, [false, true, false, true, false]);
    assert!(gap(&rows[0]["final_length_m"], 7.5) < 1e-4 && rows[1]["message"].is_null());
    assert!(gap(&rows[3]["final_length_m"], 18.0) < 1e-4 && rows[3]["sample_thickness_m"] == 40.0);
    assert!(rows[0]["message"].as_str().unwrap().contains("slab = true"));
    let history =
        desk.rows(&format!("results/s --table history --where case_id={}", rows[0]["case_id"]));
    assert_eq!(history.last().unwrap()["time_s"], rows[0]["final_time_s"]);

    desk.run("run s.toml --set 'notch_size=7.5 m'").exits(2).says("slab = true");
}

#[test]
fn a_runaway_is_an_ending_with_its_results() {
    let reply = Desk::new().ok(
        "solve --geometry radial --km 0.5588 --stress-ratio 0.05 --alpha-e 2 --notch-ratio 0.25 \
         --compliance-ratio 92 --sample-size-ratio 5.945 --format json",
    );
    let row = &reply.says("ran away").json()[0];
    assert!(row["status"] == "ok" && row["stop_reason"] == "runaway", "{row}");
    assert!(row["t_breakdown"].as_f64().unwrap() < row["final_time"].as_f64().unwrap());
}

#[test]
fn smooth_walls_touch_at_the_roughness_of_their_rough_twin() {
    let case = "solve --km 2 --stress-ratio 1 --alpha-e 0 --notch-ratio 0.5 --leak-off-ratio 0.1 \
        --shut-in 20 --stop-at-arrest false --tolerance 1e-2 --format json";
    let closure = |flags: &str| {
        Desk::new().ok(&format!("{case} {flags}")).json()[0]["t_closure"].as_f64().unwrap()
    };
    let at_roughness = closure("--roughness-ratio 0.3");
    assert_eq!(at_roughness, closure("--contact-opening-ratio 0.3"));
    assert!(at_roughness > 1.05 * closure(""));
}

#[test]
fn a_radial_point_source_has_no_pressure_in_the_well_while_it_is_pumped() {
    let case = "solve --geometry radial --plane-strain-modulus 32GPa --toughness 1.2MPa√m --cohesive-strength 3MPa \
        --confining-stress 30MPa --alpha-e 2 --viscosity 100cP --injection-rate 50L/s --duration 100s --tolerance 1e-2";
    let desk = Desk::new();
    let told = desk.ok(case).says("from the source").out;
    assert!(!told.contains("in the well"), "{told}");
    desk.ok(&format!("{case} --notch-size 0.1m")).says("pressure in the well");

    let history = desk.ok(&format!("{case} --shut-in 80s --table history --format json")).json();
    let rows = history.as_array().unwrap();
    assert!(rows.iter().all(|row| row["inlet_pressure_pa"].is_null() == (row["pump_rate"] == 1.0)));
    assert!(rows.last().unwrap()["inlet_pressure_pa"].is_number());
}

#[test]
fn each_caution_is_in_the_message_of_its_own_cases() {
    let desk = Desk::with_sweep(&format!(
        "[grid]\n{ROCK}toughness = ['1 MPa√m', '2 MPa√m']\nalpha_e = [0, 0.1]\n"
    ));
    desk.ok("plan s.toml").says("2 cases: an alpha_e between").says("2 cases: w_c");
    desk.ok("run s.toml");
    for row in desk.rows("results/s") {
        let message = row["message"].as_str().unwrap_or_default();
        let has_both = message.contains("not nearly smooth") && message.contains("`roughness`");
        assert!(if row["alpha_e"] == 0.0 { message.is_empty() } else { has_both }, "{message}");
    }
}

#[test]
fn a_ramp_from_a_point_is_called_unsurveyed_only_outside_the_surveys() {
    for (keys, last_rate, is_surveyed) in [
        ("km = 1\nalpha_e = 2", 0, true),
        ("km = 30\nalpha_e = 2", 0, false),
        ("km = 1\ntip = 'lefm'", 2, true),
        ("km = 1\ntip = 'lefm'", 0, false),
    ] {
        let desk = Desk::with_sweep(&format!(
            "[pumps.p]\ninterpolation = 'linear'\ntime = [0, 10, 20]\nrate = [0, 1, {last_rate}]\n\
             [case]\nstress_ratio = 1\npump = 'p'\n{keys}\n"
        ));
        let reply = desk.ok("plan s.toml");
        assert_eq!(reply.err.contains("no survey"), !is_surveyed, "{keys}: {}", reply.err);
    }
}

#[test]
fn a_fit_takes_the_pressure_of_a_radial_point_source_only_with_its_pump_off() {
    let desk = Desk::new();
    desk.write("r.csv", "time (s),pressure (MPa)\n50,33\n100,32\n150,31.5\n200,31\n");
    let case = BED.replace("height = '15 m'", "geometry = 'radial'\ninjection_rate = '1 L/s'");
    for (further, status) in [("", 2), ("notch_size = '0.1 m'", 0), ("[window]\nfrom = '100 s'", 0)]
    {
        desk.write(
            "f.toml",
            format!("record = 'r.csv'\n[case]\n{case}shut_in = '100 s'\n{further}"),
        );
        let reply = desk.run("plan f.toml").exits(status);
        assert_eq!(reply.err.contains("`notch_size`"), status == 2);
    }
}

#[test]
fn a_fit_says_that_its_model_ends_at_the_height() {
    let desk = Desk::new();
    let rows: String = (1..30).map(|k| format!("{},30.7\n", 5 * k)).collect();
    desk.write("r.csv", format!("time (s),pressure (MPa)\n{rows}"));
    desk.write("f.toml", format!("record = 'r.csv'\n[case]\n{BED}injection_rate = '15 L/s'"));
    desk.ok("fit f.toml").says("as long as its `height` at");
}

#[test]
fn the_final_values_of_a_run_that_was_cut_short_are_not_compared_with_the_others() {
    // The faster half of these reach their height. Their pressure then rises with the rate, so it passes each level again.
    let rates = "injection_rate = { from = '0.02 L/s', to = '2 L/s', spacing = 'log'";
    let desk =
        Desk::with_sweep(&format!("[sample]\ncount = 32\n{BED}{rates} }}\n[time]\nat = ['300 s']"));
    desk.ok("run s.toml");
    desk.ok("analyse results/s --quantity final_length_m").says("no band").says("ended early");
    assert!(desk.rows("results/s --table bands")[0]["p50"].is_null());

    let refine = "[refine]\nquantity = 'final_inlet_net_pressure_pa'\nlevels = ['0.45 MPa']";
    desk.write("r.toml", format!("[grid]\n{BED}{rates}, count = 9 }}\n{refine}"));
    desk.ok("run r.toml");
    let is_level = |point: &serde_json::Value| point["kind"] == "level";
    let roots: Vec<_> =
        desk.rows("results/r --table contours").into_iter().filter(is_level).collect();
    let stopped = desk.rows("results/r --where stop_reason=height");
    let rate = |row: &serde_json::Value| row["injection_rate_m3_s"].as_f64().unwrap();
    assert!(stopped.iter().any(|row| row["final_inlet_net_pressure_pa"].as_f64() > Some(0.45e6)));
    assert!(roots.len() == 1 && stopped.iter().all(|row| rate(row) > rate(&roots[0])), "{roots:?}");

    desk.ok("plot results/r --map final_length_m --format svg");
    desk.run("plot results/r --map final_length_m --where stop_reason=height")
        .exits(2)
        .says("no value");
}
