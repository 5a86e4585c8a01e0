//! Points that fill a cube evenly.

/// An Owen-scrambled Sobol sequence. A point does not depend on the count.
#[derive(Clone, Copy)]
pub struct Sobol {
    pub count: usize,
    pub seed: u32,
}

impl Sobol {
    /// One coordinate, in `[0, 1)`, of one point.
    pub fn coordinate(self, point: usize, dimension: usize) -> f64 {
        // The generator has 65,536 points: each further block is another scrambling of them.
        let (block, index) = ((point >> 16) as u32, (point & 0xffff) as u32);
        f64::from(sobol_burley::sample(
            index,
            dimension as u32,
            self.seed.wrapping_add(block.wrapping_mul(0x9e37_79b9)),
        ))
    }
}
