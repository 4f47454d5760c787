//! The accuracy figures, from counts of right and wrong answers.

use std::collections::BTreeMap;

use elbowroom_model::rounded;
use serde::{Deserialize, Serialize};

pub(super) const NEAR_METRES: f64 = 400.0;

/// Taps with one method and one tenth of confidence. Taps with no leg have neither.
#[derive(Debug, Clone, Default, Deserialize)]
pub(super) struct Group {
    pub method: Option<String>,
    pub tenth: Option<i64>,
    pub taps: u64,
    pub boarding: u64,
    pub exact: u64,
    pub near: u64,
    pub confidence: f64,
}

/// Shares of all the taps whose truth is known, so that a tap with no answer counts as wrong.
#[derive(Debug, Clone, Serialize)]
pub struct Accuracy {
    pub taps: u64,
    pub placed: f64,
    /// `None` where the boarding stop was not put to the test.
    pub boarding: Option<f64>,
    pub exact: f64,
    pub within_400m: f64,
    /// `None` if no tap was placed.
    pub confidence_gap: Option<f64>,
    pub by_method: Vec<MethodAccuracy>,
    pub calibration: Vec<CalibrationBin>,
}

/// Shares of the taps that this method placed.
#[derive(Debug, Clone, Serialize)]
pub struct MethodAccuracy {
    pub method: String,
    pub taps: u64,
    pub exact: f64,
    pub within_400m: f64,
    pub confidence: f64,
    pub confidence_gap: f64,
}

/// The legs whose confidence is in one tenth: the mean that they claim, and the share that is right.
#[derive(Debug, Clone, Serialize)]
pub struct CalibrationBin {
    pub from: f64,
    pub to: f64,
    pub legs: u64,
    pub confidence: f64,
    pub exact: f64,
}

impl Group {
    pub(super) fn add(&mut self, other: &Self) {
        self.taps += other.taps;
        self.boarding += other.boarding;
        self.exact += other.exact;
        self.near += other.near;
        self.confidence += other.confidence;
    }

    /// A confidence of 1 is in the last tenth.
    fn bin(&self) -> Option<i64> {
        Some(self.tenth?.min(9))
    }

    fn share(&self, taps: u64) -> f64 {
        share(taps as f64, self.taps as f64)
    }

    fn mean_confidence(&self) -> f64 {
        share(self.confidence, self.taps as f64)
    }
}

/// To four decimals.
pub(super) fn share(part: f64, whole: f64) -> f64 {
    rounded(part / whole, 4)
}

impl Accuracy {
    /// `None` if there are no taps.
    pub(super) fn of(groups: &[Group]) -> Option<Self> {
        let all = merged(groups, |_| Some(())).remove(&())?;
        let by_method = merged(groups, |group| group.method.clone());
        let placed = all.share(by_method.values().map(|group| group.taps).sum());
        let by_method = by_method.into_iter().map(|(method, group)| MethodAccuracy {
            confidence_gap: confidence_gap(groups, |group| group.method.as_ref() == Some(&method))
                .unwrap_or_default(),
            method,
            taps: group.taps,
            exact: group.share(group.exact),
            within_400m: group.share(group.near),
            confidence: group.mean_confidence(),
        });
        let calibration =
            merged(groups, Group::bin).into_iter().map(|(tenth, group)| CalibrationBin {
                from: tenth as f64 / 10.0,
                to: (tenth + 1) as f64 / 10.0,
                legs: group.taps,
                confidence: group.mean_confidence(),
                exact: group.share(group.exact),
            });
        Some(Self {
            taps: all.taps,
            placed,
            boarding: Some(all.share(all.boarding)),
            exact: all.share(all.exact),
            within_400m: all.share(all.near),
            confidence_gap: confidence_gap(groups, |_| true),
            by_method: by_method.collect(),
            calibration: calibration.collect(),
        })
    }
}

/// In each tenth, |mean confidence - share right|, weighted by its legs. `None` with no legs.
fn confidence_gap(groups: &[Group], is_wanted: impl Fn(&Group) -> bool) -> Option<f64> {
    let tenths = merged(groups, |group| group.bin().filter(|_| is_wanted(group)));
    let legs: u64 = tenths.values().map(|tenth| tenth.taps).sum();
    let gaps: f64 =
        tenths.values().map(|tenth| (tenth.confidence - tenth.exact as f64).abs()).sum();
    (legs > 0).then(|| share(gaps, legs as f64))
}

fn merged<K: Ord>(groups: &[Group], key: impl Fn(&Group) -> Option<K>) -> BTreeMap<K, Group> {
    let mut merged: BTreeMap<K, Group> = BTreeMap::new();
    for (key, group) in groups.iter().filter_map(|group| Some((key(group)?, group))) {
        merged.entry(key).or_default().add(group);
    }
    merged
}

#[cfg(test)]
mod tests {
    use super::*;

    fn legs(method: &str, taps: u64, confidence: f64, exact: u64) -> Group {
        Group {
            method: Some(method.to_owned()),
            tenth: Some((confidence * 10.0) as i64),
            taps,
            exact,
            confidence: confidence * taps as f64,
            ..Group::default()
        }
    }

    #[test]
    fn gaps_cancel_inside_a_tenth_but_not_between_tenths() {
        let groups = [
            legs("habit", 20, 0.25, 9),
            legs("habit", 20, 0.95, 20),
            legs("observed", 10, 1.0, 7),
            Group { taps: 50, ..Group::default() },
        ];
        let accuracy = Accuracy::of(&groups).unwrap();
        // |5 - 9| + |29 - 27|, over the 50 legs.
        assert_eq!(accuracy.confidence_gap, Some(0.12));
        let by_method = accuracy.by_method.iter().map(|method| method.confidence_gap);
        assert_eq!(Vec::from_iter(by_method), [0.125, 0.3]);
    }
}
