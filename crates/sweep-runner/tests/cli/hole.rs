//! An open hole, from the command line and in a fit.

use crate::support::*;

const BLOCK: &str = "plane_strain_modulus = '30 GPa'\ntoughness = '1 MPa√m'\nconfining_stress = '5 MPa'\nmax_stress = '8 MPa'\n\
    viscosity = '0.1 Pa.s'\nalpha_e = 0\ninjection_rate = '1e-7 m2/s'\ncompliance = '1e-12 m2/Pa'\nflaw_size = '0.5 mm'\n";

#[test]
fn solve_sets_breakdown_beside_the_classical_limits_and_refuses_what_has_no_meaning() {
    let (desk, start) =
        (Desk::new(), "solve --km 1.4 --stress-ratio 0.5 --alpha-e 2 --set time.end=10");
    let hole = "--borehole-radius-ratio 0.1 --flaw-size-ratio 0.01";
    let told = desk.ok(&format!(
        "{start} {hole} --max-stress-ratio 0.8 --compliance-ratio 13 --poisson-ratio 0.25"
    ));
    told.says("1.959 σc").says("1.7 σc").says("0.85 σc");
    desk.ok(&format!("{start} {hole} --max-stress-ratio {}", 3.537 * 0.5));
    for (flags, cause) in [
        (format!("{hole} --geometry radial"), "cannot be radial"),
        (format!("{hole} --notch-ratio 1"), "not both"),
        (format!("{hole} --max-stress-ratio 0.4"), "below the confining stress"),
        // K_I is 2.7865 under σo alone and 1.9987 under equal stresses, so the limit is 2.7865/(2.7865 − 1.9987).
        (format!("{hole} --max-stress-ratio 2"), "at most 3.537 times the confining stress"),
        (format!("{hole} --sample-size-ratio 0.5"), "too large for its sample"),
        ("--borehole-radius-ratio 0.1".into(), "grain size"),
        ("--max-stress-ratio 1".into(), "need a `borehole_radius`"),
    ] {
        desk.run(&format!("{start} {flags}")).exits(2).says(cause);
    }
}

#[test]
fn a_fit_recovers_the_strength_from_holes_of_three_sizes() {
    let (desk, mut tests, mut noise) = (Desk::new(), String::new(), fastrand::Rng::with_seed(1));
    for radius in [3, 8, 20] {
        let own = format!("borehole_radius = '{radius} mm'\n");
        desk.write("s.toml", format!("[case]\n{BLOCK}{own}cohesive_strength = '7 MPa'\nduration = '200 s'\n[time]\nstep = '4 s'\n"));
        desk.ok("run s.toml");
        let row = |row: &serde_json::Value| {
            format!(
                "{},{}\n",
                row["time_s"],
                row["inlet_pressure_pa"].as_f64().unwrap() + 1e5 * (noise.f64() - 0.5)
            )
        };
        let rows: String = desk.rows("results/s --table history").iter().map(row).collect();
        desk.write(&format!("{radius}.csv"), format!("time (s),pressure (Pa)\n{rows}"));
        tests += &format!("[[test]]\nrecord = '{radius}.csv'\n[test.case]\n{own}");
    }
    desk.write(
        "f.toml",
        format!(
            "[case]\n{BLOCK}[fit]\ncohesive_strength = {{ from = '2 MPa', to = '20 MPa' }}\n{tests}"
        ),
    );
    desk.ok("fit f.toml").says("The model fits");
    assert!(gap(&desk.rows("results/f --table fit")[0]["best"], 7e6) < 0.02);
}
