//! What a record can measure, and how its values are written.

use crate::tables;
use inference::screen::Plausible;
use input::log::{Channel, Likeness};
use input::words::number;
use scalings::units::Dimension;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Pressure,
    NetPressure,
    Length,
    FluidLength,
    InletWidth,
    GaugeWidth,
    GaugePressure,
}

#[rustfmt::skip]
const WELL_PRESSURE: Likeness = Likeness {
    words: &["pressure", "pres", "press", "p", "bhp", "whp"],
    others: &[
        "confining", "confinement", "conf", "cell", "pore", "back", "backpressure", "axial", "radial", "overburden", "annulus", "annular",
        "packer", "jack", "flatjack", "atmospheric", "barometric", "ambient", "hydrostatic", "reservoir", "formation", "closure", "net",
        "differential", "delta", "drop", "derivative", "friction", "outlet", "downstream", "setpoint", "target", "limit", "max", "min",
        "return", "returns", "flowback",
    ],
    unless: "net_pressure",
};

impl Quantity {
    pub const ALL: [Self; 7] = [
        Self::Pressure,
        Self::NetPressure,
        Self::Length,
        Self::FluidLength,
        Self::InletWidth,
        Self::GaugeWidth,
        Self::GaugePressure,
    ];

    /// What its column may be called.
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Self::Pressure => &["pressure"],
            Self::NetPressure => &["net_pressure", "inlet_net_pressure"],
            Self::Length => &["length", "radius"],
            Self::FluidLength => &["fluid_length"],
            Self::InletWidth => &["inlet_width"],
            Self::GaugeWidth => &["gauge_width"],
            Self::GaugePressure => &["gauge_pressure"],
        }
    }

    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    pub fn is_pressure(self) -> bool {
        matches!(self, Self::Pressure | Self::NetPressure | Self::GaugePressure)
    }

    /// Whether it is the pressure in the well, or the net pressure that is worked out from that.
    pub fn is_in_well(self) -> bool {
        matches!(self, Self::Pressure | Self::NetPressure)
    }

    pub fn channel(self) -> Channel {
        let mut channel = Channel::new(
            self.names(),
            if self.is_pressure() { &[Dimension::Stress] } else { &[Dimension::Length] },
        );
        if self == Self::Pressure {
            channel.likeness = WELL_PRESSURE;
        }
        channel
    }

    pub fn dimension(self) -> Dimension {
        self.channel().dimensions[0]
    }

    /// No well holds 10 GPa, and no fracture is 100 km long. Only a net pressure can be negative.
    pub fn plausible(self) -> Plausible {
        let (most, zero_error) = if self.is_pressure() { (1e10, 1e6) } else { (1e5, 1e-3) };
        Plausible { most, zero_error: (self != Self::NetPressure).then_some(zero_error) }
    }

    /// Whether both measure the same thing.
    pub fn is_like(self, other: Self) -> bool {
        self == other || (self.is_in_well() && other.is_in_well())
    }
}

/// A value in SI, in the unit that suits it.
pub fn in_words(value: f64, dimension: Option<Dimension>) -> String {
    let (unit, name) = familiar_unit(value, dimension);
    format!("{} {name}", number(value / unit)).trim_end().into()
}

pub fn familiar_unit(value: f64, dimension: Option<Dimension>) -> (f64, &'static str) {
    figures::familiar_unit(dimension.map_or("", |dimension| tables::unit(dimension).1), value)
}
