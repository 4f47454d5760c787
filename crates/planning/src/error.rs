//! Why a question has no answer.

#[derive(Debug)]
pub enum Error {
    /// It names something that the snapshot does not have.
    NotFound(String),
    Search(elbowroom_router::Error),
    Failed(elbowroom_model::Error),
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl From<elbowroom_model::Error> for Error {
    fn from(cause: elbowroom_model::Error) -> Self {
        Self::Failed(cause)
    }
}

impl From<elbowroom_router::Error> for Error {
    fn from(cause: elbowroom_router::Error) -> Self {
        Self::Search(cause)
    }
}

impl From<Error> for elbowroom_model::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::NotFound(reason) => Self::query(reason),
            Error::Search(cause) => cause.into(),
            Error::Failed(cause) => cause,
        }
    }
}
