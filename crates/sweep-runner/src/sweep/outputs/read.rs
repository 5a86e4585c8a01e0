//! Reading `[time]` and `[output]`.

use super::{DEFAULT_END, DEFAULT_PER_DECADE, DEFAULT_START, MAX_TIMES, Outputs, Spacing};
use crate::keys::setting::Moment;
use input::names;
use input::source::InputError;
use input::tree::Node;
use input::value;

pub const TIME_KEYS: [&str; 7] = ["start", "end", "per_decade", "at", "spacing", "step", "points"];
pub const OUTPUT_KEYS: [&str; 2] = ["history", "profiles_at"];
const MAX_PROFILES: usize = 1000;
const DEFAULT_POINTS: usize = 200;

impl Outputs {
    pub fn read(
        time: Option<&Node>,
        output: Option<&Node>,
        warnings: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let mut outputs = Self::default();
        if let Some(time) = time {
            outputs.read_times(time, warnings)?;
        }
        let [history, profiles] =
            output.map_or(Ok([None; 2]), |output| output.fields(OUTPUT_KEYS))?;
        if let Some(history) = history {
            outputs.history = value::read("history", history, value::flag)?;
        }
        if let Some(profiles) = profiles {
            (outputs.profile_times, outputs.spans[1]) =
                (time_list("profiles_at", profiles, MAX_PROFILES, warnings)?, profiles.span);
        }
        if !outputs.has_units()
            && matches!(outputs.spacing, Spacing::Listed(_) | Spacing::PerDecade(_))
        {
            outputs.shared =
                Some(outputs.times(outputs.start.scaled(1.0), outputs.end.scaled(1.0), 1.0));
        }
        Ok(outputs)
    }

    fn read_times(&mut self, time: &Node, warnings: &mut Vec<String>) -> Result<(), InputError> {
        let [start, end, per_decade, at, spacing, step, points] = time.fields(TIME_KEYS)?;
        self.spans[0] = time.span;
        let ladder_key = end.or(start).or(per_decade).or(spacing).or(step).or(points);
        if let Some(at) = at {
            let times = time_list("at", at, MAX_TIMES, warnings)?;
            if let Some(other) = ladder_key {
                return Err(other.span.error(
                    "`at` lists the times, so `start`, `end` and a spacing cannot be given too",
                ));
            }
            let (&first, &last) = times
                .first()
                .zip(times.last())
                .ok_or_else(|| at.span.error("`at` is an empty list"))?;
            (self.start, self.end, self.spacing) = (first, last, Spacing::Listed(times));
            return Ok(());
        }
        let named = spacing
            .map(|node| value::read("spacing", node, |text| names::find(text, &["log", "linear"])))
            .transpose()?;
        let is_linear = named.map_or(step.or(points).is_some(), |index| index == 1);
        if let Some(extra) =
            if is_linear { per_decade.or(step.and(points)) } else { step.or(points) }
        {
            return Err(extra.span.error(
                "a log spacing takes `per_decade`, and a linear one either `step` or `points`",
            ));
        }
        let count = |name: &str, node: Option<&Node>, default: usize| {
            node.map_or(Ok(default), |node| {
                value::read(name, node, |text| value::count(text, 1, MAX_TIMES))
            })
        };
        let mut moment = |name: &str, node: &Node, may_be_zero: bool| {
            value::read(name, node, |text| Moment::parse(text, may_be_zero, warnings))
        };
        self.spacing = match step {
            Some(step) => Spacing::Step(moment("step", step, false)?),
            None if is_linear => Spacing::Points(count("points", points, DEFAULT_POINTS)?),
            None => Spacing::PerDecade(count("per_decade", per_decade, DEFAULT_PER_DECADE)?),
        };
        let default_start = if is_linear { Moment::Scaled(0.0) } else { DEFAULT_START };
        self.start = start.map_or(Ok(default_start), |node| moment("start", node, is_linear))?;
        self.end = end.map_or(Ok(DEFAULT_END), |node| moment("end", node, false))?;
        if let (Moment::Scaled(first), Moment::Scaled(last))
        | (Moment::Seconds(first), Moment::Seconds(last)) = (self.start, self.end)
        {
            if last < first {
                return Err(ladder_key.unwrap_or(time).span.error(format!(
                    "the times run backward: `end`, {last:e}, is before `start`, {first:e}"
                )));
            }
            if !is_linear && self.count(first, last, 1.0) > MAX_TIMES {
                return Err(per_decade.unwrap_or(time).span.error(format!(
                    "more output times than the limit of {MAX_TIMES}: lower `per_decade`"
                )));
            }
        }
        Ok(())
    }
}

fn time_list(
    name: &str,
    node: &Node,
    limit: usize,
    warnings: &mut Vec<String>,
) -> Result<Vec<Moment>, InputError> {
    if node.items().len() > limit {
        return Err(node.span.error(format!("`{name}` has more times than the limit of {limit}")));
    }
    let read = |item: &Node| value::read(name, item, |text| Moment::parse(text, false, warnings));
    let mut times: Vec<Moment> = node.items().iter().map(read).collect::<Result<_, _>>()?;
    if times
        .windows(2)
        .any(|pair| std::mem::discriminant(&pair[0]) != std::mem::discriminant(&pair[1]))
    {
        return Err(node.span.error(format!("`{name}` mixes times with and without a unit")));
    }
    times.sort_by(|a, b| a.scaled(1.0).total_cmp(&b.scaled(1.0)));
    times.dedup();
    Ok(times)
}
