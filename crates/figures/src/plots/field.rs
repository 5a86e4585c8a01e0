//! A value for each case, to draw against one key or two.

pub struct Field {
    pub label: String,
    /// For each row of the summary; NaN where it has none.
    pub values: Vec<f64>,
    /// The cases that it is about.
    pub rows: Vec<usize>,
    /// Of its contours; by default, the ticks of its colour bar.
    pub levels: Vec<f64>,
    pub note: Option<String>,
    /// What it means that a case has no value.
    pub absence: &'static str,
}
