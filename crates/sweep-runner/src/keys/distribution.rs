//! A normal or lognormal input of `[sample]`.

use super::Key;
use super::declaration::Kind;
use super::setting::{Setting, TIME_LIMITS};
use crate::case::Value;
use inference::Law;
use input::names;
use input::source::InputError;
use input::tree::Node;
use input::value::{self, Bounds, canonical};
use input::words::number;
use scalings::units::Dimension;

/// Ends that leave less of a distribution than this are more likely a slip of units.
const LEAST_KEPT: f64 = 1e-3;

#[derive(Clone)]
pub struct Distribution {
    /// Its key, its dimension and its place.
    template: Setting,
    pub dimension: Option<Dimension>,
    pub is_lognormal: bool,
    /// The mean and the standard deviation; or the median, and the factor that is one deviation.
    pub centre: f64,
    pub spread: f64,
    /// Where it is cut off.
    pub ends: [Option<f64>; 2],
}

impl Distribution {
    pub const NAMES: [&str; 2] = ["normal", "lognormal"];

    /// What its centre and its spread are called.
    pub fn parameters(is_lognormal: bool) -> [&'static str; 2] {
        if is_lognormal { ["median", "factor"] } else { ["mean", "sd"] }
    }

    /// `kind` is the value of `distribution` in the table `node`.
    pub fn read(key: Key, node: &Node, kind: &Node) -> Result<Self, InputError> {
        let error = |cause: &str| node.span.error(format!("`{}`: {cause}", key.name()));
        let is_lognormal =
            value::read("distribution", kind, |text| names::find(text, &Self::NAMES))? == 1;
        let [centre_name, spread_name] = Self::parameters(is_lognormal);
        let [_, Some(centre), Some(spread), from, to] =
            node.fields(["distribution", centre_name, spread_name, "from", "to"])?
        else {
            return Err(error(&format!(
                "this distribution needs `{centre_name}` and `{spread_name}`"
            )));
        };
        let template = Setting::read(key, centre)?;
        let (Value::Number(centre, dimension), Some(bounds)) =
            (template.value.clone(), bounds(key))
        else {
            return Err(error("only a key that takes any number can have a distribution"));
        };
        let spread = value::read(spread_name, spread, |text| match dimension {
            _ if is_lognormal => value::number(text, Bounds::Positive).and_then(|factor| {
                if factor > 1.0 {
                    Ok(factor)
                } else {
                    Err("must be above 1: 1.2 means about ±20%".into())
                }
            }),
            Some(dimension) => {
                value::quantity(text, &[dimension], Bounds::Positive, &mut Vec::new())
                    .map(|sd| sd.si)
            }
            None => value::number(text, Bounds::Positive),
        })?;
        let end = |node: &Node| match Setting::read(key, node)?.value {
            Value::Number(end, own) if own == dimension => Ok(end),
            _ => Err(error(&format!("its ends and its `{centre_name}` have different dimensions"))),
        };
        let ends = [from.map(end).transpose()?, to.map(end).transpose()?];
        let distribution = Self { template, dimension, is_lognormal, centre, spread, ends };
        if is_lognormal && centre <= 0.0 {
            return Err(error("its `median` must be positive"));
        } else if distribution.law().kept() < LEAST_KEPT {
            return Err(error(
                "`from` and `to` leave almost none of the distribution: check their order and their units",
            ));
        }
        match distribution.impossible(bounds) {
            Some(cause) => Err(error(&cause)),
            None => Ok(distribution),
        }
    }

    /// Why a sample of any size could hold a value outside `bounds`, if it could.
    fn impossible(&self, bounds: Bounds) -> Option<String> {
        let (least, most) = match bounds {
            Bounds::Between(least, most) => (least, most),
            Bounds::ZeroOrMore | Bounds::Positive => (0.0, f64::MAX),
        };
        // Zero itself is impossible for some keys, and a singular case for most.
        let suggested = if least > 0.0 { least } else { 0.1 * self.centre };
        let (side, reach, bound) =
            [("from", self.value_at(0.0), suggested), ("to", self.value_at(1.0), most)]
                .into_iter()
                .find(|end| !(least..=most).contains(&end.1))?;
        let typed = |value: f64| {
            self.dimension.map_or(number(value), |dimension| {
                format!("\"{} {}\"", number(value), dimension.si_unit())
            })
        };
        Some(format!(
            "this distribution reaches {}, which is impossible: cut it off by adding {side} = {}, or another bound",
            typed(reach),
            typed(bound)
        ))
    }

    pub fn law(&self) -> Law {
        let standard = |value: f64| {
            if self.is_lognormal {
                libm::log(value / self.centre) / libm::log(self.spread)
            } else {
                (value - self.centre) / self.spread
            }
        };
        Law::Normal([
            self.ends[0].map_or(f64::NEG_INFINITY, standard),
            self.ends[1].map_or(f64::INFINITY, standard),
        ])
    }

    fn value_at(&self, share: f64) -> f64 {
        let standard = self.law().quantile(share);
        let value = if self.is_lognormal {
            self.centre * libm::pow(self.spread, standard)
        } else {
            self.centre + self.spread * standard
        };
        canonical(value).max(self.ends[0].unwrap_or(f64::MIN)).min(self.ends[1].unwrap_or(f64::MAX))
    }

    /// The value that a `share` of the distribution is below.
    pub fn at(&self, share: f64) -> Setting {
        Setting {
            value: Value::Number(self.value_at(share), self.dimension),
            ..self.template.clone()
        }
    }
}

fn bounds(key: Key) -> Option<Bounds> {
    match key.kind() {
        Kind::Number(bounds) | Kind::Quantity(_, bounds) => Some(bounds),
        Kind::Moment => Some(Bounds::Between(TIME_LIMITS.0, TIME_LIMITS.1)),
        _ => None,
    }
}
