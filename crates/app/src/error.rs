//! Why a request has no result.

use std::fmt;

use elbowroom_model::spelling::Spelling;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, PartialEq)]
pub enum Error {
    /// The request is wrong, whatever the data.
    Mistake(Mistake),
    /// The router refused a place or a time, ran out of time, or could not read its snapshot.
    Search(elbowroom_router::Error),
    /// A planner's question names something that the snapshot does not have.
    NotFound(String),
    Failed(elbowroom_model::Error),
}

/// What is wrong with one option of a request.
#[derive(Debug, Clone, PartialEq)]
pub struct Mistake {
    /// As it is declared, such as `max_wait`. Each adapter spells it in its own way.
    pub option: String,
    pub fault: Fault,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Fault {
    /// Its value is wrong, for this reason.
    Invalid(String),
    Missing,
    /// It is missing, and so are these, of which any one would do instead.
    MissingOneOf(&'static [&'static str]),
    /// There is no such option. These are the ones that there are.
    Unknown(Vec<&'static str>),
    ConflictsWith(&'static str),
    /// It means nothing without this other option.
    Needs(&'static str),
    /// It means nothing with the value that this other option has.
    DoesNotApplyTo(&'static str),
}

impl Mistake {
    pub fn new(option: &str, fault: Fault) -> Self {
        Self { option: option.to_owned(), fault }
    }

    pub fn invalid(option: &str, reason: impl fmt::Display) -> Self {
        Self::new(option, Fault::Invalid(reason.to_string()))
    }

    /// As a sentence for a person.
    pub fn spelt(&self, spelling: Spelling) -> String {
        let spelt = |name: &str| spelling.option(name);
        let option = spelt(&self.option);
        match &self.fault {
            Fault::Invalid(reason) => format!("{option} is invalid: {reason}"),
            Fault::Missing => format!("{option} is needed"),
            Fault::MissingOneOf(others) => {
                let others = Vec::from_iter(others.iter().map(|name| spelt(name)));
                format!("{option} is needed, or else {}", others.join(" or "))
            }
            Fault::Unknown(known) => {
                let known = Vec::from_iter(known.iter().map(|name| spelt(name)));
                format!("there is no option {option}; there are {}", known.join(", "))
            }
            Fault::ConflictsWith(other) => format!("{option} cannot be used with {}", spelt(other)),
            Fault::Needs(other) => format!("{option} needs {}", spelt(other)),
            Fault::DoesNotApplyTo(other) => {
                format!("{option} does not apply to this {}", spelt(other))
            }
        }
    }
}

impl From<Mistake> for Error {
    fn from(mistake: Mistake) -> Self {
        Self::Mistake(mistake)
    }
}

impl From<elbowroom_router::Error> for Error {
    fn from(cause: elbowroom_router::Error) -> Self {
        Self::Search(cause)
    }
}

impl From<elbowroom_model::Error> for Error {
    fn from(cause: elbowroom_model::Error) -> Self {
        Self::Failed(cause)
    }
}

/// A mistake is spelt for the caller that this thread works for.
impl From<Error> for elbowroom_model::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Mistake(mistake) => Self::usage(mistake.spelt(Spelling::current())),
            Error::Search(cause) => cause.into(),
            Error::NotFound(reason) => Self::query(reason),
            Error::Failed(cause) => cause,
        }
    }
}
