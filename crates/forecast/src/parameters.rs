//! Every number that shapes a profile or a forecast.

use serde::Serialize;

/// The defaults were chosen on the first six simulated days of Cairns, the real taps of Buenos
/// Aires, and Elbowroom's own simulated riders in Porto Alegre.
///
/// A *prior* is what other evidence says about a hop. Its weight is the number of runs that it
/// counts as.
#[derive(Debug, Clone, Serialize)]
pub struct Parameters {
    /// What a band of another day type counts, as a share of the same band of this one.
    pub other_day_type: f64,
    /// Another band counts 1 / (1 + n to this power), where it is n bands away.
    pub band_power: u32,
    /// What the line's mean counts in a hop's prior, as a share of a well-observed band.
    pub line_mean: f64,
    /// A hop's prior has half its weight if other times give this many well-observed bands.
    pub half_sure: f64,
    /// The share of its weight that a prior has if it rests on the line alone.
    pub line_prior: f64,
    /// The least and greatest weight of a band's prior, in runs. The same trips run each day, so a
    /// band's mean is surer than the scatter of its runs makes it look.
    pub band_prior: (f64, f64),
    /// The least and greatest weight of the band against a trip's own runs, in runs.
    pub trip_prior: (f64, f64),
    /// Those two weights are fitted to the runs' scatter once hops were repeated this many times.
    pub fewest_repeats: f64,
    /// The weight of a prior until then, in runs.
    pub unfitted_prior: f64,
    /// A trip that a new timetable moves by more than this many seconds is another trip.
    pub same_trip: i32,
    /// Two scheduled departures this many seconds apart are on different runs.
    pub longest_hop: i32,
    /// A service that is added on a smaller share of a day type's dates only stands in for
    /// holidays there.
    pub least_share_of_dates: f64,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            other_day_type: 0.2,
            band_power: 3,
            line_mean: 0.1,
            half_sure: 0.25,
            line_prior: 0.5,
            band_prior: (0.25, 0.75),
            trip_prior: (0.1, 8.0),
            fewest_repeats: 200.0,
            unfitted_prior: 0.5,
            same_trip: 300,
            longest_hop: 3600,
            least_share_of_dates: 0.1,
        }
    }
}
