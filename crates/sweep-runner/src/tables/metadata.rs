//! What a table's file says about itself.

use super::view::{self, MAIN_KEY, VARIED_KEY};
use super::{Table, inputs};
use crate::Sweep;
use crate::keys::setting::Moment;
use crate::store::{FORMAT_VERSION, Manifest};
use anyhow::Result;
use arrow_schema::{Schema, SchemaRef};
use serde_json::json;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

/// How the writer's name starts in a footer.
pub const CREATOR: &str = "hfsweep";
pub const FORMAT_KEY: &str = "hfsweep.format_version";
pub const SOLVER_KEY: &str = "hfsweep.solver_version";
pub const DIGEST_KEY: &str = "hfsweep.sweep_digest";
pub const MISSING_KEY: &str = "hfsweep.missing_cases";
pub const ANALYSIS_KEY: &str = "hfsweep.analysis";
pub const FIT_REPORT_KEY: &str = "hfsweep.fit_report";
const REFINED_KEY: &str = "hfsweep.refined";
const RAMPS_KEY: &str = "hfsweep.ramps";
const SWEEP_KEY: &str = "hfsweep.sweep";
/// A longer sweep is left to the manifest: readers load the whole footer, and limit its size.
const MAX_SWEEP_BYTES: usize = 256 << 10;

pub type Metadata = BTreeMap<&'static str, String>;

/// Of the tables of `sweep`, which lack `missing` of its cases.
pub fn metadata(sweep: &Sweep, missing: usize) -> Metadata {
    let text = sweep.resolved.to_string();
    let varied = sweep.varied.iter().map(|&(key, dimension)| {
        json!({ "key": key.name(), "column": inputs::name(key, dimension), "symbol": key.declaration().symbol, "logarithmic": sweep.logarithmic.contains(&key) })
    });
    let mut metadata = Metadata::from([
        (FORMAT_KEY, FORMAT_VERSION.to_string()),
        (SOLVER_KEY, sweep.solver_version.to_string()),
        (DIGEST_KEY, digest(&text)),
        (MISSING_KEY, missing.to_string()),
        (VARIED_KEY, varied.collect::<serde_json::Value>().to_string()),
    ]);
    let traced = sweep.tracings.iter().map(|tracing| json!({ "column": tracing.column, "time": tracing.time.map(Moment::in_history), "levels": tracing.levels }));
    metadata.extend(
        sweep
            .is_refined()
            .then(|| (REFINED_KEY, traced.collect::<serde_json::Value>().to_string())),
    );
    let pumps = sweep.resolved["pumps"].as_object().into_iter().flatten();
    let ramps: Vec<&String> =
        pumps.filter(|pump| pump.1["interpolation"] == "linear").map(|pump| pump.0).collect();
    metadata.extend((!ramps.is_empty()).then(|| (RAMPS_KEY, json!(ramps).to_string())));
    metadata.extend((text.len() <= MAX_SWEEP_BYTES).then_some((SWEEP_KEY, text)));
    metadata
}

pub fn with_metadata(
    schema: SchemaRef,
    metadata: &Metadata,
    table: Table,
    sweep: &Sweep,
) -> SchemaRef {
    let own = Table::OF_SWEEP
        .contains(&table)
        .then(|| (MAIN_KEY.to_owned(), view::choose_main(table, sweep).join(",")));
    let entries = metadata.iter().map(|(key, value)| (key.to_string(), value.clone())).chain(own);
    Arc::new(Schema::new_with_metadata(schema.fields().clone(), entries.collect()))
}

/// The sweep that a table is of, with the identities that its cases have there. `None` if it is too
/// long to be in the table, and the folder's manifest is of another.
pub fn stored_sweep(schema: &Schema, folder: &Path) -> Result<Option<Sweep>> {
    let metadata = schema.metadata();
    let resolved = match metadata.get(SWEEP_KEY) {
        Some(text) => Some(serde_json::from_str(text)?),
        None => Manifest::read_if_present(folder)?
            .map(|manifest| manifest.sweep.into_owned())
            .filter(|sweep| digest(&sweep.to_string()) == sweep_digest(schema)),
    };
    let version = metadata.get(SOLVER_KEY).and_then(|version| version.parse().ok());
    resolved.zip(version).map(|(resolved, version)| Sweep::thaw(&resolved, version)).transpose()
}

/// For a table that is made from another, of `sweep`.
pub fn inherited(schema: &Schema, sweep: &Sweep) -> Metadata {
    let mut own = metadata(
        sweep,
        schema.metadata().get(MISSING_KEY).and_then(|count| count.parse().ok()).unwrap_or(0),
    );
    own.insert(DIGEST_KEY, sweep_digest(schema));
    own
}

/// Of a resolved sweep's text.
pub fn digest(text: &str) -> String {
    blake3::hash(text.as_bytes()).to_string()
}

/// Which sweep a table is of. Format 1 has the sweep itself, and no digest.
pub fn sweep_digest(schema: &Schema) -> String {
    let metadata = schema.metadata();
    metadata
        .get(DIGEST_KEY)
        .cloned()
        .or_else(|| Some(digest(metadata.get(SWEEP_KEY)?)))
        .unwrap_or_default()
}
