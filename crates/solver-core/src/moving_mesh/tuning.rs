//! The tuned numbers of step control and of the error estimate, by phase, each with what it guards
//! against. Steps are in `ln t`. They were set on the surveys' tuning seeds.

/// The first solution of a run.
pub mod start {
    /// Newton's tolerance for a start.
    pub const TOLERANCE: f64 = 1e-4;
    /// The start does not depend on output times later than this, so neither do the steps.
    pub const FIRST_OUTPUT: f64 = 1e-6;
    /// A point source starts this share of the way to its first output. By `FORGOTTEN` times its
    /// start, the error of assuming self-similar growth has gone.
    pub const BEFORE_OUTPUT: f64 = 1e-2;
    pub const FORGOTTEN: f64 = 10.0;
    /// That growth is far from true once the lag closes, fluid leaks or the faces are felt, so a
    /// start is at this share of each of those scales.
    pub const BEFORE_REGIME: f64 = 1e-3;
    /// Whatever its lag, it starts within this share of the length at which the run must end.
    pub const LONGEST_START: f64 = 0.03;
    /// Nucleation and a change of rate must come well after the start is forgotten.
    pub const NUCLEATION_LEAD: f64 = 125.0;
    pub const RATE_CHANGE_LEAD: f64 = 10.0;
    /// A notch starts with a zone of this share of it, at most `LONGEST_ZONE` long and `WIDEST_MOUTH`
    /// open, while it still grows as `t²`. Its start is forgotten once its pressure is `NOTCH_FORGOTTEN` times as high.
    pub const NOTCH_ZONE: f64 = 2e-4;
    pub const LONGEST_ZONE: f64 = 2e-3;
    pub const WIDEST_MOUTH: f64 = 0.01;
    pub const NOTCH_FORGOTTEN: f64 = 2.0;
    pub const NOTCH_LEAD: f64 = 5.0;
    /// The first step changes the wetted length by about this share.
    pub const FIRST_GROWTH: f64 = 0.27;
}

/// In every phase.
pub mod steps {
    /// Longer steps would pass over events.
    pub const LONGEST: f64 = 1.5;
    /// Variable-step BDF3 is stable up to this ratio of successive steps.
    pub const MAX_GROWTH: f64 = 1.5;
    /// The next step aims a little under the tolerance, so that few are rejected.
    pub const SAFETY: f64 = 0.9;
    /// A step is redone when its error is this many times the one aimed at.
    pub const REJECTED_ERROR: f64 = 3.0;
    /// A step that had no solution is cut to this share.
    pub const FAILED_CUT: f64 = 0.3;
    /// Newton's tolerance over the step's. More, and its noise shortens the steps.
    pub const NEWTON_SHARE: f64 = 0.04;
    /// In a jump an error counts in time, so the tolerance may grow with the speed, up to this factor.
    pub const JUMP_ALLOWANCE: f64 = 20.0;
    /// The pressure is a small difference that magnifies Newton's error, which no shorter step
    /// removes. Where its gap is watched, it counts for at most this many times the unknowns'. Beyond
    /// that, Newton's tolerance falls by as much, or its noise alone would keep the steps short.
    pub const PRESSURE_WEIGHT: f64 = 6.0;
    /// Leak-off remembers the front's past, and so adds up the errors of the steps.
    pub const LEAKING_TOLERANCE: f64 = 0.7;
    /// How near to an event, over the step tolerance, a step must land.
    pub const LANDING: f64 = 0.05;
    /// How far a run goes past its end, so that it can be shifted onto another mesh's events.
    pub const OVERRUN: f64 = 0.1;
}

/// A notch before and at its peak. The time of breakdown comes from a slope, which needs shorter steps
/// than the values do.
pub mod pressurising {
    /// The peak is near once `d ln p / d ln t` is below this, and at hand below `AT_PEAK`.
    pub const NEARING_PEAK: f64 = 0.8;
    pub const AT_PEAK: f64 = 0.2;
    /// The share of the step tolerance near the peak.
    pub const TOLERANCE: f64 = 0.3;
    /// The share of Newton's tolerance at the peak.
    pub const NEWTON_AT_PEAK: f64 = 0.03;
    /// The longest step at the peak, over the cube root of the tolerance. Before it, this is times one plus that slope.
    pub const STEP: f64 = 0.5;
    /// Growth faster than this power of `t` is a jump. Any slower, and an error would move the peak itself.
    pub const JUMP_EXPONENT: f64 = 20.0;
}

/// After breakdown or a change of rate. The pressure then follows a rate, which needs shorter steps
/// than growth does.
pub mod decaying {
    /// The share of the step tolerance just after breakdown. It recovers as `√t`.
    pub const AFTER_BREAKDOWN: f64 = 0.08;
    /// The share of it after a change of rate.
    pub const AFTER_RATE_CHANGE: f64 = 0.35;
    /// After breakdown, growth faster than this power of `t` is a jump.
    pub const JUMP_EXPONENT: f64 = 4.0;
    /// The inlet relaxes as a power of the time since a change of rate, which no step resolves at
    /// first. So there are this many unchecked steps, of this share of the step tolerance.
    pub const UNCHECKED_STEPS: usize = 9;
    pub const FIRST_STEP: f64 = 0.03;
    /// `d ln(ℓ − a₀) / d ln t` may take decades to fall to rest, so a small error in it moves `t_arrest`.
    /// Below this, a step lets it fall by the cube root of the tolerance; but is at least the second times that root.
    pub const COASTING_EXPONENT: f64 = 0.01;
    pub const LEAST_COASTING_STEP: f64 = 0.05;
    /// Below this, a run goes past its end to find the arrest, which a finer mesh may put before it.
    pub const NEARLY_RESTING: f64 = 1e-3;
    /// Newton's error in a coasting LEFM tip is at most this share of the step's advance.
    pub const COASTING_NEWTON: f64 = 0.01;
}

/// A held tip; and a leaking fracture that may close, after breakdown or a change of rate. Single cells
/// then touch, or follow the tip's jitter, with little effect on the rest. So gaps count by volume.
pub mod draining {
    /// That gap is smaller than the unknowns' for the same error, by about this factor.
    pub const BULK_WEIGHT: f64 = 2.0;
}

/// A tip that stops, is held, and starts again.
pub mod holding {
    /// The opening may change by this share of the step tolerance between the stop and the hold.
    pub const STOP_LANDING: f64 = 0.1;
    /// A tip is released within this many tip cells of the load that moves it on. From farther, it would jump.
    pub const RELEASE_LANDING: f64 = 10.0;
    /// The step after a hold or a release is unchecked and of first order. So it is at most this times the
    /// root of the step tolerance, however long the steps before it were.
    pub const FIRST_STEP: f64 = 0.3;
    /// A held front moves only as the lag does, which may be near the round-off of its position.
    pub const NEWTON_NOISE: f64 = 1e-5;
    /// Once the walls remember, cells within this share of the growth from the tip pass from one
    /// branch of the law to another at every creep. That changes nothing else, so their gap counts less.
    pub const TIP_ZONE: f64 = 0.01;
    /// The share of its length that a tip which is never held may lose as the mesh's error changes.
    pub const RECESSION: f64 = 2e-3;
}

/// The move onto a still mesh.
pub mod resting {
    /// The lag that may be dropped, over the growth and over the tolerance to the power 2/3.
    pub const LAG_SHARE: f64 = 0.3;
    /// As its cohesive zone unloads, a tip that has stopped can creep on by this much, in `L_coh`.
    pub const LONGEST_CREEP: f64 = 0.01;
    /// Where that would show, the move waits until the watched zone has lost this share of its volume.
    pub const UNLOADED: f64 = 0.02;
    /// This share of the growth is watched, behind the tip. Nearer to it, the move itself shifts the openings.
    pub const WATCHED_ZONE: f64 = 0.1;
    /// The move can swell that zone by this over the square of the cells. Any more, and the tip may move again.
    pub const STIRRING: f64 = 30.0;
}

/// The error estimate. `cargo xtask survey` holds it against much finer solutions.
pub mod estimate {
    /// The error due to the time steps is below this times `step_tolerance^(3/4)`: the tolerance
    /// holds a term of fourth order in the step, and the error is of third.
    pub const TIME_ERROR: f64 = 0.12;
    /// Beyond this step tolerance the steps are too long for that law.
    pub const LOOSEST_STEPS: f64 = 2e-3;
    /// The share of the tolerance that the steps and the lag's floor may take. The mesh's error adds to
    /// it in quadrature.
    pub const TIME_SHARE: f64 = 0.6;
    /// The least estimate, over the tolerance, where the rate changes, the tip may be held or it nears a
    /// face: the steps' errors then add up over more events.
    pub const WHOLE_TEST_SHARE: f64 = 0.9;
    /// Extrapolation leaves this over the coarser mesh's cells, of what it changes; below 48 cells, all.
    pub const REMAINDER: f64 = 12.0;
    /// Behind a held tip the walls unload and touch cell by cell. The steps do not resolve each such
    /// kink, so their error, and a profile's, can be this many times the usual one.
    pub const HELD_FACTOR: f64 = 5.0;
    /// The mesh's error is then of first order at best, and is given this margin over that.
    pub const HELD_MARGIN: f64 = 1.5;
    /// After a fall in the rate the tip slows, and its viscous zone shrinks to a few cells.
    pub const SLOWED_PROFILE_FACTOR: f64 = 2.0;
    /// A profile's estimate is typically this many times its error. It asks for a finer mesh when it is
    /// likely to miss the tolerance, not whenever it might.
    pub const PROFILE_CAUTION: f64 = 5.0;
    /// Arrest and closure may be off by this many tolerances, in time.
    pub const EVENT_ALLOWANCE: f64 = 10.0;
    /// Profiles, those events and a held tip refine no further than this: a kink converges too slowly to pay.
    pub const WISHED_CELLS: usize = 144;
    /// But a slow arrest has no kink, and coarse meshes can put it at twice its time.
    pub const EVENT_CELLS: usize = 336;
}
