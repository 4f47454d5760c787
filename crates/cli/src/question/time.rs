//! The time of a question, as a flag or a file gives it.

use chrono::NaiveTime;
use elbowroom_input::{AskedTime, asked_time};
use elbowroom_model::{Error, Result, Timezone};
use elbowroom_router::{Router, Time};

/// `--at`. It may have an offset, so it has a meaning only once the network's zone is known.
#[derive(Clone)]
pub(crate) struct At(String);

impl std::str::FromStr for At {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        time_of(text, asked_time(text, Timezone::utc())).map(|_| Self(text.to_owned()))
    }
}

/// Now, if no time is given.
pub(super) fn time_in(router: &Router, at: Option<&At>) -> Result<Time> {
    let Some(At(text)) = at else { return Ok(Time::default()) };
    time_of(text, asked_time(text, router.snapshot().rules().timezone)).map_err(Error::query)
}

/// `read` is what the readers of exports make of the text.
pub(super) fn time_of(text: &str, read: Result<AskedTime, &str>) -> Result<Time, String> {
    let of_day =
        |time: NaiveTime| time.to_string().parse::<Time>().map_err(|error| error.to_string());
    text.parse().or_else(|_| match read {
        Ok(AskedTime::Dated(local)) => Ok(local.into()),
        Ok(AskedTime::OfDay(time)) => of_day(time),
        Err(cause) => Err(format!("{:?} {cause}", String::from_iter(text.chars().take(60)))),
    })
}
