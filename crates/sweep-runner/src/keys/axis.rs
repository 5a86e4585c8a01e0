//! The values that a key takes in `[grid]` or `[sample]`. All arithmetic is `libm`'s, which
//! gives the same bits, and so the same cases, on every machine.

use super::declaration::Kind;
use super::distribution::{Distribution, Family};
use crate::case::Value;
use crate::keys::Key;
use crate::keys::setting::{Aside, Setting};
use inference::Law;
use input::names;
use input::source::{InputError, Span};
use input::tree::{Node, Shape};
use input::value::Bounds;
use input::value::{self, canonical};
use scalings::units::Dimension;
use std::sync::Arc;

pub const MAX_CASES: usize = 2_000_000;

#[derive(Clone)]
pub enum Axis {
    Values(Vec<Setting>),
    /// That many evenly spaced values, both ends included.
    Steps(Range, usize),
    /// One dimension of the Sobol sequence.
    Sampled(Range),
    /// The same, through a distribution.
    Drawn(Distribution),
}

#[derive(Clone)]
pub struct Range {
    pub key: Key,
    pub from: f64,
    pub to: f64,
    pub dimension: Option<Dimension>,
    pub logarithmic: bool,
    span: Span,
    aside: Option<Arc<Aside>>,
}

impl Axis {
    /// Reads a value, a list or a range. A range with no count is allowed only if `sampled`.
    pub fn read(key: Key, node: &Node, sampled: bool) -> Result<Self, InputError> {
        let Shape::Table(entries) = &node.shape else {
            let values: Vec<Setting> = node
                .items()
                .iter()
                .map(|item| Setting::read(key, item))
                .collect::<Result<_, _>>()?;
            return if values.is_empty() {
                Err(node.span.error(format!("`{}` is an empty list", key.name())))
            } else {
                Ok(Self::Values(values))
            };
        };
        let error = |cause: &str| node.span.error(format!("`{}`: {cause}", key.name()));
        match entries.iter().find(|entry| names::normalise(&entry.name) == "distribution") {
            Some(_) if !sampled => return Err(error("a distribution belongs in [sample]")),
            Some(kind) => {
                if let Some(drawn) = Distribution::read(key, node, &kind.node)? {
                    return Ok(Self::Drawn(drawn));
                }
            }
            None => {}
        }
        let [Some(from), Some(to), count, spacing, step, _] =
            node.fields(["from", "to", "count", "spacing", "step", "distribution"])?
        else {
            return Err(error("a range needs `from` and `to`"));
        };
        let (from, to) = (Setting::read(key, from)?, Setting::read(key, to)?);
        let aside = from.aside.or(to.aside);
        let (Value::Number(from, dimension), Value::Number(to, other)) = (from.value, to.value)
        else {
            return Err(error("only numbers can be a range; use a list"));
        };
        let spacing = spacing
            .map(|node| value::read("spacing", node, |text| names::find(text, &["linear", "log"])));
        let mut range = Range {
            key,
            from,
            to,
            dimension,
            logarithmic: spacing.transpose()? == Some(1),
            span: node.span,
            aside,
        };
        let count = count
            .map(|node| value::read("count", node, |text| value::count(text, 1, MAX_CASES)))
            .transpose()?;
        match count {
            _ if dimension != other => {
                Err(error("the two ends of the range have different dimensions"))
            }
            _ if from > to => Err(error("the range runs backward: `from` is above `to`")),
            _ if range.logarithmic && from == 0.0 => Err(error("a log range cannot start at 0")),
            _ if step.is_some() && (count.is_some() || range.logarithmic) => {
                Err(error("a `step` is for a linear range with no `count`"))
            }
            None if let Some(step) = step => {
                let count = range.end_on_step(step)?;
                Ok(Self::Steps(range, count))
            }
            Some(1) if from < to => {
                Err(error("a count of 1 cannot include both ends of the range"))
            }
            Some(count) => Ok(Self::Steps(range, count)),
            None if sampled => Ok(Self::Sampled(range)),
            None => Err(error("the range needs a `count` or a `step`")),
        }
    }

    pub fn is_logarithmic(&self) -> bool {
        match self {
            Self::Values(_) => false,
            Self::Steps(range, _) | Self::Sampled(range) => range.logarithmic,
            Self::Drawn(distribution) => matches!(distribution.family, Family::Lognormal { .. }),
        }
    }

    /// `None` unless it is sampled.
    pub fn law(&self) -> Option<Law> {
        match self {
            Self::Sampled(_) => Some(Law::Uniform),
            Self::Drawn(distribution) => Some(distribution.law()),
            _ => None,
        }
    }

    /// The value that a `share` of a sampled axis is below.
    pub fn draw(&self, share: f64) -> Option<Setting> {
        match self {
            Self::Sampled(range) => Some(range.at(share)),
            Self::Drawn(distribution) => Some(distribution.at(share)),
            _ => None,
        }
    }

    /// The share of a sampled axis that is below a value. `None` if that is outside it.
    pub fn share_of(&self, setting: &Setting) -> Option<f64> {
        let value = setting.number()?;
        let (standard, dimension) = match self {
            Self::Sampled(range) => (range.fraction_of(value), range.dimension),
            Self::Drawn(distribution) => (distribution.standard(value), distribution.dimension),
            _ => return None,
        };
        self.law()?.share_below(standard).filter(|_| setting.dimension() == dimension)
    }

    /// By how much this axis multiplies the number of cases.
    pub fn multiplicity(&self) -> usize {
        match self {
            Self::Values(values) => values.len(),
            Self::Steps(_, count) => *count,
            Self::Sampled(_) | Self::Drawn(_) => 1,
        }
    }

    /// The values to combine with those of other axes. `None` for a sampled axis.
    pub fn values(&self) -> Option<Vec<Setting>> {
        match self {
            Self::Values(values) => Some(values.clone()),
            Self::Steps(range, count) => {
                Some((0..*count).map(|k| range.at(k as f64 / (count - 1).max(1) as f64)).collect())
            }
            Self::Sampled(_) | Self::Drawn(_) => None,
        }
    }
}

impl Range {
    /// `None` unless both are numbers, of one dimension.
    pub fn between(from: &Setting, to: &Setting, logarithmic: bool) -> Option<Self> {
        let Setting { key, value, span, aside } = from.clone();
        match (value, &to.value) {
            (Value::Number(from, dimension), &Value::Number(to, other)) if dimension == other => {
                Some(Self { key, from, to, dimension, logarithmic, span, aside })
            }
            _ => None,
        }
    }

    /// Moves `to` down onto the last whole step, and returns the count of values.
    fn end_on_step(&mut self, node: &Node) -> Result<usize, InputError> {
        let read = |text: &str| match self.dimension {
            Some(dimension) => {
                value::quantity(text, &[dimension], Bounds::Positive, &mut Vec::new())
                    .map(|step| step.si)
            }
            None => value::number(text, Bounds::Positive),
        };
        let step = value::read("step", node, read)?;
        let steps = ((self.to - self.from) / step + 1e-9).floor();
        if steps >= MAX_CASES as f64 {
            return Err(node
                .span
                .error(format!("`step`: it gives more values than the limit of {MAX_CASES}")));
        }
        self.to = canonical(self.from + steps * step);
        Ok(steps as usize + 1)
    }

    /// The value a `fraction` of the way along.
    pub fn value_at(&self, fraction: f64) -> f64 {
        let value = if self.logarithmic {
            self.from * libm::pow(self.to / self.from, fraction)
        } else {
            self.from * (1.0 - fraction) + self.to * fraction
        };
        if matches!(self.key.kind(), Kind::Count(..)) { value.round() } else { canonical(value) }
    }

    /// How far along a `value` is. A range of one value has it in the middle.
    fn fraction_of(&self, value: f64) -> f64 {
        if self.from == self.to && value == self.from {
            0.5
        } else if self.logarithmic {
            libm::log(value / self.from) / libm::log(self.to / self.from)
        } else {
            (value - self.from) / (self.to - self.from)
        }
    }

    pub fn at(&self, fraction: f64) -> Setting {
        Setting {
            key: self.key,
            value: Value::Number(self.value_at(fraction), self.dimension),
            span: self.span,
            aside: self.aside.clone(),
        }
    }
}
