//! The explorer: one page, with its scripts and its data in it. Its cases are `stored` in that data, or come
//! from a server. Either way it has the same `quantities`, and a traced map is the same `sheet`.

mod quantities;
mod sheet;
mod stored;

use crate::chart::colour::{Colour, DIVERGING, RAMP, SERIES, STAGES};
use crate::signature::SIGNATURE;
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
pub use quantities::{quantities, quantity_id};
use serde_json::{Value, json};
pub use sheet::{Colours, drafts, sheet};
pub use stored::{Stored, TracedMap};

const PAGE: &str = include_str!("../../explorer/page.html");
const STYLE: &str = include_str!("../../explorer/style.css");

macro_rules! modules {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../explorer/src/", $name, ".js")))),*]
    };
}

const MODULES: &[(&str, &str)] = modules!(
    "actions" "address" "app" "case-panel" "chart" "colours" "controls" "dialogs" "downloads" "fracture-chart"
    "history-chart" "key-panel" "lane" "lists" "live" "map-chart" "map-labels" "map-legend"
    "map-panel" "names" "nodes" "numbers" "page"
    "questions" "scale" "sentence" "stored" "stored-cases" "stored-map" "stored-opening"
    "stored-scene" "sweep-file" "time-line" "view"
);

/// The page that asks a server for its cases.
pub fn live_page(data: Value) -> String {
    filled(data, "live", "'self'")
}

/// `K_{m}` as `Km`.
pub fn plain(text: &str) -> String {
    text.replace("_{", "").replace('}', "")
}

/// `source` is the module that gives its cases, and `server` whom it may ask.
fn filled(mut data: Value, source: &str, server: &str) -> String {
    let css = |colours: &[Colour]| colours.iter().map(Colour::to_string).collect::<Value>();
    data["palette"] = json!({
        "sequential": css(&RAMP),
        "diverging": css(&DIVERGING),
        "stages": css(&STAGES),
        "series": css(&SERIES),
    });
    // With no `<`, no label can end the element that holds the data.
    PAGE.replacen("{{signature}}", SIGNATURE, 1)
        .replacen("{{server}}", server, 1)
        .replacen("{{source}}", source, 1)
        .replacen("/* style */", STYLE, 1)
        .replacen(r#"{ "imports": {} }"#, &import_map().to_string(), 1)
        .replacen(r#""{{data}}""#, &data.to_string().replace('<', "\\u003c"), 1)
}

/// A module at a `data:` address has no folder, so its neighbours are imported by name.
fn import_map() -> Value {
    let entry = |(name, source): &(&str, &str)| {
        let source = source.replace(r#"from "./"#, r#"from "hfsweep/"#);
        let source = format!("{source}//# sourceURL={name}.js");
        (
            format!("hfsweep/{name}.js"),
            format!("data:text/javascript;base64,{}", BASE64.encode(source)),
        )
    };
    json!({ "imports": MODULES.iter().map(entry).collect::<Value>() })
}

/// Base64 of little-endian 32-bit floats; NaN is null.
fn packed(values: impl Iterator<Item = f64>) -> String {
    BASE64.encode(values.flat_map(|value| (value as f32).to_le_bytes()).collect::<Vec<u8>>())
}
