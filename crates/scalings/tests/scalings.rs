//! Each scaling against its defining groups, and the paper's two tables.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use scalings::{Groups, Injection, Measure, Scaling, plane_strain_modulus, toughness_from_energy};
use std::f64::consts::PI;

fn close(a: f64, b: f64) -> bool {
    (a / b - 1.0).abs() < 1e-11
}

fn decades(from: f64, to: f64) -> impl Strategy<Value = f64> {
    (from..to).prop_map(|exponent| 10f64.powf(exponent))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn scalings_match_the_papers_table(km in decades(-2., 2.), s in decades(-3., 3.), t in decades(-8., 8.)) {
        let groups = Groups::new(km, s);
        let tau = t * s.powi(3);
        let gw = PI / 16.0;
        // Expected G_v, G_m, G_k, G_o, G_w. The paper prints G_k = Km in the O column, a slip.
        let cohesive_gm = (16.0 / PI).powi(2) / km.powi(4) * t.sqrt();
        for (scaling, expected) in [
            (Scaling::Cohesive, [cohesive_gm, cohesive_gm, (16.0 / PI).sqrt(), s, 1.0]),
            (Scaling::Lag, [1.0, 1.0, km * tau.powf(-0.125), 1.0, (s / t).powf(0.25) * gw * km * km]),
            (Scaling::Viscosity, [1.0, 1.0, km, tau.cbrt(), gw * km * km / t.cbrt()]),
            (Scaling::Toughness, [1.0, km.powi(-4), 1.0, (tau / km.powi(4)).cbrt(), gw * (km.powi(4) / t).cbrt()]),
        ] {
            let n = groups.numbers(scaling, t);
            prop_assert!(close(n.elasticity, 1.0));
            prop_assert!(close(n.strength * s, n.confinement));
            for (got, want) in [n.volume, n.viscosity, n.toughness, n.confinement, n.opening].into_iter().zip(expected) {
                prop_assert!(close(got, want), "{scaling:?}: {got} against {want}");
            }
        }
    }

    #[test]
    fn conversions_compose(km in decades(-2., 2.), s in decades(-3., 3.), t in decades(-8., 8.)) {
        let groups = Groups::new(km, s);
        for (measure, power) in [(Measure::Length, -2.), (Measure::FluidLength, -2.), (Measure::Width, 2.), (Measure::Pressure, 4.)] {
            let lag = groups.convert(1.0, measure, Scaling::Toughness, Scaling::Lag, t);
            let viscous = groups.convert(lag, measure, Scaling::Lag, Scaling::Viscosity, t);
            prop_assert!(close(viscous, km.powf(power / 3.0)));
        }
    }

    #[test]
    fn cohesive_units_give_back_the_si_viscosity_scales(
        modulus in decades(8., 11.), toughness in decades(4., 7.), viscosity in decades(-4., 3.),
        rate in decades(-10., -2.), strength in decades(5., 8.), seconds in decades(-2., 4.),
    ) {
        let injection = Injection::new(modulus, toughness, viscosity, rate, 2.0 * strength);
        let units = injection.cohesive_scales(strength);
        let m = Groups::new(injection.km(), 2.0).scales(Scaling::Viscosity, seconds / units.time);
        let ratio = modulus / (12.0 * viscosity);
        prop_assert!(close(m.length * units.length, ratio.powf(1. / 6.) * rate.sqrt() * seconds.powf(2. / 3.)));
        prop_assert!(close(m.width * units.width, ratio.powf(-1. / 6.) * rate.sqrt() * seconds.cbrt()));
        prop_assert!(close(m.pressure * units.stress, modulus / (ratio * seconds).cbrt()));
        prop_assert!(close(injection.t_om().unwrap() * 8.0, units.time));
    }
}

/// Liu & Lecampion's table of lab and field injections, to the digits they print. The one
/// exception is the first Km, printed as 0.88: 3.7082e6 / (2.7e31 · 1.2e4 · 1e-9)^(1/4) = 0.874.
#[test]
fn lab_and_field_table() {
    let toughness = toughness_from_energy(45.0, 30e9);
    for (viscosity, rate, confinement, km, km_digit, t_cm) in [
        (1000.0, 1e-9, 3e6, 0.874, 0.001, 4.0e5),
        (0.6, 1e-9, 0.3e6, 5.6, 0.1, 240.0),
        (0.005, 1e-5, 30e6, 1.8, 0.1, 2.0),
        (0.005, 1e-3, 30e6, 0.6, 0.1, 2.0),
    ] {
        let injection = Injection::new(30e9, toughness, viscosity, rate, confinement);
        let scales = injection.cohesive_scales(3e6);
        assert!((injection.km() - km).abs() <= km_digit / 2.0, "{}", injection.km());
        assert!(
            close(scales.time, t_cm) && close(scales.length, 0.3) && close(scales.width, 30e-6)
        );
    }
}

#[test]
fn no_confinement_has_no_lag_time() {
    let injection = Injection::new(plane_strain_modulus(30e9, 0.25), 1e6, 1e-6, 1e-4, 0.0);
    assert!(close(injection.plane_strain_modulus, 32e9));
    assert!((injection.km() - 7.17).abs() < 0.005);
    assert_eq!(injection.t_om(), None);
}

/// Against the radial scales of Savitski & Detournay (2002), and the power-law ones, in SI.
#[test]
fn radial_and_power_law_scales_match_their_si_forms() {
    let (modulus, toughness, rate, strength, seconds) = (3e10f64, 1.5e6, 2e-3f64, 4e6, 70f64);
    for n in [1.0f64, 0.6] {
        let mut injection = Injection::new(modulus, toughness, 0.3, rate, 1e7);
        (injection.geometry, injection.flow_index) = (scalings::Geometry::Radial, n);
        let units = injection.cohesive_scales(strength);
        let mut groups = Groups::new(injection.km_at(strength), 2.5);
        (groups.geometry, groups.flow_index) = (injection.geometry, n);
        let fluid = 2f64.powf(n + 1.0) * (2.0 * n + 1.0).powf(n) * 0.3 / n.powf(n);
        let (time, reduced) = (seconds / units.time, (32.0 / PI).sqrt() * toughness);
        let radius = |scaling| groups.scales(scaling, time).length * units.length;
        let viscous = modulus * rate.powf(n + 2.0) * seconds.powf(2.0 * n + 2.0) / fluid;
        assert!(close(radius(Scaling::Viscosity), viscous.powf(1.0 / (3.0 * n + 6.0))));
        assert!(close(radius(Scaling::Toughness), (modulus * rate * seconds / reduced).powf(0.4)));
        assert!(close(
            groups.numbers(Scaling::Viscosity, time).toughness,
            groups.toughness_number(time)
        ));
        assert!(close(injection.viscous_stress(units.time), strength));
        for scaling in [Scaling::Lag, Scaling::Viscosity] {
            let numbers = groups.numbers(scaling, time);
            assert!(close(numbers.volume, 1.0) && close(numbers.viscosity, 1.0));
        }
        if n == 1.0 {
            let t_mk = (fluid.powi(5) * modulus.powi(13) * rate.powi(3) / reduced.powi(18)).sqrt();
            assert!(close(groups.t_mk().unwrap() * units.time, t_mk));
            let leak = 1e-4f64;
            let t_leak =
                (fluid.powi(4) * rate.powi(6) / (modulus.powi(4) * leak.powi(18))).powf(1.0 / 7.0);
            let ratio = leak * units.time.sqrt() / units.width;
            assert!(close(
                groups.leak_off_time(Scaling::Viscosity, ratio).unwrap() * units.time,
                t_leak
            ));
        }
    }
}
