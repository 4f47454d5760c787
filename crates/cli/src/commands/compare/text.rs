//! The comparison as text.

use elbowroom_app::text::aligned;
use elbowroom_paper::comparison::{AlgorithmResult, Means, Table};
use elbowroom_router::Algorithm;

const HEADER: [&str; 11] = [
    "Model",
    "Ride km",
    "Walk m",
    "Length",
    "Transfers",
    "Legs",
    "Degree",
    "Cost",
    "Dominated",
    "2 walks",
    "ms",
];

pub(crate) fn table(table: &Table) -> String {
    let rows = aligned(&HEADER, table.rows.iter().map(cells));
    let mut text = format!("{}\n\n{rows}\n", table.title());
    text += &format!(
        "In brackets are the walk and transfer penalties. A dominated route has another that is\n\
         no worse in length, transfers and degree, and better in one. \"2 walks\" is the share that\n\
         walks twice in a row. A front has {:.1} routes. {} pairs had no route, and were drawn again.\n\n\
         What avoiding crowds costs, against the least-cost route that ignores them (degree {:.3}):\n",
        table.routes_in_front, table.pairs_without_route, table.ignoring_crowds.degree
    );
    for exact in table.rows_of(Algorithm::Exact) {
        text += &format!("  exact:    {}\n", difference(table, &exact.means));
    }
    text + &format!("  roomiest: {}\n", difference(table, &table.roomiest))
}

fn cells(row: &AlgorithmResult) -> Vec<String> {
    let Means { ride_km, walk_metres, length, transfers, legs, degree, cost } = row.means;
    let penalties = row.penalties().map_or(String::new(), |penalties| format!(" ({penalties})"));
    vec![
        format!("{}{penalties}", row.algorithm),
        format!("{ride_km:.2}"),
        format!("{walk_metres:.0}"),
        format!("{length:.1}"),
        format!("{transfers:.2}"),
        format!("{legs:.2}"),
        format!("{degree:.3}"),
        format!("{cost:.1}"),
        format!("{:.0}%", 100.0 * row.dominated),
        format!("{:.0}%", 100.0 * row.double_walks),
        format!("{:.2}", row.milliseconds),
    ]
}

fn difference(table: &Table, means: &Means) -> String {
    let base = &table.ignoring_crowds;
    format!(
        "degree {:+.3}, for {:+.2} {} and {:+.2} transfers",
        means.degree - base.degree,
        means.length - base.length,
        table.length_unit,
        means.transfers - base.transfers
    )
}
