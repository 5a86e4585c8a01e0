//! The energy balance since the start. What is stored is read off the state, so only the powers that
//! leave or enter are integrated, and no rate of a kinked energy is needed.

use super::{Curve, Field};

/// Gauss's two points, as shares of a step.
const NODES: [f64; 2] = [0.211_324_865_405_187, 0.788_675_134_594_813];

/// In `ln t`. Over this they integrate the `t²` of a notch to 0.03%.
const LONGEST_PIECE: f64 = 0.5;

/// At each step: `ln t`, and the energy spent less that supplied, over the latter.
pub struct Balance(Vec<[f64; 2]>);

impl Balance {
    /// `times` are those of the solver's steps.
    pub fn of(curve: &Curve, times: impl Iterator<Item = f64>) -> Self {
        let (mut rows, mut gap, mut supplied, mut stored) = (Vec::<[f64; 2]>::new(), 0.0, 0.0, 0.0);
        for log_time in times.map(f64::ln) {
            let before = std::mem::replace(&mut stored, curve.stored_energy(log_time));
            match rows.last() {
                None => {
                    supplied = stored.abs().max((curve.powers(log_time)[0] * log_time.exp()).abs())
                }
                Some(&[from, _]) => {
                    gap += stored - before;
                    // Before a notch's first step lie decades with none.
                    let pieces = ((log_time - from) / LONGEST_PIECE).ceil().max(1.0);
                    let length = (log_time - from) / pieces;
                    for node in (0..pieces as u32).flat_map(|piece| {
                        NODES.map(|share| from + (f64::from(piece) + share) * length)
                    }) {
                        let ([pumped, lost], weight) =
                            (curve.powers(node), 0.5 * length * node.exp());
                        gap += weight * (lost - pumped);
                        supplied += weight * pumped.abs();
                    }
                }
            }
            rows.push([log_time, gap / supplied]);
        }
        Self(rows)
    }

    pub fn at(&self, time: f64) -> f64 {
        let next = self.0.partition_point(|row| row[0] < time.ln());
        match (self.0[..next].last(), self.0.get(next)) {
            (Some(a), Some(b)) => a[1] + (b[1] - a[1]) * (time.ln() - a[0]) / (b[0] - a[0]),
            (a, b) => a.or(b).map_or(0.0, |row| row[1]),
        }
    }

    pub fn largest(&self) -> f64 {
        self.0.iter().map(|row| row[1].abs()).fold(0.0, f64::max)
    }
}

impl Curve {
    /// The energy whose rate is `W_e + W_l + W_s + D_k + W_c`.
    fn stored_energy(&self, log_time: f64) -> f64 {
        let (model, sample) = (self.model(), self.at(log_time).0);
        0.5 * sample.relative(Field::ElasticEnergy, &sample).0 * sample[Field::Volume].exp()
            + model.confinement * sample[Field::LagVolume].exp()
            + 0.5 * model.pump.compliance * sample.pressure().powi(2)
            + sample[Field::FractureEnergy].exp()
            + sample[Field::ContactEnergy]
    }

    /// The pump's net power, and `D_v + D_l`.
    fn powers(&self, log_time: f64) -> [f64; 2] {
        let sample = self.at(log_time).0;
        let leaking = (sample[Field::LossRate] + sample[Field::PressureScale]).exp()
            * sample[Field::LossPressure];
        [
            self.model().pump.rate_at(log_time.exp()) * sample.pressure(),
            sample[Field::ViscousDissipation].exp() + leaking,
        ]
    }
}
