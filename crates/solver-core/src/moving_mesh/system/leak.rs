//! What leaks off: the rate between the front and each edge, and the volume lost so far.

use super::System;
use crate::model::leak_off::Front;
use crate::moving_mesh::clock::Clock;

impl System {
    pub fn front(&self) -> Front {
        Front {
            wetted: self.mesh.wetted_length(),
            log_wetted: self.log_wetted,
            rim: self.model.shape.rim().inwards_from(self.mesh.edges.position[self.mesh.front]),
        }
    }

    pub(super) fn leak(&mut self, clock: &Clock) {
        self.find_exposures(clock);
        let (mesh, model, exposure) = (&self.mesh, &self.model, &self.scratch);
        let mut walk = clock.arrivals.walk(self.front(), exposure[mesh.front]);
        let (mut rate, mut lost, mut open_rate, lag) = (0.0, 0.0, 0.0, mesh.lag());
        for cell in mesh.front..mesh.mouth {
            let [mut own_rate, own_lost] =
                walk.on_to(mesh.edges.tip_distance[cell + 1] - lag, exposure[cell + 1]);
            open_rate += own_rate;
            if let Some(walls) = &mut self.walls {
                let [stress, by_width] = walls.contact.each_ref().map(|values| values[cell]);
                let (share, by_stress) = model.contact.leaking_share(stress, model.confinement);
                walls.loss_by_width[cell] = model.leak_off * own_rate * by_stress * by_width;
                own_rate *= share;
            }
            (rate, lost) = (rate + own_rate, lost + own_lost);
            self.loss[cell + 1] = model.leak_off * rate;
        }
        self.loss[mesh.mouth..].fill(model.leak_off * rate);
        self.open_loss = model.leak_off * open_rate;
        // Carter's integral holds until the front falls back or the walls touch. From then on the
        // rate is integrated by the steps' own formula.
        self.lost = if clock.arrivals.has_paused || self.walls.is_some() {
            (model.leak_off * rate * clock.time - clock.lost) / clock.weight
        } else {
            model.leak_off * lost
        };
    }

    /// Leaves `√(t − t₀)` at each wet edge in the scratch space.
    fn find_exposures(&mut self, clock: &Clock) {
        let (mesh, front, mouth) = (&self.mesh, self.mesh.front, self.mesh.mouth);
        let places = &mut self.scratch[front..mouth];
        for (place, edge) in places.iter_mut().zip(front..) {
            *place = mesh.near_front(edge).unwrap_or(self.log_wetted - self.log_travel[edge]);
        }
        clock.arrivals.exposures(self.log_wetted, clock.time, places);
        self.scratch[mouth] = clock.time.sqrt();
    }
}
