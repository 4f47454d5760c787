//! Questions about a published snapshot: how accurate it is ([`evaluate`]), what it says in the
//! formats that other systems and people read ([`export`]), and how its riders would fare on
//! another timetable ([`scenario`]).
//!
//! Nothing here changes a snapshot or feeds back into a run. The relational work is SQL, so a build
//! without DataFusion leaves this crate out. It is internal to Elbowroom.

pub mod evaluate;
pub mod export;
pub mod scenario;
