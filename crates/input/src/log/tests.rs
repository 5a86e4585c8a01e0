use super::*;
use crate::clock;
use crate::workbook;
use fastrand::Rng;
use std::io::Write;

fn read(text: &str, source: usize, request: &Request) -> Result<Log, InputError> {
    Ok(scan(&crate::dialects::as_table(text.into()), source, request)?.into_log(request))
}

fn request() -> Request {
    Request::new(vec![
        Channel::new(&["pressure"], &[Dimension::Stress]),
        Channel::new(&["radius"], &[Dimension::Length]),
    ])
}

fn mapped(time: &str, pressure: &str, units: Option<[&str; 2]>) -> Request {
    let mut request = request();
    for (k, (channel, column)) in
        [(&mut request.time, time), (&mut request.channels[0], pressure)].into_iter().enumerate()
    {
        (channel.mapping.column, channel.mapping.unit) =
            (Some(column.into()), units.map(|units| units[k].into()));
    }
    request
}

#[track_caller]
fn pressures(text: &str, request: &Request) -> (Vec<f64>, Vec<f64>) {
    let log = read(text, 0, request).unwrap_or_else(|error| panic!("{}\n{text}", error.message));
    let series = log.series.into_iter().next().flatten().unwrap_or_else(|| panic!("{text}"));
    (series.times, series.values.iter().map(|value| value.round() / 1e6).collect())
}

fn refusal(text: &str) -> String {
    read(text, 0, &request()).err().expect("a refusal").message
}

#[test]
fn loggers_files_are_read_as_saved() {
    let (plain, named) = (request(), mapped("X_Value", "Well", Some(["s", "MPa"])));
    for (text, request) in [
        (
            "\"TOA5\",\"Rig\",\"7\",\"8\"\n\"TIMESTAMP\",\"RECORD\",\"Pressure\"\n\"TS\",\"RN\",\"MPa\"\n\"\",\"\",\"Smp\"\n\"2025-06-03 11:50:00\",0,1.5\n\"2025-06-03 11:50:05\",1,2.5\n",
            &plain,
        ),
        (
            "Results\n,Label,Peak\n1,A,21.6\n2,B,20.1\n3,C,20.0\n\nTime,Pressure\n(s),(MPa)\n\"0\",\"1.5\"\n\"5\",\"2.5\"\n",
            &plain,
        ),
        (
            "Samples\t2\t2\nX0\t0\t0\n***End***\t\nX_Value\tWell\tComment\n0\t1.5\n\nSamples\t2\t2\nX_Value\tWell\tComment\n5\t2.5\tvalve \"A\n",
            &named,
        ),
        (
            "~Version\nVERS. 2.0 : v\n~Well\nNULL. -99 : null\n~Curve\nTIME.S : t\nPRES .MPA : p\n~ASCII\n0 1.5\n2 -99\n5 2.5\n",
            &mapped("TIME", "PRES", None),
        ),
        (
            "Time\tTreating Pressure\tRate\nmm:dd:yyyy:hh:mm:ss\tbars\tl/min\n____\t___\t___\n12:10:2023:14:42:58\t15\t0\n12:10:2023:14:43:00\tflush\n12:10:2023:14:43:03\t25\t0\n",
            &mapped("Time", "Treating Pressure", None),
        ),
        (
            "Time\t\t\tDelta\tPressure\n\t\t\tHours\t\tkPa absolute\n09-12-2023 23:59:58\t0,0\t 1601,325\n10-12-2023 00:00:03\t0,1\t 2601,325\n",
            &plain,
        ),
        ("0 7 1.5\n5 7 2.5\n", &mapped("1", "3", Some(["s", "MPa"]))),
        (
            "time_s,pressure_MPa\n0,1.5\n1,---\n2,-nan\n3,#DIV/0!\n4,OVERLOAD\n4.5,INF\n5,2.5\nEnd of data\n",
            &plain,
        ),
        (
            "Time (s),Pressure (A) (MPa),Pressure (B) (MPa)\n0,9,1.5\n5,9,2.5\n",
            &mapped("Time", "Pressure (B) (MPa)", None),
        ),
        ("time,pressure (MPa)\n59:57.0,1.5\n00:02.0,2.5\n", &plain),
        ("Date;Time;Pressure / MPa\n31.12.2025;23:59:58;1,5\n01.01.2026;00:00:03;2,5\n", &plain),
        ("# time (s), pressure (MPa)\n0 1.5\n5 2.5\n", &plain),
        ("\"time (s)\",\"pressure\n(MPa)\"\n0,1.5\n2,valve opened\n5,2.5\n", &plain),
        (",pressure (MPa)\n0 days 00:00:00,1.5\n0 days 00:00:05,2.5\n", &plain),
        ("time,pressure\n0 s,15 bar\n5 s,2.5 MPa\n", &plain),
    ] {
        assert_eq!(pressures(text, request), (vec![0.0, 5.0], vec![1.5, 2.5]), "{text}");
    }
}

#[test]
fn each_series_keeps_its_own_times() {
    for text in [
        "time (s),pressure (MPa),time (min),radius (mm)\n0,1,1,10\n5,2,2,20\n9,3,,\n",
        "pressure (MPa),time (s),radius (mm),time (min)\n1,0,10,1\n2,5,20,2\n3,9,,\n",
    ] {
        let series = read(text, 0, &request()).unwrap().series;
        let times: Vec<_> = series.into_iter().map(|series| series.unwrap().times).collect();
        assert_eq!(times, [vec![0.0, 5.0, 9.0], vec![60.0, 120.0]]);
    }
}

#[test]
fn what_is_ambiguous_or_wrong_is_refused_with_its_cause() {
    let dated = "time,pressure (MPa)\n03/06/2025 11:00:00,1\n04/06/2025 11:00:00,2\n";
    assert!(refusal(dated).contains("date_order"));
    for (order, days) in DateOrder::ALL.into_iter().zip([1.0, 31.0]) {
        let request = Request { date_order: Some(order), ..request() };
        assert_eq!(pressures(dated, &request).0[1], days * clock::DAY);
    }
    for (text, cause) in [
        (
            "time (s),pressure (MPa)\n0,1\n5,2\ntime (s),pressure (bar)\n9,30\n",
            "other columns or units",
        ),
        ("time,pressure\ns,MPa\n0,1\n5,2\npressure,time\n3,9\n", "other columns or units"),
        ("time (s),pressure (MPa)\n0,1\n5,2\n9,3\n1,3\n", "runs backward"),
        ("time (s),pressure (MPa)\n0,1,5\n5,2,5\n", "no heading"),
        ("time,pressure (MPa)\n25/06/13 11:00:00,1\n25/06/14 11:00:00,2\n", "four digits"),
        ("time (s),pressure (MPa)\n20250603115000,1\n", "too large"),
        ("time,pressure (MPa)\n10:00:00 CEST,1\n", "+02:00"),
    ] {
        assert!(refusal(text).contains(cause), "{text}: {}", refusal(text));
    }
    let stepping = "time (s),pressure (MPa)\n0,1\n5,3\n4.9,2\n10,4\n";
    assert_eq!(pressures(stepping, &request()).1, [1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn a_typed_time_is_placed_on_the_logs_clock() {
    let text = "time,pressure (MPa)\n2025-10-26T02:59:55+02:00,1\n2025-10-26T02:00:00+01:00,2\n";
    let origin = read(text, 0, &request()).unwrap().origin;
    let place = |text: &str| origin.place(Time::Clock(clock::parse(text).unwrap()));
    assert_eq!(place("2025-10-26T01:00:10Z"), Ok(15.0));
    assert!(place("02:00:10").unwrap_err().contains("offset"));
}

/// A record in a random style, and its times and pressures.
fn styled(rng: &mut Rng) -> (String, Vec<f64>, Vec<f64>) {
    let delimiter = [",", ";", "\t", "|", "   "][rng.usize(..5)];
    let mark = if delimiter != "," && rng.bool() { "," } else { "." };
    let (start, form) = (86_400 - rng.u32(1..100), rng.u8(..6));
    let row = |cells: [&str; 3]| cells.join(delimiter) + "\n";
    let header = match rng.u8(..3) {
        0 => row(["time_s", "load_kN", "pressure_MPa"]),
        1 => row(["Time (s)", "Load", "Pressure [MPa]"]),
        _ => row(["TIME", "Load", "Pressure"]) + &row(["s", "kN", "MPa"]) + &row(["---"; 3]),
    };
    let preambles = [
        String::new(),
        "Rig 7, run 3\n\n".into(),
        row(["Gain", "2", "3"]) + &row(["1", "2", "3"]) + "Data\n",
    ];
    let (mut text, mut times, mut values) =
        (preambles[rng.usize(..3)].clone() + &header, Vec::new(), Vec::new());
    for step in 0..rng.u32(5..60) {
        let (time, value) = (start + 7 * step, f64::from(rng.i32(-50..4000)) / 100.0);
        let (day, clock) = (
            time / 86_400,
            format!("{:02}:{:02}:{:02}", time / 3600 % 24, time / 60 % 60, time % 60),
        );
        let stamp = match form {
            0 => (7 * step).to_string(),
            1 => clock,
            2 => format!("2026-03-0{}T{clock}+02:00", 5 + day),
            3 => format!("0{}/03/2026 {clock}", 5 + day),
            4 => format!("03:0{}:2026:{clock}", 5 + day),
            _ => format!("{}{mark}0", &clock[3..]),
        };
        if step > 0 && rng.u8(..10) == 0 {
            text += &row([&stamp, "1", ["---", "NaN", "#N/A", "OVER"][rng.usize(..4)]]);
        } else {
            text += &row([&stamp, "1", &format!("{value:.2}").replace('.', mark)]);
            times.push(f64::from(7 * step));
            values.push(value);
        }
        match rng.u8(..25) {
            0 => text += &header,
            1 => text += "operator: valve \"B opened\n",
            _ => {}
        }
    }
    (text + ["", "End of data\n"][rng.usize(..2)], times, values)
}

#[test]
fn a_record_in_any_style_reads_back_the_same() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..300 {
        let (text, times, values) = styled(&mut rng);
        assert_eq!(pressures(&text, &request()), (times, values), "{text}");
    }
}

#[test]
fn no_bytes_make_the_reader_panic() {
    let (mut rng, mut read_count) = (Rng::with_seed(6), 0);
    for round in 0..800 {
        let mut bytes = styled(&mut rng).0.into_bytes();
        for _ in 0..if round % 10 == 0 { 500 } else { rng.usize(1..8) } {
            let (at, marks) = (rng.usize(..bytes.len()), b"\"\n\t:,;.-#~([)] 09A\xb5");
            bytes[at] = if rng.bool() { rng.u8(1..) } else { marks[rng.usize(..marks.len())] };
        }
        read_count += usize::from(read(&String::from_utf8_lossy(&bytes), 0, &request()).is_ok());
    }
    assert!((50..550).contains(&read_count), "{read_count}");
}

fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_heading_with_a_space_is_not_split_between_tabs() {
    let text = "Time\tTreating Pressure\tHead\ns\tbar\tpsi\n0\t15\t1\n5\t25\t2\n";
    assert!(refusal(text).contains("2 `Treating Pressure`"));
}

#[test]
fn a_workbook_gives_the_sheet_that_is_chosen() {
    let [xlsx, xls, ods]: [&[u8]; 3] = [
        include_bytes!("../../tests/workbooks/two-sheets.xlsx"),
        include_bytes!("../../tests/workbooks/two-sheets.xls"),
        include_bytes!("../../tests/workbooks/two-sheets.ods"),
    ];
    for bytes in [xlsx, xls, ods] {
        assert!(
            workbook::to_text(bytes.to_vec(), None, MAX_BYTES)
                .unwrap_err()
                .contains("`Cases`, `Test 3`")
        );
        let text = workbook::to_text(bytes.to_vec(), Some("test 3"), MAX_BYTES).unwrap().0;
        assert_eq!(pressures(&text, &request()), (vec![0.0, 5.0], vec![1.595, 2.5]));
    }
    let bomb = zipped(&[("xl/workbook.xml", &" ".repeat(17 << 20))]);
    assert!(
        workbook::to_text(bomb.to_vec(), None, MAX_BYTES).unwrap_err().contains("unpacks to more")
    );
}

fn with_likeness() -> Request {
    let mut request = request();
    request.channels[0].likeness =
        Likeness { words: &["pressure", "pres"], others: &["confining"], unless: "" };
    request
}

#[test]
fn shapes_that_could_be_misread_give_their_values() {
    let las = "~Version\nVERS. 3.0 : v\nWRAP. NO : w\n~Well\nNULL. -99 : n\n";
    for (text, times) in [
        ("radius (mm),time (s),pressure (MPa)\n#N/A,0,1.5\n#DIV/0!,5,2.5\n".to_owned(), [0.0, 5.0]),
        ("Date,Time,pressure (MPa)\n2025-06-03 00:00:00,11:00:00,1.5\n2025-06-04 00:00:00,12:00:05,2.5\n".into(), [0.0, 90_005.0]),
        ("time,pressure (MPa)\n0 days 00:02:30,1.5\n0 days 00:02:35,2.5\n".into(), [150.0, 155.0]),
        ("time,pressure (MPa)\n06.03.2025 23:59:58,1.5\n06.04.2025 00:00:03,2.5\n".into(), [0.0, 5.0]),
        ("time,pressure (MPa)\n03.06.2025 12:00:00,1.5\n04.06.2025 12:00:00,2.5\n".into(), [0.0, 86_400.0]),
        ("time (s),pressure\n0,1.601325 MPa abs\n5,26.01325 bara\n".into(), [0.0, 5.0]),
        ("time (s),Confining Pressure (MPa),Pump Pressure (MPa)\n0,9,1.5\n5,9,2.5\n".into(), [0.0, 5.0]),
        ("time (s)\tPressure (MPa)\n\tConfining\tInjection\n0\t9\t1.5\n5\t9\t2.5\n".into(), [0.0, 5.0]),
        ("time (s),pressure (MPa)\n0,1.5\n\u{feff}5,2.5\n".into(), [0.0, 5.0]),
        ("time (s)\tpressure (MPa)\n0\t1.5\t\tpeak\t3\n5\t2.5\n".into(), [0.0, 5.0]),
        ("No.\tTime\t\t\tPressure\n \t\t\tbar\n1\t10:00:00\t15\n2\t10:00:05\t25\n".into(), [0.0, 5.0]),
        (format!("{las}~Log_Definition\nTIME.S : t\nPRES.KPA : p\n~Log_Data | Log_Definition\n0,1500\n2,-99\n5,2500\n"), [0.0, 5.0]),
        (format!("{}~Curve\nTIME.S : t\nT.DEGC : t\nPRES.MPA : p\n~A\n0\n 20 1.5\n5\n 21 2.5\n", las.replace("NO", "YES")), [0.0, 5.0]),
        ("LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\t\n\nY_Unit_Label\tMPa\t\nX0\t2,0E+0\t\n\
          Delta_X\t0,5\t\n***End_of_Header***\t\t\nX_Value\tPressure\tComment\n\t1,5\n\t2,5\n".into(), [2.0, 2.5]),
    ] {
        assert_eq!(pressures(&text, &with_likeness()), (times.into(), vec![1.5, 2.5]), "{text}");
    }
}

#[test]
fn a_stated_order_of_dates_holds_for_dotted_ones() {
    let request = Request { date_order: Some(DateOrder::MonthFirst), ..request() };
    let text = "time,pressure (MPa)\n06.03.2025 12:00:00,1\n06.04.2025 12:00:00,2\n";
    assert_eq!(pressures(text, &request).0, [0.0, 86_400.0]);
}

#[test]
fn a_noise_in_an_absolute_unit_is_a_difference() {
    let mut request = request();
    request.channels[0].is_difference = true;
    assert_eq!(pressures("time (s),pressure (bara)\n0,1\n5,2\n", &request).1, [0.1, 0.2]);
}

#[test]
fn several_pressures_are_offered() {
    let text = "time (s),Pump Pressure (MPa),Well Pressure (MPa)\n0,1,1\n5,2,2\n";
    let message = read(text, 0, &with_likeness()).err().unwrap().message;
    assert!(message.contains("\npressure = 3   # Well Pressure (MPa)"), "{message}");
}

#[test]
fn a_column_that_only_its_unit_suggests_is_offered_and_not_taken() {
    for (headings, offer) in [
        ("time (s),Confining (psi),Gauge A (psi)", "[columns]:\npressure = 3   # Gauge A (psi)"),
        ("Elapsed (s),Temperature (C),pressure (psi)", "[columns]:\ntime = 1   # Elapsed (s)"),
    ] {
        let text = format!("{headings}\n0,9,1\n5,9,2\n");
        let message = read(&text, 0, &with_likeness()).err().unwrap().message;
        assert!(message.ends_with(offer), "{message}");
    }
}

#[test]
fn all_that_must_be_named_is_offered_at_once_with_its_unit() {
    let text = "Elapsed,Gauge,Gauge\ns,psi,bar\n0,9,1\n5,9,2\n";
    let message = read(text, 0, &with_likeness()).err().unwrap().message;
    for line in ["pressure = 2   # Gauge (psi)", "pressure = 3   # Gauge (bar)", "time = 1"] {
        assert!(message.contains(&format!("\n{line}")), "{message}");
    }
}

#[test]
fn a_remark_beside_a_unit_is_passed_over_unless_it_changes_the_values() {
    let record = |heading: &str| format!("time (s)\t{heading}\n0\t2.101325\n5\t3.101325\n");
    for (heading, first) in [
        ("Pressure [MPa] (corrected)", 2.101325),
        ("Pressure (MPa, stage 10)", 2.101325),
        ("Pressure (MPa) - well X1", 2.101325),
        ("Pressure (MPa) (box 10)", 2.101325),
        ("Pressure (MPa) 2024/05/01", 2.101325),
        ("Pressure (MPa) (absolute)", 2.0),
        ("Pressure (MPa) abs", 2.0),
        ("Pressure (MPa, abs.)", 2.0),
        ("Absolute pressure [MPa]", 2.0),
    ] {
        assert_eq!(pressures(&record(heading), &with_likeness()).1[0], first, "{heading}");
    }
    for (heading, cause) in [
        ("Pressure (MPa, x10)", "factor"),
        ("Pressure (MPa) (× 0.1)", "factor"),
        ("Pressure [MPa] (1e3)", "factor"),
        ("Pressure x10 (MPa)", "factor"),
        ("Pressure/10 (MPa)", "factor"),
        ("Pressure [MPa] (10x)", "factor"),
        ("Pressure [MPa] (in tenths)", "factor"),
        ("Pressure (0.1 MPa)", "factor"),
        ("Pressure [MPa] (not absolute)", "leaves open"),
    ] {
        let message = read(&record(heading), 0, &with_likeness()).err().expect(heading).message;
        assert!(message.contains(cause), "{heading}: {message}");
        let stated = mapped("1", "2", Some(["s", "10 MPa"]));
        assert_eq!(pressures(&record(heading), &stated).1[0], 21.01325, "{heading}");
    }
}

#[test]
fn a_stated_decimal_mark_settles_what_the_numbers_leave_open() {
    let text = "time (s)\tpressure (kPa)\n0\t982\n5\t1,004\n";
    assert!(refusal(text).contains("decimal_mark"));
    assert!(refusal(&text.replace(',', ".")).contains("decimal_mark"));
    let decimals = "time (s)\tpressure (MPa)\n0\t1.982\n500\t2.004\n";
    assert_eq!(pressures(decimals, &request()).1, [1.982, 2.004]);
    for (mark, last) in [('.', 1.004), (',', 0.001004)] {
        let request = Request { decimal_mark: Some(mark), ..request() };
        assert_eq!(pressures(text, &request).1, [0.982, last]);
    }
}

/// A workbook with these sheets, each a name, its state and its rows of `<c>` elements.
fn book(sheets: &[(&str, &str, &[&str])], calculation: &str) -> Result<String, String> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let mut add = |name: &str, text: String| {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    };
    let (mut listed, mut links) = (String::new(), String::new());
    for (k, (name, state, rows)) in sheets.iter().enumerate() {
        listed += &format!(r#"<sheet name="{name}" state="{state}" r:id="r{k}"/>"#);
        links +=
            &format!(r#"<Relationship Id="r{k}" Type="x/worksheet" Target="worksheets/{k}.xml"/>"#);
        let rows: String = rows.iter().map(|row| format!("<row>{row}</row>")).collect();
        add(
            &format!("xl/worksheets/{k}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
    }
    add("_rels/.rels", r#"<Relationships><Relationship Id="w" Type="x/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#.into());
    add("xl/workbook.xml", format!("<workbook><sheets>{listed}</sheets>{calculation}</workbook>"));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    Ok(workbook::to_text(archive.finish().unwrap().into_inner(), None, MAX_BYTES)?.0)
}

#[test]
fn a_workbooks_only_sheet_of_data_is_read_and_its_uncalculated_formulas_are_named() {
    let header = r#"<c t="str"><v>time (s)</v></c><c t="str"><v>pressure (MPa)</v></c>"#;
    let with = |value: &str, calculation: &str| {
        let row = format!("<c><v>5</v></c><c><f>A2*2</f><v>{value}</v></c>");
        let notes = [r#"<c t="str"><v>Rig</v></c><c><v>7</v></c>"#];
        let rows = [header, &row];
        book(
            &[("Read me", "visible", &notes), ("Old", "hidden", &rows), ("Log", "visible", &rows)],
            calculation,
        )
        .unwrap()
    };
    let stale = r#"<calcPr fullCalcOnLoad="1"/>"#;
    assert_eq!(pressures(&with("10", stale), &request()), (vec![5.0], vec![10.0]));
    assert_eq!(pressures(&with("0", ""), &request()).1, [0.0]);
    for text in [with("", ""), with("0", stale)] {
        assert!(refusal(&text).contains("`=A2*2` was never calculated"));
    }
    let page = workbook::to_text(b"<html><table>".to_vec(), None, MAX_BYTES);
    assert!(page.unwrap_err().contains("a web page"));
}

#[test]
fn a_clock_never_loses_hours_or_days() {
    let times = |text: &str| pressures(text, &request()).0;
    let cut = "02:10.0,3,0\n52:10.0,2,3000\n05:30.0,1,7400\nTotal,6,10400\n";
    for name in ["Time (s)", "Test time (s)", "Elapsed (s)", "elapsed_s", "Zeit (s)"] {
        assert_eq!(times(&format!("Timestamp,Pressure (MPa),{name}\n{cut}")), [0.0, 3e3, 7400.0]);
    }
    let two = "Timestamp,Pressure (MPa),Step (s),Elapsed (h)\n10:00:00,2,9,5\n11:00:00,1,9,30\n";
    assert_eq!(times(two), [18_000.0, 108_000.0]);
    let beside_hours = |hours: &str| {
        format!("Timestamp,Pressure (MPa),Time (h)\n10:00:00,2,5\n11:00:00,1,{hours}\n")
    };
    assert_eq!(times(&beside_hours("30")), [18_000.0, 108_000.0]);
    assert_eq!(times(&beside_hours("6")), [0.0, 3600.0]);

    let alone = |stamps: &[&str]| format!("time,pressure (MPa)\n{},1\n", stamps.join(",1\n"));
    assert_eq!(times(&alone(&["59:10.0", "59:40.0", "00:10.0"])), [0.0, 30.0, 60.0]);
    for stamps in [
        &["02:10.0", "52:10.0", "05:30.0"][..],
        &["02:10.0", "02:11.0", "02:41.0", "02:42.0"],
        &["02:10.0", "02:10.0", "02:10.0"],
    ] {
        assert!(refusal(&alone(stamps)).contains("whole hours may be lost"), "{stamps:?}");
    }
    let origin = read(&alone(&["02:10.0", "02:11.0"]), 0, &request()).unwrap().origin;
    let place = |text: &str| origin.place(Time::Clock(clock::parse(text).unwrap()));
    assert!(place("02:15.0") == Ok(5.0) && place("14:02:15").is_err());
}
