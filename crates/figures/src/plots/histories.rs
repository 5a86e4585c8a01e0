//! Quantities against time.

use super::selection::{DrawnCase, Selection};
use super::study::Study;
use crate::Label;
use crate::chart::colour::{BLACK, GREY};
use crate::chart::{Dash, Figure, Mark, Panel, Point, Shape, Stroke, Swatch, Text, extremes};
use crate::table::Table;

pub const REFERENCE: Stroke = Stroke(GREY, Dash::Hairline);
/// `ℓ_coh/L_coh` under small-scale yielding, for linear softening.
const SMALL_SCALE_ZONE: f64 = 0.3656;
/// Curves start this long before the panel's first nucleation. Earlier, they run off to values
/// that would flatten everything else.
const LEAD: f64 = 20.0;
/// The same for a ratio to LHFM, in which a few percent matter.
const RATIO_LEAD: f64 = 2.0;
/// A point source starts at infinite pressure, so a test in SI is drawn from this share of its end.
pub const FIRST_SHARE: f64 = 0.01;

/// The rows of some cases.
pub struct Histories<'a> {
    pub study: &'a Study<'a>,
    pub selection: &'a Selection,
    pub rows: &'a Table,
    /// The same columns, with the one row at which each case nucleates.
    pub nucleations: &'a Table,
    /// Whether the rows include each breakdown and change of rate. A whole test cannot be drawn without.
    pub shows_events: bool,
}

#[derive(Clone, Copy)]
enum Quantity<'a> {
    Column(&'a str),
    /// Its words, its symbol, and its value in a row.
    Derived(&'static str, &'static str, fn(&Table, usize) -> f64),
}

#[derive(Clone, Copy)]
enum Reference {
    None,
    /// The history's ratio to the zero-lag solution, if any, and the summary's value of that
    /// solution, which serves if it is self-similar.
    Lhfm(&'static str, &'static str),
    Level(f64, &'static str),
}

/// One figure's quantity, and how it is drawn.
struct View<'a> {
    quantity: Quantity<'a>,
    reference: Reference,
    /// Whether its axis turns logarithmic when the values span more than a factor of four.
    may_be_log: bool,
    /// The history's column of times.
    clock: &'static str,
    /// The times to show, if the user chose them.
    window: Option<[f64; 2]>,
}

/// Each figure that is drawn unasked: its name, and the first three fields of its [`View`].
#[rustfmt::skip]
const USUAL: [(&str, Quantity, Reference, bool); 13] = {
    use Quantity::{Column, Derived};
    [
        ("efficiency", Column("efficiency"), Reference::None, false),
        ("length", Column("length_over_lm"), Reference::Lhfm("length_over_lhfm", "lhfm_length_over_lm"), true),
        ("inlet-width", Column("inlet_width_over_wm"), Reference::Lhfm("inlet_width_over_lhfm", "lhfm_inlet_width_over_wm"), true),
        ("inlet-pressure", Column("inlet_net_pressure_over_pm"),
            Reference::Lhfm("inlet_net_pressure_over_lhfm", "lhfm_inlet_net_pressure_over_pm"), true),
        ("fluid-fraction", Column("fluid_fraction"), Reference::None, false),
        ("non-cohesive-fraction",
            Derived("Non-cohesive fraction", "1 − ℓ_{coh}/ℓ", |h, r| 1.0 - h.number("cohesive_length", r) / h.number("length", r)),
            Reference::None, false),
        ("cohesive-length", Column("cohesive_length"), Reference::Level(SMALL_SCALE_ZONE, "small-scale yielding, linear law"), false),
        ("apparent-energy", Column("apparent_energy_ratio"), Reference::Level(1.0, "G_{c}"), false),
        ("lag-over-cohesive-length",
            Derived("Lag over cohesive length", "(ℓ − ℓ_{f})/ℓ_{coh}", |h, r| h.number("lag", r) / h.number("cohesive_length", r)),
            Reference::Level(1.0, "fluid front at the end of the cohesive zone"), true),
        ("dissipation-ratio", Column("dissipation_ratio"), Reference::Lhfm("", "lhfm_dissipation_ratio"), true),
        ("length-si", Column("length_m"), Reference::None, true),
        ("inlet-width-si", Column("inlet_width_m"), Reference::None, true),
        ("inlet-pressure-si", Column("inlet_net_pressure_pa"), Reference::None, true),
    ]
};

impl Histories<'_> {
    /// Each figure that suits the cases, with its name.
    pub fn usual(&self) -> Vec<(String, Figure)> {
        let loses_fluid = (0..self.rows.rows).any(|row| self.rows.number("efficiency", row) < 0.99);
        let draw =
            |&(name, quantity, reference, may_be_log): &(&str, Quantity, Reference, bool)| {
                let clock = if name.ends_with("-si") { "time_s" } else { self.clock() };
                let view = View { quantity, reference, may_be_log, clock, window: None };
                Some((name.to_owned(), self.figure(&view)?))
            };
        USUAL[usize::from(!loses_fluid)..].iter().filter_map(draw).collect()
    }

    /// Of any `column`, over the times in `window` if that is given. `None` if no case has a value.
    pub fn of_column(&self, column: &str, window: Option<[f64; 2]>) -> Option<Figure> {
        let neutral = self.study.summary.label(column).neutral;
        self.figure(&View {
            quantity: Quantity::Column(column),
            reference: neutral.map_or(Reference::None, |level| Reference::Level(level, "LHFM")),
            may_be_log: neutral.is_none(),
            clock: self.clock(),
            window,
        })
    }

    /// The column of times that suits the cases.
    pub fn clock(&self) -> &'static str {
        let history = self.rows;
        let everywhere =
            |column| (0..history.rows).all(|row| history.number(column, row).is_finite());
        let has_stages = (0..history.rows).any(|row| history.number("stage", row).is_finite());
        if self.study.is_physical {
            "time_s"
        } else if !has_stages && everywhere("time_over_tom") {
            "time_over_tom"
        } else if !everywhere("time") && everywhere("time_s") {
            "time_s"
        } else {
            "time"
        }
    }

    fn figure(&self, view: &View) -> Option<Figure> {
        let panel = |(title, cases): &(Text, Vec<DrawnCase>)| Panel {
            title: title.clone(),
            ..self.panel(cases, view)
        };
        let panels: Vec<Panel> = self.selection.panels.iter().map(panel).collect();
        let mut keys = Vec::new();
        if panels.iter().flat_map(|panel| &panel.marks).any(|mark| matches!(mark, Mark::Marker(..)))
        {
            keys.push((Swatch::Marker(Shape::Ring, BLACK), Text::math("nucleation")));
        }
        match view.reference {
            Reference::None => {}
            Reference::Lhfm(..) => keys.push((Swatch::Line(REFERENCE), Text::math("LHFM, no lag"))),
            Reference::Level(_, name) => keys.push((Swatch::Line(REFERENCE), Text::math(name))),
        }
        self.selection.figure(panels, keys)
    }

    fn panel(&self, cases: &[DrawnCase], view: &View) -> Panel {
        let summary = self.study.summary;
        let label = view.quantity.label(summary);
        let nucleations = cases.iter().filter_map(|case| self.nucleation(case, view));
        let first = nucleations.map(|point| point.0).fold(f64::NAN, f64::min);
        let lead = first / if label.neutral.is_some() { RATIO_LEAD } else { LEAD };
        let mut levels = Vec::new();
        let mut lines = Vec::new();
        let mut rings = Vec::new();
        for case in cases {
            let value = |row: usize| view.quantity.value(self.rows, row);
            let mut points = self.curve(case, view, lead, &value);
            if let Some(event) = self.nucleation(case, view)
                && let Some(next @ 1..) = points.iter().position(|point| point.0 > event.0)
            {
                // A chord between two rows would cut off the cusp.
                points.insert(next, event);
                rings.push(Mark::Marker(event, Shape::Ring, case.stroke.0));
            }
            let is_self_similar = summary.number("lhfm_dissipation_ratio", case.row).is_finite();
            match view.reference {
                Reference::None => {}
                Reference::Lhfm(_, column) if is_self_similar => {
                    levels.push(summary.number(column, case.row))
                }
                Reference::Lhfm(ratio, _) => {
                    let of_lhfm = |row: usize| value(row) / self.rows.number(ratio, row);
                    lines.insert(0, (self.curve(case, view, lead, &of_lhfm), REFERENCE));
                }
                Reference::Level(level, _) => levels.push(level),
            }
            lines.push((points, case.stroke));
        }
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        let is_shown =
            |point: &&Point| view.window.is_none_or(|[from, to]| (from..=to).contains(&point.0));
        let shown = lines.iter().flat_map(|line| &line.0).filter(is_shown);
        let values: Vec<f64> = shown.map(|point| point.1).chain(levels.iter().copied()).collect();
        let [low, high] = extremes(values.iter().copied());
        if view.window.is_none() {
            drop_flat_tails(&mut lines, high - low);
        }
        let is_log = view.may_be_log && low > 0.0 && high > 4.0 * low;
        let y = label.axis(is_log, high.abs().max(low.abs())).fitted(values, 0.05);
        let is_cyclic = cases.iter().all(|case| !summary.text("pump", case.row).is_empty());
        let is_brief = view.window.is_some_and(|[from, to]| to < 10.0 * from);
        let times = lines.iter().flat_map(|line| &line.0).map(|point| point.0);
        let x = summary.label(view.clock).axis(!is_cyclic && !is_brief, 1.0).fitted(times, 0.0);
        let levels = levels.into_iter().map(|level| Mark::Level(level, REFERENCE));
        let lines = lines.into_iter().map(|(points, stroke)| Mark::Line(points, stroke));
        Panel { title: Text::default(), x, y, marks: levels.chain(lines).chain(rings).collect() }
    }

    /// The points of a case's rows that are worth drawing. `lead` is the earliest time that any are.
    fn curve(
        &self,
        case: &DrawnCase,
        view: &View,
        lead: f64,
        value: &dyn Fn(usize) -> f64,
    ) -> Vec<Point> {
        let summary = self.study.summary;
        let rows = self.rows.rows_of(summary.text("case_id", case.row));
        let points = rows.map(|row| (self.rows.number(view.clock, row), value(row)));
        let mut points: Vec<Point> =
            points.filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        let end = points.last().map_or(0.0, |last| last.0);
        let is_in_si = ["m", "Pa"].contains(&&*view.quantity.label(summary).unit);
        let start = if is_in_si && self.study.has_point_source(case.row) {
            FIRST_SHARE * end
        } else if end > 10.0 * lead {
            lead
        } else {
            0.0
        };
        points.retain(|point| point.0 >= start || view.window.is_some());
        points
    }

    fn nucleation(&self, case: &DrawnCase, view: &View) -> Option<Point> {
        let row = self.nucleations.rows_of(self.study.summary.text("case_id", case.row)).next()?;
        let point =
            (self.nucleations.number(view.clock, row), view.quantity.value(self.nucleations, row));
        (point.0.is_finite() && point.1.is_finite()).then_some(point)
    }
}

impl Quantity<'_> {
    fn value(self, history: &Table, row: usize) -> f64 {
        match self {
            Self::Column(column) => history.number(column, row),
            Self::Derived(_, _, value) => value(history, row),
        }
    }

    fn label(self, summary: &Table) -> Label {
        match self {
            Self::Column(column) => summary.label(column),
            Self::Derived(words, symbol, _) => {
                Label { words: words.into(), symbol: symbol.into(), ..Label::default() }
            }
        }
    }
}

/// Ends the curves a decade after the last of them has settled, to a thousandth of `span`.
fn drop_flat_tails(lines: &mut [(Vec<Point>, Stroke)], span: f64) {
    let unsettled = |points: &[Point]| {
        points
            .iter()
            .rfind(|point| (point.1 - points[points.len() - 1].1).abs() > 1e-3 * span)
            .map(|point| point.0)
    };
    let settled =
        lines.iter().filter_map(|line| unsettled(&line.0)).reduce(f64::max).filter(|_| span > 1e-6);
    for (points, _) in lines {
        let beyond =
            points.iter().position(|point| settled.is_some_and(|time| point.0 > 10.0 * time));
        points.truncate(beyond.map_or(usize::MAX, |index| index + 1));
    }
}
