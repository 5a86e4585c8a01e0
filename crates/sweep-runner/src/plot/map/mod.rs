//! One map: resolved over the slices of a grid, or else a dot for each case.

mod for_page;
mod refined;
mod report;
mod request;

use super::grids::{Chosen, Grids};
use super::quantity::Quantity;
use super::resolve;
use crate::Observer;
use crate::error::bad_input;
use crate::keys::setting::Setting;
use crate::lookup::Lookup;
use crate::observer::tell;
use crate::sweep::Slice;
use crate::tables::Table;
use crate::trace::{Goal, Reading, Tracer};
use anyhow::Result;
use figures::Refusal;
use figures::chart::{ColourScale, Figure, colour};
use figures::explorer::TracedMap;
use figures::plots::map::{Atlas, Sheet};
use figures::plots::{Study, spread};
pub use request::MapRequest;

const MAX_PANELS: usize = 12;
/// A curve has a dot for each of the sweep's own cases, if they are no more than this.
const MAX_DOTS: usize = 40;

pub struct Drawn {
    pub figure: Figure,
    /// Its shaded slices, for the offline explorer.
    pub slices: Vec<TracedMap>,
}

/// A map that is being made.
struct Making<'a, 'b> {
    request: &'a MapRequest,
    study: &'a Study<'a>,
    /// One for each time.
    quantities: Vec<Quantity<'a>>,
    lookup: &'a mut Lookup<'b>,
    observer: &'a mut dyn Observer,
}

pub fn draw(
    request: &MapRequest,
    study: &Study,
    lookup: &mut Lookup,
    observer: &mut dyn Observer,
) -> Result<Drawn> {
    let times =
        request.times.iter().copied().map(Some).chain(request.times.is_empty().then_some(None));
    let quantity =
        |time| Quantity::new(&request.column, time, request.twin.as_ref(), study, lookup);
    let quantities = times.map(quantity).collect::<Result<_>>()?;
    let grids = Grids::of(study, request.twin.as_ref(), lookup);
    lookup.solver.seconds_left = request.seconds.unwrap_or(f64::INFINITY);
    let mut making = Making { request, study, quantities, lookup, observer };
    match grids {
        Some(grids) => making.over_grids(grids),
        None => Ok(Drawn { figure: making.of_spots()?, slices: Vec::new() }),
    }
}

impl Making<'_, '_> {
    fn over_grids(&mut self, grids: Grids) -> Result<Drawn> {
        let is_plane = self.study.axes.len() == 2;
        let is_shaded = is_plane && self.quantities.len() == 1;
        let most = if is_plane { MAX_PANELS } else { colour::MANY.len() / self.quantities.len() };
        let chosen = spread(&grids.chosen, if self.request.is_asked() { most } else { most / 2 });
        if self.request.is_asked() {
            let notes = report::of_slices(self.study, &grids, chosen.len());
            notes.iter().for_each(|note| self.observer.message(note));
        }
        let (slices, values) = self.starting_grids(&chosen, is_shaded)?;
        let shown_range = self.request.colour_range;
        let goal = |slice: &Slice, lookup: &Lookup, levels: &[f64]| Goal {
            is_whole: is_shaded || !is_plane,
            levels: levels.into(),
            shown_range,
            ..resolve::goal(slice, lookup.sweep())
        };
        let mut levels = self.request.levels.clone();
        // By the slice, and then by the time.
        let mut tracers = self.trace(&slices, &|slice, lookup| goal(slice, lookup, &levels))?;
        let extremes = Tracer::extremes(tracers.iter().flatten()).ok_or_else(|| self.no_value())?;
        let label = self.request.label(self.study);
        let colours = is_shaded
            .then(|| ColourScale::new(&label, extremes, &values, self.request.colour_range));
        if let Some(colours) =
            colours.as_ref().filter(|_| levels.is_empty() || !self.request.is_asked())
        {
            let is_new =
                |usual: &f64| levels.iter().all(|own| (own - usual).abs() > 1e-9 * own.abs());
            levels = colours.levels().into_iter().filter(is_new).chain(levels.clone()).collect();
            tracers = self.trace(&slices, &|slice, lookup| goal(slice, lookup, &levels))?;
        }
        for (index, quantity) in self.quantities.iter().enumerate() {
            let own: Vec<&Tracer> = tracers.iter().map(|tracers| &tracers[index]).collect();
            let notes = report::of_tracers(self.request, quantity, &label, &own, self.lookup);
            notes.iter().for_each(|note| self.observer.message(note));
        }

        let mut sheets = Vec::new();
        for ((chosen, slice), tracers) in chosen.iter().zip(&slices).zip(&tracers) {
            sheets.push(self.sheet(chosen, slice, tracers, &levels)?);
        }
        let is_complete = tracers.iter().flatten().all(Tracer::is_complete);
        let atlas = Atlas {
            sheets,
            chosen: grids.chosen.len(),
            keys: grids.keys,
            rows: grids.rows,
            is_complete,
        };
        let slices = for_page::slices(self.request, self.study, &atlas, colours.as_ref());
        let subject = self.request.subject(self.study, levels);
        Ok(Drawn { figure: atlas.figure(self.study, &subject, colours), slices })
    }

    /// The slices to trace, and the values at their cases.
    fn starting_grids(
        &mut self,
        chosen: &[Chosen],
        is_shaded: bool,
    ) -> Result<(Vec<Slice>, Vec<f64>)> {
        let mut slices = Vec::new();
        let mut values = Vec::new();
        for Chosen { slice, rows } in chosen {
            let mut start = resolve::lattice(slice, &self.request.ranges, is_shaded)?;
            for quantity in &self.quantities {
                let ends = [0.0, 1.0].map(|end| start.settings_at([end; 2]));
                quantity.check_twins(&ends, self.lookup)?;
                let mut readings =
                    resolve::read_grid(&start, quantity, self.lookup, self.observer)?;
                if readings.contains(&None) {
                    // They may not be solved, so only the sweep's own grid is left.
                    start = slice.clone();
                    readings = resolve::read_grid(slice, quantity, self.lookup, self.observer)?;
                    self.refuse_unread(quantity, &readings, rows)?;
                }
                values.extend(readings.into_iter().filter_map(|reading| reading?.number()));
            }
            slices.push(start);
        }
        if values.is_empty() { Err(self.no_value()) } else { Ok((slices, values)) }
    }

    fn trace(
        &mut self,
        slices: &[Slice],
        goal: &dyn Fn(&Slice, &Lookup) -> Goal,
    ) -> Result<Vec<Vec<Tracer>>> {
        let mut tracers = Vec::new();
        for slice in slices {
            let goal = goal(slice, self.lookup);
            let trace = |quantity| {
                resolve::trace(slice, goal.clone(), quantity, self.lookup, self.observer)
            };
            tracers.push(self.quantities.iter().map(trace).collect::<Result<_>>()?);
        }
        Ok(tracers)
    }

    fn sheet(
        &mut self,
        chosen: &Chosen,
        slice: &Slice,
        tracers: &[Tracer],
        levels: &[f64],
    ) -> Result<Sheet> {
        let mut tracings = Vec::new();
        for (tracer, quantity) in tracers.iter().zip(&self.quantities) {
            let mut tracing = resolve::tracing(slice, tracer);
            if !tracer.is_complete() {
                refined::add_lines(
                    &mut tracing,
                    &chosen.slice,
                    levels,
                    quantity,
                    self.lookup,
                    self.observer,
                )?;
            }
            if let [axis] = &chosen.slice.axes[..]
                && chosen.rows.len() <= MAX_DOTS
            {
                let readings =
                    resolve::read_grid(&chosen.slice, quantity, self.lookup, self.observer)?;
                let dot =
                    |(at, own): (&Setting, Option<Reading>)| Some((at.number()?, own?.number()?));
                tracing.cases = axis.values().iter().zip(readings).filter_map(dot).collect();
            }
            tracings.push(tracing);
        }
        Ok(Sheet { rows: chosen.rows.clone(), axes: resolve::spans(slice), tracings })
    }

    fn of_spots(&mut self) -> Result<Figure> {
        let [quantity] = &self.quantities[..] else {
            return Err(bad_input!(
                "several times need a grid along the map's axes: give one time"
            ));
        };
        let mut rows = self.study.rows.clone();
        let mut readings: Vec<Option<Reading>> =
            rows.iter().map(|&row| quantity.stored[row]).collect();
        if let Some(sweep) =
            self.lookup.sweep().filter(|_| quantity.twin.is_some() || readings.contains(&None))
        {
            let mut all = self.lookup.settings();
            let twin = quantity
                .twin
                .filter(|twin| self.study.axes.iter().all(|axis| axis.column != twin.column));
            let is_own_twin =
                |own: &Vec<Setting>| twin.is_some_and(|twin| twin.is_itself(own, sweep));
            rows.retain(|&row| all[row].as_ref().is_some_and(|own| !is_own_twin(own)));
            let settings: Vec<Vec<Setting>> =
                rows.iter().filter_map(|&row| all[row].take()).collect();
            if settings.is_empty() {
                return Err(bad_input!("--over: every case is its own twin"));
            }
            quantity.check_twins(&settings, self.lookup)?;
            readings = quantity.read(&settings, self.lookup, self.observer)?;
        }
        self.refuse_unread(quantity, &readings, &rows)?;
        if readings.iter().all(|reading| reading.and_then(Reading::number).is_none()) {
            return Err(self.no_value());
        }
        if self.study.axes.len() == 2 && !self.request.levels.is_empty() && self.request.is_asked()
        {
            tell!(
                self.observer,
                "warning: the cases form no grid along these axes, so there are no contours"
            );
        }
        let value = |reading: Option<Reading>| reading.and_then(Reading::for_figure);
        let cases: Vec<_> = rows.into_iter().zip(readings.into_iter().map(value)).collect();
        let subject = self.request.subject(self.study, self.request.levels.clone());
        Ok(figures::plots::map::spots(self.study, &subject, &cases, self.request.colour_range))
    }

    /// Refuses to draw `rows` if some of their `readings` are missing for want of a row or of a twin.
    fn refuse_unread(
        &self,
        quantity: &Quantity,
        readings: &[Option<Reading>],
        rows: &[usize],
    ) -> Result<()> {
        if !readings.contains(&None) {
            return Ok(());
        }
        let lacking: Vec<usize> =
            rows.iter().copied().filter(|&row| quantity.stored[row].is_none()).collect();
        match (quantity.time(), quantity.twin) {
            (Some(time), _) if !lacking.is_empty() => {
                Err(self.lookup.no_row_at(Table::History, time, &lacking)?)
            }
            (_, Some(_)) => Err(bad_input!(
                "--over: not every case has its twin in the tables, and none is solved for, since {}",
                self.lookup.why_unsolved().unwrap_or_default()
            )),
            _ => Ok(()),
        }
    }

    fn no_value(&self) -> anyhow::Error {
        let when = if self.request.times.is_empty() {
            ""
        } else {
            " at that time: each may have ended by then"
        };
        Refusal(format!("`{}` has no value in any case{when}", self.request.column)).into()
    }
}
