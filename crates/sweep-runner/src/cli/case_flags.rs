//! A flag for each key of a case.

use crate::keys::declaration::{Kind, Role};
use crate::keys::{self, Key};
use clap::{Arg, ArgMatches, Command};

/// The flags given, as typed. With `PHYSICAL_ONLY`, only a rock, a fluid and a pump have flags.
pub struct CaseFlags<const PHYSICAL_ONLY: bool>(pub Vec<(Key, String)>);

impl<const PHYSICAL_ONLY: bool> CaseFlags<PHYSICAL_ONLY> {
    fn keys() -> impl Iterator<Item = Key> {
        keys::ALL.into_iter().filter(|key| {
            !PHYSICAL_ONLY
                || key.role() == Role::Physical
                || [Key::Geometry, Key::FlowIndex, Key::ShutIn].contains(key)
        })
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

impl<const PHYSICAL_ONLY: bool> clap::Args for CaseFlags<PHYSICAL_ONLY> {
    fn augment_args(command: Command) -> Command {
        command.args(Self::keys().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const PHYSICAL_ONLY: bool> clap::FromArgMatches for CaseFlags<PHYSICAL_ONLY> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(
            Self::keys()
                .filter_map(|key| Some((key, matches.get_one::<String>(key.name())?.clone())))
                .collect(),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
