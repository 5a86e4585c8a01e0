//! The size and the format that a figure is asked for in, and the file that it may replace.

use crate::error::bad_input;
use anyhow::Result;
use figures::{Format, Refusal, Style};
use input::names;
use input::value::{self, Bounds};
use scalings::units::Dimension;
use std::path::Path;

const FORMATS: [(&str, Format); 3] =
    [("pdf", Format::Pdf), ("svg", Format::Svg), ("png", Format::Png)];

/// The flags that say how a figure is saved, as they are typed.
pub struct FigureFlags<'a> {
    pub format: Option<&'a str>,
    pub out: Option<&'a Path>,
    pub width: Option<&'a str>,
    pub font_size: Option<&'a str>,
}

impl FigureFlags<'_> {
    /// Also refuses an `out` that would replace the user's own work.
    pub fn style(&self) -> Result<Style> {
        Ok(Style {
            format: self.format()?,
            width: points("--width", self.width, 70.0, 3000.0)?,
            font_size: points("--font-size", self.font_size, 4.0, 40.0)?,
        })
    }

    fn format(&self) -> Result<Option<Format>> {
        let named =
            |name: &str| names::find(name, &FORMATS.map(|own| own.0)).map(|index| FORMATS[index].1);
        let given = self.format.map(named).transpose();
        let given = given.map_err(|cause| bad_input!("--format: {cause}"))?;
        let Some(path) = self.out else { return Ok(given) };
        let ending =
            named(&path.extension().unwrap_or_default().to_string_lossy()).map_err(|_| {
                bad_input!("--out: the name of the file must end in .pdf, .svg or .png")
            })?;
        if given.is_some_and(|given| given != ending) {
            return Err(bad_input!("--format and the ending of --out name different formats"));
        }
        if super::read(path)?.is_some_and(|bytes| !figures::is_unedited(&bytes)) {
            return Err(bad_input!(
                "{} was edited, or was not drawn by this hfsweep, so it is left alone: remove it, or give another name",
                path.display()
            ));
        }
        Ok(Some(ending))
    }
}

/// A size in points, from `least` to `most`.
fn points(flag: &str, text: Option<&str>, least: f64, most: f64) -> Result<Option<f64>> {
    let read = |text: &str| {
        let in_metres =
            || value::quantity(text, &[Dimension::Length], Bounds::Positive, &mut Vec::new());
        let size = match text.trim().strip_suffix("pt") {
            Some(number) => value::number(number, Bounds::Positive)?,
            None => in_metres()?.si * 72.0 / 0.0254,
        };
        if (least..=most).contains(&size) {
            Ok(size)
        } else {
            let [from, to] = [least, most].map(|points| input::words::number(points * 25.4 / 72.0));
            Err(format!("must be from {least} to {most} pt, which is {from} to {to} mm"))
        }
    };
    text.map(read).transpose().map_err(|cause| bad_input!("{flag}: {cause}"))
}

/// A figure that cannot be drawn as it was asked for is bad input.
pub fn refused(error: anyhow::Error) -> anyhow::Error {
    match error.downcast::<Refusal>() {
        Ok(refusal) => bad_input!("{refusal}"),
        Err(other) => other,
    }
}
