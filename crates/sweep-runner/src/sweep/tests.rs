//! Sweep files as people write them.

use super::*;
use input::value::canonical;
use proptest::prelude::*;

const CASE: &str = "km = 1\nstress_ratio = 1\nalpha_e = 0\n";
const ROCK: &str = "plane_strain_modulus = '30 GPa'\ncohesive_strength = '3 MPa'\nconfining_stress = '30 MPa'\nviscosity = '5 cP'\nalpha_e = 2\n";

fn load_bytes(name: &str, bytes: &[u8], overrides: &[&str]) -> Result<Sweep> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    Sweep::read(
        &folder.path().join(name),
        &overrides.iter().map(|text| text.to_string()).collect::<Vec<_>>(),
    )
    .map_err(|error| error.0)
}

fn load(text: &str) -> Sweep {
    load_bytes("sweep.toml", text.as_bytes(), &[]).unwrap()
}

fn csv(text: &str) -> Result<Sweep> {
    load_bytes("cases.csv", text.as_bytes(), &[])
}

fn ids(sweep: &Sweep) -> Vec<CaseId> {
    sweep.cases.iter().map(|case| case.id).collect()
}

fn refusal(outcome: Result<Sweep>) -> String {
    let error = outcome.err().expect("it was accepted");
    assert!(error.is::<crate::error::BadInput>(), "{error}");
    error.to_string()
}

#[test]
fn mistakes_are_named_with_their_line() {
    let grid = |line: &str| format!("[grid]\n{line}\nstress_ratio = 1\nalpha_e = 0\n");
    let after = |text: &str| format!("[grid]\n{CASE}{text}\n");
    let rock = |text: &str| format!("[[case]]\n{ROCK}{text}\n");
    for (text, line, words) in [
        (grid("kn = 1"), 2, "the nearest valid one is `km`"),
        (grid("km = nan"), 2, "finite"),
        (grid("km = [1, -2]"), 2, "must be positive"),
        (grid("km = []"), 2, "empty list"),
        (grid("km = '1,5'"), 2, "decimal point"),
        (grid("km = { from = 4, to = 1, count = 3 }"), 2, "backward"),
        (grid("km = { from = 1, to = 4 }"), 2, "needs a `count`"),
        (grid("km = { from = 1, to = 4, count = 2.5 }"), 2, "whole number"),
        (grid("km = { from = 1, to = 4, count = 1e12 }"), 2, "limit of 2000000"),
        (grid("km = { from = 1, to = 4, count = 3, spacng = 'log' }"), 2, "`spacing`"),
        (grid("km = 1\nKm = 2"), 3, "given twice"),
        (grid("km = = 1"), 2, "not valid TOML"),
        (grid(""), 1, "`km` is missing"),
        (
            after("alpha_c = { from = 0, to = 1, count = 3, spacing = 'log' }"),
            5,
            "cannot start at 0",
        ),
        (
            after(
                "alpha_c = { from = 1, to = 2, count = 2e6 }\ntolerance = { from = 0.01, to = 0.1, count = 2e6 }",
            ),
            1,
            "above the limit",
        ),
        (after("tip = 'lefn'"), 5, "`lefm`"),
        (after("lag = false"), 5, "needs tip"),
        (after("engine = 'fixed-grid'"), 5, "cell_size"),
        (after("roughness_model = 'louis-1969'"), 4, "both fix"),
        (after("duration = '1 s'"), 2, "cannot be mixed"),
        (after("[solvr]"), 5, "`solver`"),
        (after("[time]\nstart = 10\nend = 1"), 7, "backward"),
        (after("[time]\nper_decade = 9000"), 6, "limit of 10000"),
        (after("[time]\nat = [1]\nend = 5"), 7, "cannot be given too"),
        (after("[output]\nprofiles_at = [1e9]"), 6, "after the end"),
        (after("[cluster]\npartition = 'a b'"), 6, "only letters"),
        (after("[cluster]\nsbatch_options = ['--arr=1-2']"), 6, "sets --array itself"),
        ("[[case]]\nkm = [1, 2]\n".into(), 2, "single value"),
        ("[sample]\ncount = 4\nkm = 1\n".into(), 1, "a range to sample"),
        ("\n".into(), 1, "no cases"),
        ("record = 'r.csv'\n".into(), 1, "give it to `hfsweep fit`"),
        ("{\"grid\": {\"km\": 1,\n\"km\": 2}}".into(), 2, "given twice"),
        (rock("toughness = 1"), 7, "`toughness`: in `1`, the unit is missing"),
        (rock("toughness = '1 MPa'"), 7, "wrong dimension"),
        (
            rock("critical_opening = '30 um'\ntoughness = '1 MPa√m'"),
            8,
            "`critical_opening` and `toughness` both fix",
        ),
        (rock("youngs_modulus = '30 GPa'"), 7, "both fix E′"),
        (rock("toughness = '1 MPa√m'\ninjection_rate = '1 L/s'"), 8, "`height` is needed"),
    ] {
        let message = refusal(load_bytes("sweep.toml", text.as_bytes(), &[]));
        assert!(
            message.contains(words) && message.contains(&format!("sweep.toml:{line}:")),
            "{text}\n{message}"
        );
    }
}

#[test]
fn identity_ignores_what_cannot_change_a_result() {
    let plain = ids(&load(&format!("[[case]]\n{CASE}")));
    for same in [
        "# note\n[grid]\nalpha_e = -0.0\nKm = 1.0\n'stress ratio' = '1E0'\nlabel = 'x'\n",
        "[[case]]\nkm = 1.0000000000000002\nstress_ratio = 1\nalpha_e = 0\nalpha_c = 3\ncell_size = 1\n[solver]\ntolerance = 0.001\n",
        r#"{"case": [{"km": 1, "stress_ratio": 1, "alpha_e": 0}], "time": {"end": 1e8}, "cluster": {"tasks": 5}}"#,
    ] {
        assert_eq!(ids(&load(same)), plain, "{same}");
    }
    for other in [
        "tip = 'lefm'",
        "softening = 'bilinear'",
        "tolerance = 1e-4",
        "small_scale_fraction = 0.1",
        "[time]\nend = 1e7",
        "[output]\nhistory = false",
        "[output]\nprofiles_at = 1",
    ] {
        assert_ne!(ids(&load(&format!("[[case]]\n{CASE}{other}"))), plain, "{other}");
    }
    assert_ne!(
        ids(&Sweep::thaw(&load(&format!("[[case]]\n{CASE}")).resolved, 999).unwrap()),
        plain
    );
}

#[test]
fn a_range_meets_the_list_of_its_values_and_repeats_are_solved_once() {
    let with = |axis: &str| load(&format!("[grid]\nkm = 1\nalpha_e = 0\nstress_ratio = {axis}"));
    assert_eq!(
        ids(&with("{ from = 0.1, to = 10, count = 3, spacing = 'log' }")),
        ids(&with("[0.1, 1, 10, 1.0]"))
    );
    assert_eq!(
        ids(&with("{ from = 0, to = 0.4, count = 5 }")),
        ids(&with("[0, 0.1, 0.2, 0.3, 0.4]"))
    );
    let repeated =
        load(&format!("[grid]\n{CASE}[[case]]\n{CASE}label = 'a'\n[[case]]\n{CASE}label = 'b'"));
    assert_eq!((repeated.cases.len(), repeated.cases[0].label.as_deref()), (1, Some("a; b")));
}

#[test]
fn keys_with_no_effect_and_doubtful_values_are_warned_of() {
    for (text, words) in [
        (format!("[grid]\n{CASE}cell_size = 1"), "no effect on the moving mesh"),
        (
            format!("[grid]\n{CASE}tolerance = 0.01\n[solver]\ntolerance = 0.1"),
            "in [solver] has no effect",
        ),
        ("[grid]\nkm = 1\nstress_ratio = 1\nalpha_e = 0.1".into(), "not nearly smooth"),
        (
            format!(
                "[grid]\n{}toughness = '1 MPa√m'\ninjection_rate = '1 m2/s'",
                ROCK.replace("30 MPa", "30 mPa")
            ),
            "mPa is not MPa",
        ),
        (
            format!(
                "[grid]\n{}toughness = '1 MPa√m'\ninjection_rate = '1 m2/s'",
                ROCK.replace("30 MPa", "30e6 MPa")
            ),
            "above 2,000 GPa",
        ),
    ] {
        assert!(load(&text).warnings.iter().any(|warning| warning.contains(words)), "{text}");
    }
    assert!(load(&format!("[grid]\n{CASE}")).warnings.is_empty());
}

#[test]
fn overrides_reach_sections_and_every_case() {
    let text = format!(
        "[grid]\nkm = [2, 3]\nstress_ratio = 1\nalpha_e = 0\n[[case]]\n{CASE}tolerance = 0.1\n[time]\nend = 10"
    );
    let with = |overrides: &[&str]| load_bytes("sweep.toml", text.as_bytes(), overrides);
    let sweep = with(&["tolerance=1e-4", "grid.Km=[5, 6, 7]", "at=[2, 1]"]).unwrap();
    assert_eq!(
        sweep
            .cases
            .iter()
            .map(|case| (case.physics.km, case.settings.tolerance))
            .collect::<Vec<_>>(),
        [5.0, 6.0, 7.0, 1.0].map(|km| (km, 1e-4))
    );
    assert_eq!(sweep.outputs.schedule(&sweep.cases[0]).times, [1.0, 2.0]);
    assert!(refusal(with(&["tolerence=1e-4"])).contains("`tolerance`"));
    assert!(refusal(with(&["km=[5, 6]"])).contains("grid.km"));
}

#[test]
fn conventions_of_twelve_two_wings_and_root_32_over_pi() {
    let case = |text: &str| load(&format!("[[case]]\n{ROCK}{text}")).cases[0].clone();
    let micro = case("critical_opening = '30 um'\ninjection_rate = '1e-5 m2/s'");
    // K′ = √(32/π) √(45 · 3e10), μ′ = 0.06, and Q is the whole rate.
    let expected = 3.708_232_339e6 / (2.7e31f64 * 0.06 * 1e-5).powf(0.25);
    assert!((micro.physics.km / expected - 1.0).abs() < 1e-9);
    assert!((micro.physical.as_ref().unwrap().units.time - 2.0).abs() < 1e-9);
    assert_eq!(
        case(
            "fracture_energy = '45 N/m'\ninjection_rate = '1.2 L/min'\nheight = '2 m'\nslab = true"
        )
        .id,
        micro.id
    );
    assert!(
        (case("toughness = '1.161895 MPa√m'\ninjection_rate = '1e-5 m2/s'").physics.km / expected
            - 1.0)
            .abs()
            < 1e-7
    );
}

#[test]
fn case_lists_read_as_spreadsheets_save_them() {
    let clean = "label,km,stress_ratio,alpha_e\nµ test,0.5,1e-3,2\nb,2.0,10,0\n";
    let expected = csv(clean).unwrap();
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{clean}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let texts = [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")),
        clean.replace('\n', "\r"),
        clean.replace(',', "\t"),
        "My cases; 2026\n\n Label ; Km ; Stress ratio (-) ; αe ;\nµ test ; 0,5 ; 1E-3 ; 2;\n;;;;\n# later\nb;2,000;10;0;\n".into(),
        "sep=,\nalpha_e,stress_ratio,km,label\n2,\"0,001\",\"0,5\",\"µ test\"\n0,10,2,b".into(),
    ];
    let others = [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
    for bytes in texts.map(String::into_bytes).into_iter().chain(others) {
        assert_eq!(
            load_bytes("cases.csv", &bytes, &[]).unwrap().resolved,
            expected.resolved,
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
    let heading = "plane_strain_modulus [GPa],cohesive_strength (MPa),confining_stress,viscosity (cP),toughness (MPa*m^(1/2)),injection_rate,alpha_e";
    let listed = csv(&format!("{heading}\n30,3,30MPa,5,1,1e-5 m²/s,2\n")).unwrap();
    assert_eq!(
        ids(&listed),
        ids(&load(&format!("[[case]]\n{ROCK}toughness = '1 MPa√m'\ninjection_rate = '1e-5 m2/s'")))
    );
}

#[test]
fn a_cell_that_did_not_decode_is_refused_only_if_it_is_used() {
    let list = |heading: &str| {
        [heading.as_bytes(), b",km,stress_ratio,alpha_e\na,1,1,0\nGr\xe8s,2,1,0\n"].concat()
    };
    assert_eq!(load_bytes("a.csv", &list("note"), &[]).unwrap().cases.len(), 2);
    let refused = refusal(load_bytes("a.csv", &list("label"), &[]));
    assert!(refused.contains("save the file as UTF-8") && refused.contains("a.csv:3"), "{refused}");

    let file = |line: &[u8]| [b"[case]\nkm = 1\nstress_ratio = 1\nalpha_e = 0\n", line].concat();
    assert!(load_bytes("a.toml", &file(b"# Gr\xe8s"), &[]).is_ok());
    assert!(refusal(load_bytes("a.toml", &file(b"label = 'Gr\xe8s'"), &[])).contains("a.toml:5"));
}

#[test]
fn an_ambiguous_case_list_is_refused() {
    for (text, words) in [
        ("km;stress_ratio;alpha_e\n0,5;1.000;0\n", "ambiguous"),
        ("km,stress_ratio,alpha_e\n0.5,\"1,000\",0\n", "ambiguous"),
        ("km,stress_ratio,alpha_e\n0,5,1,0\n", "decimal comma"),
        ("km,stress_ratio,alpha_e\n1,5,1,0\n", "no heading"),
        ("km,stres_ratio,alpha_e\n1,1,0\n", "`stress_ratio`"),
        ("km,stress_ratio,alpha_e,label\n1,1,0,\"a\n2,1,0,b\n", "never closes"),
        ("1,1,0\nkm,stress_ratio,alpha_e\n2,1,0\n", "above the header"),
        ("1,1,0\n", "no header"),
        ("label,km,stress_ratio,alpha_e\na,1,1,0\nb,2,1,0\nTotal,3,2,0\n", "total"),
        ("PK\u{3}\u{4}\0\0xl/", "CSV UTF-8"),
    ] {
        let message = refusal(csv(text));
        assert!(message.contains(words), "{text}\n{message}");
    }
}

#[test]
fn sobol_points_stay_distinct_past_the_generators_period() {
    let sobol = inference::Sobol { count: 0, seed: 1 };
    let point = |index: usize| [0, 1].map(|dimension| sobol.coordinate(index, dimension).to_bits());
    assert!((0..100).all(|index| point(index) != point(index + 65_536)));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, ..crate::seeded() })]

    #[test]
    fn a_larger_sample_keeps_the_earlier_points_and_fills_its_range(seed: u32, count in 16..40usize) {
        let sample = |count: usize| load(&format!("[sample]\ncount = {count}\nseed = {seed}\nkm = {{ from = 1, to = 5 }}\nstress_ratio = 1\nalpha_e = [0, 2]"));
        let small = sample(count);
        prop_assert!(ids(&sample(count + 9)).starts_with(&ids(&small)));
        let quarters = [1.0, 2.0, 3.0, 4.0].map(|low| small.cases[..32].iter().filter(|case| (low..low + 1.0).contains(&case.physics.km)).count());
        prop_assert_eq!(quarters, [8; 4]);
    }

    #[test]
    fn the_resolved_sweep_gives_the_same_cases(from in 0.1..1.0f64, count in 2..6usize, label in "[\\PC--\u{fffd}]{0,12}", psi in 100.0..9000.0f64) {
        let rock = ROCK.replace("30 MPa", &format!("{psi} psi"));
        let sweep = load(&format!(
            "[grid]\nkm = {{ from = {from}, to = 3, count = {count}, spacing = 'log' }}\nstress_ratio = {from}\nalpha_e = [0, 2]\nlabel = {}\n\
             [[case]]\n{rock}toughness = '{psi} psi√in'\ninjection_rate = '2 bbl/min'\nheight = '30 ft'\nduration = '3 min'\n[time]\nend = {psi}",
            serde_json::json!(label),
        ));
        let thawed = Sweep::thaw(&sweep.resolved, sweep.solver_version).unwrap();
        prop_assert_eq!(ids(&thawed), ids(&sweep));
        prop_assert_eq!(thawed.cases[0].label.as_deref(), Some(&*label));
        prop_assert_eq!(thawed.resolved, sweep.resolved);
    }

    #[test]
    fn the_last_bit_of_a_short_decimal_does_not_matter(digits in 1..9_999_999_999_999u64, exponent in -20..10i32) {
        let value: f64 = format!("{digits}e{exponent}").parse().unwrap();
        prop_assert_eq!(canonical(value.next_up()), canonical(value.next_down()));
        prop_assert_eq!(canonical(canonical(value)), canonical(value));
    }

    #[test]
    fn damaged_files_are_read_or_refused_cleanly(at in 0..60usize, noise in prop::collection::vec(any::<u8>(), 1..4), kind in 0..3usize) {
        let (name, text) = [
            ("a.toml", "[grid]\nkm = { from = 1, to = 2, count = 3 }\nstress_ratio = [1]\nalpha_e = 0"),
            ("a.json", r#"{"grid": {"km": [1, 2], "stress_ratio": 1, "alpha_e": 0, "label": "é"}}"#),
            ("a.csv", "title\nkm;stress_ratio;alpha_e;label\n1,5;1;0;\"é;x\"\n2;10;2;another"),
        ][kind];
        let mut bytes = text.as_bytes().to_vec();
        bytes.splice(at..=at, noise);
        match load_bytes(name, &bytes, &[]) {
            Ok(sweep) => prop_assert!(sweep.cases.iter().all(|case| case.physics.check().is_ok())),
            Err(error) => prop_assert!(error.is::<crate::error::BadInput>()),
        }
    }
}
