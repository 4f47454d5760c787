//! The tests of the real binary: one program, with a module for each subject.

mod accuracy;
mod architecture;
mod common;
mod counts;
mod demo;
mod evaluate;
mod export;
mod feeds;
mod incremental;
mod inference;
mod init;
mod inputs;
mod networks;
mod paper;
mod plan;
mod plan_data;
mod privacy;
mod publishing;
mod route;
mod serve;
mod serve_timetable;
mod simulate;
mod sql;
mod stored_format;
mod tiny_city;
