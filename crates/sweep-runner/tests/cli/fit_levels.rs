//! A fit is judged by how a pressure varies, and never by its level.

use crate::support::*;
use sweep_runner::{Fit, RunOptions};

const CASE: &str = "plane_strain_modulus = '20 GPa'\ncohesive_strength = '3 MPa'\ntoughness = '1.5 MPa√m'\nalpha_e = 2\n\
    injection_rate = '1e-3 m2/s'\nshut_in = '61 s'\nconfining_stress = '20 MPa'\nleak_off = '0 m/√s'\n";

/// A plane fracture that goes on growing after its pump stops.
struct Record {
    desk: Desk,
    net_pressures: Vec<f64>,
}

fn times() -> impl Iterator<Item = f64> {
    (10..70).map(|row| 2.0 * f64::from(row))
}

impl Record {
    /// It has noise, and the `extra` pressure at each time.
    fn new(extra: impl Fn(f64) -> f64) -> Self {
        let at: Vec<String> = times().map(|time| format!("{time} s")).collect();
        let desk = Desk::with_sweep(&format!(
            "[[case]]\n{CASE}viscosity = '0.5 Pa.s'\nduration = '138 s'\n[time]\nat = {at:?}\n"
        ));
        desk.ok("run s.toml");
        let mut rng = fastrand::Rng::with_seed(2);
        let measured = |(time, state): (f64, &serde_json::Value)| {
            let net = state["inlet_net_pressure_pa"].as_f64().unwrap();
            (net + extra(time) + 3e4 * (rng.f64() - 0.5)).round()
        };
        let net_pressures =
            times().zip(&desk.rows("results/s --table history")).map(measured).collect();
        Self { desk, net_pressures }
    }

    /// Fits the viscosity, and an offset near `offset`, to a `column` that has `level` added. Both are in
    /// MPa. Returns the verdict.
    fn fit(&self, column: &str, level: f64, offset: f64) -> String {
        let line = |(time, net): (f64, &f64)| format!("{time},{}\n", net + 1e6 * level);
        let rows: String = times().zip(&self.net_pressures).map(line).collect();
        self.desk.write("r.csv", format!("time (s),{column} (Pa)\n{rows}"));
        self.desk.write("f.toml", format!(
            "record = 'r.csv'\n[case]\n{CASE}[fit]\nviscosity = {{ from = '0.1 Pa.s', to = '2 Pa.s', spacing = 'log' }}\n\
             pressure_offset = {{ from = '{} MPa', to = '{} MPa' }}\n",
            offset - 2.0,
            offset + 2.0
        ));
        // Through the library, which spends no time on figures.
        let fit = Fit::read(&self.desk.root.join("f.toml")).unwrap();
        let report =
            fit.run(&self.desk.root.join("results/f"), &RunOptions::default(), &mut ()).unwrap();
        report.to_string().lines().next().unwrap().to_owned()
    }

    /// The viscosity, and the offset less `offset`, each between the ends of its interval.
    fn estimates(&self, offset: f64) -> [[f64; 3]; 2] {
        let rows = self.desk.rows("results/f --table fit");
        let values =
            |row: usize| ["low", "best", "high"].map(|end| rows[row][end].as_f64().unwrap());
        [values(0), values(1).map(|value| value - 1e6 * offset)]
    }
}

#[test]
fn a_constant_added_to_the_record_and_the_model_changes_no_estimate() {
    let record = Record::new(|_| 0.0);
    assert_eq!(record.fit("net_pressure", 0.0, 0.0), "The model fits the record.");
    let of_net = record.estimates(0.0);
    for offset in [-40.0, 500.0] {
        assert_eq!(record.fit("pressure", 20.0 + offset, offset), "The model fits the record.");
        for (own, net) in record.estimates(offset).iter().zip(&of_net) {
            let width = net[2] - net[0];
            assert!(
                (0..3).all(|end| (own[end] - net[end]).abs() < 0.01 * width),
                "{own:?}, {net:?}"
            );
        }
    }
}

#[test]
fn a_wave_does_not_fit_at_any_level() {
    let record = Record::new(|time| 5e4 * (time / 12.0).sin());
    let of_net = record.fit("net_pressure", 0.0, 0.0);
    assert!(of_net.starts_with("The model does not fit"), "{of_net}");
    assert_eq!(record.fit("pressure", 520.0, 500.0), of_net.replace("net_", ""));
}

#[test]
fn a_little_friction_and_a_small_transient_are_found_by_their_shapes() {
    let friction = Record::new(|time| if time < 61.0 { 4e4 } else { 0.0 });
    let verdict = friction.fit("pressure", 20.0, 0.0);
    assert!(
        verdict.contains("does not fit") && verdict.contains("add `entry_loss` to [fit]"),
        "{verdict}"
    );

    let transient =
        Record::new(|time| if time < 61.0 { 0.0 } else { 4e4 * ((62.0 - time) / 8.0).exp() });
    let verdict = transient.fit("pressure", 20.0, 0.0);
    assert!(verdict.contains("does not fit") && verdict.contains("dies away"), "{verdict}");
}
