//! The one place that some text means, or an error that says why there is none.

use elbowroom_model::{LatLon, StopIx};

use super::index::{Place, Places};
use super::position::two_numbers;
use crate::shared::stop_names::shown;
use crate::shared::text::{MAX_CHARACTERS, quoted};
use crate::shared::walks::Location;
use crate::{Error, Result};

impl Places {
    /// The place that the text names, or else the only one that it resembles.
    pub(crate) fn resolve(&self, text: &str) -> Result<Place> {
        self.resolve_exactly(text).or_else(|error| match error.candidates() {
            // A number that is no id is a mistake, whatever name it may be a part of.
            [only] if text.chars().any(char::is_alphabetic) => {
                let guess = format!(
                    "{} is taken for {} ({})",
                    quoted(text.trim()),
                    only.stop_name,
                    only.stop_id
                );
                Ok(Place { guess: Some(guess), ..self.resolve_exactly(&only.place)? })
            }
            _ => Err(error),
        })
    }

    /// The platforms of a place that is to be avoided. A name stands for all the places that have it.
    pub(crate) fn resolve_stops(&self, text: &str) -> Result<Vec<StopIx>> {
        match (self.resolve_exactly(text), self.sites_called(text.trim())) {
            (Ok(place), _) if place.position.is_none() => Ok(place.stops),
            (Ok(_), _) => Err(Error::bad_query(format!(
                "{} is a position; give a stop's id or its name",
                quoted(text)
            ))),
            (Err(error), sites) if sites.is_empty() => Err(error),
            (Err(_), sites) => Ok(self.platforms_of(&sites.concat())),
        }
    }

    /// Tries the text as a stop id, a position, a name and a stop code, in that order.
    pub(crate) fn resolve_exactly(&self, text: &str) -> Result<Place> {
        if let Some(&stop) = self.ids.get(text).or_else(|| self.ids.get(text.trim())) {
            return Ok(self.place_of(&[stop]));
        }
        let text = text.trim();
        if text.is_empty() || text.chars().count() > MAX_CHARACTERS {
            return Err(Error::bad_query(format!(
                "a place is a stop id, a stop name or lat,lon, of 1 to {MAX_CHARACTERS} characters"
            )));
        }
        match self.with_bare_id(text).as_slice() {
            [] => {}
            stops
                if stops.iter().all(|&stop| {
                    self.network.stops[stop].is_twin_of(&self.network.stops[stops[0]])
                }) =>
            {
                return Ok(self.place_of(stops));
            }
            stops => {
                return Err(
                    self.ambiguous(text, &Vec::from_iter(stops.iter().map(|&stop| vec![stop])))
                );
            }
        }
        let numbers = two_numbers(text);
        if let Some(at) = numbers.and_then(|(lat, lon)| LatLon::new(lat, lon)) {
            let name = Location::Position(at).name(&self.network);
            return Ok(Place { name, stops: Vec::new(), position: Some(at), guess: None });
        }
        match self.sites_called(text).as_slice() {
            [site] => Ok(self.place_of(site)),
            [] if numbers.is_some() => Err(Error::bad_query(format!(
                "{} is not a position; write lat,lon with a latitude from -90 to 90 and a \
                 longitude from -180 to 180, not both 0",
                quoted(text)
            ))),
            [] => Err(self.unknown(text)),
            sites => Err(self.ambiguous(text, sites)),
        }
    }

    fn place_of(&self, site: &[StopIx]) -> Place {
        let name = shown(&self.network, site[0]).to_owned();
        Place { name, stops: self.platforms_of(site), position: None, guess: None }
    }
}
