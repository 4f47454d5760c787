//! The XML format, which openstreetmap.org and the editors export.

use std::path::Path;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::tags::Way;

/// Visits each element as it opens, with its depth.
fn each_element(path: &Path, mut visit: impl FnMut(&BytesStart, usize)) -> Result<(), String> {
    let mut reader = Reader::from_file(path).map_err(|error| error.to_string())?;
    let mut buffer = Vec::new();
    let mut depth = 0_usize;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(|error| error.to_string())? {
            Event::Start(element) => {
                visit(&element, depth);
                depth += 1;
            }
            Event::Empty(element) => visit(&element, depth),
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof if depth > 0 => return Err("an element is not closed".to_owned()),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn attribute<T: std::str::FromStr>(element: &BytesStart, name: &str) -> Option<T> {
    element.try_get_attribute(name).ok()??.value.parse().ok()
}

#[derive(Default)]
struct OpenWay {
    nodes: Vec<i64>,
    tags: Vec<(String, String)>,
}

impl OpenWay {
    fn close(self) -> Option<Way> {
        let tags = self.tags.iter().map(|(key, value)| (key.as_str(), value.as_str()));
        Way::new(&Vec::from_iter(tags), self.nodes.iter().copied())
    }
}

pub(super) fn ways(path: &Path) -> Result<Vec<Way>, String> {
    let mut ways = Vec::new();
    let mut open: Option<OpenWay> = None;
    each_element(path, |element, depth| match (element.name().as_ref(), &mut open) {
        (name, open) if depth == 1 => {
            ways.extend(open.take().and_then(OpenWay::close));
            let is_deleted = || attribute::<String>(element, "action").as_deref() == Some("delete");
            *open = (name == "way" && !is_deleted()).then(OpenWay::default);
        }
        ("nd", Some(way)) => way.nodes.extend(attribute::<i64>(element, "ref")),
        ("tag", Some(way)) => way.tags.extend(attribute(element, "k").zip(attribute(element, "v"))),
        _ => {}
    })?;
    ways.extend(open.and_then(OpenWay::close));
    Ok(ways)
}

/// Visits each node's id, latitude and longitude.
pub(super) fn each_node(path: &Path, mut visit: impl FnMut(i64, f64, f64)) -> Result<(), String> {
    each_element(path, |element, _| {
        if element.name().as_ref() == "node"
            && let (Some(id), Some(lat), Some(lon)) =
                (attribute(element, "id"), attribute(element, "lat"), attribute(element, "lon"))
        {
            visit(id, lat, lon);
        }
    })
}
