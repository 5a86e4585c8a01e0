//! How the caller of a long operation follows it, and stops it.

/// Called only on the thread that started the operation. `()` hears nothing and never cancels.
pub trait Observer {
    /// A line for the user. A warning starts with `warning:`.
    fn message(&mut self, _line: &str) {}

    /// `done` of `total` cases have been solved. The total of a fit is an estimate.
    fn progress(&mut self, _done: usize, _total: usize) {}

    /// Asked often. Once it is true, what is finished is saved and the operation ends.
    fn is_cancelled(&mut self) -> bool {
        false
    }
}

impl Observer for () {}

/// Tells an observer a message, from format arguments.
macro_rules! tell {
    ($observer:expr, $($argument:tt)*) => {
        $observer.message(&format!($($argument)*))
    };
}
pub(crate) use tell;
