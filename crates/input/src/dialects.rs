//! Formats whose rows are not yet a table: wrapped LAS, and LabVIEW's with no column of times.

pub fn as_table(text: String) -> String {
    let head = &text[..text.floor_char_boundary(4000)];
    let says_wrapped = |line: &str| {
        line.trim_start().starts_with("WRAP")
            && line.split(':').next().is_some_and(|value| value.contains("YES"))
    };
    if head.starts_with("LabVIEW Measurement") {
        with_times(&text)
    } else if head.contains("~V") && head.lines().any(says_wrapped) {
        unwrapped(&text)
    } else {
        text
    }
}

/// Whether a line of a LAS file starts its list of curves, or its data.
pub fn is_las_curves(line: &str) -> bool {
    line.starts_with("~C") || line.starts_with("~Log_Definition")
}

pub fn is_las_data(line: &str) -> bool {
    line.starts_with("~A") || line.starts_with("~Log_Data")
}

/// A row has a value for each curve, over as many lines as that takes.
fn unwrapped(text: &str) -> String {
    let listed = text
        .lines()
        .skip_while(|line| !is_las_curves(line))
        .skip(1)
        .take_while(|line| !line.starts_with('~'));
    let curves = listed.filter(|line| line.contains('.') && !line.starts_with('#')).count();
    let (mut table, mut is_data, mut values) = (String::with_capacity(text.len()), false, 0);
    for line in text.lines() {
        values +=
            if is_data && !line.starts_with('#') { line.split_whitespace().count() } else { 0 };
        values *= usize::from(values < curves);
        is_data |= is_las_data(line);
        table.extend([line, if values == 0 { "\n" } else { " " }]);
    }
    table
}

/// Each segment's header has its first time, `X0`, and its step, `Delta_X`. A row that has no time of
/// its own starts with an empty cell.
fn with_times(text: &str) -> String {
    let setting =
        |name: &str| text.lines().take(40).find_map(|line| line.strip_prefix(name)?.get(1..));
    let delimiter =
        if setting("Separator").is_some_and(|name| name.starts_with("Comma")) { ',' } else { '\t' };
    let mark = if setting("Decimal_Separator").is_some_and(|mark| mark.starts_with(',')) {
        ","
    } else {
        "."
    };
    let is_in_time = setting("X_Dimension").is_none_or(|kind| kind.starts_with("Time"));
    let (mut table, mut start, mut step, mut rows) =
        (String::with_capacity(text.len()), 0.0, None, 0.0);
    for line in text.split_inclusive('\n') {
        let mut cells = line.trim_end().split(delimiter);
        let (name, value) = (
            cells.next(),
            cells.next().and_then(|cell| cell.replace(mark, ".").parse::<f64>().ok()),
        );
        match (name, value, step) {
            (Some("X0"), Some(first), _) => (start, rows) = (first, 0.0),
            (Some("Delta_X"), Some(own), _) => step = Some(own),
            (Some(""), Some(_), Some(step)) => {
                table += &format!("{:.12e}", start + rows * step).replace('.', mark);
                rows += 1.0;
            }
            _ => {}
        }

        match line.strip_prefix("X_Value").filter(|_| is_in_time) {
            Some(rest) => table.extend(["X_Value (s)", rest]),
            None => table += line,
        }
    }
    table
}
