//! Records of format 2 are the start of today's. This fills in what follows from them.

use solver_core::{Solution, Stop};

/// The pump had one rate and one stop, and a run ended when the tip came to rest.
pub fn complete(solution: &mut Solution) {
    solution.t_arrest = (solution.stop == Stop::Arrest).then_some(solution.last.time);
    let events = solution.nucleation.iter_mut().chain(&mut solution.breakdown);
    for state in solution.history.iter_mut().chain([&mut solution.last]).chain(events) {
        state.pump_rate = f64::from(state.net_power != 0.0);
    }
}
