//! calendar.txt and calendar_dates.txt.

use chrono::NaiveDate;
use elbowroom_model::{Result, Service, ServiceIx};

use super::files::Files;
use super::places::Indexes;
use crate::cells::{normalize_id, whole_number};
use crate::table::{Named, NamedRow};

pub(super) const A_DATE: &str = "a date such as 20191127";

const CALENDAR: [&str; 10] = [
    "service_id",
    "start_date",
    "end_date",
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

pub(super) fn read(
    files: &mut Files<'_>,
    services: &mut Vec<Service>,
) -> Result<Indexes<ServiceIx>> {
    let mut indexes = Indexes::default();
    let mut service_of = |row: &NamedRow<'_>, services: &mut Vec<Service>| {
        *indexes.entry(row.text(0).to_owned()).or_insert_with_key(|id| {
            services.push(Service { id: id.clone(), ..Service::default() });
            ServiceIx::new(services.len() - 1)
        })
    };
    files.read_if_present("calendar.txt", Named::new(&CALENDAR, &[]), |row| {
        let first = date(row, 1)?;
        let last = date(row, 2)?;
        let mut weekdays = 0;
        for day in 0..7 {
            let runs =
                row.parsed(3 + day, "0 or 1", |cell| whole_number(cell).filter(|&n| n < 2))?;
            weekdays |= u8::from(runs == Some(1)) << day;
        }
        let index = service_of(row, services);
        let service = &mut services[index];
        if service.weekdays == 0 {
            (service.first, service.last) = (first, last);
            service.weekdays = if first <= last { weekdays } else { 0 };
        } else if (service.first, service.last, service.weekdays) != (first, last, weekdays) {
            // The format allows one row for a service, but some feeds give a row for each season.
            let season = Service { first, last, weekdays, ..Service::default() };
            service.added.extend(season.dates().take(3660));
        }
        Ok(())
    })?;
    let table = Named::new(&["service_id", "date", "exception_type"], &[]);
    files.read_if_present("calendar_dates.txt", table, |row| {
        let index = service_of(row, services);
        let date = date(row, 1)?;
        match row.whole(2) {
            Ok(1) => services[index].added.push(date),
            Ok(2) => services[index].removed.push(date),
            _ => return Err(row.wrong(2, "1 or 2")),
        }
        Ok(())
    })?;
    for Service { added, removed, weekdays, first, last, .. } in services {
        removed.sort_unstable();
        removed.dedup();
        added.retain(|date| removed.binary_search(date).is_err());
        added.sort_unstable();
        added.dedup();
        if let (0, Some(&earliest), Some(&latest)) = (*weekdays, added.first(), added.last()) {
            (*first, *last) = (earliest, latest);
        }
    }
    Ok(indexes)
}

fn date(row: &NamedRow<'_>, column: usize) -> Result<NaiveDate> {
    row.needed(column, A_DATE, parse_date)
}

pub(super) fn parse_date(cell: &str) -> Option<NaiveDate> {
    match normalize_id(cell) {
        digits if digits.len() == 8 => {
            let number: u32 = digits.parse().ok()?;
            NaiveDate::from_ymd_opt((number / 10_000) as i32, number / 100 % 100, number % 100)
        }
        other => other.parse().ok().filter(|_| other.find('-') == Some(4)),
    }
}
