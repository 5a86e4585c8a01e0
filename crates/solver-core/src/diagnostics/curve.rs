//! The solution as a continuous function of time: one trajectory, or two extrapolated.

use super::aligned::{AlignedMesh, Knot, correction};
use super::{Event, Field, Place, Sample, Trajectory};
use crate::Stop;
use crate::model::Model;
use crate::numerics::simd::max_norm;
use crate::solution::MainValues;
use std::sync::Arc;

#[derive(Clone)]
pub struct Curve {
    pub(super) fine: AlignedMesh,
    /// A coarser mesh, and how many times coarser it is.
    pub(super) coarse: Option<(AlignedMesh, f64)>,
    /// `ln t` of each event that happens.
    pub nucleation: Option<f64>,
    pub breakdown: Option<f64>,
    pub arrest: Option<f64>,
    pub held_spans: Vec<[f64; 2]>,
    /// Why the run ends early, and `ln t` then.
    pub ending: Option<(Stop, f64)>,
    /// That of the pair of meshes before these, if the tip is held.
    pub(super) predecessor: Option<Box<Curve>>,
    /// From each `ln t` on, the least pressure that an error in it is measured against.
    pressure_floors: Vec<[f64; 2]>,
}

/// A closure or release that two meshes put this far apart, in `ln t`, comes on so gently that its time
/// says little of the rest. Shifting whole runs to match would pull apart what agrees.
const GENTLE: f64 = 4e-3;

/// What extrapolation changes at one time.
pub struct Correction {
    pub log_time: f64,
    /// `ℓ − a₀`.
    pub growth: f64,
    /// The most of length, inlet opening, inlet pressure and the well's pressure. Where a value changes faster than `t`
    /// does, it is the change in time that counts.
    pub size: f64,
    /// The same, of each of the first three.
    pub sizes: [f64; 3],
}

impl Curve {
    /// Behind a held tip the error changes sign as cells touch, so a row is judged with this many steps on each side.
    pub const NEARBY_STEPS: usize = 4;

    pub fn single(trajectory: Trajectory) -> Self {
        Self::of(AlignedMesh::unshifted(Arc::new(trajectory)), None)
    }

    /// Extrapolates from a `coarse` mesh with cells `ratio` times those of `fine`.
    pub fn extrapolating(coarse: Arc<Trajectory>, fine: Arc<Trajectory>, ratio: f64) -> Self {
        let knot = |(fine, coarse): (f64, f64)| -> Knot {
            [fine, coarse, fine + correction(fine, coarse, ratio)]
        };
        let event =
            |time: &dyn Fn(&Trajectory) -> Option<f64>| time(&fine).zip(time(&coarse)).map(knot);
        // An opening that falls faster than t grows is not gentle, however far apart the meshes are.
        let is_sharp = |closure: f64| fine.at(closure).1[Field::InletWidth] < -1.0;
        let ending = fine
            .ending()
            .zip(coarse.ending())
            .filter(|(a, b)| {
                a.0 == b.0 && (a.0 != Stop::Closure || (a.1 - b.1).abs() < GENTLE || is_sharp(a.1))
            })
            .map(|(a, b)| knot((a.1, b.1)));
        // The steps of a runaway are the fastest, but lie beyond the ending.
        let jump = fine
            .jump()
            .and_then(|growth| event(&|mesh| mesh.arrival(growth)))
            .filter(|jump| fine.times_of(Event::Runaway).all(|runaway| jump[0] < runaway));
        let mut knots: Vec<Knot> = fine
            .times_of(Event::RateChange)
            .zip(coarse.times_of(Event::RateChange))
            .map(knot)
            .collect();
        knots.extend(
            [ending, jump, event(&Trajectory::nucleation), event(&|mesh| mesh.peak(Place::Notch))]
                .into_iter()
                .flatten(),
        );
        // Two meshes release the same tip if their spans mostly overlap.
        let others = coarse.holds();
        for [start, end] in fine.holds() {
            let is_same = |other: &&[f64; 2]| {
                let gap = (other[1] - end).abs();
                gap < GENTLE && gap + (other[0] - start).abs() < 0.5 * (end - start)
            };
            knots.extend(others.iter().find(is_same).map(|other| knot((end, other[1]))));
        }
        let arrest = event(&|mesh| mesh.arrest)
            .map(|knot| knot[2].max(fine.model.pump.last_stop.ln().min(knot[0])));
        let last = ending.filter(|_| matches!(fine.ending(), Some((Stop::Arrest, _))));
        let [fine, coarse] = AlignedMesh::aligned([fine, coarse], knots.into_iter(), last);
        let mut curve = Self::of(fine, Some((coarse, ratio)));
        curve.arrest = match curve.ending {
            Some((Stop::Arrest, end)) => Some(end),
            ending => arrest
                .or(curve.arrest)
                .map(|arrest| ending.map_or(arrest, |ending| arrest.min(ending.1))),
        };
        curve
    }

    fn of(fine: AlignedMesh, coarse: Option<(AlignedMesh, f64)>) -> Self {
        let meshes = || [&fine].into_iter().chain(coarse.as_ref().map(|coarse| &coarse.0));
        let common = |own: f64| if own.is_finite() { fine.common_time(own) } else { own };
        // An event that could not be aligned may lie beside a jump, and must not be read inside it.
        let peaks: Option<Vec<f64>> = meshes()
            .map(|mesh| Some(mesh.common_time(mesh.trajectory.peak(Place::Notch)?)))
            .collect();
        let endings = meshes().filter_map(|mesh| {
            mesh.trajectory.ending().map(|(stop, own)| (stop, mesh.common_time(own)))
        });
        let mut curve = Self {
            nucleation: fine
                .trajectory
                .nucleation()
                .filter(|_| meshes().all(|mesh| mesh.trajectory.nucleation().is_some()))
                .map(common),
            breakdown: peaks.and_then(|peaks| peaks.into_iter().reduce(f64::min)),
            arrest: fine.trajectory.arrest.map(common),
            held_spans: fine
                .trajectory
                .held_spans()
                .into_iter()
                .map(|span| span.map(common))
                .collect(),
            ending: endings.min_by(|a, b| a.1.total_cmp(&b.1)),
            pressure_floors: Vec::new(),
            predecessor: None,
            fine,
            coarse,
        };
        // Once the tip is held after a fall in the rate, the pressure heads for zero and beyond.
        let floor = |span: &[f64; 2]| {
            let falls = curve.model().pump.falls().map(f64::ln);
            let last = falls.take_while(|&fall| fall < span[1].min(curve.span().1)).last()?;
            Some([span[0].max(last), (curve.at(last).0.pressure() + curve.model().datum()).abs()])
        };
        curve.pressure_floors = curve.held_spans.iter().filter_map(floor).collect();
        curve
    }

    /// The same curve, which has come of refining `earlier`.
    pub fn after(self, earlier: Option<&Self>) -> Self {
        let earlier = earlier.filter(|_| !self.held_spans.is_empty());
        let predecessor =
            earlier.map(|earlier| Self { predecessor: None, ..earlier.clone() }.into());
        Self { predecessor, ..self }
    }

    pub fn model(&self) -> &Model {
        &self.fine.trajectory.model
    }

    /// How many times larger the coarser mesh's cells are; 1 if there is none.
    pub fn ratio(&self) -> f64 {
        self.coarse.as_ref().map_or(1.0, |coarse| coarse.1)
    }

    pub fn max_volume_error(&self) -> f64 {
        self.meshes().map(|mesh| mesh.trajectory.max_volume_error).fold(0.0, f64::max)
    }

    /// The first and last `ln t` that every mesh covers.
    pub fn span(&self) -> (f64, f64) {
        let (first, last) = self.meshes().fold((f64::MIN, f64::MAX), |(first, last), mesh| {
            let times = &mesh.trajectory.log_times;
            (
                first.max(mesh.common_time(times[0])),
                last.min(mesh.common_time(times[times.len() - 1])),
            )
        });
        (first, self.ending.map_or(last, |ending| ending.1))
    }

    /// `ln t` at the peak of a well that holds fluid back. It is too gentle to align the meshes on.
    pub fn well_peak(&self) -> Option<f64> {
        if !self.model().well.holds_back() {
            return None;
        }
        let peaks: Option<Vec<f64>> =
            self.meshes().map(|mesh| mesh.trajectory.peak(Place::Well)).collect();
        peaks?.into_iter().reduce(|fine, coarse| fine + correction(fine, coarse, self.ratio()))
    }

    /// Why the run ends early, and when.
    pub fn early_end(&self) -> Option<(Stop, f64)> {
        self.ending.map(|(stop, log_time)| (stop, log_time.exp()))
    }

    /// Whether the tip has been held before `log_time`.
    pub fn has_unloaded(&self, log_time: f64) -> bool {
        self.held_spans.first().is_some_and(|span| span[0] < log_time)
    }

    /// `ln t` of the finest mesh's steps.
    pub fn steps(&self) -> impl Iterator<Item = f64> {
        self.fine.trajectory.log_times.iter().map(|&own| self.fine.common_time(own))
    }

    /// What an error in the pressure is measured against, where that is `pressure`. If it does not
    /// start at `σ_o`, it passes through both that and its start, so the farther of them counts.
    pub fn pressure_scale(&self, log_time: f64, pressure: f64) -> f64 {
        let floor = self.pressure_floors.iter().rfind(|floor| floor[0] <= log_time);
        pressure
            .abs()
            .max((pressure + self.model().datum()).abs())
            .max(floor.map_or(0.0, |floor| floor[1]))
    }

    pub fn correction(&self, log_time: f64) -> Correction {
        let (notch, (shifted, slope)) = (self.model().inlet.mouth(), self.fine.at(log_time));
        let shift = (self.fine.own_time(log_time) - log_time).abs();
        let better = self.coarse.as_ref().map_or(shifted, |(coarse, ratio)| {
            shifted.extrapolated(&coarse.at(log_time).0, *ratio)
        });
        let growth = shifted[Field::Growth].exp();
        let [value, aligned, plain] = [better, shifted, self.fine.trajectory.at(log_time).0]
            .map(|sample| sample.main_values(notch));
        let (scales, rates) = (self.scales(log_time, value), shifted.main_rates(&slope));
        let sizes = [0, 1, 2].map(|k| {
            let in_time = shift + (value[k] - aligned[k]).abs() / rates[k].abs().max(scales[k]);
            ((value[k] - plain[k]).abs() / scales[k]).min(in_time)
        });
        let well_scale = scales[2] + better[Field::EntryLoss].abs();
        let of_well = (better.well_pressure() - shifted.well_pressure()).abs()
            / shifted.well_pressure_rate(&slope).abs().max(well_scale);
        let of_well = if self.model().well.holds_back() { of_well } else { 0.0 };
        Correction {
            log_time,
            growth,
            sizes,
            size: if max_norm(&value).is_finite() {
                max_norm(&sizes).max(of_well)
            } else {
                f64::NAN
            },
        }
    }

    /// How far the main values are from those of the pair of meshes before, measured as a correction is.
    pub fn gap_from_predecessor(&self, log_time: f64) -> f64 {
        let Some(earlier) = &self.predecessor else { return 0.0 };
        let (sample, slope) = self.at(log_time);
        let (value, rates) =
            (sample.main_values(self.model().inlet.mouth()), sample.main_rates(&slope));
        let other = earlier.main_values(log_time.min(earlier.span().1));
        let scales = self.scales(log_time, value);
        max_norm(&[0, 1, 2].map(|k| (value[k] - other[k]) / scales[k].max(rates[k].abs())))
    }

    /// A bound on the error in a notch's pressure at the first step, if any error shows. Away from faces
    /// the notch is then an elastic crack, so a gap from that crack's volume is the meshes' doing.
    pub fn gap_from_elastic_notch(&self) -> f64 {
        let (model, first) = (self.model(), self.at(self.span().0).0);
        let growth = first[Field::Growth].exp();
        let Some(allowed) = model.inlet.inelastic_volume(growth, model.groups.geometry.dimension())
        else {
            return 0.0;
        };
        let gap =
            (first[Field::Volume].exp() / first.pressure() - model.inlet.pressed().volume).abs();
        let shows = gap > allowed && model.faces.is_none();
        // A well that holds fluid back does not steady the notch's pressure.
        let holds_back = model.well.holds_back();
        let compliance =
            if holds_back { model.filling().capacity } else { model.initial_compliance() };
        if shows { (gap + allowed) / compliance } else { 0.0 }
    }

    /// What the errors of these main `values` are measured against.
    pub(super) fn scales(&self, log_time: f64, values: MainValues) -> MainValues {
        [values[0], values[1], self.pressure_scale(log_time, values[2])]
    }

    /// How far extrapolation moves arrest or the run's ending, in `ln t`. One that a mesh lacks counts
    /// as at the `end`, and so does one that would stay beyond it even if moved twice as far.
    pub fn disagreement(&self, end: f64) -> f64 {
        let Some((coarse, ratio)) = &self.coarse else { return 0.0 };
        let correction = |fine: f64, coarse: f64| correction(fine, coarse, *ratio);
        let within = |time: Option<f64>| time.unwrap_or(end).min(end);
        let moved = |time: fn(&Trajectory) -> Option<f64>| match [&self.fine, coarse]
            .map(|mesh| time(&mesh.trajectory))
        {
            [Some(a), Some(b)] if a.min(a + 2.0 * correction(a, b)) < end => correction(a, b),
            [a, b] => correction(within(a), within(b)),
        };
        max_norm(&[moved(|mesh| mesh.arrest), moved(|mesh| Some(mesh.ending()?.1))])
    }

    pub fn main_values(&self, log_time: f64) -> MainValues {
        self.at(log_time).0.main_values(self.model().inlet.mouth())
    }

    pub(super) fn at(&self, log_time: f64) -> (Sample, Sample) {
        let (value, slope) = self.fine.at(log_time);
        let Some((coarse, ratio)) = &self.coarse else { return (value, slope) };
        let (coarse_value, coarse_slope) = coarse.at(log_time);
        (value.extrapolated(&coarse_value, *ratio), slope.extrapolated(&coarse_slope, *ratio))
    }

    pub(super) fn meshes(&self) -> impl Iterator<Item = &AlignedMesh> {
        [&self.fine].into_iter().chain(self.coarse.as_ref().map(|(mesh, _)| mesh))
    }
}
