//! Drawing a results folder's figures and explorer into it.

use crate::error::bad_input;
use crate::keys::setting::Moment;
use crate::tables::{self, Selection, Table};
use crate::{Error, Observer, files};
use anyhow::Result;
use arrow_schema::SchemaRef;
use input::names;
use input::value::{self, Bounds};
use scalings::units::Dimension;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The name and checksum of each file that the last plot wrote.
const INDEX: &str = "figures/.hfsweep-index";

/// Its entry for the sweep that they are of.
const STAMP: &str = "sweep";

/// What to draw.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlotOptions {
    /// The key or summary column along the maps' horizontal axis.
    pub x: Option<String>,
    /// The same for their vertical axis.
    pub y: Option<String>,
    /// Conditions that the cases drawn must meet, such as `km>=2` or `viscosity=1cP`.
    pub conditions: Vec<String>,
    /// Draw only the map of this column: one of the summary, or of the history if there is a `time`.
    pub map: Option<String>,
    /// In `t_cm`, or with a unit.
    pub time: Option<String>,
    /// The map's contours, each in its column's unit or with one of its own.
    pub levels: Vec<String>,
    /// Divide the map by the same cases with another value of one key, such as `alpha_e=0`.
    pub over: Option<String>,
    /// `pdf`, `svg` or `png`. The first two keep their text as text. By default, SVG with outlines and PNG.
    pub format: Option<String>,
    /// Of each figure, such as `90mm`.
    pub width: Option<String>,
    /// Such as `8pt`.
    pub font_size: Option<String>,
}

/// Draws `figures/` and `explorer.html` in `folder`, and returns the files written.
pub fn plot(
    folder: &Path,
    options: &PlotOptions,
    observer: &mut dyn Observer,
) -> Result<Vec<PathBuf>, Error> {
    let open = |table: Table| tables::open(&table.path(folder));
    let (summary, path) = (open(Table::Summary)?, Table::Summary.path(folder));
    let digest = tables::sweep_digest(summary.schema());
    for table in [Table::History, Table::Profiles] {
        if tables::sweep_digest(open(table)?.schema()) != digest {
            return Err(bad_input!(
                "the tables in {} are from different sweeps: `hfsweep collect` writes them anew",
                folder.display()
            )
            .into());
        }
    }
    tables::warn_if_stale(&path, summary.schema(), observer);
    let column = |flag: &str, name: &Option<String>| {
        let found = name.as_ref().map(|name| tables::axis_column(summary.schema(), name));
        found.transpose().map_err(|cause| bad_input!("{flag}: {cause}"))
    };
    let mut chosen = figures::Options::default();
    (chosen.x, chosen.y) = (column("--x", &options.x)?, column("--y", &options.y)?);
    if !options.conditions.is_empty() {
        let cases = Selection::new(&path, &options.conditions)?.case_ids(observer)?;
        if cases.is_empty() {
            return Err(bad_input!("no case meets the conditions, so nothing is drawn").into());
        }
        chosen.cases = Some(cases);
    }
    chosen.with_fit = Table::Fit.is_in(folder)?;
    chosen.with_analysis = Table::Bands.is_in(folder)? && Table::Sensitivity.is_in(folder)?;
    let of_analysis = Table::OF_ANALYSIS.into_iter().filter(|_| chosen.with_analysis);
    for table in Table::OF_FIT.into_iter().filter(|_| chosen.with_fit).chain(of_analysis) {
        open(table)?;
    }
    chosen.map = map(options, [summary.schema(), open(Table::History)?.schema()])
        .map_err(|cause| bad_input!("{cause}"))?;
    chosen.style = style(options).map_err(|cause| bad_input!("{cause}"))?;
    let artifacts = figures::plot_with(folder, &chosen).map_err(|error| match error
        .downcast::<figures::BadAxis>()
    {
        Ok(axis) => bad_input!("{axis}"),
        Err(other) => other,
    })?;
    Ok(publish(folder, &artifacts, digest, options.map.is_some() || options.format.is_some())?)
}

fn map(options: &PlotOptions, schemas: [&SchemaRef; 2]) -> Result<Option<figures::Map>, String> {
    let Some(name) = &options.map else {
        let is_idle =
            options.time.is_some() || options.over.is_some() || !options.levels.is_empty();
        return if is_idle {
            Err("--time, --levels and --over go with --map".into())
        } else {
            Ok(None)
        };
    };
    let time = options
        .time
        .as_ref()
        .map(|time| Moment::parse(time, false, &mut Vec::new()))
        .transpose()
        .map_err(|cause| format!("--time: {cause}"))?;
    let (table, column) = tables::result_column(
        name,
        time.is_some(),
        &options.levels,
        schemas.map(|schema| &**schema),
    )
    .map_err(|cause| format!("--map: {cause}"))?;
    let field = |table: Table, column: &str| {
        schemas[table as usize].field_with_name(column).cloned().map_err(|error| error.to_string())
    };
    let (own, mut map) = (field(table, &column)?, figures::Map::new(&column));
    map.time = time.map(Moment::in_history).map(|(column, time)| (column.into(), time));
    let level = |level: &String| {
        if options.over.is_some() {
            value::number(level, Bounds::ANY)
        } else {
            tables::in_unit_of(&own, level)
        }
    };
    map.levels = options
        .levels
        .iter()
        .map(level)
        .collect::<Result<_, _>>()
        .map_err(|cause| format!("--levels: {cause}"))?;
    if let Some(over) = &options.over {
        let slice = || {
            let (key, text) =
                over.split_once('=').ok_or("expected a key and a value, such as alpha_e=0")?;
            let key = field(Table::Summary, &tables::axis_column(schemas[0], key.trim())?)?;
            let value = match text.trim() {
                _ if key.data_type().is_numeric() => tables::in_unit_of(&key, text)?.to_string(),
                "true" => "1".into(),
                "false" => "0".into(),
                text => text.into(),
            };
            Ok::<_, String>((key.name().clone(), value))
        };
        map.over = Some(slice().map_err(|cause| format!("--over: {cause}"))?);
    }
    Ok(Some(map))
}

fn style(options: &PlotOptions) -> Result<figures::Style, String> {
    use figures::Format;
    let points = |flag: &str, text: &Option<String>, least: f64, most: f64| {
        let read = |text: &String| {
            let in_metres =
                || value::quantity(text, &[Dimension::Length], Bounds::Positive, &mut Vec::new());
            let size = match text.trim().strip_suffix("pt") {
                Some(number) => value::number(number, Bounds::Positive)?,
                None => in_metres()?.si * 72.0 / 0.0254,
            };
            if (least..=most).contains(&size) {
                Ok(size)
            } else {
                Err(format!("must be from {least} to {most} pt"))
            }
        };
        text.as_ref().map(read).transpose().map_err(|cause| format!("{flag}: {cause}"))
    };
    let format =
        options.format.as_ref().map(|name| names::find(name, &["pdf", "svg", "png"])).transpose();
    let mut style = figures::Style::default();
    style.format = format
        .map_err(|cause| format!("--format: {cause}"))?
        .map(|index| [Format::Pdf, Format::Svg, Format::Png][index]);
    (style.width, style.font_size) = (
        points("--width", &options.width, 70.0, 3000.0)?,
        points("--font-size", &options.font_size, 4.0, 40.0)?,
    );
    Ok(style)
}

/// With `is_addition`, earlier figures stay if they are of the same sweep, whose `digest` is given.
fn publish(
    folder: &Path,
    artifacts: &[figures::Artifact],
    digest: String,
    is_addition: bool,
) -> Result<Vec<PathBuf>> {
    let paths: Vec<PathBuf> =
        artifacts.iter().map(|artifact| folder.join(&artifact.path)).collect();
    for path in &paths {
        if files::head(
            path,
            if path.extension().is_some_and(|kind| kind == "pdf") { u64::MAX } else { 1024 },
        )?
        .is_some_and(|head| !figures::is_artifact(&head))
        {
            return Err(files::not_ours(path));
        }
    }
    // A damaged index only means that the figures it listed are not removed.
    let earlier =
        files::read(&folder.join(INDEX))?.and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let mut earlier: BTreeMap<String, u32> = earlier.unwrap_or_default();
    let stamp = crc32fast::hash(digest.as_bytes());
    // Maps that were asked for and other formats are never drawn unasked, so they last as long as their sweep.
    let is_same_sweep = earlier.remove(STAMP) == Some(stamp);
    let stays = |name: &String| {
        is_same_sweep && (is_addition || name.contains("/map_") || name.ends_with(".pdf"))
    };
    let mut index: BTreeMap<String, u32> =
        earlier.extract_if(.., |name, _| stays(name)).chain([(STAMP.into(), stamp)]).collect();
    for (artifact, path) in artifacts.iter().zip(&paths) {
        files::write(path, &[&artifact.bytes])?;
        index.insert(artifact.path.clone(), crc32fast::hash(&artifact.bytes));
    }
    // A figure of an earlier sweep would pass for a current one. It goes, unless someone has edited it.
    for (name, checksum) in earlier.iter().filter(|(name, _)| !index.contains_key(*name)) {
        let path = folder.join("figures").join(Path::new(name).file_name().unwrap_or_default());
        if files::checksum(&path)? == Some(*checksum) {
            files::remove(&path)?;
        }
    }
    files::write(&folder.join(INDEX), &[&serde_json::to_vec(&index)?])?;
    Ok(paths)
}
