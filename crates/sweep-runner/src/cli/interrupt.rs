//! Ctrl-C, SIGTERM and SIGUSR2 ask the run to save and stop. A second Ctrl-C ends it at once.

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Call once, before the first write that should be finished or undone.
pub fn listen() -> std::io::Result<()> {
    // Only a second Ctrl-C means impatience: Slurm may well send SIGTERM twice.
    flag::register_conditional_default(SIGINT, REQUESTED.clone())?;
    flag::register(SIGINT, REQUESTED.clone())?;
    flag::register(SIGTERM, REQUESTED.clone())?;
    // Grid Engine sends this before a kill.
    #[cfg(unix)]
    flag::register(signal_hook::consts::SIGUSR2, REQUESTED.clone())?;
    // And this before a suspension, after which the run must go on. It saves every few seconds anyway.
    #[cfg(unix)]
    flag::register(signal_hook::consts::SIGUSR1, Arc::default())?;
    // With a handler, a write past the file size limit is an error to report, not a kill.
    #[cfg(unix)]
    flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    Ok(())
}

pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
