//! Which map the page asks for.

use super::super::point::{self, Point};
use super::super::times;
use crate::Sweep;
use crate::error::bad_input;
use crate::keys::Key;
use crate::keys::ruler::Ruler;
use crate::plot::resolve;
use crate::sweep::Slice;
use anyhow::Result;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

/// An exported grid has this many values along each axis, and is halved to the page's finest cells.
const EXPORTED_COUNT: usize = 17;
const EXPORTED_DEPTH: usize = 3;

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    /// The keys that are not along an axis.
    pub slice: Point,
    pub axes: [Span; 2],
    pub column: String,
    /// With none, the column is the summary's.
    pub time: Option<f64>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct Span {
    pub key: String,
    pub from: f64,
    pub to: f64,
    pub unit: String,
    pub is_log: bool,
}

impl Question {
    /// A sweep file whose refinement is this map.
    pub fn as_sweep(&self) -> Result<Json> {
        let (sweep, _) = self.slice()?;
        let mut file = self.slice.file("grid")?;
        for axis in &self.axes {
            let [from, to] = axis.ends().map(|end| point::typed(&end));
            let spacing = if axis.is_log { "log" } else { "linear" };
            file["grid"][&axis.key] =
                json!({ "from": from, "to": to, "count": EXPORTED_COUNT, "spacing": spacing });
        }
        file["refine"] = json!({ "quantity": self.column, "depth": EXPORTED_DEPTH });
        if let Some(time) = self.time {
            let moment = times::moment(&sweep.cases[0], time);
            file["refine"]["time"] = moment.to_json();
            file["output"] = json!({ "profiles_at": [moment.to_json()] });
        }
        Ok(file)
    }

    /// A sweep of some case of the map, which can make the others; and the grid to start from.
    pub fn slice(&self) -> Result<(Sweep, Slice)> {
        let axes = vec![self.axes[0].ruler()?, self.axes[1].ruler()?];
        if axes[0].key() == axes[1].key() {
            return Err(bad_input!("the two axes are the same key"));
        }
        let sweep_at = |place: [f64; 2]| {
            let along = [axes[0].at(place[0]), axes[1].at(place[1])];
            let mut point = self.slice.clone();
            point.0.extend(Point::of_settings(&along).0);
            point.sweep()
        };
        let corners = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]];
        let sweep = sweep_at([0.5; 2])
            .or_else(|error| corners.into_iter().find_map(|at| sweep_at(at).ok()).ok_or(error))?;
        let mut fixed = sweep.settings().next().unwrap_or_default();
        fixed.retain(|own| axes.iter().all(|axis| axis.key() != own.key));
        Ok((sweep, resolve::lattice(&Slice { axes, fixed }, &[None; 2], true)?))
    }
}

impl Span {
    fn ends(&self) -> [String; 2] {
        [self.from, self.to].map(|end| point::written(end, 12, &self.unit))
    }

    fn ruler(&self) -> Result<Ruler> {
        let key = Key::named(&self.key).ok_or_else(|| bad_input!("an axis is not a key"))?;
        resolve::ruler_between(key, self.ends(), self.is_log)
    }
}
