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
        Front {
            wetted: self.mesh.wetted_length(),
            log_wetted: self.tip.log_wetted,
            rim: self.model.shape.rim().inwards_from(self.mesh.edges.position[self.mesh.front]),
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
            let depth = mesh.edges.tip_distance[cell + 1] - mesh.lag();
            let [mut own_rate, own_lost] = walk.on_to(depth, exposure[cell + 1]);
            open_rate += own_rate;
            if let Some(walls) = &mut self.walls {
                let stress = walls.contact_stress[cell];
                let (share, by_stress) = model.contact.leaking_share(stress, model.confinement);
                walls.loss_by_width[cell] =
                    model.leak_off * own_rate * by_stress * walls.contact_by_width[cell];
                own_rate *= share;
            }
            rate += own_rate;
            lost += own_lost;
            self.leak.rate[cell + 1] = model.leak_off * rate;
        }
        self.leak.rate[mesh.mouth..].fill(model.leak_off * rate);
        self.leak.open_rate = model.leak_off * open_rate;
        // Carter's integral holds until the front falls back or the walls touch. From then on the
        // rate is integrated by the steps' own formula.
        self.leak.lost = if clock.arrivals.has_paused || self.walls.is_some() {
            (model.leak_off * rate * clock.time - clock.past_lost) / clock.weight
        } else {
            model.leak_off * lost
        };
    }

    /// Leaves `√(t − t₀)` at each wet edge in the scratch space.
    fn find_exposures(&mut self, clock: &Clock) {
        let mesh = &self.mesh;
        let log_wetted = self.tip.log_wetted;
        let places = &mut self.scratch[mesh.front..mesh.mouth];
        for (place, edge) in places.iter_mut().zip(mesh.front..) {
            *place = mesh.near_front(edge).unwrap_or(log_wetted - self.flow.log_travel[edge]);
        }
        clock.arrivals.exposures(log_wetted, clock.time, places);
        self.scratch[mesh.mouth] = clock.time.sqrt();
    }
}
