//! The published tables. Each one's comment says what a row stands for.

use super::column::{Added, Column, Date, Flag, Float, Int, Long, Text, Time};
use super::table::{Table, TableKind};

macro_rules! tables {
    ($($(#[$doc:meta])* $table:ident: $kind:ident { $($column:ident: $cell:ty,)* })*) => {
        /// Each is a folder of at least one part, in every snapshot since the table was added.
        pub const TABLES: &[&Table] = &[$($table::TABLE),*];

        $(
            $(#[$doc])*
            #[expect(non_upper_case_globals, reason = "a column is spelt as it is in SQL")]
            pub mod $table {
                use super::*;

                pub const TABLE: &Table = &Table {
                    name: stringify!($table),
                    kind: TableKind::$kind,
                    fields: &[$($column.field()),*],
                };
                $(pub const $column: Column<$cell> = Column::new(stringify!($column));)*
            }
        )*
    };
}

pub fn table_named(name: &str) -> Option<&'static Table> {
    TABLES.iter().copied().find(|table| table.name == name)
}

/// The table of which a snapshot's file is a part.
pub fn table_of_file(file: &str) -> Option<&'static Table> {
    table_named(file.split_once('/')?.0)
}

tables! {
    /// A stop, a station or an entrance of today's network.
    stops: Nightly {
        stop_id: Text,
        stop_name: Text,
        lat: Option<Float>,
        lon: Option<Float>,
        stop_code: Option<Text>,
        kind: Text,
        station_id: Option<Text>,
        feed: Added<Option<Text>>,
        wheelchair: Added<Option<Flag>>,
    }

    /// A line.
    lines: Nightly {
        line_id: Text,
        line_name: Text,
        long_name: Option<Text>,
        route_type: Option<Int>,
        mode: Added<Text>,
        feed: Added<Option<Text>>,
    }

    /// A stop of a pattern, with the hop that leaves it.
    patterns: Nightly {
        pattern_id: Text,
        line_id: Text,
        line_name: Text,
        direction: Option<Text>,
        position: Int,
        stop_id: Text,
        headsign: Option<Text>,
        can_board: Flag,
        can_alight: Flag,
        metres: Option<Float>,
        minutes: Option<Float>,
        assumed_occupancy: Option<Float>,
        stop_headsign: Added<Option<Text>>,
    }

    /// A bend of a hop.
    shapes: Nightly {
        pattern_id: Text,
        position: Int,
        bend: Int,
        lat: Float,
        lon: Float,
    }

    /// A straight piece of street.
    streets: Nightly {
        from_node: Int,
        from_lat: Float,
        from_lon: Float,
        to_node: Int,
        to_lat: Float,
        to_lon: Float,
        has_steps: Flag,
    }

    /// A hop of a pattern in one band.
    profiles: Nightly {
        day_type: Text,
        band: Text,
        pattern_id: Text,
        position: Int,
        stop_id: Text,
        occupancy: Float,
        runs: Int,
        source: Text,
        load_factor: Added<Float>,
    }

    /// A ride between two stops of a pattern in one band: the paper's matrix M.
    m: Nightly {
        day_type: Text,
        band: Text,
        pattern_id: Text,
        line_id: Text,
        from_stop_id: Text,
        to_stop_id: Text,
        from_position: Int,
        to_position: Int,
        stops: Int,
        density: Float,
        degree: Float,
        source: Text,
    }

    /// A walk between two stops: the paper's matrix D.
    d: Nightly {
        from_stop_id: Text,
        to_stop_id: Text,
        metres: Float,
        degree: Float,
    }

    /// A hop of a scheduled trip on one type of day.
    forecasts: Nightly {
        day_type: Text,
        trip_index: Int,
        trip_id: Text,
        departure_seconds: Int,
        pattern_id: Text,
        position: Int,
        stop_id: Text,
        occupancy: Float,
        runs: Int,
        source: Text,
        load_factor: Added<Float>,
    }

    /// A scheduled trip, or one departure of a frequency.
    trips: Nightly {
        trip_index: Int,
        trip_id: Text,
        pattern_id: Text,
        service_id: Option<Text>,
        start_seconds: Int,
        timing_index: Int,
        headsign: Option<Text>,
        block_id: Option<Text>,
        from_frequency: Flag,
        headway_only: Added<Flag>,
        wheelchair: Added<Option<Flag>>,
    }

    /// A stop time that trips share, from their start.
    timings: Nightly {
        timing_index: Int,
        position: Int,
        stop_sequence: Long,
        arrival_seconds: Int,
        departure_seconds: Int,
        stop_headsign: Added<Option<Text>>,
    }

    /// A calendar.
    services: Nightly {
        service_id: Option<Text>,
        weekdays: Int,
        first_date: Date,
        last_date: Date,
    }

    /// An exception to a calendar.
    service_dates: Nightly {
        service_id: Option<Text>,
        date: Date,
        runs: Flag,
    }

    /// A rule for changing.
    transfers: Nightly {
        from_stop_id: Option<Text>,
        to_stop_id: Option<Text>,
        from_line_id: Option<Text>,
        to_line_id: Option<Text>,
        from_trip_id: Option<Text>,
        to_trip_id: Option<Text>,
        transfer_type: Int,
        seconds: Option<Int>,
    }

    /// A scheduled trip over the days of the profiles' window.
    trip_loads: Nightly {
        day_type: Text,
        trip_id: Option<Text>,
        line_id: Text,
        line_name: Text,
        pattern_id: Text,
        headsign: Option<Text>,
        departure: Text,
        departure_seconds: Int,
        days: Int,
        boardings: Float,
        peak_load: Float,
        peak_load_p10: Float,
        peak_load_p90: Float,
        peak_stop_id: Text,
        peak_stop_name: Text,
        capacity: Float,
        load_factor: Float,
        days_overloaded: Int,
    }

    /// A stop and its district.
    districts: Nightly {
        stop_id: Text,
        stop_name: Text,
        district_id: Text,
        district_name: Text,
    }

    /// The journeys between two stops or districts, where enough riders made them.
    od_pairs: Nightly {
        day_type: Text,
        days: Int,
        from_kind: Text,
        from_id: Text,
        from_name: Text,
        to_kind: Text,
        to_id: Text,
        to_name: Text,
        journeys_per_day: Float,
    }

    /// An accepted boarding.
    legs: Personal {
        tap_id: Option<Text>,
        service_date: Date,
        card: Option<Text>,
        line_id: Text,
        pattern_id: Text,
        vehicle_id: Option<Text>,
        run_id: Option<Text>,
        board_stop_id: Text,
        board_position: Int,
        board_time: Time,
        alight_stop_id: Text,
        alight_position: Option<Int>,
        alight_time: Time,
        method: Text,
        confidence: Float,
        riders: Int,
        weight: Float,
        journey_id: Text,
        journey_leg: Int,
    }

    /// A stop of a run.
    loads: Daily {
        service_date: Date,
        run_id: Text,
        vehicle_id: Option<Text>,
        line_id: Text,
        pattern_id: Text,
        trip_id: Option<Text>,
        position: Int,
        stop_id: Text,
        departure_time: Time,
        scheduled_time: Option<Time>,
        boardings: Float,
        alightings: Float,
        load: Float,
        capacity: Float,
        occupancy: Float,
        source: Text,
        load_factor: Added<Float>,
        is_seen: Added<Option<Flag>>,
    }

    /// An input row that was set aside.
    rejects: Daily {
        file: Text,
        row: Long,
        reason: Text,
        detail: Option<Text>,
        input: Text,
        service_date: Option<Date>,
    }

    /// A train that a gated leg may have used.
    rides: Personal {
        tap_id: Option<Text>,
        service_date: Date,
        path: Int,
        part: Int,
        line_id: Text,
        pattern_id: Text,
        run_id: Option<Text>,
        board_stop_id: Text,
        board_time: Time,
        alight_stop_id: Text,
        alight_time: Time,
        share: Float,
        weight: Float,
        journey_id: Text,
        journey_leg: Int,
    }

    /// A hop of a gated line whose trains are not known, in one band.
    flows: Daily {
        service_date: Date,
        band: Text,
        line_id: Text,
        pattern_id: Text,
        position: Int,
        from_stop_id: Text,
        to_stop_id: Text,
        riders: Float,
    }

    /// A fault of a vehicle's devices or of a whole export.
    faults: Daily {
        service_date: Date,
        vehicle_id: Option<Text>,
        kind: Text,
        from_time: Time,
        to_time: Time,
        rows: Long,
        action: Text,
        size: Option<Int>,
    }

    /// A run.
    runs: Daily {
        service_date: Date,
        day_type: Text,
        run_id: Text,
        trip_id: Option<Text>,
        line_id: Text,
        line_name: Text,
        pattern_id: Text,
        headsign: Option<Text>,
        vehicle_id: Option<Text>,
        scheduled_time: Option<Time>,
        start_time: Time,
        end_time: Time,
        boardings: Float,
        peak_load: Float,
        peak_stop_id: Text,
        peak_stop_name: Text,
        capacity: Float,
        occupancy: Float,
        load_factor: Float,
        delay_seconds: Option<Int>,
        headway_seconds: Option<Int>,
        scheduled_headway_seconds: Option<Int>,
        stops: Int,
        stops_seen: Option<Int>,
        source: Text,
    }

    /// A journey, from its first boarding to its last alighting.
    journeys: Personal {
        journey_id: Text,
        service_date: Date,
        from_stop_id: Text,
        from_stop_name: Text,
        to_stop_id: Text,
        to_stop_name: Text,
        start_time: Time,
        end_time: Time,
        legs: Int,
        weight: Float,
    }

    /// The riders who change between two lines at a stop.
    changes: Daily {
        service_date: Date,
        stop_id: Text,
        stop_name: Text,
        from_line_id: Text,
        from_line_name: Text,
        to_line_id: Text,
        to_line_name: Text,
        riders: Float,
        cards: Int,
        wait_minutes: Float,
    }

    /// The riders who get on and off a line at a stop in one hour.
    stop_activity: Daily {
        service_date: Date,
        hour: Int,
        stop_id: Text,
        stop_name: Text,
        line_id: Text,
        line_name: Text,
        boardings: Float,
        alightings: Float,
    }
}
