//! The binary format.

use std::path::Path;

use osmpbf::{Element, ElementReader};

use super::tags::Way;

fn each_element(path: &Path, visit: impl FnMut(Element)) -> Result<(), String> {
    ElementReader::from_path(path)
        .and_then(|reader| reader.for_each(visit))
        .map_err(|error| error.to_string())
}

pub(super) fn ways(path: &Path) -> Result<Vec<Way>, String> {
    let mut ways = Vec::new();
    each_element(path, |element| {
        if let Element::Way(way) = element {
            ways.extend(Way::new(&Vec::from_iter(way.tags()), way.refs()));
        }
    })?;
    Ok(ways)
}

/// Visits each node's id, latitude and longitude.
pub(super) fn each_node(path: &Path, mut visit: impl FnMut(i64, f64, f64)) -> Result<(), String> {
    each_element(path, |element| match element {
        Element::Node(node) => visit(node.id(), node.lat(), node.lon()),
        Element::DenseNode(node) => visit(node.id(), node.lat(), node.lon()),
        Element::Way(_) | Element::Relation(_) => {}
    })
}
