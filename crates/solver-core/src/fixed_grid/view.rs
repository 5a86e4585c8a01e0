//! A crack on the grid, renumbered from the tip for the shared diagnostics.

use super::crack::{Crack, Grid};
use crate::diagnostics::Snapshot;
use crate::kernel::Points;
use crate::numerics::elementary::Math;

pub fn with_snapshot(grid: &Grid, crack: &Crack, use_it: impl FnOnce(&Snapshot)) {
    let (cells, size) = (crack.cells(), grid.cell_size);
    let points = |count: usize, offset: f64| Points {
        tip_distance: (0..count).map(|k| size * (k as f64 + offset)).collect(),
        position: (0..count).map(|k| size * ((cells - k) as f64 - offset)).collect(),
    };
    let width: Vec<f64> = crack.width.iter().rev().copied().collect();
    let inner_edges = width.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
    let edge_width: Vec<f64> =
        [0.0].into_iter().chain(inner_edges).chain([crack.width[0]]).collect();
    let traction = |&width: &f64| grid.model.softening.map_or(0.0, |law| law.traction(width));
    let drops = crack.pressure.windows(2).map(|pair| pair[0] - pair[1]);
    let (model, dry_cells) = (&grid.model, cells - crack.channel_cells());
    let pressure = |(cell, pressure): (usize, &f64)| if cell < dry_cells { 0.0 } else { *pressure } - model.confinement;
    let net_pressure: Vec<f64> = crack.pressure.iter().rev().enumerate().map(pressure).collect();
    // The half cell at the inlet carries half of the pump's rate.
    let inlet_drop = 0.25
        * model.pump.rate
        * size
        * model.flow.resistance(Math::BASELINE, crack.inlet_width()).0;
    let dissipation: f64 = drops.zip(&crack.flux[1..]).map(|(drop, flux)| drop * flux).sum();
    use_it(&Snapshot {
        far_work: 0.0,
        entry_loss: 0.0,
        time: crack.time,
        edges: &points(cells + 1, 0.0),
        centres: &points(cells, 0.5),
        area: &vec![2.0 * size; cells],
        width: &width,
        edge_width: &edge_width,
        unloaded: None,
        face_load: &[],
        net_pressure: &net_pressure,
        viscous_drops: None,
        traction: &width.iter().map(traction).collect::<Vec<_>>(),
        flux: &crack.flux.iter().rev().map(|flux| 2.0 * flux).collect::<Vec<_>>(),
        dry_cells,
        rock_cells: cells,
        wetted_length: size * crack.front(),
        lag: size * (cells as f64 - crack.front()),
        lag_padding: size,
        floor_depth: -100.0,
        fluid_volume: 2.0 * size * crack.content.iter().sum::<f64>(),
        volume_error: crack.volume_error(grid),
        inlet_width: crack.inlet_width(),
        mouth_width: crack.inlet_width(),
        inlet_net_pressure: crack.pressure[0] - model.confinement + inlet_drop,
        viscous_dissipation: 2.0 * dissipation + model.pump.rate * inlet_drop,
        loss_rate: 0.0,
        open_loss_rate: 0.0,
        loss_power: 0.0,
    });
}
