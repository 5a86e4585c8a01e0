//! Why a run ended, in words.

use solver_core::Stop;

pub struct Ending {
    /// The summary's `stop_reason`.
    pub name: &'static str,
    /// `None` if the run reached its last time.
    pub message: Option<&'static str>,
}

impl Ending {
    pub fn of(stop: Stop) -> Self {
        let (name, message) = match stop {
            Stop::EndTime => return Self { name: "end-time", message: None },
            Stop::Filled => ("filled", "stopped early: the fluid fraction reached 0.99"),
            Stop::NearLhfm => ("near-lhfm", "stopped early: the length settled within 5% of LHFM"),
            Stop::MaxCells => ("max-cells", "stopped early: the fracture reached max_cells"),
            Stop::Arrest => ("arrest", "the tip came to rest after shut-in"),
            Stop::Closure => ("closure", "the fracture closed"),
            Stop::AlreadyClosed => (
                "already-closed",
                "the walls were already touching at the inlet when the pump stopped, so there is no time \
                 or pressure of closure",
            ),
            Stop::Sample => ("sample", "the tip came 0.9 of the way to a face of the sample"),
            Stop::Height => (
                "height",
                "the fracture grew as long, from tip to tip, as its `height`. Plane strain holds no \
                 further, unless it cuts right through a slab: if so, give slab = true",
            ),
            Stop::Runaway => (
                "runaway",
                "the tip ran away from its fluid, at a speed that a model with no inertia cannot follow",
            ),
            _ => ("other", "stopped early"),
        };
        Self { name, message: Some(message) }
    }

    /// The warning for a run that has ended only because the model does, while the test itself would go on.
    pub fn warning(stop: Stop) -> Option<String> {
        let ending = Self::of(stop);
        let message = ending.message.filter(|_| figures::endings::is_cut_short(ending.name))?;
        Some(format!("ended early: {message}"))
    }
}
