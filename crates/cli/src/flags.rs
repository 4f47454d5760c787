//! Flags for the options that `elbowroom-app` declares.

use std::marker::PhantomData;

use clap::builder::{
    PathBufValueParser, PossibleValuesParser, StringValueParser, TypedValueParser,
};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};
use elbowroom_app::Result;
use elbowroom_app::options::{Declaration, Given, Kind, Options, Value};
use elbowroom_model::spelling::Spelling;

/// To be flattened into a command's arguments: a flag for each option of `T`.
pub(crate) struct Flags<T>(Given, PhantomData<T>);

impl<T: Options> Flags<T> {
    pub(crate) fn read(self) -> Result<T> {
        T::read_all(self.0)
    }
}

impl<T: Options> clap::Args for Flags<T> {
    fn augment_args(command: Command) -> Command {
        command.args(T::declared().into_iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<T: Options> clap::FromArgMatches for Flags<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = T::declared().into_iter().filter_map(|Declaration { name, kind, .. }| {
            // Clap has the defaults only to show them.
            (matches.value_source(name)? == ValueSource::CommandLine).then_some(())?;
            Some(match kind {
                Kind::Switch => (name, Value::Switch(true)),
                _ => (name, Value::List(matches.get_many(name)?.cloned().collect())),
            })
        });
        Ok(Self(given.collect(), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

fn flag(option: Declaration) -> Arg {
    // Clap wants text that lives as long as the program.
    let lasting = |text: String| &*text.leak();
    let flag = Arg::new(option.name).long(lasting(option.name.replace('_', "-")));
    let flag = flag.help(option.help(Spelling::Flags));
    let flag = match option.kind {
        Kind::Switch => return flag.action(ArgAction::SetTrue),
        Kind::Path => flag
            .value_parser(PathBufValueParser::new().map(Value::Path))
            .value_hint(clap::ValueHint::AnyPath),
        Kind::OneOf(names) => flag.value_parser(PossibleValuesParser::new(names).map(Value::Text)),
        _ => flag.value_parser(StringValueParser::new().map(Value::Text)),
    };
    flag.action(if option.is_list { ArgAction::Append } else { ArgAction::Set })
        .value_name(option.placeholder)
        .default_values(option.default.map(lasting))
}
