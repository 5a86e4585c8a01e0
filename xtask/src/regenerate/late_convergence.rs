//! Why a rough fracture joins LHFM so late: the energy that its tip spends falls only as `V^(1/3)`.

use crate::verify::steady_tip::tip;
use anyhow::Result;
use figures::chart::colour::{BLACK, SERIES};
use figures::chart::{Axis, Dash, Figure, Mark, Panel, Point, Stroke, Swatch, Text};
use solver_core::Case;

const DISTANCE: f64 = 1000.0;
const STRESS_RATIOS: [f64; 3] = [1.0, 10.0, 100.0];

pub fn figure() -> Result<Figure> {
    let speeds = || (-32..=0).map(|step| 10f64.powf(f64::from(step) / 4.0));
    let mut toughness = Vec::new();
    let mut energy = Vec::new();
    let mut legend = Vec::new();
    for (stress_ratio, colour) in STRESS_RATIOS.into_iter().zip(SERIES) {
        for (alpha_e, dash) in [(2.0, Dash::Solid), (0.0, Dash::Dashed)] {
            let mut points: Vec<Point> = Vec::new();
            for speed in speeds() {
                let tip = tip(&Case::new(1.0, stress_ratio, alpha_e), speed, DISTANCE)?;
                points.extend(tip.toughness.ratio().map(|ratio| (speed, ratio)));
            }
            if alpha_e > 0.0 {
                let excess = points.iter().map(|&(speed, ratio)| (speed, ratio * ratio - 1.0));
                energy.push(Mark::Line(excess.collect(), Stroke(colour, dash)));
            }
            toughness.push(Mark::Line(points, Stroke(colour, dash)));
        }
        let name = format!("σ_{{o}}/σ_{{c}} = {stress_ratio}");
        legend.push((Swatch::Line(Stroke(colour, Dash::Solid)), Text::math(&name)));
    }
    let law = Stroke(BLACK, Dash::Dotted);
    energy.extend(STRESS_RATIOS.map(|stress_ratio| {
        Mark::Line(
            speeds().map(|speed| (speed, 1.5 * (stress_ratio * speed).cbrt())).collect(),
            law,
        )
    }));
    legend.extend([
        (Swatch::Line(Stroke(BLACK, Dash::Dashed)), Text::math("smooth")),
        (Swatch::Line(law), Text::math("1.5 (σ_{o}/σ_{c} × V t_{cm}/L_{coh})^{1/3}")),
    ]);
    let panel = |title: &str, y: Axis, marks: Vec<Mark>| {
        Panel::fitted(Text::math(title), Axis::log("Tip speed, V (L_{coh}/t_{cm})"), y, marks)
    };
    let panels = vec![
        panel(
            "Rough (α_{e} = 2) and smooth",
            Axis::linear("Apparent toughness, K/K_{Ic}"),
            toughness,
        ),
        panel("Rough", Axis::log("Excess energy, K^{2}/K_{Ic}^{2} − 1"), energy),
    ];
    Ok(Figure { panels, legend, ..Figure::default() })
}
