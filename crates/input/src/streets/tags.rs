//! Which of OpenStreetMap's ways can be walked on.

pub(super) struct Way {
    pub nodes: Vec<i64>,
    pub has_steps: bool,
}

/// Kinds of `highway` that are no place to walk, unless `foot` or a sidewalk says otherwise.
const CLOSED: [&str; 5] = ["motorway", "motorway_link", "busway", "bus_guideway", "raceway"];
const NOT_BUILT: [&str; 7] =
    ["proposed", "planned", "construction", "abandoned", "razed", "disused", "no"];

impl Way {
    /// `None` unless its tags let the public walk on it.
    pub(super) fn new(tags: &[(&str, &str)], nodes: impl Iterator<Item = i64>) -> Option<Self> {
        let tag = |key: &str| tags.iter().find(|tag| tag.0 == key).map_or("", |tag| tag.1);
        let highway = tag("highway");
        let is_way = !highway.is_empty() && !NOT_BUILT.contains(&highway)
            || [tag("railway"), tag("public_transport")].contains(&"platform")
            || tag("man_made") == "pier";
        let has_sidewalk = ["yes", "both", "left", "right"].contains(&tag("sidewalk"));
        let is_open = match tag("foot") {
            "no" | "private" | "use_sidepath" => false,
            "yes" | "designated" | "permissive" | "destination" => true,
            _ if ["no", "private"].contains(&tag("access")) => false,
            _ => has_sidewalk || !CLOSED.contains(&highway) && tag("motorroad") != "yes",
        };
        let has_steps = match tag("wheelchair") {
            "no" => true,
            "yes" | "designated" => false,
            _ => highway == "steps" && tag("ramp:wheelchair") != "yes",
        };
        (is_way && is_open).then(|| Self { nodes: nodes.collect(), has_steps })
    }
}
