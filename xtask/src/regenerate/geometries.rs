//! When a rough fracture joins LHFM, plane and radial side by side.

use anyhow::{Context, Result};
use figures::chart::{Figure, Text};
use figures::plots::{maps, study::Study};
use figures::table::Table;
use std::path::Path;

/// The rough cases of both diagrams, as one table, so that the panels share a colour bar.
pub fn figure(results: &Path) -> Result<Figure> {
    let mut both = Table::default();
    for sweep in ["propagation-diagram", "radial-diagram"] {
        let table = Table::read(&results.join(sweep).join("summary.parquet"), None, None)?;
        let rows: Vec<usize> = (0..table.rows)
            .filter(|&row| {
                table.number("alpha_e", row) > 0.0
                    && (0.29..5.01).contains(&table.number("km", row))
            })
            .collect();
        table.numbers.iter().for_each(|(name, values)| {
            both.numbers
                .entry(name.clone())
                .or_default()
                .extend(rows.iter().map(|&row| values[row]))
        });
        table.texts.iter().for_each(|(name, values)| {
            both.texts
                .entry(name.clone())
                .or_default()
                .extend(rows.iter().map(|&row| values[row].clone()))
        });
        both.rows += rows.len();
    }
    let keys = [("geometry", ""), ("km", "K_{m} at t_{cm}"), ("stress_ratio", "σ_{o}/σ_{c}")]
        .map(|(column, symbol)| serde_json::json!({ "column": column, "symbol": symbol }));
    both.metadata.insert("hfsweep.varied".into(), serde_json::json!(keys).to_string());
    let figures = maps::figures(&Study::new(&both, &Default::default())?);
    let (_, figure) =
        figures.into_iter().find(|figure| figure.0 == "map-t-lhfm").context("no map")?;
    Ok(Figure { heading: Some(Text::math("rough, α_{e} = 2")), ..figure })
}
