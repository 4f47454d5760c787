//! The time of a search, as a request or a file gives it.

use std::str::FromStr;

use chrono::NaiveTime;
use elbowroom_input::{AskedTime, asked_time};
use elbowroom_model::{Error, Timezone};
use elbowroom_router::{Router, Time};

use crate::options::{Declaration, FromValue, Kind, Value};

/// Now, by default.
#[derive(Debug, Clone)]
pub struct At(Form);

#[derive(Debug, Clone)]
enum Form {
    Known(Time),
    /// Written as an export might have it. It has a meaning only once the network's zone is known.
    Written(String),
}

impl At {
    pub(super) fn declared() -> Declaration {
        let help = "The local time, as YYYY-MM-DDTHH:MM or HH:MM [default: now]";
        Declaration::of::<Self>("at", help)
    }

    /// On the clocks of the router's network.
    pub fn on(&self, router: &Router) -> Result<Time, Error> {
        match &self.0 {
            Form::Known(time) => Ok(*time),
            Form::Written(text) => time_of(text, asked_time(text, router.data().rules().timezone))
                .map_err(Error::query),
        }
    }
}

impl Default for At {
    fn default() -> Self {
        Time::default().into()
    }
}

impl From<Time> for At {
    fn from(time: Time) -> Self {
        Self(Form::Known(time))
    }
}

impl FromStr for At {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.parse::<Time>().map(Self::from).or_else(|_| {
            time_of(text, asked_time(text, Timezone::utc()))?;
            Ok(Self(Form::Written(text.to_owned())))
        })
    }
}

impl FromValue for At {
    const KIND: Kind = Kind::Text;

    fn from_value(value: Value) -> Result<Self, String> {
        String::from_value(value)?.parse()
    }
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
