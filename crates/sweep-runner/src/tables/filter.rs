//! The rows of a table that meet conditions such as `km>=2`, `viscosity=1cP` or `status=failed`.

use super::cell::{Cell, cell};
use super::view::{find_column, is_result_and_key};
use super::{Table, inputs, read};
use crate::error::bad_input;
use crate::observer::tell;
use crate::{Observer, files};
use anyhow::{Context, Result};
use arrow_array::RecordBatch;
use arrow_schema::{DataType, Schema, SchemaRef};
use input::words::number;
use parquet::arrow::ProjectionMask;
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// Longer operators come first, so that `<=` is not read as `<`.
const OPERATORS: [(&str, &[Ordering]); 7] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("!=", &[Less, Greater]),
    ("==", &[Equal]),
    ("=", &[Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
];

pub struct Selection {
    path: PathBuf,
    pub schema: SchemaRef,
    filters: Vec<Filter>,
    /// Conditions on keys that only the summary beside this table has.
    by_summary: Option<Box<Selection>>,
}

struct Filter {
    column: String,
    accepted: &'static [Ordering],
    text: String,
    number: f64,
}

impl Selection {
    pub fn new(path: &Path, conditions: &[String]) -> Result<Self> {
        let schema = read::open(path)?.schema().clone();
        let (mut filters, mut others) = (Vec::new(), Vec::new());
        for condition in conditions {
            let is_summary =
                schema.index_of("status").is_ok() || schema.index_of("case_id").is_err();
            match Filter::parse(condition, &schema) {
                Err(_)
                    if !is_summary
                        && Filter::parse(condition, &Table::Summary.schema()).is_ok() =>
                {
                    others.push(condition.clone())
                }
                parsed => filters
                    .push(parsed.map_err(|cause| bad_input!("--where {condition}: {cause}"))?),
            }
        }
        let summary = path.with_file_name("summary.parquet");
        let by_summary =
            if others.is_empty() { None } else { Some(Box::new(Self::new(&summary, &others)?)) };
        Ok(Self { path: path.to_owned(), schema, filters, by_summary })
    }

    /// The cases of the rows.
    pub fn case_ids(&self, observer: &mut dyn Observer) -> Result<HashSet<String>> {
        let mut ids = HashSet::new();
        self.visit(&["case_id".into()], usize::MAX, observer, |batch, rows| {
            ids.extend(rows.iter().filter_map(|&row| Some(case_id(batch, row)?.to_owned())));
            Ok(())
        })?;
        Ok(ids)
    }

    /// Its rows as one batch, with at least these `columns`; or else with all.
    pub fn gathered(
        &self,
        columns: Option<&[String]>,
        observer: &mut dyn Observer,
    ) -> Result<RecordBatch> {
        let all: Vec<String> =
            self.schema.fields().iter().map(|field| field.name().clone()).collect();
        let mut parts = Vec::new();
        self.visit(columns.unwrap_or(&all), usize::MAX, observer, |batch, rows| {
            parts.push(super::take_rows(batch, rows)?);
            Ok(())
        })?;
        let Some(first) = parts.first() else {
            return Ok(RecordBatch::new_empty(self.schema.clone()));
        };
        let schema = Schema::new_with_metadata(
            first.schema().fields().clone(),
            self.schema.metadata().clone(),
        );
        Ok(arrow_select::concat::concat_batches(&schema.into(), &parts)?)
    }

    /// The rows of a batch in memory that meet the conditions on its own columns.
    pub fn accepted(&self, batch: &RecordBatch) -> Vec<usize> {
        let meets =
            |&row: &usize| self.filters.iter().all(|filter| filter.accepts(batch, row, false));
        (0..batch.num_rows()).filter(meets).collect()
    }

    /// Hands over up to `limit` rows, in batches that have at least `columns`. Numbers are equal if
    /// they agree to nine digits; or, if no row meets the conditions that way, to the four printed.
    pub fn visit(
        &self,
        columns: &[String],
        limit: usize,
        observer: &mut dyn Observer,
        mut take: impl FnMut(&RecordBatch, &[usize]) -> Result<()>,
    ) -> Result<()> {
        let cases =
            self.by_summary.as_ref().map(|summary| summary.case_ids(observer)).transpose()?;
        if self.scan(columns, limit, cases.as_ref(), false, &mut take)? > 0
            || self.filters.is_empty()
            || limit == 0
        {
            return Ok(());
        }
        match self.scan(columns, limit, cases.as_ref(), true, &mut take)? {
            0 => tell!(observer, "no row meets the conditions"),
            _ => tell!(
                observer,
                "no row meets the conditions exactly; these do to the four digits printed"
            ),
        }
        Ok(())
    }

    fn scan(
        &self,
        columns: &[String],
        limit: usize,
        cases: Option<&HashSet<String>>,
        as_printed: bool,
        take: &mut impl FnMut(&RecordBatch, &[usize]) -> Result<()>,
    ) -> Result<usize> {
        let reader = read::peek(&self.path)?;
        let needed = columns
            .iter()
            .chain(self.filters.iter().map(|filter| &filter.column))
            .map(String::as_str)
            .chain(["case_id"]);
        let projection = ProjectionMask::roots(
            reader.parquet_schema(),
            needed.filter_map(|name| self.schema.index_of(name).ok()),
        );
        let mut found = 0;
        for batch in reader.with_projection(projection).with_batch_size(8192).build()? {
            let batch = batch.with_context(|| files::cannot_read(&self.path))?;
            let meets = |&row: &usize| {
                cases.is_none_or(|cases| case_id(&batch, row).is_some_and(|id| cases.contains(id)))
                    && self.filters.iter().all(|filter| filter.accepts(&batch, row, as_printed))
            };
            let rows: Vec<usize> =
                (0..batch.num_rows()).filter(meets).take(limit - found).collect();
            take(&batch, &rows)?;
            found += rows.len();
            if found == limit {
                break;
            }
        }
        Ok(found)
    }
}

/// Those of a batch's `rows` that meet `conditions` on its own columns.
pub fn meeting(
    batch: &RecordBatch,
    mut rows: Vec<usize>,
    conditions: &[String],
) -> Result<Vec<usize>> {
    for condition in conditions {
        let filter = Filter::parse(condition, batch.schema_ref())
            .map_err(|cause| bad_input!("--where {condition}: {cause}"))?;
        rows.retain(|&row| filter.accepts(batch, row, false));
    }
    Ok(rows)
}

/// The conditions that choose whole cases, and those that are about a row of the history or the profiles.
pub fn split_conditions(conditions: &[String]) -> (Vec<String>, Vec<String>) {
    conditions.iter().cloned().partition(|condition| {
        let of_summary = Filter::parse(condition, &Table::Summary.schema());
        of_summary.is_ok_and(|filter| filter.column != "error_estimate")
    })
}

pub fn case_id(batch: &RecordBatch, row: usize) -> Option<&str> {
    if let Cell::Text(id) = cell(batch.column_by_name("case_id")?, row) { Some(id) } else { None }
}

impl Filter {
    fn parse(condition: &str, schema: &Schema) -> Result<Self, String> {
        let (name, rest) =
            condition.split_at(condition.find(['<', '>', '=', '!']).unwrap_or(condition.len()));
        let operator = OPERATORS.iter().find(|operator| rest.starts_with(operator.0));
        let (symbol, accepted) =
            operator.ok_or("expected a column, one of = != < <= > >=, and a value")?;
        let text = rest[symbol.len()..].trim().to_owned();
        let means_key = is_result_and_key(name) && ["true", "false"].contains(&&*text);
        let mut column = find_column(schema, if means_key { "lag_allowed" } else { name })?;
        let mut number = text.parse().ok().filter(|number: &f64| number.is_finite());
        let field = schema.field_with_name(&column).map_err(|error| error.to_string())?;
        match field.data_type() {
            _ if text == "null" => {}
            DataType::Boolean if text != "true" && text != "false" => {
                return Err("expected true, false or null".into());
            }
            kind if kind.is_numeric() && number.is_none() => {
                let quantity = scalings::units::parse(&text)
                    .map_err(|_| "expected a number, with or without a unit, or null")?;
                // A unit asks for the column in SI, whichever of its names was given.
                let in_si = format!(
                    "{}{}",
                    input::names::normalise(name),
                    inputs::unit(quantity.dimension).0
                );
                let own = field.metadata().get("unit").and_then(|unit| inputs::dimension_of(unit));
                if own != Some(quantity.dimension) {
                    column = find_column(schema, &in_si).map_err(|_| {
                        format!("`{column}` is not a {}", quantity.dimension.name())
                    })?;
                }
                number = Some(quantity.si);
            }
            _ => {}
        }
        Ok(Self { column, accepted, text, number: number.unwrap_or(f64::NAN) })
    }

    /// A null meets only `=null` and `!=` a value.
    fn accepts(&self, batch: &RecordBatch, row: usize, as_printed: bool) -> bool {
        let compare = |value: f64| {
            let gap = (value - self.number).abs();
            let is_equal = gap <= 1e-9 * value.abs()
                || (as_printed
                    && gap < 1e-3 * value.abs()
                    && number(value).parse() == Ok(self.number));
            if is_equal { Some(Equal) } else { value.partial_cmp(&self.number) }
        };
        let order = match (
            batch.column_by_name(&self.column).map_or(Cell::Null, |array| cell(array, row)),
            self.text == "null",
        ) {
            (Cell::Null, true) => Some(Equal),
            (Cell::Null, false) | (_, true) => None,
            (Cell::Number(value), _) => compare(value),
            (Cell::Integer(value), _) => compare(value as f64),
            (Cell::Integers(values), _) => {
                values.iter().find(|&&value| value as f64 == self.number).map(|_| Equal)
            }
            (Cell::Flag(value), _) => Some(value.cmp(&(self.text == "true"))),
            (Cell::Text(value), _) => Some(value.cmp(&self.text)),
        };
        order.map_or(self.accepted == [Less, Greater], |order| self.accepted.contains(&order))
    }
}
