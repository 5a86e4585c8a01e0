//! What the live explorer asks of the solver. Nothing here knows of HTTP, or reads a file.
//!
//! The page names a case by a `point`, with the `keys` as they were typed. A sweep gives only its
//! `opening` view, so that any explorer can answer for any view. The page asks for a `map`, and for a
//! `scene` of its chosen cases. That has a `moment` of the first, and the `causes` of its
//! departure from LHFM. Both read `solutions`, which have rows at common `times`, and are kept in a `cache`.

mod cache;
mod causes;
mod keys;
mod map;
mod moment;
mod opening;
mod point;
mod scene;
mod solutions;
mod times;

use crate::Sweep;
use crate::error::bad_input;
use crate::tables::{self, Table};
use anyhow::Result;
use map::Maps;
use point::Point;
use scene::Teller;
use serde_json::{Value as Json, json};
use solutions::{IsCancelled, Solutions};

pub struct Explorer {
    solutions: Solutions,
    maps: Maps,
    tell: Teller,
}

impl Explorer {
    pub fn new(tell: Teller) -> Self {
        Self { solutions: Solutions::default(), maps: Maps::default(), tell }
    }

    /// With no sweep, it opens on the propagation diagram.
    pub fn page(&self, sweep: Option<&Sweep>) -> Result<String> {
        let mut data = opening::of_page(sweep, &self.solutions)?;
        data["keys"] = json!({ "scaled": keys::offered(false), "physical": keys::offered(true) });
        let results = |table: Table| {
            let schema = table.schema();
            let fields = schema.fields().iter().map(|field| (**field).clone());
            fields.filter(|field| field.data_type().is_numeric()).collect::<Vec<_>>()
        };
        data["quantities"] = figures::explorer::quantities(
            &results(Table::Summary),
            &results(Table::History),
            &tables::labels(),
            &|column| tables::key_of_column(column).is_some(),
        );
        Ok(figures::explorer::live_page(data))
    }

    /// Answers the JSON `question` about a `subject`.
    pub fn answer(
        &self,
        subject: &str,
        question: &[u8],
        is_cancelled: IsCancelled,
    ) -> Result<Json> {
        let solver = self.solutions.solver(is_cancelled);
        match subject {
            "map" => self.maps.answer(&serde_json::from_slice(question)?, false, &solver),
            "finer-map" => self.maps.answer(&serde_json::from_slice(question)?, true, &solver),
            "sweep" => serde_json::from_slice::<map::Question>(question)?.as_sweep(),
            "scene" => scene::answer(&serde_json::from_slice(question)?, &solver),
            "report" => scene::report(&serde_json::from_slice(question)?, self.tell, &solver),
            "opening" => {
                opening::view(&serde_json::from_slice::<Point>(question)?.sweep()?, &solver)
            }
            _ => Err(bad_input!("there is no such question")),
        }
    }
}
