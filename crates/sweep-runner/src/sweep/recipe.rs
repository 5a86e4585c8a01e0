//! What a sweep keeps of its definition, to make cases beside its own.

use super::definition::{Definition, Product};
use super::expand;
use super::refinement::Refinement;
use super::slice::Slice;
use crate::Sweep;
use crate::case::Case;
use crate::keys::axis::Axis;
use crate::keys::inputs::Inputs;
use crate::keys::ruler::Ruler;
use crate::keys::setting::Setting;
use crate::keys::{self, Key, resolve};
use input::source::Span;

pub struct Recipe {
    definition: Definition,
    digests: [blake3::Hash; 3],
    /// Whether the sweep's own cases have it.
    has_drifting_roughness: bool,
}

impl Recipe {
    pub fn new(definition: Definition, has_drifting_roughness: bool) -> Self {
        Self { digests: definition.outputs.digests(), definition, has_drifting_roughness }
    }

    /// The settings of each row of its list.
    fn listed(&self) -> impl Iterator<Item = &[Setting]> {
        let Definition { singles, listed, .. } = &self.definition;
        singles[singles.len() - listed..].iter().map(|single| &*single.1)
    }

    /// Each product, with the settings of the single case that it multiplies, if it does.
    fn products(&self) -> impl Iterator<Item = (&Product, &[Setting])> {
        let Definition { grids, sample, singles, cross, .. } = &self.definition;
        let alone = grids.iter().chain(sample).map(|product| (product, &[][..]));
        let crossed =
            cross.iter().flat_map(|cross| singles.iter().map(move |own| (cross, &*own.1)));
        alone.chain(crossed)
    }
}

impl Sweep {
    pub(crate) fn refinements(&self) -> &[Refinement] {
        &self.recipe.definition.refinements
    }

    pub(crate) fn sample(&self) -> Option<&Product> {
        self.recipe.definition.sample.as_ref()
    }

    pub(crate) fn distributions(&self) -> &[(Key, Axis)] {
        &self.recipe.definition.distributions
    }

    /// The settings of each row of its list, with each combination of `[cross]`.
    pub(crate) fn listed_settings(&self) -> Vec<Vec<Setting>> {
        let cross = self.recipe.definition.cross.as_ref();
        let others: Vec<Vec<Setting>> =
            cross.map_or(vec![Vec::new()], |cross| cross.settings().collect());
        let rows = self.recipe.listed();
        rows.flat_map(|row| others.iter().map(move |other| [&other[..], row].concat())).collect()
    }

    /// The keys that are numbers, and differ between the rows of its list.
    pub(crate) fn numbers_varied_in_list(&self) -> Vec<Key> {
        let varies = |&key: &Key| {
            let mut values =
                self.recipe.listed().map(|row| row.iter().find(|own| own.key == key)?.number());
            let first = values.next().flatten();
            values.any(|value| value != first)
        };
        keys::ALL.into_iter().filter(varies).collect()
    }

    /// The case with these settings, with the identity that it would have in this sweep. The error is a message.
    pub(crate) fn case_with(&self, settings: &[Setting]) -> Result<Case, String> {
        let Recipe { definition, digests, has_drifting_roughness } = &*self.recipe;
        let mut inputs = Inputs::new(Span::default(), settings);
        inputs.fill_from(&definition.solver);
        let mut case =
            expand::identified(&inputs, &self.outputs, digests, self.solver_version, &mut |_| ())
                .map_err(|error| error.message)?;
        case.has_drifting_roughness =
            *has_drifting_roughness && resolve::roughness_follows_opening(&inputs, &case);
        Ok(case)
    }

    /// The settings of each of its own cases. A case that is repeated comes again.
    pub(crate) fn settings(&self) -> impl Iterator<Item = Vec<Setting>> {
        let Definition { singles, cross, .. } = &self.recipe.definition;
        let multiplied = self.recipe.products().flat_map(|(product, own)| {
            product.settings().map(move |settings| [&settings, own].concat())
        });
        multiplied.chain(singles.iter().filter(|_| cross.is_none()).map(|single| single.1.clone()))
    }

    /// Those of each grid that has several values of each of `keys`.
    pub(crate) fn slices_along(&self, keys: &[Key]) -> Vec<Slice> {
        let of_grid = |(grid, own): (&Product, &[Setting])| {
            let ruler = |key: &Key| Ruler::of(&grid.axes.iter().find(|axis| axis.0 == *key)?.1);
            let axes: Vec<Ruler> = keys.iter().map(ruler).collect::<Option<_>>()?;
            Some(Slice::all(grid, &axes, own))
        };
        let grids = self.recipe.products().filter(|product| product.0.sobol.is_none());
        grids.filter_map(of_grid).flatten().collect()
    }
}
