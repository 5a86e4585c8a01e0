//! An input of `[sample]` that has a normal, lognormal or triangular distribution.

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
    pub family: Family,
    /// Where it is cut off. A triangle has both.
    pub ends: [Option<f64>; 2],
}

#[derive(Clone, Copy)]
pub enum Family {
    Normal {
        mean: f64,
        sd: f64,
    },
    /// `factor` is one standard deviation of the logarithm.
    Lognormal {
        median: f64,
        factor: f64,
    },
    Triangular {
        mode: f64,
    },
}

/// The table of one distribution.
struct Reader<'a> {
    key: Key,
    node: &'a Node,
}

impl Family {
    pub fn name(self) -> &'static str {
        match self {
            Self::Normal { .. } => "normal",
            Self::Lognormal { .. } => "lognormal",
            Self::Triangular { .. } => "triangular",
        }
    }
}

impl Distribution {
    /// `kind` is the value of `distribution` in the table `node`. `None` for a uniform one, which is a plain range.
    pub fn read(key: Key, node: &Node, kind: &Node) -> Result<Option<Self>, InputError> {
        let reader = Reader { key, node };
        let Some(bounds) = bounds(key) else {
            return Err(reader.error("only a key that takes any number can have a distribution"));
        };
        let names = ["normal", "lognormal", "triangular", "uniform"];
        let distribution =
            match names[value::read("distribution", kind, |text| names::find(text, &names))?] {
                "normal" => reader.normal()?,
                "lognormal" => reader.lognormal()?,
                "triangular" => reader.triangular()?,
                _ => return Ok(None),
            };
        if distribution.law().kept() < LEAST_KEPT {
            return Err(reader.error(
                "`from` and `to` leave almost none of the distribution: check their order and their units",
            ));
        }
        match distribution.impossible(bounds) {
            Some(cause) => Err(reader.error(&cause)),
            None => Ok(Some(distribution)),
        }
    }

    /// Why a sample of any size could hold a value outside `bounds`, if it could.
    fn impossible(&self, bounds: Bounds) -> Option<String> {
        let (least, most) = match bounds {
            Bounds::Between(least, most) => (least, most),
            Bounds::ZeroOrMore | Bounds::Positive => (0.0, f64::MAX),
        };
        // Zero itself is impossible for some keys, and a singular case for most.
        let suggested = if least > 0.0 { least } else { 0.1 * self.value_of(0.0) };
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
        match self.family {
            Family::Triangular { mode } => Law::Triangular(self.standard(mode)),
            _ => Law::Normal([
                self.ends[0].map_or(f64::NEG_INFINITY, |end| self.standard(end)),
                self.ends[1].map_or(f64::INFINITY, |end| self.standard(end)),
            ]),
        }
    }

    /// A `value` in the standard form of its law.
    pub fn standard(&self, value: f64) -> f64 {
        let [from, to] = self.ends.map(Option::unwrap_or_default);
        match self.family {
            Family::Normal { mean, sd } => (value - mean) / sd,
            Family::Lognormal { median, factor } => libm::log(value / median) / libm::log(factor),
            Family::Triangular { .. } => (value - from) / (to - from),
        }
    }

    fn value_of(&self, standard: f64) -> f64 {
        let [from, to] = self.ends.map(Option::unwrap_or_default);
        match self.family {
            Family::Normal { mean, sd } => mean + sd * standard,
            Family::Lognormal { median, factor } => median * libm::pow(factor, standard),
            Family::Triangular { .. } => from + (to - from) * standard,
        }
    }

    fn value_at(&self, share: f64) -> f64 {
        let value = canonical(self.value_of(self.law().quantile(share)));
        value.max(self.ends[0].unwrap_or(f64::MIN)).min(self.ends[1].unwrap_or(f64::MAX))
    }

    /// The value that a `share` of the distribution is below.
    pub fn at(&self, share: f64) -> Setting {
        Setting {
            value: Value::Number(self.value_at(share), self.dimension),
            ..self.template.clone()
        }
    }
}

impl Reader<'_> {
    fn normal(&self) -> Result<Distribution, InputError> {
        let [_, Some(mean), Some(sd), from, to] =
            self.node.fields(["distribution", "mean", "sd", "from", "to"])?
        else {
            return Err(self.error("this distribution needs `mean` and `sd`"));
        };
        let mean = Setting::read(self.key, mean)?;
        let family = Family::Normal { mean: self.number(&mean)?, sd: deviation(sd, &mean)? };
        self.between(mean, family, [from, to])
    }

    fn lognormal(&self) -> Result<Distribution, InputError> {
        let [_, median, factor, mean, sd, from, to] =
            self.node.fields(["distribution", "median", "factor", "mean", "sd", "from", "to"])?;
        let (centre, median, factor) = match [median, factor, mean, sd] {
            [Some(median), Some(factor), None, None] => {
                let centre = Setting::read(self.key, median)?;
                let median = self.number(&centre)?;
                (centre, median, value::read("factor", factor, read_factor)?)
            }
            [None, None, Some(mean), Some(sd)] => {
                // The logarithm has the variance ln(1 + (sd/mean)²), and mean = median · exp(half of that).
                let centre = Setting::read(self.key, mean)?;
                let mean = self.number(&centre)?;
                let variation = deviation(sd, &centre)? / mean;
                let variance = libm::log1p(variation * variation);
                let median = canonical(mean * libm::exp(-0.5 * variance));
                (centre, median, canonical(libm::exp(variance.sqrt())))
            }
            _ => {
                return Err(self.error(
                    "this distribution needs `median` and `factor`, or else `mean` and `sd`",
                ));
            }
        };
        if median <= 0.0 {
            return Err(self.error("its `median` or `mean` must be positive"));
        } else if factor <= 1.0 {
            return Err(self.error("its `sd` is too small to tell from zero: give a single value"));
        }
        self.between(centre, Family::Lognormal { median, factor }, [from, to])
    }

    fn triangular(&self) -> Result<Distribution, InputError> {
        let [_, Some(from), Some(mode), Some(to)] =
            self.node.fields(["distribution", "from", "mode", "to"])?
        else {
            return Err(self.error("this distribution needs `from`, `mode` and `to`"));
        };
        let centre = Setting::read(self.key, mode)?;
        let mode = self.number(&centre)?;
        let triangle = self.between(centre, Family::Triangular { mode }, [Some(from), Some(to)])?;
        let [from, to] = triangle.ends.map(Option::unwrap_or_default);
        if from < to && (from..=to).contains(&mode) {
            Ok(triangle)
        } else {
            Err(self.error("`from` must be below `to`, with `mode` between them"))
        }
    }

    fn between(
        &self,
        template: Setting,
        family: Family,
        [from, to]: [Option<&Node>; 2],
    ) -> Result<Distribution, InputError> {
        let dimension = template.dimension();
        let end = |node: &Node| match Setting::read(self.key, node)?.value {
            Value::Number(end, own) if own == dimension => Ok(end),
            _ => Err(self.error("its ends and its centre have different dimensions")),
        };
        let ends = [from.map(end).transpose()?, to.map(end).transpose()?];
        Ok(Distribution { template, dimension, family, ends })
    }

    fn number(&self, setting: &Setting) -> Result<f64, InputError> {
        setting.number().ok_or_else(|| self.error("expected a number"))
    }

    fn error(&self, cause: &str) -> InputError {
        self.node.span.error(format!("`{}`: {cause}", self.key.name()))
    }
}

/// The `sd` of a distribution that has this `centre`.
fn deviation(sd: &Node, centre: &Setting) -> Result<f64, InputError> {
    value::read("sd", sd, |text| match centre.dimension() {
        Some(dimension) => {
            value::quantity(text, &[dimension], Bounds::Positive, &mut Vec::new()).map(|sd| sd.si)
        }
        None => value::number(text, Bounds::Positive),
    })
}

fn read_factor(text: &str) -> Result<f64, String> {
    let factor = value::number(text, Bounds::Positive)?;
    if factor > 1.0 { Ok(factor) } else { Err("must be above 1: 1.2 means about ±20%".into()) }
}

fn bounds(key: Key) -> Option<Bounds> {
    match key.kind() {
        Kind::Number(bounds) | Kind::Quantity(_, bounds) => Some(bounds),
        Kind::Moment => Some(Bounds::Between(TIME_LIMITS.0, TIME_LIMITS.1)),
        _ => None,
    }
}
