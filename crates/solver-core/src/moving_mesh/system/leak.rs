//! What leaks off: the rate between the front and each edge, and the volume lost so far.

use super::System;
use crate::model::leak_off::loss;
use crate::moving_mesh::clock::Clock;

impl System {
    pub(super) fn leak(&mut self, clock: &Clock) {
        self.find_exposures(clock);
        let (mesh, model, rim) = (&self.mesh, &self.model, self.model.shape.rim());
        let (wetted, lag, exposure) = (mesh.wetted_length(), mesh.lag(), &self.scratch);
        let mut steep = clock.arrivals.steep_places(self.log_wetted, clock.time).peekable();
        let (mut rate, mut lost, mut open_rate) = (0.0, 0.0, 0.0);
        for cell in mesh.front..mesh.mouth {
            let (mut own, mut near, mut covered) = ((0.0, 0.0), exposure[cell], 0.0);
            let mut add = |area: f64, far: f64| {
                let (rate, volume) = loss(std::mem::replace(&mut near, far), far);
                let part = area - std::mem::replace(&mut covered, area);
                own = (own.0 + part * rate, own.1 + part * volume);
            };
            let depth = |share: f64| share * wetted - (mesh.edges.tip_distance[cell] - lag);
            while let Some((share, far)) = steep.next_if(|place| depth(place.0) < mesh.size[cell]) {
                add(depth(share) * rim.at(mesh.edges.position[cell] - 0.5 * depth(share)), far);
            }
            add(self.area[cell], exposure[cell + 1]);
            open_rate += own.0;
            if let Some(walls) = &mut self.walls {
                let [stress, by_width] = walls.contact.each_ref().map(|values| values[cell]);
                let (share, by_stress) = model.contact.leaking_share(stress, model.confinement);
                walls.loss_by_width[cell] = model.leak_off * own.0 * by_stress * by_width;
                own.0 *= share;
            }
            (rate, lost) = (rate + own.0, lost + own.1);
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
