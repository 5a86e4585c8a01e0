//! The options of `plot`, from what was typed to what the crate `figures` takes.

use crate::keys::setting::Moment;
use crate::tables::{self, Table};
use arrow_schema::SchemaRef;
use input::names;
use input::value::{self, Bounds};
use scalings::units::Dimension;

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

pub fn map(
    options: &PlotOptions,
    schemas: [&SchemaRef; 2],
) -> Result<Option<figures::Map>, String> {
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
    let own = field(table, &column)?;
    let mut map = figures::Map::new(&column);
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

pub fn style(options: &PlotOptions) -> Result<figures::Style, String> {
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
