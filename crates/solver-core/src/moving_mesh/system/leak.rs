//! What leaks off: the rate between the front and each edge, and the volume lost so far.

use super::System;
use crate::model::leak_off::Strip;
use crate::moving_mesh::clock::Clock;

impl System {
    pub(super) fn leak(&mut self, clock: &Clock) {
        self.find_exposures(clock);
        let (mesh, model, rim) = (&self.mesh, &self.model, self.model.shape.rim());
        let (wetted, lag, exposure) = (mesh.wetted_length(), mesh.lag(), &self.scratch);
        let mut places = clock.arrivals.places(self.log_wetted, clock.time).peekable();
        let (mut rate, mut lost, mut open_rate, per_wetted) = (0.0, 0.0, 0.0, wetted.recip());
        for cell in mesh.front..mesh.mouth {
            let (mut own, mut outer, mut covered) = ((0.0, 0.0), exposure[cell], 0.0);
            // Adds the strip that ends `within` the cell.
            let mut add = |within: f64, inner: f64, curvature: f64| {
                let width = within - std::mem::replace(&mut covered, within);
                let middle = mesh.edges.position[cell] - (within - 0.5 * width);
                let strip = Strip {
                    width,
                    rim: [rim.at(middle), rim.slope * width],
                    exposures: [std::mem::replace(&mut outer, inner), inner],
                    bend: curvature * width * per_wetted,
                };
                let [rate, volume] = strip.loss();
                own = (own.0 + rate, own.1 + volume);
            };
            let within = |depth: f64| depth * wetted - (mesh.edges.tip_distance[cell] - lag);
            while let Some(place) = places.next_if(|place| within(place.depth) < mesh.size[cell]) {
                add(within(place.depth), place.exposure, place.curvature);
            }
            let curvature = places.peek().map_or(0.0, |place| place.curvature);
            add(mesh.size[cell], exposure[cell + 1], curvature);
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
