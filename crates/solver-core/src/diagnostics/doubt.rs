//! Values that the two meshes do not agree on.

use super::Curve;
use super::aligned::AlignedMesh;
use crate::State;
use crate::numerics::simd::max_norm;

/// The meshes disagree beyond this share of a value, and of the time since the pump's rate last changed.
const DISAGREEMENT: f64 = 0.1;
/// How many times on each side of a row are tried for a shift that explains a disagreement.
const SHIFTS: i32 = 8;
/// The powers stand if they balance, and each mesh gives each of them, to this share of the largest.
const POWER_DISAGREEMENT: f64 = 0.02;

impl Curve {
    /// Whether the powers of `state`, which is this curve's, are in doubt. Once the rate has fallen or
    /// the tip has been held, they are small differences of slowly changing energies.
    pub fn doubts_powers(&self, state: &State) -> bool {
        let log_time = state.time.ln();
        if state.time <= self.model().pump.first_fall() && !self.has_unloaded(log_time) {
            return false;
        }
        let powers = state.powers();
        let allowed = POWER_DISAGREEMENT * max_norm(&powers);
        let agrees = |mesh: &AlignedMesh| {
            let (sample, slope) = mesh.at(log_time);
            let own = self.state_of(state.time, &sample, &slope).powers();
            own.iter().zip(powers).all(|(own, power)| (own - power).abs() <= allowed)
        };
        let is_balanced = powers.iter().sum::<f64>().abs() <= allowed;
        !(is_balanced && self.meshes().all(agrees))
    }

    /// Which of length, inlet opening and inlet pressure are in doubt at `time`. Two meshes can cross by
    /// chance, so the solver's steps on either side count too, and so does the pair of meshes before these.
    /// Until the tip is held, the tolerance is met.
    pub fn doubts(&self, time: f64) -> [bool; 3] {
        let earlier = self
            .predecessor
            .as_ref()
            .map_or([false; 3], |earlier| earlier.own_doubts(time.min(earlier.span().1.exp())));
        either(self.own_doubts(time), earlier)
    }

    fn own_doubts(&self, time: f64) -> [bool; 3] {
        if !self.has_unloaded(time.ln()) {
            return [false; 3];
        }
        let (steps, pump) = (&self.fine.trajectory.log_times, &self.model().pump);
        let next = steps.partition_point(|&step| step < self.fine.own_time(time.ln()));
        let beside = steps
            [next.saturating_sub(Self::NEARBY_STEPS)..steps.len().min(next + Self::NEARBY_STEPS)]
            .iter()
            .map(|&step| self.fine.common_time(step).exp());
        // Long steps are smooth, and a doubt at one says nothing of a row far from it. But no mesh resolves
        // its first steps after a change of rate, where a chance agreement is likeliest.
        let since = pump.since_change(time);
        let is_fresh = |mesh: &AlignedMesh| {
            let before = |time: f64| {
                mesh.trajectory.log_times.partition_point(|&step| step < mesh.own_time(time.ln()))
            };
            before(time) <= before(time - since) + Self::NEARBY_STEPS
        };
        let reach =
            if self.meshes().any(is_fresh) { f64::MAX } else { DISAGREEMENT.powi(2) * since };
        let times = beside
            .filter(|&other| (other - time).abs() < reach)
            .filter(|&other| {
                pump.index_at(other) == pump.index_at(time) && other.ln() <= self.span().1
            })
            .chain([time]);
        times.map(|time| self.disagreements(time)).fold([false; 3], either)
    }

    /// A value stands if the meshes are close; or if it is steep enough for a small shift in time to explain
    /// the gap, and each mesh does pass through it at about that time.
    fn disagreements(&self, time: f64) -> [bool; 3] {
        let Some((coarse, _)) = &self.coarse else { return [false; 3] };
        let (model, meshes, value) =
            (self.model(), [&self.fine, coarse], self.main_values(time.ln()));
        let own = |mesh: &AlignedMesh, time: f64| {
            mesh.at(time.ln().min(self.span().1)).0.main_values(model.inlet.mouth())
        };
        let [fine, rough] = meshes.map(|mesh| own(mesh, time));
        // Extrapolation can throw a pressure far beyond two meshes that give it opposite signs.
        let gap = |k: usize| (fine[k] - rough[k]).abs().max((fine[k] - value[k]).abs());
        let scales = self.scales(time.ln(), fine);
        let reach = DISAGREEMENT * model.pump.since_change(time);
        let passes = |mesh: &AlignedMesh, k: usize| {
            let gaps = (-SHIFTS..=SHIFTS).map(|shift| {
                own(mesh, time + reach * f64::from(shift) / f64::from(SHIFTS))[k] - value[k]
            });
            gaps.clone().any(|gap| gap >= 0.0) && gaps.clone().any(|gap| gap <= 0.0)
        };
        let is_shifted = |k: usize| {
            self.correction(time.ln()).sizes[k] < DISAGREEMENT
                && meshes.iter().all(|mesh| passes(mesh, k))
        };
        [0, 1, 2].map(|k| gap(k) > DISAGREEMENT * scales[k] && !is_shifted(k))
    }
}

fn either(one: [bool; 3], other: [bool; 3]) -> [bool; 3] {
    [0, 1, 2].map(|k| one[k] || other[k])
}
