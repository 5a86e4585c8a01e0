//! Case lists and values, as people and their programs write them.

use crate::support::*;

/// The plan's line for each case of a list, and what was said about it.
fn planned(name: &str, text: &str) -> Reply {
    let desk = Desk::new();
    desk.write(name, text);
    desk.run(&format!("plan {name}"))
}

#[test]
fn every_programs_default_output_gives_the_same_cases() {
    let expected =
        planned("l.csv", "km,stress_ratio,alpha_e,alpha_c\n1,1,2,1.5\n2,0.1,2,\n").exits(0).out;
    for (name, text) in [
        ("l.csv", ",km,stress_ratio,alpha_e,alpha_c\n0,1.0,1.0,2,1.5\n1,2.0,0.1,2,\n"),
        (
            "l.csv",
            "\"\",\"km\",\"stress.ratio\",\"alpha_e\",\"alpha_c\"\n\"1\",1,1,2,1.5\n\"2\",2,0.1,2,NA\n",
        ),
        (
            "l.txt",
            "\"km\" \"stress_ratio\" \"alpha_e\" \"alpha_c\"\n\"1\" 1 1 2 1.5\n\"2\" 2 0.1 2 NA\n",
        ),
        (
            "l.txt",
            "# km stress_ratio alpha_e alpha_c\n1.0e+00 1.0e+00 2.0e+00 1.5e+00\n2.0e+00 1.0e-01 2.0e+00 nan\n",
        ),
        ("l.txt", "km\tstress_ratio\talpha_e\talpha_c\r\n1\t1\t2\t1.5\r\n2\t0.1\t2\tNaN\r\n"),
        ("l.csv", "km,stress_ratio,alpha_e,alpha_c\n1,1,2,1.5\n# 3,1,2,1\n#4,1,2,1\n2,0.1,2,\n"),
        (
            "l.csv",
            "Date,km,stress_ratio,alpha_e,alpha_c,notes\n3 May,1,1,2,1.5,leaked\n4 May,2,0.1,2,,\n",
        ),
    ] {
        assert_eq!(planned(name, text).exits(0).out, expected, "{text}");
    }
}

#[test]
fn notes_are_passed_over_and_near_misses_are_not() {
    planned("l.csv", "km,stress_ratio,alpha_e,notes\n1,1,2,x\n")
        .exits(0)
        .says("`notes` is not a key");
    planned("l.csv", "km,stress_ratio,alpha_e,alpa_c\n1,1,2,3\n").exits(2).says("`alpha_c`");
    let with = |name: &str, cell: &str| {
        planned("l.csv", &format!("km,stress_ratio,alpha_e,{name}\n1,1,2,{cell}\n"))
    };
    for (name, cell) in [("CL (m/√s)", "0"), ("Sh_MPa", "5"), ("wR", "3 um"), ("wR/wc", "0.5")] {
        with(name, cell).exits(2).says("holds values, but is not a key");
        with(&format!("note {name}"), cell).exits(0).says("is passed over");
    }
    with("run", "12").exits(0).says("is passed over");
    planned("l.csv", "label,km,stress_ratio,alpha_e\n#3,1,1,2\n# B,2,1,2\n")
        .exits(0)
        .says("#3")
        .says("1 case");
}

#[test]
fn units_may_be_in_a_row_of_their_own_or_in_the_wrong_case() {
    let names = "plane_strain_modulus,cohesive_strength,toughness,confining_stress,viscosity,injection_rate,duration,alpha_e";
    let list = |units: &str| {
        planned("l.csv", &format!("{names}\n{units}\n30,3,1.2,5,5,1e-5,0.1,2\n")).exits(0)
    };
    let expected = list("GPa,MPa,MPa.m^1/2,MPa,cP,m2/s,h,-").out;
    for (units, cause) in
        [("GPa,MPa,MPa√m,Mpsi,cP,m2/s,h,-", "MMpsi"), ("GPa,MPa,MPa√m,MPa,cP,Mm2/s,h,-", "mega")]
    {
        planned("l.csv", &format!("{names}\n{units}\n30,3,1.2,5,5,1e-5,0.1,2\n"))
            .exits(2)
            .says(cause);
    }
    assert_eq!(list("GPA,MPA,MPA*M^0.5,mpa,CPS,M2/S,HRS,-").says("letter case").out, expected);
}

#[test]
fn an_override_replaces_an_equivalent_key() {
    let desk =
        Desk::with_sweep(&format!("[grid]\n{ROCK}fracture_energy = '45 J/m2'\nalpha_e = 2\n"));
    desk.ok("run s.toml --set roughness_model=xie-2015 --set 'toughness=1 MPa√m'");
    let row = &desk.rows("results/s/summary.parquet")[0];
    assert_eq!(
        (row["roughness_model"].as_str(), row["alpha_c"].as_f64()),
        (Some("xie-2015"), Some(5.65))
    );
    assert!(gap(&row["toughness_pa_sqrt_m"], 1e6) < 1e-12);
}

#[test]
fn what_would_have_no_effect_is_said() {
    let desk = Desk::with_sweep(&format!(
        "[grid]\n{ROCK}toughness = '1 MPa√m'\nalpha_e = 2\n[output]\nprofiles_at = ['5 min']\n"
    ));
    desk.ok("run s.toml").says("after `duration`");
    let printed = desk.ok("show results/s --columns km").out;
    let as_printed =
        format!("show results/s --columns status --where km={}", printed.lines().nth(1).unwrap());
    desk.ok(&as_printed).says("ok").says("four digits");
    desk.ok("show results/s --where km=7").says("no row");
}
