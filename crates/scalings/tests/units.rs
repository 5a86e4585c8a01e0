//! Unit spellings against conversion factors written out independently.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use scalings::units::{Dimension, Dimension::*, UnitError, parse, parse_any_case};

const SPELLINGS: &[(&str, f64, Dimension)] = &[
    ("Pa", 1.0, Stress),
    ("kPa", 1e3, Stress),
    ("MPa", 1e6, Stress),
    ("mPa", 1e-3, Stress),
    ("GPa", 1e9, Stress),
    ("psi", 6894.757293168, Stress),
    ("bar", 1e5, Stress),
    ("N/mm2", 1e6, Stress),
    ("µm", 1e-6, Length),
    ("μm", 1e-6, Length),
    ("um", 1e-6, Length),
    ("mm", 1e-3, Length),
    ("in", 0.0254, Length),
    ("ft", 0.3048, Length),
    ("cP", 1e-3, Viscosity),
    ("mPa·s", 1e-3, Viscosity),
    ("Pa.s", 1.0, Viscosity),
    ("Pa s", 1.0, Viscosity),
    ("Pa-s", 1.0, Viscosity),
    ("MPa*s", 1e6, Viscosity),
    ("MPa√m", 1e6, Toughness),
    ("MPa*m^0.5", 1e6, Toughness),
    ("MPa.m^(1/2)", 1e6, Toughness),
    ("MPa sqrt(m)", 1e6, Toughness),
    ("MPa m^1/2", 1e6, Toughness),
    ("MN/m^1.5", 1e6, Toughness),
    ("psi√in", 1098.843494, Toughness),
    ("MPa√mm", 31622.7766, Toughness),
    ("J/m²", 1.0, EnergyPerArea),
    ("J/m^2", 1.0, EnergyPerArea),
    ("N/m", 1.0, EnergyPerArea),
    ("lbf/in", 175.1268352, EnergyPerArea),
    ("m²/s", 1.0, RatePerHeight),
    ("m2.s-1", 1.0, RatePerHeight),
    ("m² s⁻¹", 1.0, RatePerHeight),
    ("bbl/min/ft", 8.693531e-3, RatePerHeight),
    ("L/(s·m)", 1e-3, RatePerHeight),
    ("mL/min", 1.6666667e-8, VolumeRate),
    ("L/s", 1e-3, VolumeRate),
    ("bbl/min", 2.6497882e-3, VolumeRate),
    ("m³/h", 2.7777778e-4, VolumeRate),
    ("s", 1.0, Time),
    ("min", 60.0, Time),
    ("h", 3600.0, Time),
    ("hrs", 3600.0, Time),
    ("mins", 60.0, Time),
    ("µs", 1e-6, Time),
    ("hPa", 100.0, Stress),
    ("psig", 6894.757293168, Stress),
    ("Mpsi", 6.894757293168e9, Stress),
    ("atm", 101325.0, Stress),
    ("kg/cm2", 98066.5, Stress),
    ("kg/(m.s)", 1.0, Viscosity),
    ("lb/(ft.s)", 1.48816394, Viscosity),
    ("daN/cm2", 1e5, Stress),
    ("MPa * m ** 0.5", 1e6, Toughness),
    ("kilogram / meter ** 0.5 / second ** 2", 1.0, Toughness),
    ("ML/d", 1.15740741e-2, VolumeRate),
    ("dm", 0.1, Length),
    ("cps", 1e-3, Viscosity),
    ("mPas", 1e-3, Viscosity),
    ("kPas", 1e3, Viscosity),
    ("MPam^0.5", 1e6, Toughness),
    ("MPam1/2", 1e6, Toughness),
    ("MNm-3/2", 1e6, Toughness),
    ("lb/ft", 14.5939029, EnergyPerArea),
    ("mJ/m2", 1e-3, EnergyPerArea),
    ("gpm", 6.3090196e-5, VolumeRate),
    ("nL/s", 1e-12, VolumeRate),
    ("litres per minute", 1.6666667e-5, VolumeRate),
    ("mL/MPa", 1e-12, Compliance),
    ("mL/MPa/m", 1e-12, CompliancePerHeight),
    ("ft/√min", 0.03934951, LeakOff),
    ("m.s^-0.5", 1.0, LeakOff),
    ("ft/min", 0.00508, Speed),
    ("Pa·sⁿ", 1.0, Consistency),
    ("Pa.s^0.6", 1.0, Consistency),
    ("lbf.s^n/ft2", 47.880259, Consistency),
    ("lbf·s^n/100ft²", 0.47880259, Consistency),
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_spelling_scales_any_number(exponent in -9.0..9.0f64, gap in " ?") {
        let value = 10f64.powf(exponent);
        for &(unit, factor, dimension) in SPELLINGS {
            for text in [format!("{value}{gap}{unit}"), format!(" {value:E}{gap}{unit} ")] {
                let quantity = parse(&text).unwrap();
                prop_assert!((quantity.si / (value * factor) - 1.0).abs() < 1e-7, "{text}");
                prop_assert_eq!(quantity.dimension, dimension);
            }
            let si = parse(&format!("{value:e} {}", dimension.si_unit())).unwrap();
            prop_assert_eq!((si.si, si.dimension), (value, dimension));
        }
    }

    #[test]
    fn noise_is_an_error_or_a_finite_quantity(text in "[0-9e.+-]{0,4}[ MPamsµ²√/*^().0-9-]{0,9}") {
        if let Ok(quantity) = parse(&text) {
            prop_assert!(quantity.si.is_finite());
        }
    }
}

#[test]
fn mistakes_are_named() {
    assert_eq!(parse("30"), Err(UnitError::NoUnit));
    assert_eq!(parse("MPa"), Err(UnitError::NoNumber));
    assert_eq!(parse("1e999 Pa"), Err(UnitError::NoNumber));
    assert_eq!(parse("1,500 psi"), Err(UnitError::Separator));
    assert_eq!(parse("1 500 psi"), Err(UnitError::Separator));
    assert_eq!(parse("3 mpa"), Err(UnitError::UnknownSymbol("mpa".into())));
    assert_eq!(parse("3 Mpa"), Err(UnitError::UnknownSymbol("Mpa".into())));
    assert_eq!(parse("3 m/s2"), Err(UnitError::WrongDimension("m/s2".into())));
    assert_eq!(parse("3 m/"), Err(UnitError::Malformed("m/".into())));
}

#[test]
fn powers_of_ten_are_read_as_typeset() {
    for text in ["3×10^-5 m", "3 x 10^(-5) m", "3·10⁻⁵m", "3*10**-5 m", "0.3×10^{−4} m"] {
        assert_eq!(parse(text).unwrap().si, 3e-5, "{text}");
    }
    assert_eq!((parse("10^3 Pa").unwrap().si, parse("10 Pa").unwrap().si), (1e3, 10.0));
    assert!(parse("3×10 m").is_err() && parse("3×10^1.5 m").is_err());
}

#[test]
fn a_wrong_case_is_taken_only_if_one_reading_is_sensible() {
    let read = |text, wanted, range: std::ops::Range<f64>| {
        parse_any_case(text, &[wanted], |si| range.contains(&si))
            .map(|(found, guessed)| (found.si, guessed))
    };
    assert_eq!(read("3 MPA", Stress, 1e3..1e12), Ok((3e6, true)));
    assert_eq!(read("3 mPa", Stress, 1e3..1e12), Ok((3e-3, false)));
    assert_eq!(read("3 MM", Length, 1e-9..1e4), Ok((3e-3, true)));
    assert_eq!(read("2 M2/S", RatePerHeight, 0.0..9.0), Ok((2.0, true)));
    assert_eq!(read("1 ML/s", VolumeRate, 0.0..9.0), Ok((1e-6, true)));
    assert!(matches!(read("1 mpa.s", Viscosity, 0.0..1e9), Err(UnitError::AmbiguousCase(_))));
    let message = |text| parse(text).unwrap_err().to_string();
    assert!(message("3 mpa").contains("case matters") && !message("3 furlong").contains("case"));
}
