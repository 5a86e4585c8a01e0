//! What one map is to show, and what it is called.

use super::super::resolve;
use crate::keys::setting::Moment;
use crate::lookup::Twin;
use figures::Label;
use figures::chart::number;
use figures::endings::is_final_value;
use figures::plots::Study;
use figures::plots::map::Subject;

pub struct MapRequest {
    /// Of its files.
    pub name: String,
    /// Of the summary; or of the history, if there are `times`.
    pub column: String,
    pub times: Vec<Moment>,
    pub twin: Option<Twin>,
    /// By default, those that suit the colour bar.
    pub levels: Vec<f64>,
    /// Of the study's axes, in the units of their columns.
    pub ranges: [Option<[f64; 2]>; 2],
    pub colour_range: Option<[f64; 2]>,
    /// If it was not asked for, about how many seconds of one core it may take.
    pub seconds: Option<f64>,
    /// Whether the sweep's `[refine]` has the same quantity and time.
    pub is_of_a_refinement: bool,
}

impl MapRequest {
    pub fn new(column: &str, times: Vec<Moment>, twin: Option<Twin>) -> Self {
        let mut name = format!("map_{column}{}", if times.is_empty() { "" } else { "_at" });
        for time in &times {
            name += &format!("_{:e}{}", time.scaled(1.0), time.in_seconds().map_or("", |_| "s"));
        }
        if let Some(Twin { column, value, .. }) = &twin {
            let is_unsafe = |c: char| !c.is_ascii_alphanumeric() && !".-".contains(c);
            name += &format!("_over_{column}_{}", value.replace(is_unsafe, "-"));
        }
        let column = column.into();
        Self {
            name,
            column,
            times,
            twin,
            levels: Vec::new(),
            ranges: [None; 2],
            colour_range: None,
            seconds: None,
            is_of_a_refinement: false,
        }
    }

    /// Whether the user asked for it, and not a plain plot.
    pub fn is_asked(&self) -> bool {
        self.seconds.is_none()
    }

    pub fn label(&self, study: &Study) -> Label {
        let own = study.summary.label(&self.column);
        let Some(twin) = &self.twin else { return own };
        let words = format!("{}: change from {}", own.words, twin.words);
        Label { words, symbol: String::new(), unit: "1".into(), neutral: Some(1.0) }
    }

    /// With these `levels`, which may be more than its own.
    pub fn subject(&self, study: &Study, levels: Vec<f64>) -> Subject {
        let Self { column, times, .. } = self;
        let when = |time: &Moment| {
            let unit = time.in_seconds().map_or("t_{cm}", |_| "s");
            format!("t = {} {unit}", number(time.scaled(1.0), 9))
        };
        let mut times: Vec<String> = times.iter().map(when).collect();
        if is_final_value(column) && study.count_cut_short() == study.rows.len() {
            times.push("where the model ends, at each case’s own time".into());
        }
        Subject { label: self.label(study), times, absence: resolve::absence(column), levels }
    }
}
