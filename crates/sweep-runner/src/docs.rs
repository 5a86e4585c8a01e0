//! The docs' tables of keys and columns are made from their declarations. To rewrite them, run
//! the tests with `HFSWEEP_UPDATE_DOCS=1`.

use crate::sweep::declaration::Kind;
use crate::sweep::keys;
use crate::tables::Table;

fn check(page: &str, section: &str, expected: &str) {
    let path = format!("{}/../../docs/{page}", env!("CARGO_MANIFEST_DIR"));
    let (text, open) = (std::fs::read_to_string(&path).unwrap(), format!("<!-- {section} -->\n"));
    let (before, rest) = text.split_once(&open).unwrap();
    let (found, after) = rest.split_at(rest.find(&format!("<!-- /{section} -->")).unwrap());
    if std::env::var_os("HFSWEEP_UPDATE_DOCS").is_some() {
        std::fs::write(&path, [before, &open, expected, after].concat()).unwrap();
    } else {
        assert!(
            found == expected,
            "{page} is out of date: run the tests with HFSWEEP_UPDATE_DOCS=1"
        );
    }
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
        format!("| `{}` | {value} | {} |\n", key.name(), key.help())
    });
    check(
        "sweep-files.md",
        "keys",
        &format!("| Key | Value | Meaning |\n|---|---|---|\n{}", rows.concat()),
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
        let rows = fields.iter().map(|field| {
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
