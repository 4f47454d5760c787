//! The parts of a snapshot that both kinds of search use.

use std::path::Path;
use std::sync::Arc;

use chrono::{NaiveDate, NaiveDateTime};
use elbowroom_model::{Gait, Network, StreetWalks, Streets, Timetable, Walks};
use elbowroom_store::{Rules, Snapshot, StoredFiles, tables};
use once_cell::sync::OnceCell;

use super::changes::Walkways;
use super::places::Places;
use crate::{Result, Time};

/// What is in a cell is read by the first thread that asks. A failure is not kept, as its cause may pass.
pub(crate) struct Data {
    pub snapshot: Snapshot,
    pub places: Places,
    /// D.
    pub walks: Walks,
    timetable: OnceCell<Arc<Timetable>>,
    streets: OnceCell<Option<Streets>>,
    /// `None` if there are no streets, and so no steps.
    step_free_walks: OnceCell<Option<Walks>>,
    /// By gait.
    walkways: [OnceCell<Walkways>; 2],
}

impl Data {
    pub(crate) fn open(folder: &Path) -> Result<Self> {
        let snapshot = Snapshot::open(folder)?;
        let network = tables::read_network(&snapshot, "")?;
        let walks = tables::read_walks(&snapshot, &network)?;
        Ok(Self {
            snapshot,
            places: Places::new(network),
            walks,
            timetable: OnceCell::new(),
            streets: OnceCell::new(),
            step_free_walks: OnceCell::new(),
            walkways: Default::default(),
        })
    }

    /// It has no trips if the network has no timetable.
    pub(crate) fn timetable(&self) -> Result<&Arc<Timetable>> {
        self.timetable.get_or_try_init(|| {
            if self.snapshot.parts("trips").is_empty() {
                return Ok(Arc::default());
            }
            Ok(Arc::new(
                tables::read_timetable(&self.snapshot, "", self.network())?.unwrap_or_default(),
            ))
        })
    }

    pub(crate) fn streets(&self) -> Result<Option<&Streets>> {
        let streets = self.streets.get_or_try_init(|| {
            let map = tables::read_streets(&self.snapshot)?;
            Result::<_>::Ok((!map.segments.is_empty()).then(|| Streets::new(map)))
        });
        streets.map(Option::as_ref)
    }

    /// D, or what is left of it without steps.
    pub(crate) fn walks(&self, gait: Gait) -> Result<&Walks> {
        if gait == Gait::OnFoot {
            return Ok(&self.walks);
        }
        let (network, walking) = (self.network(), &self.rules().walking);
        let walks = self.step_free_walks.get_or_try_init(|| {
            let Some(streets) = self.streets()? else { return Ok(None) };
            let walks =
                on_own_threads(|| StreetWalks::new(streets, network, walking.radius_metres, gait));
            Result::<_>::Ok(Some(Walks::on_streets(network, walking, &walks)))
        })?;
        Ok(walks.as_ref().unwrap_or(&self.walks))
    }

    pub(crate) fn walkways(&self, gait: Gait) -> Result<&Walkways> {
        self.walkways[gait as usize].get_or_try_init(|| {
            Ok(Walkways::new(
                self.network(),
                self.timetable()?,
                self.walks(gait)?,
                &self.rules().walking,
            ))
        })
    }

    /// Of several feeds, warns of each that has ended by a date, or has yet to start.
    pub(crate) fn feeds_out_of_date(&self, date: NaiveDate) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        for feed in &self.places.feeds {
            let timetable = self.timetable()?;
            if let Some((first, last)) = timetable.date_range_of(feed)
                && timetable.covers(date)
                && !(first..=last).contains(&date)
            {
                warnings.push(format!(
                    "the feed {feed} runs from {first} to {last}, and has no trips on {date}"
                ));
            }
        }
        Ok(warnings)
    }

    pub(crate) fn dates_of_all_feeds(&self) -> Result<Option<(NaiveDate, NaiveDate)>> {
        let timetable = self.timetable()?;
        let ranges = self.places.feeds.iter().filter_map(|feed| timetable.date_range_of(feed));
        let common = ranges.reduce(|one, other| (one.0.max(other.0), one.1.min(other.1)));
        Ok(common.filter(|(first, last)| first <= last))
    }

    pub(crate) fn snapshot_id(&self) -> &str {
        &self.snapshot.manifest().id
    }

    pub(crate) fn network(&self) -> &Network {
        &self.places.network
    }

    pub(crate) fn rules(&self) -> &Rules {
        self.snapshot.rules()
    }

    /// What the network's clocks show at that time.
    pub(crate) fn local_time(&self, at: Time) -> NaiveDateTime {
        at.local(self.rules().timezone)
    }
}

/// Does parallel work while a cell is held. In the caller's pool, a thread that waits would take
/// up another query, and that might wait for the same cell for ever.
fn on_own_threads<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let in_pool = || match rayon::ThreadPoolBuilder::new().build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    };
    std::thread::scope(|threads| threads.spawn(in_pool).join())
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
