//! Whether a request may read the planner's answers. The rider's view may be public, and those are not.

use std::net::IpAddr;

use axum::http::uri::Authority;
use axum::http::{HeaderMap, header};

use crate::settings::PlannerAccess;

/// A proxy on the same machine also connects over loopback, but adds one of these. Another site's
/// page sends its origin.
const FROM_ELSEWHERE: [&str; 6] =
    ["forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip", "via", "origin"];

pub(crate) fn may_plan(access: PlannerAccess, headers: &HeaderMap) -> bool {
    match access {
        PlannerAccess::Nobody => false,
        PlannerAccess::Everybody => true,
        PlannerAccess::Local => {
            let host = headers
                .get(header::HOST)
                .and_then(|host| Authority::try_from(host.as_bytes()).ok());
            host.is_some_and(|host| is_this_machine(host.host()))
                && !FROM_ELSEWHERE.iter().any(|name| headers.contains_key(*name))
        }
    }
}

/// Any other name may be a public one that leads here.
fn is_this_machine(host: &str) -> bool {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host.eq_ignore_ascii_case("localhost")
        || address.is_ok_and(|address| address.to_canonical().is_loopback())
}
