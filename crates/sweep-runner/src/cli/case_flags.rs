//! A flag for each key of a case.

use crate::keys::declaration::{Kind, Role};
use crate::keys::{self, Key};
use clap::{Arg, ArgMatches, Command};
use std::marker::PhantomData;

/// The flags of a command that takes the keys of `Set`.
pub struct CaseFlags<Set> {
    /// As typed.
    pub given: Vec<(Key, String)>,
    set: PhantomData<Set>,
}

/// The keys that a command takes.
pub trait KeySet {
    fn takes(_key: Key) -> bool {
        true
    }

    /// Whether its help lists a key that it takes.
    fn lists(_key: Key) -> bool {
        true
    }
}

/// Every key.
pub struct OfCase;
impl KeySet for OfCase {}

/// Those of a rock, a fluid and a pump.
pub struct OfScales;
impl KeySet for OfScales {
    fn takes(key: Key) -> bool {
        key.role() == Role::Physical || [Key::Geometry, Key::FlowIndex, Key::ShutIn].contains(&key)
    }
}

/// Every key, so that the flags of a case can be passed on; but the tip feels only some.
pub struct OfTip;
impl KeySet for OfTip {
    fn lists(key: Key) -> bool {
        crate::tip::KEYS.contains(&key)
    }
}

impl<Set: KeySet> CaseFlags<Set> {
    fn keys() -> impl Iterator<Item = Key> {
        keys::ALL.into_iter().filter(|&key| Set::takes(key))
    }
}

fn flag(key: Key) -> Arg {
    let (value_name, choices) = match key.kind() {
        Kind::Number(_) | Kind::Count(..) => ("NUMBER", String::new()),
        Kind::Quantity(dimensions, _) => (
            "QUANTITY",
            dimensions
                .iter()
                .take(if key == Key::Consistency { 1 } else { 2 })
                .map(|dimension| dimension.examples())
                .collect::<Vec<_>>()
                .join(", "),
        ),
        Kind::Moment => ("TIME", String::new()),
        Kind::Choice(names) => ("NAME", names().join(", ")),
        Kind::Flag => ("BOOL", "true, false".into()),
        Kind::Text => ("TEXT", String::new()),
    };
    let heading = match key.role() {
        Role::Any => "Case",
        Role::Physical => "Physical inputs, each with its unit",
        Role::Solver => "Solver",
    };
    let help = if choices.is_empty() { key.help() } else { format!("{} [{choices}]", key.help()) };
    // A negative value is ours to refuse, with the key's name and its range.
    Arg::new(key.name())
        .long(key.name().replace('_', "-"))
        .value_name(value_name)
        .help(help)
        .help_heading(heading)
        .allow_hyphen_values(true)
}

impl<Set: KeySet> clap::Args for CaseFlags<Set> {
    fn augment_args(command: Command) -> Command {
        command.args(Self::keys().map(|key| flag(key).hide(!Set::lists(key))))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<Set: KeySet> clap::FromArgMatches for CaseFlags<Set> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let typed = |key: Key| Some((key, matches.get_one::<String>(key.name())?.clone()));
        Ok(Self { given: Self::keys().filter_map(typed).collect(), set: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
