//! Why a request has no answer.

use std::fmt::Display;

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use elbowroom_app::{Fault, Mistake};
use elbowroom_model::spelling::Spelling;
use elbowroom_router::{ErrorKind, StopMatch};
use serde::Serialize;
use utoipa::ToSchema;

/// The body of every 4xx and 5xx answer.
#[derive(Debug, PartialEq, Serialize, ToSchema)]
pub(crate) struct Failure {
    #[serde(skip)]
    status: StatusCode,
    /// The kind of failure, for programs: `bad_query`, `forbidden`, `not_found`, `method_not_allowed`,
    /// `too_large`, `search_too_long`, `busy` or `internal`.
    error: &'static str,
    /// What is wrong and what to do about it, for people.
    reason: String,
    /// What a misspelt or ambiguous place may have meant.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    candidates: Vec<StopMatch>,
}

impl Failure {
    fn new(status: StatusCode, error: &'static str, reason: impl Display) -> Self {
        Self { status, error, reason: reason.to_string(), candidates: Vec::new() }
    }

    pub(crate) fn bad_query(reason: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, "bad_query", reason)
    }

    pub(crate) fn forbidden(reason: impl Display) -> Self {
        Self::new(StatusCode::FORBIDDEN, "forbidden", reason)
    }

    pub(crate) fn not_found(reason: impl Display) -> Self {
        Self::new(StatusCode::NOT_FOUND, "not_found", reason)
    }

    pub(crate) fn method_not_allowed() -> Self {
        let reason = "the server only answers GET and HEAD";
        Self::new(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", reason)
    }

    pub(crate) fn address_too_long(limit: usize) -> Self {
        let reason = format!("the address is longer than {limit} bytes");
        Self::new(StatusCode::URI_TOO_LONG, "too_large", reason)
    }

    pub(crate) fn busy() -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "busy", "the server is busy; try again shortly")
    }

    /// The cause may name the server's files, so only the log gets it.
    pub(crate) fn internal(cause: impl Display) -> Self {
        tracing::error!("{cause}");
        let reason = "the server could not answer; its log says why";
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "internal", reason)
    }
}

impl From<elbowroom_router::Error> for Failure {
    fn from(error: elbowroom_router::Error) -> Self {
        match error.kind() {
            ErrorKind::BadQuery => {
                Self { candidates: error.candidates().to_vec(), ..Self::bad_query(error) }
            }
            // Not a 503: the same query would fail again.
            ErrorKind::TimeLimit => {
                Self::new(StatusCode::UNPROCESSABLE_ENTITY, "search_too_long", error)
            }
            _ => Self::internal(error),
        }
    }
}

impl From<elbowroom_app::Error> for Failure {
    fn from(error: elbowroom_app::Error) -> Self {
        match error {
            elbowroom_app::Error::Mistake(mistake) => mistake.into(),
            elbowroom_app::Error::Search(cause) => cause.into(),
            elbowroom_app::Error::NotFound(reason) => Self::not_found(reason),
            elbowroom_app::Error::Failed(cause) => Self::internal(cause),
        }
    }
}

impl From<Mistake> for Failure {
    fn from(mistake: Mistake) -> Self {
        let name = &mistake.option;
        Self::bad_query(match &mistake.fault {
            Fault::Invalid(reason) => format!("{name}: {reason}"),
            Fault::Missing => format!("missing parameter `{name}`"),
            Fault::Unknown(known) => {
                format!("unknown parameter `{name}`; expected one of {}", known.join(", "))
            }
            _ => mistake.spelt(Spelling::Parameters),
        })
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let mut response = (self.status, Json(&self)).into_response();
        if self.status == StatusCode::SERVICE_UNAVAILABLE {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("1"));
        }
        response
    }
}
