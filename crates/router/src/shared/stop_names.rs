//! What a stop is called, and how names are compared.

use elbowroom_model::{Network, StopIx};
use rustc_hash::FxHashMap;

/// Stops and stations by their folded text.
pub(crate) struct Names {
    pub by_name: FxHashMap<String, Vec<StopIx>>,
    pub by_code: FxHashMap<String, Vec<StopIx>>,
}

impl Names {
    pub(crate) fn new(network: &Network) -> Self {
        let mut names = Self { by_name: FxHashMap::default(), by_code: FxHashMap::default() };
        for (stop, index) in network.stops.iter().zip((0..).map(StopIx)) {
            names.by_name.entry(fold(shown(network, index))).or_default().push(index);
            if !stop.code.is_empty() {
                names.by_code.entry(fold(&stop.code)).or_default().push(index);
            }
        }
        names
    }
}

/// A stop's name; failing that its station's, or its id.
pub(crate) fn shown(network: &Network, stop: StopIx) -> &str {
    let stop = &network.stops[stop];
    let station = stop.station.map(|station| &network.stops[station].name);
    [Some(&stop.name), station]
        .into_iter()
        .flatten()
        .find(|name| !name.is_empty())
        .unwrap_or(&stop.id)
}

/// Lower-case ASCII words: what is left when case, accents and punctuation do not count.
pub(crate) fn fold(text: &str) -> String {
    let plain = deunicode::deunicode_with_tofu(text, "").to_ascii_lowercase().replace('\'', "");
    let words = plain.split(|letter: char| !letter.is_ascii_alphanumeric());
    match words.filter(|word| !word.is_empty()).collect::<Vec<_>>() {
        words if words.is_empty() => text.trim().to_lowercase(),
        words => words.join(" "),
    }
}
