//! The march in time on one mesh. Its steps do not depend on the output times.
//!
//! `gap` measures a step's error, and `phase` says how large that may be. `landing` ends steps on events,
//! `events` says what happens at each, `tip` holds and releases the tip, and `rest` moves onto a still mesh.

mod events;
mod gap;
mod landing;
mod phase;
mod rest;
mod tip;

use super::Task;
use super::bdf::{ORDER, Past};
use super::clock::{Clock, Exponents};
use super::newton::Newton;
use super::start::Seed;
use super::system::System;
use super::tuning::{self, decaying, holding::NEWTON_NOISE, steps::*};
use super::unknowns::Unknowns;
use crate::diagnostics::{Event, Trajectory};
use crate::model::Model;
use crate::{Cause, SolveError, Work};
use phase::Phase;
use tip::Switch;

const MIN_STEP: f64 = 1e-17;
/// The cap on steps at a step tolerance of 1e-3. Shorter steps raise it by up to ten times.
const MAX_STEPS: f64 = 5000.0;
/// What each change of rate adds to that cap.
const STEPS_PER_CHANGE: f64 = 300.0;

/// What all the meshes of one case have in common.
#[derive(Clone, Copy)]
pub struct MarchPlan<'a> {
    pub task: Task<'a>,
    pub seed: &'a Seed,
    /// The root-mean-square gap allowed between predictor and corrector.
    pub step_tolerance: f64,
}

impl MarchPlan<'_> {
    /// How many times shorter its steps are than at a step tolerance of 1e-3. The unchecked ones after the
    /// start must be too, or no later step could absorb their error.
    fn shortening(&self) -> f64 {
        (1e-3 / self.step_tolerance).powf(1.0 / (ORDER + 1) as f64).clamp(1.0, 10.0)
    }
}

/// Marches on a mesh of `cells` cells to the end, or to an event that ends the run. If a still mesh cannot get
/// there, the run is made again without one.
pub fn march(plan: &MarchPlan, cells: usize, work: &mut Work) -> Result<Trajectory, SolveError> {
    let mut march = March::new(plan, cells, plan.task.may_rest);
    let mut outcome = march.run();
    work.add(Work { cells: cells as u64, ..march.newton.work });
    if march.system().is_still() && outcome.is_err_and(|cause| cause != Cause::Cancelled) {
        march = March::new(plan, cells, false);
        outcome = march.run();
        work.add(march.newton.work);
    }
    let Err(cause) = outcome else { return Ok(march.trajectory) };
    let has_run_away = cause == Cause::NoConvergence
        && march.model().may_run_away()
        && march.trajectory.mark_runaway();
    if has_run_away || (cause != Cause::Cancelled && march.has_passed(0.1 * OVERRUN)) {
        Ok(march.trajectory)
    } else {
        Err(cause.at(march.past.time.max(plan.seed.time)))
    }
}

struct March<'a> {
    plan: &'a MarchPlan<'a>,
    /// Whether it may move onto a still mesh.
    may_rest: bool,
    newton: Newton,
    clock: Clock,
    past: Past,
    unknowns: Unknowns,
    predicted: Unknowns,
    trajectory: Trajectory,
    /// The next step to try.
    step: f64,
    phase: Phase,
    /// `d ln p / d ln t` of a notch or of its well, near its peak.
    peak_slope: Option<f64>,
    /// Whether the last step's pressure was far less smooth than its unknowns.
    is_pressure_noisy: bool,
    pump_segment: usize,
    /// Steps to take with no check of their error: those of low order after a start or an event.
    unchecked_steps: usize,
    /// How often the tip has been held or released since the last step.
    switches: usize,
    /// `d ln(ℓ − a₀) / d ln t` at the last step.
    growth_exponent: f64,
    /// How fast the logarithm of that falls, in `ln t`.
    slowing: f64,
    /// The largest `ℓ − a₀` so far.
    longest_growth: f64,
}

impl<'a> March<'a> {
    fn new(plan: &'a MarchPlan<'a>, cells: usize, may_rest: bool) -> Self {
        let model = &plan.seed.system.model;
        let system = System::new(model.clone(), cells);
        let exponents = Exponents::of(model, plan.seed.time);
        let profile_times = plan.task.schedule.profile_times.clone();
        let mut trajectory = Trajectory::new(model.clone(), profile_times);
        trajectory.keeps_profiles = plan.task.keeps_profiles;
        Self {
            plan,
            may_rest,
            clock: Clock::self_similar(plan.seed.time, model, &system.mesh),
            past: Past::new(exponents.of_unknowns(&system.mesh)),
            newton: Newton::new(system),
            unknowns: Unknowns::zeros(cells),
            predicted: Unknowns::zeros(cells),
            trajectory,
            step: tuning::start::FIRST_GROWTH / (exponents.wetted_length * plan.shortening()),
            phase: Phase::Growing,
            peak_slope: None,
            is_pressure_noisy: false,
            pump_segment: 0,
            unchecked_steps: ORDER,
            switches: 0,
            growth_exponent: 1.0,
            slowing: 0.0,
            longest_growth: 0.0,
        }
    }

    fn system(&self) -> &System {
        &self.newton.system
    }

    fn model(&self) -> &Model {
        &self.newton.system.model
    }

    fn run(&mut self) -> Result<(), Cause> {
        if self.begin(self.plan.seed).is_none() {
            let own = self.plan.seed.found_on(self.system().cells(), &mut self.newton.work);
            own.and_then(|seed| self.begin(&seed)).ok_or(Cause::NoStart)?;
        }
        let changes = (self.model().pump.segments().len() - 1) as f64;
        let most_steps = (self.plan.shortening() * (MAX_STEPS + changes * STEPS_PER_CHANGE)) as u64;
        while !self.is_finished() {
            if (self.plan.task.is_cancelled)() {
                return Err(Cause::Cancelled);
            }
            if self.newton.work.steps >= most_steps {
                return Err(Cause::WorkLimit);
            }
            if self.step.is_nan() || self.step < MIN_STEP {
                return Err(Cause::NoConvergence);
            }
            self.advance()?;
        }
        Ok(())
    }

    fn begin(&mut self, seed: &Seed) -> Option<()> {
        self.clock = Clock::self_similar(seed.time, self.model(), &self.system().mesh);
        self.unknowns = self.newton.system.start_from(&seed.system)?;
        self.newton.solve(&mut self.unknowns, &self.clock, tuning::start::TOLERANCE, 60)?;
        self.past.push(&mut self.clock, &self.unknowns, &self.newton.system);
        self.enter_phase();
        Some(())
    }

    /// Tries one step, and keeps it or makes ready for another try.
    fn advance(&mut self) -> Result<(), Cause> {
        let expected = self.aim();
        let error = self.attempt();
        let growth =
            error.map_or(FAILED_CUT, |error| SAFETY * error.powf(-1.0 / (ORDER + 1) as f64));
        let is_checked = self.unchecked_steps == 0;
        let is_rejected = is_checked && error.is_some_and(|error| error > REJECTED_ERROR);
        let switch = if is_rejected { Switch::Nowhere } else { self.find_switch(error.is_some()) };
        match switch {
            Switch::AtStart => return self.switch_tip(),
            Switch::Within(share) => return self.shorten(share),
            Switch::Nowhere if is_rejected || error.is_none() => return self.shorten(growth),
            Switch::Nowhere | Switch::AtEnd => {}
        }

        // An unchecked step is never followed by a shorter one. Once the walls remember, it may be by a longer one.
        let growth = if is_checked {
            growth
        } else if self.system().memory().is_some() {
            growth.max(1.0)
        } else {
            1.0
        };
        let next_step = self.step * growth.min(MAX_GROWTH);
        let threshold = expected.or_else(|| self.crossed());
        if threshold.is_some_and(|threshold| self.land(threshold).is_none()) {
            return self.shorten(FAILED_CUT);
        }
        self.accept(threshold.map(|threshold| threshold.event), switch == Switch::AtEnd, next_step)
    }

    fn shorten(&mut self, share: f64) -> Result<(), Cause> {
        self.step *= share;
        Ok(())
    }

    /// Solves the step, and returns its error over the error allowed.
    fn attempt(&mut self) -> Option<f64> {
        self.newton.work.steps += 1;
        self.past.prepare(self.step, &mut self.clock, &mut self.predicted);
        self.unknowns.copy(&self.predicted);
        let newton_tolerance = self.newton_tolerance();
        self.newton.noise = if self.phase == Phase::Held { NEWTON_NOISE } else { 0.0 };
        self.newton.solve(&mut self.unknowns, &self.clock, newton_tolerance, 20)?;
        let gap = self.predictor_gap();
        self.is_pressure_noisy = gap.is_pressure_noisy;
        Some(gap.size / self.tolerance())
    }

    /// Keeps the step just solved, which ends on `event` if there is one.
    fn accept(
        &mut self,
        event: Option<Event>,
        switches_tip: bool,
        next_step: f64,
    ) -> Result<(), Cause> {
        let system = &self.newton.system;
        if self.clock.time > self.plan.seed.forgotten_at {
            self.trajectory.record(&system.snapshot(self.clock.time));
        }
        self.past.push(&mut self.clock, &self.unknowns, system);
        self.unchecked_steps = self.unchecked_steps.saturating_sub(1);
        self.switches = 0;
        self.step = next_step;
        if let Some(event) = event {
            self.trajectory.mark(event);
        }

        let exponent_before = self.growth_exponent;
        self.follow_tip(switches_tip)?;
        if switches_tip && self.trajectory.ending().is_none() {
            self.switch_tip()?;
        }
        // Growth that runs away would outpace steps that are sized on the last one's error.
        let is_speeding_up = self.growth_exponent > exponent_before && exponent_before > 0.0;
        if self.phase == Phase::Pressurising && is_speeding_up {
            self.step *= exponent_before / self.growth_exponent;
        }
        if self.until_rate_change() < 1e-13 {
            self.change_rate()?;
        }
        if self.is_ready_to_rest() {
            self.rest()?;
        } else if self.is_stirring() {
            return Err(Cause::NoConvergence);
        }
        self.enter_phase();
        self.step = self.step.min(self.longest_step());
        Ok(())
    }

    /// Drops the steps before the last, and takes this many of the next ones `unchecked`.
    fn start_afresh(&mut self, unchecked: usize) {
        self.past.forget();
        self.unchecked_steps = self.unchecked_steps.max(unchecked);
    }

    /// Whether the run can be read up to `margin` past its end, in `ln t`.
    fn has_passed(&self, margin: f64) -> bool {
        let beyond = (self.past.time / self.plan.task.schedule.end()).ln();
        beyond >= margin && (self.trajectory.can_interpolate() || self.system().memory().is_some())
    }

    /// Close to nucleation or to a slow arrest the run goes through it, since a finer mesh may get there before the end.
    fn is_finished(&self) -> bool {
        self.trajectory.ending().is_some()
            || (self.has_passed(OVERRUN) && (!self.is_near_event() || self.has_passed(2.0)))
    }

    fn is_near_event(&self) -> bool {
        let is_nucleating = self.system().memory().is_none()
            && self.nucleation().is_some_and(|event| event.gap(self.past.watched()) > -0.05);
        is_nucleating || (self.is_coasting() && self.growth_exponent < decaying::NEARLY_RESTING)
    }
}
