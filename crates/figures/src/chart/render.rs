//! From a figure to its files.

use super::Figure;
use super::font::{self, FONT_SIZE};
use crate::signature::{UNSEALED, seal};
use crate::{Artifact, Format, Refusal, Style};
use anyhow::{Context, Result, anyhow};
use resvg::{tiny_skia, usvg};

/// In points, unless another is given.
const PRINTED_FONT_SIZE: f64 = 8.0;
const PIXELS_PER_INCH: f64 = 300.0;

impl Figure {
    /// `figures/<name>` in the style's format; by default, as SVG with its text as outlines, and as PNG.
    pub fn render(&self, name: &str, style: Style) -> Result<Vec<Artifact>> {
        // The points in one unit of the layout, which always has the same size of font.
        let unit = style.font_size.unwrap_or(PRINTED_FONT_SIZE) / FONT_SIZE;
        let too_narrow = || {
            Refusal(format!("{name} does not fit that width: give a larger one, or a smaller font"))
        };
        let (svg, size) =
            self.to_svg(style.width.map(|width| width / unit)).ok_or_else(too_narrow)?;
        let options = usvg::Options { fontdb: font::DATABASE.clone(), ..Default::default() };
        let tree =
            usvg::Tree::from_str(&svg, &options).with_context(|| format!("cannot draw {name}"))?;
        let signed = |svg: &str| {
            let [width, height] = size.map(|length| length * unit);
            let body = &svg[svg.find('>').unwrap_or(0)..];
            format!(
                "<!-- {UNSEALED} -->\n<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{width:.2}pt\" height=\"{height:.2}pt\" viewBox=\"0 0 {} {}\"{body}\n",
                size[0], size[1]
            )
            .into_bytes()
        };
        let png = || png(&tree, (unit * PIXELS_PER_INCH / 72.0) as f32);
        let compact = usvg::WriteOptions {
            coordinates_precision: 2,
            indent: usvg::Indent::None,
            ..Default::default()
        };
        let files = match style.format {
            None => vec![("svg", signed(&tree.to_string(&compact))), ("png", png()?)],
            Some(Format::Svg) => vec![("svg", signed(&svg))],
            Some(Format::Png) => vec![("png", png()?)],
            Some(Format::Pdf) => vec![("pdf", pdf(&tree, unit)?)],
        };
        // Where text stays text, the viewer takes what the font lacks from another.
        let missing =
            if style.format == Some(Format::Svg) { Vec::new() } else { font::missing(&svg) };
        let artifact = |(kind, mut bytes): (&str, Vec<u8>)| {
            seal(&mut bytes);
            Artifact {
                path: format!("figures/{name}.{kind}"),
                bytes,
                missing_glyphs: missing.clone(),
            }
        };
        Ok(files.into_iter().map(artifact).collect())
    }
}

fn pdf(tree: &usvg::Tree, unit: f64) -> Result<Vec<u8>> {
    let page = svg2pdf::PageOptions { dpi: (72.0 / unit) as f32 };
    let mut pdf = svg2pdf::to_pdf(tree, Default::default(), page)
        .map_err(|error| anyhow!("cannot make a PDF: {error}"))?;
    // A comment after the last offset of the file moves none.
    let end =
        pdf.windows(9).rposition(|word| word == b"startxref").context("the PDF has no end")?;
    pdf.splice(end..end, format!("% {UNSEALED}\n").into_bytes());
    Ok(pdf)
}

fn png(tree: &usvg::Tree, scale: f32) -> Result<Vec<u8>> {
    let size = tree.size().to_int_size().scale_by(scale).context("the figure has no size")?;
    let mut pixmap =
        tiny_skia::Pixmap::new(size.width(), size.height()).context("the figure is too large")?;
    // The size is rounded up, so the background may not reach the last pixels.
    pixmap.fill(tiny_skia::Color::WHITE);
    resvg::render(tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, size.width(), size.height());
    encoder.set_color(png::ColorType::Rgb);
    let per_metre = (PIXELS_PER_INCH / 0.0254).round() as u32;
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    encoder.add_text_chunk("Comment".into(), UNSEALED.into())?;
    // The background is opaque, so dropping the alpha channel loses nothing.
    let rgb: Vec<u8> =
        pixmap.data().as_chunks::<4>().0.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect();
    encoder.write_header()?.write_image_data(&rgb)?;
    Ok(png)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_format_shows_whether_it_was_edited() {
        for format in [Format::Pdf, Format::Svg, Format::Png] {
            let style = Style { format: Some(format), ..Style::default() };
            let mut bytes = Figure::default().render("a", style).unwrap().remove(0).bytes;
            assert!(crate::is_unedited(&bytes));
            if format == Format::Png {
                let reader = png::Decoder::new(std::io::Cursor::new(&bytes)).read_info().unwrap();
                assert_eq!(reader.info().uncompressed_latin1_text.len(), 1);
            }
            bytes.push(b' ');
            assert!(crate::is_artifact(&bytes) && !crate::is_unedited(&bytes));
        }
    }

    #[test]
    fn a_png_whose_size_was_rounded_up_has_no_dark_edge() {
        let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="10" height="10"><rect width="10" height="10" fill="white"/></svg>"#;
        let tree = usvg::Tree::from_str(svg, &Default::default()).unwrap();
        let picture = tiny_skia::Pixmap::decode_png(&png(&tree, 1.06).unwrap()).unwrap();
        assert!(picture.width() == 11 && picture.data().iter().all(|&byte| byte == 255));
    }
}
