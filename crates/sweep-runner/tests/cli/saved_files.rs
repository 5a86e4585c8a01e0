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

fn record_plan(record: impl AsRef<[u8]>, more: &str) -> Reply {
    let desk = Desk::new();
    desk.write("r.csv", record);
    desk.write("f.toml", format!("record = 'r.csv'\n{more}"));
    desk.run("plan f.toml")
}

#[test]
fn headings_and_numbers_are_read_as_loggers_write_them() {
    record_plan("time (s),pressure (kPa)\n0,\"1,700.5\"\n1,850.5\n2,\"2,000\"\n", "")
        .exits(0)
        .says("3 from 0 to 2 s")
        .says("0.8505 MPa to 2 MPa");
    record_plan("time_s;flow_Lmin;pressure_MPa\n0;60;1\n1;120;2\n", "")
        .exits(0)
        .says("1e-3 m³/s to 2e-3 m³/s");
    record_plan("TIME_S;FLOW_MLMIN;PRESSURE_MPA\n0;6;1\n1;12;2\n", "")
        .exits(0)
        .says("6 mL/min to 12 mL/min");
    record_plan("time (s),Pressure [MPa] (max 70)\n0,1\n1,2\n", "").exits(0).says("1 MPa to 2 MPa");
    record_plan("time_s;rate_m3h (site A; log 7);pressure_MPa\n0;36;1\n1;72;2\n", "")
        .exits(0)
        .says("0.01 m³/s to 0.02 m³/s")
        .says("1 MPa to 2 MPa");
    record_plan("time (s),Return Press (bar),Treating Pressure (bar)\n0,1,10\n1,1,20\n", "")
        .exits(0)
        .says("1 MPa to 2 MPa");
}

#[test]
fn a_remark_in_a_heading_can_rule_its_column_out() {
    let record =
        "time (s),Pressure (bar) (return line),\"Well Pressure (bar, gauge 2)\"\n0,1,10\n1,1,20\n";
    record_plan(record, "").exits(0).says("1 MPa to 2 MPa");
}

#[test]
fn the_lines_that_are_offered_can_be_pasted() {
    let record =
        "time (s),rate (L/min),Upper Pressure (bar),Lower Pressure (bar)\n0,1,10,30\n1,1,20,40\n";
    let offer = record_plan(record, "").exits(2).err;
    let line = offer.lines().find(|line| line.contains("pressure = 4")).unwrap();
    assert!(line.ends_with("# Lower Pressure (bar)"), "{offer}");
    record_plan(record, &format!("[columns]\n{line}")).exits(0).says("3 MPa to 4 MPa");
}

#[test]
fn a_byte_of_another_encoding_matters_only_in_a_cell_that_is_used() {
    record_plan(
        b"Gr\xe8s\ntime (s),pressure (MPa),T (\xb0C),note\n0,1,20,\xe9t\xe9\n1,2,20,\n",
        "",
    )
    .exits(0)
    .says("1 MPa to 2 MPa");
    record_plan(b"time (s),pressure (Pa)\n0,1\xa0000\n1,2\n2,3\n", "")
        .exits(2)
        .says("save the file as UTF-8")
        .says("r.csv:2");
    record_plan(b"time (s),pressure (Pa)\n0,1\n1,\x96\n2,3\n", "")
        .exits(2)
        .says("save the file as UTF-8")
        .says("r.csv:3");
    record_plan(b"time (s),pressure (Pa),inlet_width (\xb5m)\n0,1,5\n1,2,6\n", "")
        .exits(2)
        .says("save the file as UTF-8")
        .says("r.csv:1");
}
