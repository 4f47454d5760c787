//! Rows that were exported twice.

use elbowroom_model::RejectReason;

use super::{Origin, Reject};

/// Of rows that say the same, those of one file are different if any other cell is, such as a
/// door's number. Another file's are copies, whatever its other cells, unless it has more of them.
/// `source` gives a row's origin and the hash of its other cells. The rows end in order of `said`.
pub(crate) fn drop_copies<T: Copy, Said: Ord>(
    rows: &mut Vec<T>,
    said: impl Fn(&T) -> Said,
    source: impl Fn(&T) -> (Origin, u32),
    rejects: &mut Vec<Reject>,
) {
    let rank = |row: &T| {
        let (origin, other_cells) = source(row);
        (origin.file, other_cells, origin.row)
    };
    rows.sort_unstable_by(|one, other| {
        said(one).cmp(&said(other)).then_with(|| rank(one).cmp(&rank(other)))
    });
    let mut kept = Vec::with_capacity(rows.len());
    for equal in rows.chunk_by(|one, other| said(one) == said(other)) {
        let start = kept.len();
        for file in equal.chunk_by(|one, other| source(one).0.file == source(other).0.file) {
            let distinct = file.chunk_by(|one, other| source(one).1 == source(other).1);
            for (in_file, same) in distinct.enumerate() {
                let is_new = in_file >= kept.len() - start;
                let (first, copies) = same.split_at(usize::from(is_new));
                kept.extend(first);
                rejects.extend(copies.iter().map(|copy| Reject {
                    origin: source(copy).0,
                    reason: RejectReason::Duplicate,
                }));
            }
        }
    }
    *rows = kept;
}
