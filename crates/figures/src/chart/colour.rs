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

/// The colour a `fraction` of the way along [`RAMP`].
pub fn ramp(fraction: f64) -> Colour {
    let place = fraction.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let index = (place as usize).min(RAMP.len() - 2);
    let [from, to] = [index, index + 1].map(|index| RAMP[index].0.to_be_bytes().map(f64::from));
    Colour(u32::from_be_bytes(std::array::from_fn(|k| {
        (from[k] + (place - index as f64) * (to[k] - from[k])).round() as u8
    })))
}

impl std::fmt::Display for Colour {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}
