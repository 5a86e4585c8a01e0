//! The unknowns of one time step.

use std::ops::{Index, IndexMut};

/// With `n` cells there are `n + 1` of them.
#[derive(Clone, Copy, PartialEq)]
pub enum Unknown {
    /// `z ≈ ln λ`; see [`LagFloor`](crate::lag_floor::LagFloor). While the tip is held it is `z − ln b`, which shares
    /// the length out between the lag and the fluid. With no lag it stays as it is.
    Lag,
    /// `ln w` of a cell. The tip condition gives the opening of cell 0, so that has none.
    Width(usize),
    /// While the tip moves, `ln b` less a datum, where `b` is the wetted length. While it is held, a slack that changes
    /// the strength of the tip cell: negative while the tip would recede, and positive once it could move on.
    Tip,
}

/// A value for each unknown: its own, or a change or a rate of it.
#[derive(Clone, Default)]
pub struct Unknowns(Vec<f64>);

impl Unknowns {
    pub fn zeros(cells: usize) -> Self {
        Self(vec![0.0; cells + 1])
    }

    /// Its place in [`Self::all`], which is its column of the Jacobian.
    #[inline]
    pub fn place_of(&self, unknown: Unknown) -> usize {
        match unknown {
            Unknown::Lag => 0,
            Unknown::Width(cell) => cell,
            Unknown::Tip => self.0.len() - 1,
        }
    }

    pub fn all(&self) -> &[f64] {
        &self.0
    }

    pub fn all_mut(&mut self) -> &mut [f64] {
        &mut self.0
    }

    /// Takes the values of `other`, with no allocation if it already has room for them.
    pub fn copy(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }
}

impl Index<Unknown> for Unknowns {
    type Output = f64;

    #[inline]
    fn index(&self, unknown: Unknown) -> &f64 {
        &self.0[self.place_of(unknown)]
    }
}

impl IndexMut<Unknown> for Unknowns {
    #[inline]
    fn index_mut(&mut self, unknown: Unknown) -> &mut f64 {
        let place = self.place_of(unknown);
        &mut self.0[place]
    }
}
