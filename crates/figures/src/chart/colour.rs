//! Colours that readers with colour-vision deficiencies can tell apart.

/// `0xRRGGBB`.
#[derive(Clone, Copy, PartialEq)]
pub struct Colour(pub u32);

pub const BLACK: Colour = Colour(0x1a1a1a);
pub const WHITE: Colour = Colour(0xffffff);
pub const GREY: Colour = Colour(0x777777);

/// Okabe and Ito's palette, without its yellow, which is faint on white.
pub const SERIES: [Colour; 7] = [
    Colour(0x0072b2),
    Colour(0xe69f00),
    Colour(0x009e73),
    Colour(0xd55e00),
    Colour(0xcc79a7),
    Colour(0x56b4e9),
    BLACK,
];

/// For more curves than that: Paul Tol's muted palette, and black.
pub const MANY: [Colour; 10] = [
    Colour(0x332288),
    Colour(0x88ccee),
    Colour(0x44aa99),
    Colour(0x117733),
    Colour(0x999933),
    Colour(0xddcc77),
    Colour(0xcc6677),
    Colour(0x882255),
    Colour(0xaa4499),
    BLACK,
];

/// Stages I, II and III.
pub const STAGES: [Colour; 3] = [Colour(0xf6d9a0), Colour(0xb5dcf3), Colour(0xf0f0f0)];

/// Nine even samples of the viridis colour map.
pub const RAMP: [Colour; 9] = [
    Colour(0x440154),
    Colour(0x472d7b),
    Colour(0x3b528b),
    Colour(0x2c728e),
    Colour(0x21918c),
    Colour(0x28ae80),
    Colour(0x5ec962),
    Colour(0xaddc30),
    Colour(0xfde725),
];

/// Cynthia Brewer's red to blue (colorbrewer2.org), with pure white in the middle.
pub const DIVERGING: [Colour; 11] = [
    Colour(0x67001f),
    Colour(0xb2182b),
    Colour(0xd6604d),
    Colour(0xf4a582),
    Colour(0xfddbc7),
    WHITE,
    Colour(0xd1e5f0),
    Colour(0x92c5de),
    Colour(0x4393c3),
    Colour(0x2166ac),
    Colour(0x053061),
];

/// The colours for `count` curves, or for as many as can be told apart.
pub fn palette(count: usize) -> &'static [Colour] {
    if count <= SERIES.len() { &SERIES } else { &MANY }
}

/// The colour a `fraction` of the way along `ramp`.
pub fn along(ramp: &[Colour], fraction: f64) -> Colour {
    let place = fraction.clamp(0.0, 1.0) * (ramp.len() - 1) as f64;
    let index = (place as usize).min(ramp.len() - 2);
    let [from, to] = [index, index + 1].map(|index| ramp[index].0.to_be_bytes().map(f64::from));
    Colour(u32::from_be_bytes(std::array::from_fn(|k| {
        (from[k] + (place - index as f64) * (to[k] - from[k])).round() as u8
    })))
}

impl Colour {
    /// Red, green and blue.
    pub fn channels(self) -> [u8; 3] {
        let [_, channels @ ..] = self.0.to_be_bytes();
        channels
    }

    /// Black or white, whichever shows better on this.
    pub fn ink(self) -> Self {
        let [red, green, blue] = self.channels().map(f64::from);
        if 0.3 * red + 0.59 * green + 0.11 * blue < 110.0 { WHITE } else { BLACK }
    }
}

impl std::fmt::Display for Colour {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}
