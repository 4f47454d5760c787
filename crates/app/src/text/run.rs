//! What a run did.

use elbowroom_etl::date_ranges;

use super::account::Account;
use crate::night::RunOutcome;

pub fn run(RunOutcome { summary, output }: &RunOutcome) -> String {
    let mut account = Account::default();
    account.lines("Unusable", &summary.unusable);
    if !summary.is_published {
        account
            .line("Snapshot", &format!("{} is up to date; there is nothing new", summary.snapshot));
        account.lines("Deleted", &summary.deleted);
        account.data(&summary.report);
        return account.text().to_owned();
    }
    account.line(
        "Published",
        &format!("{} at {}", summary.snapshot, output.join("current").display()),
    );
    let redone = if summary.days_redone.is_empty() {
        "no day".to_owned()
    } else {
        date_ranges(&summary.days_redone)
    };
    account.line("New", &format!("files read: {}; inferred: {redone}", summary.files_read));
    account.lines("Deleted", &summary.deleted);
    if summary.spilled_bytes > 0 {
        account.line(
            "Spilled",
            &format!(
                "{} MB to disk, to stay within the memory limit",
                summary.spilled_bytes.div_ceil(1_000_000)
            ),
        );
    }
    account.data(&summary.report);
    account.line("Network", &format!("{} stops, {} patterns", summary.stops, summary.patterns));
    if summary.days_on_earlier_networks > 0 {
        let days = match summary.has_listed_versions {
            true => "days that ran on other versions of the feed",
            false => "days that keep the earlier network they ran on",
        };
        account.line("", &format!("{days}: {}", summary.days_on_earlier_networks));
    }
    account.line(
        "Matrices",
        &format!(
            "M has {} rides in its fullest band, D has {} walks",
            summary.rides, summary.walks
        ),
    );
    account.text().to_owned()
}
