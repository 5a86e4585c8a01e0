//! The lines that a sweep's own `[refine]` has confirmed, for a map that may not solve for its own.

use super::super::quantity::Quantity;
use super::super::resolve;
use crate::Observer;
use crate::keys::ruler::Ruler;
use crate::lookup::Lookup;
use crate::sweep::Slice;
use crate::tables::Probe;
use anyhow::Result;
use figures::plots::map::{Line, Tracing};

/// Gives `tracing` the jumps, the edges and those of the `levels` that were traced for `quantity` over
/// `slice`, in place of its own.
pub fn add_lines(
    tracing: &mut Tracing,
    slice: &Slice,
    levels: &[f64],
    quantity: &Quantity,
    lookup: &mut Lookup,
    observer: &mut dyn Observer,
) -> Result<()> {
    let Some(sweep) = lookup.sweep().filter(|own| own.has_contours() && quantity.twin.is_none())
    else {
        return Ok(());
    };
    let corner = |slice: &Slice| sweep.case_with(&slice.settings_at([0.0; 2])).ok();
    let Some(first) = corner(slice) else { return Ok(()) };
    let mut traced = Vec::new();
    for refined in sweep.refined.iter() {
        let asked = &sweep.refinements()[refined.refinement];
        let has_the_axes =
            refined.slice.axes.iter().map(Ruler::key).eq(slice.axes.iter().map(Ruler::key));
        if let Ok((probe, own)) = Probe::new(sweep, &asked.quantity, asked.time, &asked.levels)
            && probe.column() == quantity.column()
            && asked.time == quantity.time()
            && has_the_axes
            && corner(&refined.slice).is_some_and(|case| case.id == first.id)
        {
            traced.push((refined.slice.clone(), refined.goal(own, first.settings.tolerance)));
        }
    }
    for (slice, goal) in traced {
        let tracer = resolve::trace(&slice, goal, quantity, lookup, observer)?;
        let mut lines = resolve::tracing(&slice, &tracer).lines;
        lines.retain(|line| !matches!(line.0, Line::Level(level) if !levels.contains(&level)));
        tracing.lines.retain(|own| lines.iter().all(|line| line.0 != own.0));
        tracing.lines.extend(lines);
    }
    Ok(())
}
