//! Finds where the network's ids stand inside longer cells, such as `(12) Harbour|H3`.

use super::ids::KnownIds;
use super::sample::Column;
use crate::cells::normalize_id;
use crate::pipeline::IdExpression;

/// The ways in which exports join an id to other text. Of two that fit as well, the first is taken.
const EXPRESSIONS: [&str; 10] = [
    r"\|([^|]+)$",
    r"^([^|]+)\|",
    r"^[(\[][^)\]]*[)\]]\s*(.+)$",
    r"[(\[]([^)\]]+)[)\]]",
    r"^(\S+)\s",
    r"\s(\S+)$",
    r"^([^-_:/#]+)[-_:/#]",
    r"[-_:/#]([^-_:/#]+)$",
    r"^[^-_:/#]+[-_:/#](.+)$",
    r"(\d+)",
];

pub(super) struct Embedded {
    pub expression: &'static str,
    /// With each cell cut down to its id.
    pub column: Column,
}

/// `share_as_it_is` of the rows match with mappings alone, which an expression must clearly beat:
/// the `11` of `Tm 11` matches, but merges the tram with the bus.
pub(super) fn embedded_ids(
    column: &Column,
    known: &KnownIds<'_>,
    share_as_it_is: f64,
) -> Option<Embedded> {
    let rated = EXPRESSIONS.into_iter().filter_map(|text| {
        let expression = IdExpression::new(text).ok()?;
        let share = column.share(|cell| known.has(id_in(&expression, cell)));
        // An id tells the two sides of a road apart, and a name does not.
        let share_of_ids = column.share(|cell| known.has_id(id_in(&expression, cell)));
        (share > 0.5 && share > share_as_it_is + 0.2).then_some((
            share + share_of_ids,
            text,
            expression,
        ))
    });
    let (_, text, expression) = rated.min_by(|one, other| other.0.total_cmp(&one.0))?;
    Some(Embedded { expression: text, column: column.reduced(|cell| id_in(&expression, cell)) })
}

fn id_in<'a>(expression: &IdExpression, cell: &'a str) -> &'a str {
    expression.find(cell).map_or(cell, |range| normalize_id(&cell[range]))
}
