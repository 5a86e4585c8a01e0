//! The settings of one case, by key.

use super::declaration::Stored;
use crate::case::Value;
use crate::keys::setting::Setting;
use crate::keys::{self, Key};
use input::source::{InputError, Span};
use scalings::units::Dimension;

/// Hears what the user should know about a case.
pub type Remark<'a> = &'a mut dyn FnMut(&str);

pub struct Inputs<'a> {
    /// Of the whole case.
    pub span: Span,
    settings: [Option<&'a Setting>; keys::ALL.len()],
}

impl<'a> Inputs<'a> {
    pub fn new<'s: 'a>(span: Span, settings: impl IntoIterator<Item = &'s Setting>) -> Self {
        let mut inputs = Self { span, settings: [None; _] };
        inputs.fill_from(settings);
        inputs
    }

    /// Sets the keys that are not set yet.
    pub fn fill_from<'s: 'a>(&mut self, settings: impl IntoIterator<Item = &'s Setting>) {
        for setting in settings {
            self.settings[setting.key as usize].get_or_insert(setting);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a Setting> + Clone {
        self.settings.iter().flatten().copied()
    }

    pub fn setting(&self, key: Key) -> Option<&'a Setting> {
        self.settings[key as usize]
    }

    pub fn get(&self, key: Key) -> Option<&'a Value> {
        self.setting(key).map(|setting| &setting.value)
    }

    pub fn has(&self, key: Key) -> bool {
        self.setting(key).is_some()
    }

    pub fn stored<T: Stored>(&self, key: Key) -> Option<T> {
        T::from_value(self.get(key).or(key.default())?)
    }

    pub fn number(&self, key: Key) -> Option<f64> {
        if let Value::Number(value, _) = self.get(key)? { Some(*value) } else { None }
    }

    pub fn dimension(&self, key: Key) -> Option<Dimension> {
        self.setting(key)?.dimension()
    }

    pub fn required(&self, key: Key) -> Result<f64, InputError> {
        self.number(key).ok_or_else(|| {
            self.error(key, format!("`{}` is missing. {}", key.name(), key.declaration().help))
        })
    }

    /// An error at the value of `key`, or at the case if it has none.
    pub fn error(&self, key: Key, message: impl Into<String>) -> InputError {
        self.setting(key).map_or(self.span, |setting| setting.span).error(message)
    }

    /// Whether `key` is the Poisson's ratio of a sample's faces or of a hole, which any form of case may give.
    pub fn is_free_poisson_ratio(&self, key: Key) -> bool {
        key == Key::PoissonRatio
            && [
                Key::SampleSize,
                Key::SampleSizeRatio,
                Key::BoreholeRadius,
                Key::BoreholeRadiusRatio,
            ]
            .into_iter()
            .any(|key| self.has(key))
    }

    /// The same, with `setting` in place of any that its key has.
    pub fn with(&self, setting: Option<&'a Setting>) -> Self {
        Self::new(self.span, setting.into_iter().chain(self.iter()))
    }

    /// The same, with none of `keys`.
    pub fn without(&self, keys: &[Key]) -> Self {
        Self::new(self.span, self.iter().filter(|setting| !keys.contains(&setting.key)))
    }

    /// Refuses two keys that fix the same thing.
    pub fn refuse_rivals(&self) -> Result<(), InputError> {
        for first in self.iter().map(|setting| setting.key) {
            let declared = first.declaration();
            for name in declared.rivals.iter().copied().chain(declared.twin.map(|twin| twin.0)) {
                if let Some(second) = self.iter().find(|other| {
                    other.key.name() == name
                        && other.key != first
                        && !self.is_free_poisson_ratio(other.key)
                }) {
                    let what =
                        if first == Key::PlaneStrainModulus { "E′" } else { "the same thing" };
                    return Err(self.error(
                        second.key,
                        format!(
                            "`{}` and `{name}` both fix {what}: give one of them",
                            first.name()
                        ),
                    ));
                }
            }
        }
        Ok(())
    }
}
