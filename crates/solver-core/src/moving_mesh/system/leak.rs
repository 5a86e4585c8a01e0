//! What leaks off: the rate between the front and each edge, and the volume lost so far.

use super::System;
use crate::model::leak_off::Front;
use crate::moving_mesh::clock::Clock;

pub(super) struct Leak {
    /// The rate of loss between the front and each edge.
    pub rate: Vec<f64>,
    /// The whole rate, if no walls touched.
    pub open_rate: f64,
    /// The volume that has leaked off.
    pub lost: f64,
}

impl Leak {
    pub fn new(cells: usize) -> Self {
        Self { rate: vec![0.0; cells + 1], open_rate: 0.0, lost: 0.0 }
    }
}

impl System {
    pub fn front(&self) -> Front {
        let dry = self.tip.dropped_lag;
        let position = self.mesh.edges.position[self.mesh.front] - dry;
        Front {
            wetted: self.mesh.wetted_length() - dry,
            log_wetted: self.tip.log_wetted,
            rim: self.model.shape.rim().inwards_from(position),
        }
    }

    pub(super) fn find_losses(&mut self, clock: &Clock) {
        self.find_exposures(clock);
        let exposure = &self.scratch;
        let mesh = &self.mesh;
        let model = &self.model;
        let mut walk = clock.arrivals.walk(self.front(), exposure[mesh.front]);
        // These three are per `C′`.
        let mut rate = 0.0;
        let mut open_rate = 0.0;
        let mut lost = 0.0;
        for cell in mesh.front..mesh.mouth {
            let depth = mesh.edges.tip_distance[cell + 1] - mesh.lag() - self.tip.dropped_lag;
            if depth < 0.0 {
                continue;
            }
            let [mut own_rate, own_lost] = walk.on_to(depth, exposure[cell + 1]);
            open_rate += own_rate;
            if let Some(walls) = &mut self.walls {
                let stress = walls.contact_stress[cell];
                let (share, by_stress) = model.contact.leaking_share(stress, model.confinement);
                walls.loss_by_width[cell] =
                    model.leak_off * own_rate * by_stress * walls.contact_by_width[cell];
                // The tip cell of a still mesh has no opening, so it is as if pressed shut.
                own_rate *= if cell == 0 { 0.0 } else { share };
            }
            rate += own_rate;
            lost += own_lost;
            self.leak.rate[cell + 1] = model.leak_off * rate;
        }
        self.leak.rate[mesh.mouth..].fill(model.leak_off * rate);
        self.leak.open_rate = model.leak_off * open_rate;
        self.leak.lost = if self.sums_loss_by_steps(clock) {
            (model.leak_off * rate * clock.time - clock.past_lost) / clock.weight
        } else {
            model.leak_off * lost
        };
    }

    /// Carter's integral holds until the front falls back or the walls touch. From then on the rate is integrated by the
    /// steps' own formula. That formula also serves once the pump has slowed behind an entry loss. The integral shifts a
    /// little from one step to the next, however short they are, and such a well cannot make up the difference at once.
    fn sums_loss_by_steps(&self, clock: &Clock) -> bool {
        let is_throttled = clock.well.is_some() && self.model.pump.has_fallen_by(clock.time);
        clock.arrivals.has_paused || self.walls.is_some() || is_throttled
    }

    /// Where the fracture keeps almost nothing, the volume balance fixes the front only through Carter's integral, in
    /// which the newest ground has almost no weight. The front then zigzags, and the more so the shorter the steps.
    /// That ground has the most weight in the rate of loss. So the integral is multiplied by `exp(t · defect/pumped)`,
    /// which is 1 for an exact solution, and makes the balance one of rates too as far as the fluid leaks.
    pub(super) fn steady_the_loss(&mut self, clock: &Clock) {
        if let Some(gain) = self.steadying_gain(clock) {
            self.leak.lost *= (gain * self.flow.defect).exp();
        }
    }

    /// That `t/pumped`, if it applies.
    pub(super) fn steadying_gain(&self, clock: &Clock) -> Option<f64> {
        let applies = self.model.loses_first_fluid() && !self.sums_loss_by_steps(clock);
        applies.then(|| clock.time / self.model.pump.pumped(clock.time))
    }

    /// Leaves `√(t − t₀)` at each wet edge in the scratch space.
    fn find_exposures(&mut self, clock: &Clock) {
        let mesh = &self.mesh;
        let log_wetted = self.tip.log_wetted;
        let is_still = self.is_still();
        let places = &mut self.scratch[mesh.front..mesh.mouth];
        for (place, edge) in places.iter_mut().zip(mesh.front..) {
            *place = if is_still {
                let share = mesh.edges.tip_distance[edge] / mesh.growth();
                (log_wetted - (-share).ln_1p()).max(0.0)
            } else {
                mesh.near_front(edge).unwrap_or(log_wetted - self.flow.log_travel[edge])
            };
        }
        clock.arrivals.exposures(log_wetted, clock.time, places);
        self.scratch[mesh.mouth] = clock.time.sqrt();
    }
}
