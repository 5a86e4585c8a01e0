//! The move onto a still mesh, once the tip has come to rest for good.
//!
//! Nothing can grow any more, so a short lag no longer matters. The cells that followed it are needed in the
//! body instead, where the walls now close.

use super::March;
use crate::Cause;
use crate::diagnostics::{Event, RESTING_EXPONENT};
use crate::moving_mesh::newton::Newton;
use crate::moving_mesh::tuning::resting::{LAG_SHARE, LONGEST_CREEP, STIRRING, UNLOADED};

impl March<'_> {
    /// Whether the last step leaves a fracture that only drains.
    pub(super) fn is_ready_to_rest(&self) -> bool {
        let system = self.system();
        let has_stopped =
            self.trajectory.arrest.is_some() && self.growth_exponent < RESTING_EXPONENT;
        let is_draining =
            has_stopped && self.model().may_close() && self.trajectory.ending().is_none();
        if !(self.may_rest && is_draining) || system.is_still() {
            return false;
        }
        let tolerance = self.plan.task.tolerance;
        let growth = system.mesh.growth();
        // The suction in a lag changes the openings as the power 3/2 of its length.
        let is_lag_short = system.mesh.lag() < LAG_SHARE * tolerance.powf(2.0 / 3.0) * growth;
        let is_creep_short = LONGEST_CREEP < tolerance * growth;
        let has_unloaded = system.is_held() && system.swelling_near_tip() < -UNLOADED;
        is_lag_short && (is_creep_short || has_unloaded)
    }

    /// Carries the last step over to the still mesh.
    pub(super) fn rest(&mut self) -> Result<(), Cause> {
        if self.system().is_held() {
            self.remember()?;
        } else {
            self.switch_tip()?;
        }
        let (system, unknowns) =
            self.newton.system.brought_to_rest().ok_or(Cause::NoConvergence)?;
        let work = self.newton.work;
        self.newton = Newton::new(system);
        self.newton.work = work;
        self.past.restart_from(&unknowns, &self.newton.system);
        self.trajectory.mark(Event::Rest);
        // The last steps may have been cut to nothing by a tip that sticks and slips.
        self.step = self.step.max(self.plan.step_tolerance);
        self.restart_steps();
        Ok(())
    }

    /// Whether the walls near a resting tip have opened further, so that it might move after all. That happens if
    /// the tip had only paused. The still mesh cannot follow it, so the run is made again without one.
    pub(super) fn is_stirring(&self) -> bool {
        self.system().is_still()
            && self.system().swelling_near_tip() > STIRRING / self.system().cells().pow(2) as f64
    }
}
