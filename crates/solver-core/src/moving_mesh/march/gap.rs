//! The measure of a step's error: the gap between its predictor and its solution.

use super::{March, Phase};
use crate::moving_mesh::system::Watched;
use crate::moving_mesh::tuning::steps::PRESSURE_WEIGHT;
use crate::moving_mesh::tuning::{draining, holding};
use crate::moving_mesh::unknowns::Unknown;
use std::f64::consts::FRAC_PI_2;

pub(super) struct Gap {
    pub size: f64,
    /// Whether the pressure's gap is beyond what it may count for.
    pub is_pressure_noisy: bool,
}

impl March<'_> {
    /// The gap in the unknowns, or in the pressure if that is watched and is larger.
    pub(super) fn predictor_gap(&self) -> Gap {
        let is_steady_source = matches!(self.phase, Phase::Nucleating | Phase::Growing);
        let overall = if self.system().memory().is_some() {
            self.gap_away_from_tip()
        } else if is_steady_source {
            self.mean_gap()
        } else {
            self.root_mean_square_gap()
        };
        let size = if self.is_draining() {
            overall.min(draining::BULK_WEIGHT * self.bulk_gap())
        } else {
            overall
        };
        let size = size.max(self.well_gap());
        if !self.is_pressure_watched() {
            return Gap { size, is_pressure_noisy: false };
        }
        let of_pressure = self.pressure_gap();
        let most = PRESSURE_WEIGHT * overall;
        Gap { size: size.max(of_pressure.min(most)), is_pressure_noisy: of_pressure > most }
    }

    fn is_draining(&self) -> bool {
        match self.phase {
            Phase::Held => true,
            Phase::AfterBreakdown(_) | Phase::AfterRateChange => self.model().may_close(),
            Phase::Nucleating | Phase::Growing | Phase::Pressurising => false,
        }
    }

    fn is_pressure_watched(&self) -> bool {
        match self.phase {
            Phase::Nucleating | Phase::AfterRateChange | Phase::Held => true,
            // Near a face the pressure falls away, while the openings keep their shape.
            Phase::Growing => self.model().faces.is_some(),
            Phase::Pressurising | Phase::AfterBreakdown(_) => false,
        }
    }

    /// This is in the logarithm of a pressure that keeps its size, and linear through zero.
    fn pressure_gap(&self) -> f64 {
        let unit = self.pressure_unit();
        let measure = |pressure: f64| (pressure / unit).asinh();
        let expected = self.past.forecast(self.step, |past| measure(past.pressure)).value;
        (measure(self.system().watched().pressure) - expected).abs()
    }

    /// A well that holds fluid back fills and drains in its own time, which the openings may not show. The noise of
    /// the inlet's pressure goes into the well's if the two are closely coupled, and else into the loss between
    /// them. So the smaller of those two gaps counts.
    fn well_gap(&self) -> f64 {
        if !self.model().well.holds_back() {
            return 0.0;
        }
        let now = self.system().watched();
        let gap = |value: fn(&Watched) -> f64| {
            (value(&now) - self.past.forecast(self.step, value).value).abs()
        };
        let of_loss = gap(|watched| watched.entry_loss);
        let of_well = gap(|watched| watched.well_pressure);
        of_loss.min(of_well) / (self.pressure_unit() + now.pressure.abs() + now.entry_loss.abs())
    }

    /// A pressure below this is small beside the fracture's stiffness.
    fn pressure_unit(&self) -> f64 {
        0.1 * self.system().inlet_width() / self.system().mesh.edges.position[0]
    }

    fn gap_of(&self, unknown: Unknown) -> f64 {
        (self.unknowns[unknown] - self.predicted[unknown]).abs()
    }

    fn gaps(&self) -> impl ExactSizeIterator<Item = f64> {
        let pairs = self.unknowns.all().iter().zip(self.predicted.all());
        pairs.map(|(solved, predicted)| (solved - predicted).abs())
    }

    /// The mean over the unknowns, times `√(π/2)` to match their root mean square. The end of the cohesive
    /// zone puts a kink into one cell at a time, which counts for less in this.
    fn mean_gap(&self) -> f64 {
        FRAC_PI_2.sqrt() * self.gaps().sum::<f64>() / self.gaps().len() as f64
    }

    fn root_mean_square_gap(&self) -> f64 {
        (self.gaps().map(|gap| gap * gap).sum::<f64>() / self.gaps().len() as f64).sqrt()
    }

    /// The root mean square, in which what is near the tip counts for less, and a slack for nothing.
    fn gap_away_from_tip(&self) -> f64 {
        let mesh = &self.system().mesh;
        let zone = holding::TIP_ZONE * mesh.growth();
        let weighted = |unknown: Unknown, tip_distance: f64| {
            self.gap_of(unknown) * (tip_distance / (tip_distance + zone))
        };
        let mut squares = weighted(Unknown::Lag, mesh.lag()).powi(2);
        for cell in 1..mesh.cells() {
            squares += weighted(Unknown::Width(cell), mesh.centres.tip_distance[cell]).powi(2);
        }
        if self.phase != Phase::Held {
            squares += self.gap_of(Unknown::Tip).powi(2);
        }
        (squares / self.gaps().len() as f64).sqrt()
    }

    /// The largest of three: the mean over the fracture's volume, and those at its mouth and of its length.
    fn bulk_gap(&self) -> f64 {
        let mesh = &self.system().mesh;
        let widths = self.system().widths();
        let mut volume = 0.0;
        let mut moved = 0.0;
        for (cell, (width, area)) in widths.iter().zip(&mesh.area).enumerate().skip(1) {
            volume += width * area;
            moved += width * area * self.gap_of(Unknown::Width(cell));
        }
        let wetted_share =
            if self.phase == Phase::Held { 0.0 } else { mesh.wetted_length() / mesh.growth() };
        let at_mouth = self.gap_of(Unknown::Width(mesh.mouth - 1));
        (moved / volume).max(at_mouth).max(wetted_share * self.gap_of(Unknown::Tip))
    }
}
