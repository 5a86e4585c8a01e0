//! Errors, and whether they are the user's to correct.

use input::source::{InputError, Sources};
use std::fmt;

/// Why an operation could not be done. Its text is a whole message for a user.
#[derive(Debug)]
pub struct Error(pub(crate) anyhow::Error);

impl Error {
    /// Whether an input is at fault, and not the machine. Nothing has then been written.
    pub fn is_bad_input(&self) -> bool {
        self.0.is::<BadInput>()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}", self.0)
    }
}

impl std::error::Error for Error {}

#[doc(hidden)]
impl From<anyhow::Error> for Error {
    fn from(error: anyhow::Error) -> Self {
        error.downcast().unwrap_or_else(Self)
    }
}

#[derive(Debug)]
pub struct BadInput(pub String);

impl fmt::Display for BadInput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BadInput {}

/// A [`BadInput`] error that shows the line at fault.
pub fn explained(sources: &Sources, error: &InputError) -> anyhow::Error {
    BadInput(sources.explain(error)).into()
}

/// A [`BadInput`] error, from format arguments.
macro_rules! bad_input {
    ($($argument:tt)*) => {
        anyhow::Error::new($crate::error::BadInput(format!($($argument)*)))
    };
}
pub(crate) use bad_input;
