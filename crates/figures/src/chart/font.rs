//! The one font. It is built in, so figures look the same everywhere.

use resvg::usvg::fontdb;
use std::sync::{Arc, LazyLock};
use ttf_parser::Face;

/// In the units of the layout, whatever the printed size.
pub const FONT_SIZE: f64 = 12.5;
/// From one line of text to the next.
pub const LINE: f64 = 16.0;

pub static DATABASE: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = fontdb::Database::new();
    fonts.load_font_source(fontdb::Source::Binary(Arc::new(dejavu::sans::regular())));
    Arc::new(fonts)
});

static FACE: LazyLock<Face> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the built-in font is sound"));

/// The width of a character, in ems. One that the font lacks is taken as a square.
pub fn advance(character: char) -> f64 {
    let advance = FACE.glyph_index(character).and_then(|glyph| FACE.glyph_hor_advance(glyph));
    advance.map_or(1.0, |advance| f64::from(advance) / f64::from(FACE.units_per_em()))
}

/// The characters of `text` that the font lacks, each once.
pub fn missing(text: &str) -> Vec<char> {
    let is_missing =
        |&character: &char| !character.is_ascii() && FACE.glyph_index(character).is_none();
    Vec::from_iter(text.chars().filter(is_missing).collect::<std::collections::BTreeSet<_>>())
}
