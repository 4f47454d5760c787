//! How often the exits that were seen are found again when they are hidden.

use std::collections::BTreeMap;

use elbowroom_etl::Holdout;
use elbowroom_model::Result;

use super::accuracy::{Accuracy, Group, NEAR_METRES};

/// `None` if no stored day has an exit.
pub(super) fn check(holdout: &Holdout) -> Result<Option<Accuracy>> {
    let mut groups = BTreeMap::new();
    holdout.infer_hidden_exits(|exit| {
        let tenth = i64::from(exit.confidence_thousandths / 100);
        let group = groups.entry((exit.method, tenth)).or_insert_with(|| Group {
            method: Some(exit.method.to_owned()),
            tenth: Some(tenth),
            ..Group::default()
        });
        group.add(&Group {
            taps: 1,
            exact: exit.is_right.into(),
            near: (f64::from(exit.metres_off) <= NEAR_METRES).into(),
            confidence: f64::from(exit.confidence_thousandths) / 1000.0,
            ..Group::default()
        });
    })?;
    let accuracy = Accuracy::of(&Vec::from_iter(groups.into_values()));
    Ok(accuracy.map(|accuracy| Accuracy { boarding: None, ..accuracy }))
}
