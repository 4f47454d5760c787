//! Which dates come from a wrong clock. A date is judged against the rest of the data alone.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;

/// Dates further apart than this are in separate eras.
const ERA_GAP_DAYS: i64 = 35;
/// No agency's history has a hole this long.
const LONGEST_HOLE_DAYS: i64 = 5 * 365;
/// Another era is real if its busiest day has this share of the main era's usual day.
const REAL_ERA_SHARE: f64 = 0.25;
/// A day past the newest real one is a clock running ahead if it has less than this share.
const STRAY_SHARE: f64 = 0.02;
/// The first rows of the coming days arrive with tonight's.
const DAYS_AHEAD: i64 = 2;

pub fn wrong_dates(rows: &BTreeMap<NaiveDate, u64>) -> BTreeSet<NaiveDate> {
    let days: Vec<(NaiveDate, u64)> = rows.iter().map(|(&date, &rows)| (date, rows)).collect();
    let eras: Vec<&[(NaiveDate, u64)]> =
        days.chunk_by(|one, next| (next.0 - one.0).num_days() <= ERA_GAP_DAYS).collect();
    let Some(main) =
        (0..eras.len()).max_by_key(|&era| eras[era].iter().map(|day| day.1).sum::<u64>())
    else {
        return BTreeSet::new();
    };
    let usual = usual_rows(eras[main]);
    let mut real: Vec<(NaiveDate, u64)> = eras[main].to_vec();
    for era in eras[..main].iter().rev().chain(&eras[main + 1..]) {
        let is_near = real.iter().any(|day| {
            era.iter().any(|other| (day.0 - other.0).num_days().abs() <= LONGEST_HOLE_DAYS)
        });
        if is_near && era.iter().any(|day| day.1 as f64 >= REAL_ERA_SHARE * usual) {
            real.extend_from_slice(era);
        }
    }
    let newest =
        real.iter().filter(|day| day.1 as f64 >= STRAY_SHARE * usual).map(|day| day.0).max();
    real.retain(|day| newest.is_none_or(|newest| (day.0 - newest).num_days() <= DAYS_AHEAD));
    let real: BTreeSet<NaiveDate> = real.into_iter().map(|day| day.0).collect();
    rows.keys().filter(|date| !real.contains(date)).copied().collect()
}

/// The size of the day that the median row is on, which stray dates cannot drag down.
fn usual_rows(days: &[(NaiveDate, u64)]) -> f64 {
    let mut sizes: Vec<u64> = days.iter().map(|day| day.1).collect();
    sizes.sort_unstable();
    let (half, mut so_far) = (sizes.iter().sum::<u64>() / 2, 0);
    let median = sizes.into_iter().find(|size| {
        so_far += size;
        so_far >= half
    });
    median.unwrap_or(0) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wrong(days: &[(&str, u64)]) -> Vec<String> {
        let rows = days.iter().map(|(date, rows)| (date.parse().unwrap(), *rows)).collect();
        wrong_dates(&rows).iter().map(ToString::to_string).collect()
    }

    #[test]
    fn reset_and_fast_clocks_are_wrong() {
        let days = [
            ("1970-01-01", 700),
            ("2018-03-04", 20),
            ("2019-03-04", 1000),
            ("2019-03-05", 4),
            ("2019-03-20", 9),
            ("2099-01-01", 900),
        ];
        assert_eq!(wrong(&days), ["1970-01-01", "2018-03-04", "2019-03-20", "2099-01-01"]);
    }

    #[test]
    fn no_year_is_wrong_in_itself_and_history_may_have_holes() {
        assert!(wrong(&[("1900-01-01", 3000)]).is_empty());
        assert!(
            wrong(&[("2018-03-04", 900), ("2019-03-04", 1000), ("2019-09-01", 400)]).is_empty()
        );
    }
}
