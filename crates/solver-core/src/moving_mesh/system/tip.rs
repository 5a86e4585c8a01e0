//! Where the tip and the fluid front are, and whether the tip is held.

use super::System;
use crate::lag_floor::LagFloor;
use crate::moving_mesh::clock::Clock;
use crate::moving_mesh::unknowns::{Unknown, Unknowns};

#[derive(Clone, Copy, Default)]
pub(super) struct Tip {
    /// `ℓ − a₀` while the tip is held.
    pub held_at: Option<f64>,
    /// Zero while it moves; see [`Unknown::Tip`].
    pub slack: f64,
    /// `ln(ℓ − a₀)` at the last hold, or 0. Logarithms of places are measured from it: near a tip that
    /// has stopped, the front may move by less than the round-off of `b`.
    pub log_datum: f64,
    /// `ln b`, less that.
    pub log_wetted: f64,
    /// How far the lag is below its floor; see [`LagFloor`].
    pub floor_depth: f64,
    /// The lag that there was before a still mesh. The fluid never reached that ground, so none leaks from it.
    pub dropped_lag: f64,
}

pub(super) struct Fronts {
    pub wetted: f64,
    pub lag: f64,
}

/// The logarithm that places are measured from, before a hold and after it.
pub struct DatumChange {
    pub old: f64,
    pub new: f64,
}

impl Tip {
    /// Takes its state from `unknowns`, and returns the lengths that they stand for.
    pub fn locate(&mut self, unknowns: &Unknowns, lag_floor: Option<LagFloor>) -> Fronts {
        let floor_at = |wetted: f64| lag_floor.map_or(0.0, |floor| floor.length(wetted));
        let mut log_excess = unknowns[Unknown::Lag];
        let wetted;
        if let Some(growth) = self.held_at {
            // The floor is a tiny share of the whole, so two rounds settle it.
            let share = 1.0 / (1.0 + unknowns[Unknown::Lag].exp());
            let first_round = share * (growth - floor_at(share * growth));
            wetted = share * (growth - floor_at(first_round));
            log_excess += wetted.ln();
        } else {
            wetted = (self.log_datum + unknowns[Unknown::Tip]).exp();
        }

        let mut lag = 0.0;
        if lag_floor.is_some() {
            let floor = floor_at(wetted);
            lag = floor + log_excess.exp();
            self.floor_depth = floor.ln() - log_excess;
        }
        if self.held_at.is_some() {
            self.slack = unknowns[Unknown::Tip];
            self.log_wetted = -(lag / wetted).ln_1p();
        } else {
            self.slack = 0.0;
            self.log_wetted = unknowns[Unknown::Tip];
        }
        Fronts { wetted, lag }
    }
}

impl System {
    pub fn is_held(&self) -> bool {
        self.tip.held_at.is_some()
    }

    /// Whether the tip is held for good, on a mesh that has no lag and never moves.
    pub fn is_still(&self) -> bool {
        self.is_held() && !self.mesh.has_lag()
    }

    /// `ℓ − a₀`, with none of the mesh's round-off while the tip is held.
    pub(super) fn growth(&self) -> f64 {
        self.tip.held_at.unwrap_or(self.mesh.growth())
    }

    /// Holds the tip where it is.
    pub fn hold(&mut self) -> DatumChange {
        let growth = self.mesh.growth();
        let datum = DatumChange { old: self.tip.log_datum, new: growth.ln() };
        self.tip.held_at = Some(growth);
        self.tip.log_datum = datum.new;
        datum
    }

    /// Lets it move again, and returns the logarithm that places are measured from.
    pub fn release(&mut self) -> f64 {
        self.tip.held_at = None;
        self.tip.log_datum
    }

    /// A held tip's `K_I` over the root of its cell's size and `σ_c`. That grows as the cells that it would advance.
    pub(super) fn overstress(&self) -> f64 {
        self.tip.slack * self.model.closing_stress() / self.mesh.size[0].sqrt()
    }

    /// About how much the mesh moves in this step, in logarithms, if it ends at `unknowns`.
    pub fn movement(&self, clock: &Clock, unknowns: &Unknowns) -> f64 {
        if self.is_held() {
            return clock.weight.recip();
        }
        (unknowns[Unknown::Tip] + clock.past_travel[self.mesh.front] / clock.weight).abs()
    }
}
