//! The measurements of one quantity.

use crate::input::log::Channel;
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

    /// Whether it is the pressure in the well, with the confining stress or without.
    pub fn is_in_well(self) -> bool {
        matches!(self, Self::Pressure | Self::NetPressure)
    }

    pub fn channel(self) -> Channel {
        Channel::new(
            self.names(),
            if self.is_pressure() { &[Dimension::Stress] } else { &[Dimension::Length] },
        )
    }

    pub fn dimension(self) -> Dimension {
        self.channel().dimensions[0]
    }

    /// Whether both measure the same thing.
    pub fn is_like(self, other: Self) -> bool {
        self == other || (self.is_in_well() && other.is_in_well())
    }
}

/// One measurement, or the mean of those in a bin of time. In SI.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub time: f64,
    pub value: f64,
    /// The standard deviation of the times in its bin.
    pub spread: f64,
    /// Its noise, over that of its series.
    pub noise_share: f64,
}

impl Sample {
    pub fn new(time: f64, value: f64) -> Self {
        Self { time, value, spread: 0.0, noise_share: 1.0 }
    }
}

pub struct Series {
    pub quantity: Quantity,
    /// In order of time.
    pub samples: Vec<Sample>,
    /// One standard deviation, if the user gave it.
    pub noise: Option<f64>,
    /// The size of the signal: the largest magnitude, but for a few strays.
    pub largest: f64,
}
