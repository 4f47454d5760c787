//! The state's file in a snapshot.

use elbowroom_model::{Context, Result};
use elbowroom_store::{Draft, Snapshot, StoredFiles};

use super::history::State;

/// It is stored twice, as the stored rows mean nothing without it.
const STATE: [&str; 2] = ["state/state.json", "state/state.spare"];

impl State {
    pub(crate) fn read(snapshot: &Snapshot) -> Result<Self> {
        let contents =
            snapshot.read(STATE[0]).or_else(|error| snapshot.read(STATE[1]).map_err(|_| error))?;
        serde_json::from_slice(&contents).map_err(|cause| snapshot.damaged(STATE[0], cause))
    }

    pub(crate) fn write(&self, draft: &Draft) -> Result<()> {
        let contents = serde_json::to_vec(self).context("writing the state")?;
        STATE.iter().try_for_each(|name| draft.write(name, &contents))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    fn assert_within(old: &Value, new: &Value, path: &str) {
        match old {
            Value::Object(fields) => fields.iter().for_each(|(key, old)| {
                assert_within(old, &new[key], &format!("{path}.{key}"));
            }),
            Value::Array(items) => items.iter().enumerate().for_each(|(at, old)| {
                assert_within(old, &new[at], &format!("{path}[{at}]"));
            }),
            _ => assert_eq!(old, new, "{path}"),
        }
    }

    #[test]
    fn an_earlier_release_finds_every_field_that_it_wrote() {
        let old =
            include_str!("../../../../tests/formats/1-with-summaries/current/state/state.json");
        let state: State = serde_json::from_str(old).unwrap();
        assert_eq!((state.files.len(), state.days.len()), (2, 2));
        assert_within(
            &serde_json::from_str(old).unwrap(),
            &serde_json::to_value(state).unwrap(),
            "",
        );
    }
}
