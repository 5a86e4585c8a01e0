//! Newton's method on [`System`], keeping one factorisation across iterations and steps for as
//! long as it works. Broyden's rank-one updates make up for its age. Nothing here allocates after
//! the first iteration.
//!
//! A plane case takes about 125 steps, 440 iterations and 30 factorisations, and no part of that work dominates. So a
//! looser tolerance, a better first guess or another rule for keeping the factors saves nothing.

use super::clock::Clock;
use super::system::{Assembler, Linearisation, System};
use super::unknowns::Unknowns;
use crate::Work;
use crate::kernel::Operator;
use crate::numerics::preconditioner::Preconditioner;
use crate::numerics::simd::{add_scaled, dot, max_norm, vectorised};

/// The largest change of a logarithm in one iteration.
const MAX_CHANGE: f64 = 0.5;
/// Updates kept for Broyden's method; after this many the matrix is factored again.
const MEMORY: usize = 8;
/// The error allowed in an elastic operator that is kept, over the tolerance. Its bound is a loose one: the surveys'
/// errors are the same with a quarter of this.
const OPERATOR_SHARE: f64 = 40.0;

pub struct Newton {
    pub system: System,
    pub work: Work,
    /// Changes below this may be round-off, and are enough once they stop shrinking.
    pub noise: f64,
    assembler: Assembler,
    operator: Box<dyn Operator>,
    factors: Preconditioner,
    /// The clock's weight when the factors were made; `None` if they are not worth keeping.
    factored_weight: Option<f64>,
    scales: Vec<f64>,
    updates: [Vec<f64>; MEMORY],
    squared_norms: [f64; MEMORY],
}

impl Newton {
    pub fn new(system: System) -> Self {
        let size = system.cells() + 1;
        Self {
            assembler: Assembler::new(&system),
            operator: system.model.shape.operator(),
            system,
            work: Work::default(),
            noise: 0.0,
            factors: Preconditioner::new(size),
            factored_weight: None,
            scales: vec![0.0; size],
            updates: std::array::from_fn(|_| vec![0.0; size]),
            squared_norms: [0.0; MEMORY],
        }
    }

    /// Improves `unknowns` until the next change is below `tolerance`, and leaves `system`
    /// evaluated there. `None` if that takes more than `max_iterations`.
    pub fn solve(
        &mut self,
        unknowns: &mut Unknowns,
        clock: &Clock,
        tolerance: f64,
        max_iterations: usize,
    ) -> Option<()> {
        // The factors are stale once the step has halved, or if they were made for a steady clock.
        let mut factored_weight = self.factored_weight.take().unwrap_or(0.0);
        let mut are_usable = clock.weight < 2.0 * factored_weight;
        let mut are_fresh = false;
        let mut kept_updates = 0;
        let mut last_size = f64::INFINITY;
        let enough = tolerance.max(self.noise);
        for iteration in 0..max_iterations {
            // The operator's error must be far below the front's advance.
            let advance = self.system.movement(clock, unknowns).min(1.0);
            self.evaluate(unknowns, clock, OPERATOR_SHARE * enough * advance)?;
            self.work.iterations += 1;
            if iteration == 0 {
                self.system.row_scales(&mut self.scales);
            }

            let can_update = are_usable && kept_updates < MEMORY;
            let mut size = if can_update { self.propose(kept_updates) } else { f64::NAN };
            if size.is_nan() || size > enough.max(MAX_CHANGE.min(last_size)) {
                self.factor(unknowns, clock)?;
                factored_weight = clock.weight;
                are_fresh = true;
                kept_updates = 0;
                size = self.propose(0);
            }

            let has_stalled = size > last_size || iteration + 1 == max_iterations;
            let is_settled = size <= tolerance || (has_stalled && size <= self.noise);
            if is_settled && (iteration > 0 || size == 0.0) {
                // Old factors that needed many iterations now will need more at the next step.
                self.factored_weight = (are_fresh || kept_updates < 4).then_some(factored_weight);
                self.system.read_pressure(clock);
                return Some(());
            }
            // A step whose solution is out of reach of the iterations left is better shortened at once.
            let reach = MAX_CHANGE * (max_iterations - iteration) as f64;
            if !size.is_finite() || (clock.weight > 0.0 && size > reach) {
                return None;
            }
            let damping = (MAX_CHANGE / size).min(1.0);
            add_scaled(unknowns.all_mut(), damping, &self.updates[kept_updates]);
            are_usable = size < 0.5 * MAX_CHANGE;
            kept_updates += 1;
            last_size = size;
        }
        None
    }

    /// For when the equations have changed.
    pub fn discard_factors(&mut self) {
        self.factored_weight = None;
    }

    fn evaluate(&mut self, unknowns: &Unknowns, clock: &Clock, operator_error: f64) -> Option<()> {
        self.system.place(unknowns)?;
        self.operator.follow(self.system.mesh.grid(), operator_error);
        self.system.evaluate(unknowns, clock, &*self.operator);
        Some(())
    }

    fn factor(&mut self, unknowns: &Unknowns, clock: &Clock) -> Option<()> {
        self.system.row_scales(&mut self.scales);
        let at = Linearisation { system: &self.system, unknowns, clock, operator: &*self.operator };
        self.factors.factor(|matrix| {
            self.assembler.assemble(
                at,
                &self.scales,
                #[inline(always)]
                |index, column| matrix.set_column(index, column),
            )
        })?;
        self.work.factorisations += 1;
        Some(())
    }

    /// Computes update number `index` since the factors were fresh, and returns its size.
    /// The Sherman–Morrison form of Broyden's method needs only the earlier updates.
    fn propose(&mut self, index: usize) -> f64 {
        let (earlier, rest) = self.updates.split_at_mut(index);
        let update = &mut rest[0];
        for ((update, residual), scale) in
            update.iter_mut().zip(self.system.residual()).zip(&self.scales)
        {
            *update = -scale * residual;
        }
        self.factors.solve(update);
        vectorised!({
            for k in 1..index {
                let factor = dot(&earlier[k - 1], update) / self.squared_norms[k - 1];
                add_scaled(update, factor, &earlier[k]);
            }
            if let Some(last) = earlier.last() {
                let factor = 1.0 / (1.0 - dot(last, update) / self.squared_norms[index - 1]);
                update.iter_mut().for_each(|value| *value *= factor);
            }
            self.squared_norms[index] = dot(update, update);
            max_norm(update)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::start::Seed;
    use super::*;
    use crate::model::Model;
    use crate::{Case, Geometry, Schedule};

    #[test]
    fn iterations_do_not_allocate() {
        let plane = Case::new(1.0, 1.0, 2.0);
        for case in [
            plane,
            Case {
                geometry: Geometry::Radial,
                notch_ratio: Some(1.0),
                leak_off_ratio: 1.0,
                ..plane
            },
        ] {
            let model = Model::new(&case, 1e-3);
            let seed =
                Seed::find(&model, &Schedule::new(vec![1.0]), 1.0, &mut Work::default()).unwrap();
            let mut newton = Newton::new(System::new(model.clone(), 96));
            let mut unknowns = newton.system.start_from(&seed.system).unwrap();
            let clocks = [1.0, 1.5]
                .map(|factor| Clock::self_similar(factor * seed.time, &model, &newton.system.mesh));
            newton.solve(&mut unknowns, &clocks[0], 1e-6, 50).unwrap();
            let before = newton.work.factorisations;
            let counts = allocation_counter::measure(|| {
                newton.solve(&mut unknowns, &clocks[1], 1e-6, 50).unwrap()
            });
            assert!(newton.work.factorisations > before);
            assert_eq!(counts.count_total, 0);
        }
    }
}
