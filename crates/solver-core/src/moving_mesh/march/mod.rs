//! The march in time on one mesh. Its steps do not depend on the output times.

mod events;
mod pace;

use super::bdf::{ORDER, Past};
use super::clock::{Clock, Exponents};
use super::newton::Newton;
use super::start::{self, Seed};
use super::system::System;
use crate::diagnostics::Trajectory;
use crate::{Cause, Schedule, SolveError, Work};

/// Steps are in `ln t`. The first changes the wetted length by about this share.
const FIRST_GROWTH: f64 = 0.27;
const MIN_STEP: f64 = 1e-17;
const STEP_AFTER_NUCLEATION: f64 = 0.03;
/// Variable-step BDF3 is stable up to this ratio of successive steps.
const MAX_GROWTH: f64 = 1.5;
const SMALLEST_RATIO: f64 = 0.01;
const MAX_STEPS: u64 = 5000;
/// A step is redone when its error is this many times the one aimed at.
const REJECTED_ERROR: f64 = 3.0;
/// After shut-in, the tip is at rest once `d ln(ℓ − a₀) / d ln t` is below this.
const RESTING_EXPONENT: f64 = 1e-4;
/// Below this exponent, a step with no solution is blamed on the tip coming to rest.
const STALLED_EXPONENT: f64 = 0.01;
/// The share of its length that a tip may lose, as the mesh's error changes, and not be receding.
const RECESSION: f64 = 2e-3;
/// How far a run goes past its end, so that it can be shifted onto another mesh's events.
const OVERRUN: f64 = 0.1;

/// What all the meshes of one case have in common.
#[derive(Clone, Copy)]
pub struct Course<'a> {
    pub seed: &'a Seed,
    pub schedule: &'a Schedule,
    /// The root-mean-square gap allowed between predictor and corrector.
    pub step_tolerance: f64,
    pub is_cancelled: &'a dyn Fn() -> bool,
}

/// Marches on a mesh of `cells` cells to the end, or until the tip comes to rest after shut-in.
pub fn march(course: &Course, cells: usize, work: &mut Work) -> Result<Trajectory, SolveError> {
    let system = System::new(course.seed.system.model, cells);
    let model = system.model;
    let mut march = March {
        course,
        clock: Clock::self_similar(course.seed.time, &model, &system.mesh),
        past: Past::new(Exponents::of(&model).of_unknowns(&system.mesh)),
        unknowns: Vec::new(),
        predicted: vec![0.0; cells + 1],
        trajectory: Trajectory::new(model, course.schedule.profile_times.clone()),
        newton: Newton::new(system),
        unchecked: ORDER,
        is_shut_in: false,
        exponent: 1.0,
        longest: 0.0,
        retreats: 0,
    };
    let outcome = march.run();
    work.add(Work { cells: cells as u64, ..march.newton.work });
    match outcome {
        Err(cause) if cause == Cause::Cancelled || !march.has_passed(0.1 * OVERRUN) => {
            Err(cause.at(march.past.time.max(course.seed.time)))
        }
        _ => Ok(march.trajectory),
    }
}

struct March<'a> {
    course: &'a Course<'a>,
    newton: Newton,
    clock: Clock,
    past: Past,
    unknowns: Vec<f64>,
    predicted: Vec<f64>,
    trajectory: Trajectory,
    /// Steps to take with no check of their error: those of low order after a start or a kink.
    unchecked: usize,
    is_shut_in: bool,
    /// `d ln(ℓ − a₀) / d ln t` at the last step.
    exponent: f64,
    /// The largest `ℓ − a₀` so far.
    longest: f64,
    /// Steps in which the tip moved back.
    retreats: usize,
}

impl March<'_> {
    fn run(&mut self) -> Result<(), Cause> {
        self.begin().ok_or(Cause::NoStart)?;
        let mut step = FIRST_GROWTH / Exponents::of(&self.newton.system.model).wetted_length;
        let mut refused = f64::INFINITY;
        while !self.is_finished() {
            if (self.course.is_cancelled)() {
                return Err(Cause::Cancelled);
            }
            if self.newton.work.steps >= MAX_STEPS || step < MIN_STEP {
                return self.give_up(if step < MIN_STEP {
                    Cause::NoConvergence
                } else {
                    Cause::WorkLimit
                });
            }
            if self.unchecked == 0 && step < SMALLEST_RATIO * self.past.last_step() {
                // Beside far longer steps, a shorter one no longer shrinks the gap: start afresh.
                self.past.forget();
                self.unchecked = ORDER;
            }
            let (aimed, lands) = self.aim(step);
            step = aimed;
            let Some(error) = self.attempt(step) else {
                step *= 0.3;
                continue;
            };
            let growth =
                if self.unchecked == 0 { 0.9 * error.powf(-1.0 / (ORDER + 1) as f64) } else { 1.0 };
            // Leak-off remembers the steps taken, which leaves a gap that no shorter step closes.
            let is_futile = self.newton.system.model.leak_off > 0.0
                && error > 0.7 * refused
                && error < 4.0 * REJECTED_ERROR;
            refused = f64::INFINITY;
            if self.unchecked == 0 && error > REJECTED_ERROR && !is_futile {
                refused = error;
                step *= growth.max(0.2);
                continue;
            }
            let nucleates = lands || self.nucleation_gap().is_some_and(|gap| gap >= 0.0);
            if nucleates && self.land(step).is_none() {
                step *= 0.3;
                continue;
            }
            step = self.accept(nucleates, step * growth.min(MAX_GROWTH))?;
        }
        Ok(())
    }

    fn begin(&mut self) -> Option<()> {
        self.unknowns = start::transfer(&self.course.seed.system, &mut self.newton.system)?;
        self.newton.solve(&mut self.unknowns, &self.clock, 1e-4, 60)?;
        self.past.push(&mut self.clock, &self.unknowns, &self.newton.system);
        Some(())
    }

    /// Solves a step, and returns its error over the error allowed.
    fn attempt(&mut self, step: f64) -> Option<f64> {
        self.newton.work.steps += 1;
        self.past.prepare(step, &mut self.clock, &mut self.predicted);
        self.unknowns.copy_from_slice(&self.predicted);
        let newton_tolerance = self.newton_tolerance(step);
        self.newton.solve(&mut self.unknowns, &self.clock, newton_tolerance, 20)?;

        Some(self.predictor_gap(step) / self.tolerance())
    }

    /// Keeps the step just solved, and returns the next: `proposed`, or less after an event.
    fn accept(&mut self, nucleates: bool, proposed: f64) -> Result<f64, Cause> {
        let system = &self.newton.system;
        if self.clock.time > self.course.seed.forgotten_at() {
            self.trajectory.record(&system.snapshot(self.clock.time));
        }
        self.past.push(&mut self.clock, &self.unknowns, system);
        self.unchecked = self.unchecked.saturating_sub(1);
        let before = std::mem::replace(&mut self.exponent, self.past.growth_exponent());
        self.retreats += usize::from(self.exponent < 0.0);
        self.longest = self.longest.max(system.mesh.growth());
        if self.is_shut_in && self.exponent < RESTING_EXPONENT {
            self.trajectory.mark_arrest(
                ((RESTING_EXPONENT - self.exponent) / (before - self.exponent)).clamp(0.0, 0.9),
            );
        } else if self.longest - system.mesh.growth()
            > RECESSION * (self.longest + system.mesh.notch)
        {
            return Err(Cause::TipRecedes);
        }
        let mut step = proposed.min(self.longest_step());
        if nucleates {
            self.trajectory.mark_nucleation();
            step = step.min(STEP_AFTER_NUCLEATION);
        }
        if self.until_shut_in() < 1e-13 {
            self.trajectory.mark_shut_in();
            self.past.forget();
            // The inlet relaxes as a power of the time since, which no step resolves at first.
            (self.is_shut_in, self.unchecked, step) =
                (true, 3 * ORDER, step.min(0.03 * self.course.step_tolerance.max(1e-5)));
        }
        Ok(step)
    }

    /// After shut-in, a tip that has all but stopped when the steps fail is at rest.
    fn give_up(&mut self, cause: Cause) -> Result<(), Cause> {
        if !(self.is_shut_in && self.exponent < STALLED_EXPONENT) {
            return Err(if self.retreats > 3 { Cause::TipRecedes } else { cause });
        }
        self.trajectory.mark_arrest(0.0);
        Ok(())
    }

    /// Whether the run can be read up to `margin` past its end, in `ln t`.
    fn has_passed(&self, margin: f64) -> bool {
        self.trajectory.can_interpolate()
            && (self.past.time / self.course.schedule.end()).ln() >= margin
    }

    fn is_finished(&self) -> bool {
        // Close to nucleation, go through it: another mesh may nucleate before the end.
        let nucleating = || {
            self.log_final_opening()
                .is_some_and(|goal| self.past.log_mouth_width(0.0) > goal - 0.05)
        };
        self.trajectory.arrest.is_some()
            || (self.has_passed(OVERRUN) && (!nucleating() || self.has_passed(2.0)))
    }
}
