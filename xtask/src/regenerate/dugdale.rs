//! The tensile zone ahead of a static Dugdale crack: a uniform pressure for `|x| < a`, and from
//! there to the tip a traction `σ_c` and no fluid.
//!
//! With `θ = asin(a/ℓ)`, `K_I = 0` gives `p_f + σ_c = (σ_o + σ_c) π/(2θ)`. Ahead of the tip,
//! `σ_yy = σ_c − (σ_o + σ_c) atan(tan θ √(1 − ℓ²/x²)) / θ`.

use figures::chart::colour::SERIES;
use figures::chart::{Axis, Dash, Figure, Mark, Panel, Stroke, Swatch, Text};

/// The distance from the tip to where `σ_yy = 0`, over `ℓ`.
fn tensile_zone(cohesive_fraction: f64, stress_ratio: f64) -> f64 {
    let angle = (1.0 - cohesive_fraction).asin();
    let root = (angle / (1.0 + stress_ratio)).tan() / angle.tan();
    1.0 / (1.0 - root * root).sqrt() - 1.0
}

pub fn figure() -> Figure {
    let styles =
        || [0.1, 1.0, 10.0].into_iter().zip(SERIES.map(|colour| Stroke(colour, Dash::Solid)));
    let fractions = || (0..100).map(|k| 10f64.powf(-2.0 + 0.02 * f64::from(k)));
    let marks = styles().map(|(ratio, stroke)| {
        Mark::Line(
            fractions().map(|fraction| (fraction, tensile_zone(fraction, ratio))).collect(),
            stroke,
        )
    });
    let panel = Panel::fitted(
        Text::math("Ahead of a Dugdale crack"),
        Axis::log("Cohesive fraction, ℓ_{coh}/ℓ"),
        Axis::log("Tensile zone over ℓ"),
        marks.collect(),
    );
    let legend = styles()
        .map(|(ratio, stroke)| {
            (Swatch::Line(stroke), Text::math(&format!("σ_{{o}}/σ_{{c}} = {ratio}")))
        })
        .collect();
    Figure { panels: vec![panel], legend, ..Figure::default() }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    /// Against quadrature of the stress due to point loads on the faces, with `x′ = sin φ`.
    #[test]
    fn the_stress_vanishes_at_the_end_of_the_zone() {
        for (fraction, ratio) in [(0.1f64, 0.1), (0.5, 1.0), (0.3, 10.0)] {
            let (x, angle) = (1.0 + super::tensile_zone(fraction, ratio), (1.0 - fraction).asin());
            let integral = |from: f64, to: f64| {
                let step = (to - from) / 20_000.0;
                (0..20_000)
                    .map(|k| from + step * (f64::from(k) + 0.5))
                    .map(|phi| step * phi.cos().powi(2) / (x * x - phi.sin().powi(2)))
                    .sum::<f64>()
            };
            let net_pressure = (ratio + 1.0) * (FRAC_PI_2 / angle - 1.0);
            let loads =
                net_pressure * integral(0.0, angle) - (ratio + 1.0) * integral(angle, FRAC_PI_2);
            let stress = x / (FRAC_PI_2 * (x * x - 1.0).sqrt()) * loads - ratio;
            assert!(stress.abs() < 1e-5, "{stress}");
        }
    }
}
