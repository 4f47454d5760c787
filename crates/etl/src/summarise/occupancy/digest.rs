//! A day's loads, boiled down to what the profiles and forecasts need of them.
//!
//! Digests are kept from run to run, so that a new night does not read the whole window again.
//! They are only a cache: one that is missing, or made for another network or other bands, is
//! made anew from the loads.

use chrono::NaiveDate;
use elbowroom_model::{Calendar, Result};
use elbowroom_store::{Draft, StoredFiles};

use super::cells::{BandCell, TripCell};
use super::forecast::TripEvidence;
use super::hop_loads::LoadReader;
use super::tally::Tally;
use crate::lists::{join_lists, split_lists};
use crate::state::fingerprint;

const FOLDER: &str = "state/digests/";

pub(super) struct Digest {
    pub bands: Vec<BandCell>,
    pub trips: Vec<TripCell>,
}

pub(super) struct Digester<'a, S> {
    pub reader: &'a LoadReader<'a, S>,
    pub calendar: &'a Calendar,
    pub trips: Option<&'a TripEvidence<'a>>,
    /// Where digests are kept, if anywhere.
    pub cache: Option<&'a Draft<'a>>,
}

impl<S: StoredFiles> Digester<'_, S> {
    pub(super) fn digest(&self, date: NaiveDate) -> Result<Digest> {
        let Some(cache) = self.cache else { return self.make(date) };
        let name = self.name(date)?;
        if let Some((bands, trips)) =
            cache.read(&name).ok().and_then(|contents| split_lists(&contents))
        {
            return Ok(Digest { bands, trips });
        }
        let digest = self.make(date)?;
        cache.write(&name, &join_lists(&digest.bands, &digest.trips))?;
        Ok(digest)
    }

    /// Removes the digests that these dates have no use for.
    pub(super) fn tidy(&self, dates: &[NaiveDate]) -> Result<()> {
        let Some(cache) = self.cache else { return Ok(()) };
        let wanted = dates.iter().map(|&date| self.name(date)).collect::<Result<Vec<_>>>()?;
        cache
            .names(FOLDER)
            .iter()
            .filter(|name| !wanted.contains(name))
            .try_for_each(|name| cache.remove(name))
    }

    fn name(&self, date: NaiveDate) -> Result<String> {
        let LoadReader { state, networks, .. } = self.reader;
        let made_from = (
            env!("CARGO_PKG_VERSION"),
            size_of::<BandCell>(),
            &state.days[&date].fingerprint,
            &networks.current_digest,
            self.calendar,
        );
        Ok(format!("{FOLDER}{}.bin", fingerprint(&(date, made_from))?))
    }

    fn make(&self, date: NaiveDate) -> Result<Digest> {
        let hop_loads = self.reader.read(date)?;
        let hops = self.reader.hops;
        let mut tallies = vec![vec![Tally::default(); hops.count()]; self.calendar.bands.len()];
        for hop_load in &hop_loads {
            let hop = hops.of(hop_load.pattern).start + hop_load.position as usize;
            tallies[self.calendar.band(hop_load.departure.into())][hop]
                .add(Tally::of(hop_load.load_factor));
        }
        let cells = (0..).zip(tallies).flat_map(|(band, tallies)| {
            (0..).zip(tallies).map(move |(hop, tally)| BandCell { band, hop, tally })
        });
        let mut digest = Digest {
            bands: cells.filter(|cell| cell.tally.runs > 0.0).collect(),
            trips: Vec::new(),
        };
        for (run, trips) in self.trips.iter().flat_map(|trips| trips.match_runs(date, &hop_loads)) {
            digest.trips.extend(trips.into_iter().flat_map(|(day_type, trip)| {
                run.iter().map(move |hop| TripCell {
                    trip: trip.0,
                    position: hop.position as u16,
                    day_type: day_type as u16,
                    load_factor: hop.load_factor as f32,
                })
            }));
        }
        Ok(digest)
    }
}
