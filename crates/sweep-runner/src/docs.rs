//! The docs' tables of keys and columns, and Python's type for the keys, are made from their declarations. To rewrite them, run
//! the tests with `HFSWEEP_UPDATE_DOCS=1`.

use crate::keys;
use crate::keys::declaration::Kind;
use crate::tables::Table;

fn check(page: &str, section: &str, expected: &str) {
    check_between(
        &format!("docs/{page}"),
        &format!("<!-- {section} -->\n"),
        &format!("<!-- /{section} -->"),
        expected,
    );
}

fn check_between(file: &str, open: &str, close: &str, expected: &str) {
    // Tests run side by side, and some share a file.
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let (_turn, path) = (TURN.lock(), format!("{}/../../{file}", env!("CARGO_MANIFEST_DIR")));
    let text = std::fs::read_to_string(&path).unwrap();
    let (before, rest) = text.split_once(open).unwrap();
    let (found, after) = rest.split_at(rest.find(close).unwrap());
    if std::env::var_os("HFSWEEP_UPDATE_DOCS").is_some() {
        std::fs::write(&path, [before, open, expected, after].concat()).unwrap();
    } else {
        assert!(
            found == expected,
            "{file} is out of date: run the tests with HFSWEEP_UPDATE_DOCS=1"
        );
    }
}

#[test]
fn python_knows_every_key() {
    let entry = |key: keys::Key| {
        let kind = match key.kind() {
            Kind::Number(_) => "float",
            Kind::Count(..) => "int",
            Kind::Moment => "float | str",
            Kind::Flag => "bool",
            Kind::Quantity(..) | Kind::Choice(_) | Kind::Text => "str",
        };
        let choices = if key.choices().is_empty() {
            String::new()
        } else {
            format!(". One of {}", key.choices().join(", "))
        };
        (
            format!("    {}: {}{choices}\n", key.name(), key.help()),
            format!("    {}: {kind}\n", key.name()),
        )
    };
    let (help, types): (String, String) = keys::ALL.into_iter().map(entry).unzip();
    check_between(
        "python/hfsweep/_keys.py",
        "    \"\"\"The keys of a case.\n\n",
        "\n\n__all__",
        &format!("{help}    \"\"\"\n\n{types}"),
    );
}

#[test]
fn every_key_is_documented() {
    let rows = keys::ALL.map(|key| {
        let value = match key.kind() {
            Kind::Number(_) => "number".into(),
            Kind::Count(least, most) => format!("{least} to {most}"),
            Kind::Quantity(dimensions, _) => dimensions
                .iter()
                .take(if key == keys::Key::Consistency { 1 } else { 2 })
                .map(|dimension| dimension.name())
                .collect::<Vec<_>>()
                .join(" or "),
            Kind::Moment => "number or time".into(),
            Kind::Choice(names) => names().join(", "),
            Kind::Flag => "true, false".into(),
            Kind::Text => "text".into(),
        };
        let columns: Vec<String> = crate::tables::columns_of(key)
            .into_iter()
            .filter(|column| column != key.name())
            .map(|column| format!("`{column}`"))
            .collect();
        format!("| `{}` | {value} | {} | {} |\n", key.name(), key.help(), columns.join(", "))
    });
    check(
        "sweep-files.md",
        "keys",
        &format!(
            "| Key | Value | Meaning | Column, if named otherwise |\n|---|---|---|---|\n{}",
            rows.concat()
        ),
    );
}

#[test]
fn every_column_is_documented() {
    let schemas = Table::OF_SWEEP.map(Table::schema);
    let shared =
        schemas[0].fields().iter().zip(schemas[1].fields()).take_while(|(a, b)| a == b).count();
    let own = Table::OF_SWEEP
        .iter()
        .zip(&schemas)
        .map(|(table, schema)| (table.name(), &schema.fields()[shared..]));
    for (section, fields) in own.chain([("leading", &schemas[0].fields()[..shared])]) {
        // The page covers these by a rule each.
        let is_of_key = |field: &arrow_schema::FieldRef| {
            keys::ALL.iter().any(|key| key.declaration().help == field.metadata()["description"])
        };
        let rows = fields
            .iter()
            .filter(|field| {
                section == "leading" || !(field.name().starts_with("final_") || is_of_key(field))
            })
            .map(|field| {
                format!(
                    "| `{}` | {} | {} |\n",
                    field.name(),
                    field.metadata()["unit"],
                    field.metadata()["description"]
                )
            });
        check(
            "tables.md",
            section,
            &format!("| Column | Unit | Meaning |\n|---|---|---|\n{}", rows.collect::<String>()),
        );
    }
}

#[test]
fn the_tips_columns_are_documented() {
    let mut options = crate::TipOptions {
        inputs: vec![("stress_ratio".into(), "1".into()), ("alpha_e".into(), "0".into())],
        speeds: vec!["1".into()],
        ..Default::default()
    };
    for (section, profiles) in [("tips", false), ("tip-profiles", true)] {
        options.profiles = profiles;
        let schema = crate::tip(&options, &mut ()).unwrap().table.schema();
        let meaning = |field: &arrow_schema::Field| field.metadata()["description"].clone();
        // A column in SI shares the row of its twin.
        let mut rows: Vec<(Vec<String>, String)> = Vec::new();
        for field in schema.fields() {
            let name = match &*field.metadata()["unit"] {
                "1" | "none" => format!("`{}`", field.name()),
                unit => format!("`{}` ({unit})", field.name()),
            };
            match rows.iter_mut().find(|row| row.1 == meaning(field)) {
                Some(row) => row.0.push(name),
                None => rows.push((vec![name], meaning(field))),
            }
        }
        let lines =
            rows.iter().map(|(names, meaning)| format!("| {} | {meaning} |\n", names.join(", ")));
        check(
            "tip.md",
            section,
            &format!("| Columns | Meaning |\n|---|---|\n{}", lines.collect::<String>()),
        );
    }
}
