//! Ids in a network of several feeds, where each is written `FEED:ID`.

/// `feed` is empty in a network of one unnamed feed, whose ids stay as they are.
pub fn qualified_id(feed: &str, id: &str) -> String {
    if feed.is_empty() { id.to_owned() } else { format!("{feed}:{id}") }
}

/// An id as its own feed writes it.
pub fn bare_id<'a>(feed: &str, id: &'a str) -> &'a str {
    let bare = id.strip_prefix(feed).and_then(|rest| rest.strip_prefix(':'));
    bare.filter(|_| !feed.is_empty()).unwrap_or(id)
}
