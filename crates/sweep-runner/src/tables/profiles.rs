//! The profiles' columns: a row per case, time and point, from the inlet to the tip.

use super::column::Column;

#[rustfmt::skip]
pub fn columns() -> Vec<Column> {
    vec![
        Column::scaled("time", "t_cm", "Time", |r| r.time).called("Time", "t"),
        Column::scaled("position", "L_coh", "Distance x from the inlet", |r| Some(r.point?.position))
            .called("Distance from the inlet", "x"),
        Column::scaled("tip_distance", "L_coh", "Distance ℓ − x to the tip", |r| Some(r.point?.tip_distance))
            .called("Distance to the tip", "(ℓ − x)"),
        Column::scaled("width", "w_c", "Opening", |r| Some(r.point?.width)).called("Opening", "w"),
        Column::scaled("net_pressure", "σ_c", "pf − σo", |r| Some(r.point?.net_pressure)).called("Net pressure", "p"),
        Column::scaled("traction", "σ_c", "Cohesive traction", |r| r.solution()?.last.stage.and(Some(r.point?.traction)))
            .called("Cohesive traction", "σ"),
        Column::scaled("flux", "w_c L_coh/t_cm", "Flux q towards the tip", |r| Some(r.point?.flux)).called("Flux", "q"),
        Column::flag("wet", "Whether the point is behind the fluid front", |r| Some(r.point?.wet)).called("Wet", ""),
        Column::flag("cohesive", "Whether the point is in the cohesive zone",
            |r| r.solution()?.last.stage.and(Some(r.point?.cohesive))).called("Cohesive", ""),
        Column::number("time_s", "s", "Time", |r| r.seconds(r.time?)),
        Column::number("position_m", "m", "Distance from the inlet", |r| Some(r.units()?.length * r.point?.position)),
        Column::number("tip_distance_m", "m", "Distance to the tip", |r| Some(r.units()?.length * r.point?.tip_distance)),
        Column::number("width_m", "m", "Opening", |r| Some(r.units()?.width * r.point?.width)),
        Column::number("net_pressure_pa", "Pa", "pf − σo", |r| Some(r.units()?.stress * r.point?.net_pressure)),
        super::inputs::geometry(),
        Column::number("traction_pa", "Pa", "Cohesive traction", |r| r.solution()?.last.stage.and(Some(r.units()?.stress * r.point?.traction))),
        Column::number("flux_m2_s", "m²/s", "Flux q towards the tip",
            |r| r.units().zip(r.point).map(|(units, point)| point.flux * units.width * units.length / units.time)),
        Column::number("error_estimate", "1", "Moving mesh: estimate of this profile's relative error in opening and net pressure, outside the six cells at the tip. It may be above tolerance",
            |r| r.profile?.error_estimate).called("Error estimate", ""),
    ]
}
