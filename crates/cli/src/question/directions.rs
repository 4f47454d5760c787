//! The phrases that directions are made of.

use elbowroom_router::{RideLeg, WalkLeg};

/// `1 stop`, `3 stops`.
pub(crate) fn counted(count: impl Into<f64>, thing: &str) -> String {
    let count = count.into();
    format!("{count} {thing}{}", if count == 1.0 { "" } else { "s" })
}

/// A stop by its name, with its id where that says more.
pub(crate) fn stop(name: &str, id: &str) -> String {
    if name == id { name.to_owned() } else { format!("{name} ({id})") }
}

/// `standing room, 62% full (observed)`.
pub(crate) fn crowding(ride: &RideLeg) -> String {
    let evidence = match ride.source.as_str() {
        "band" => "observed on other trips at this time",
        "nearby_bands" => "estimated from other times of day",
        "line" => "estimated from the rest of the line",
        other => other,
    };
    format!("{}, {:.0}% full ({evidence})", ride.crowding, 100.0 * ride.density)
}

/// `Walk 202 m to Harbour (12)`.
pub(crate) fn walk(walk: &WalkLeg) -> String {
    let id = walk.to_stop_id.as_ref().unwrap_or(&walk.to_stop_name);
    format!("Walk {:.0} m to {}", walk.metres, stop(&walk.to_stop_name, id))
}
