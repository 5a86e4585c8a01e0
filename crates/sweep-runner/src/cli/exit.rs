//! Exit statuses: 0 all done, 1 something failed or is missing, 2 bad input.

use super::console::note;
use std::io;

/// How a command that ran to its end left the sweep.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Done,
    Incomplete,
}

impl Verdict {
    pub fn done_if(done: bool) -> Self {
        if done { Self::Done } else { Self::Incomplete }
    }
}

pub fn code(outcome: anyhow::Result<Verdict>) -> u8 {
    match outcome.map_err(crate::Error::from) {
        Ok(Verdict::Done) => 0,
        Ok(Verdict::Incomplete) => 1,
        // The reader of our output has seen enough, as `head` does.
        Err(error)
            if error
                .0
                .downcast_ref::<io::Error>()
                .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) =>
        {
            0
        }
        Err(error) => {
            note!("error: {error}");
            if error.is_bad_input() { 2 } else { 1 }
        }
    }
}
