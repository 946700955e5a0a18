//! Every integration test, in one binary because linking is slow. Each module is a topic.

mod support;

mod agree;
mod annotate;
mod anywhere;
mod architecture;
mod audit;
mod bad_input;
mod baseline;
mod builds;
mod causes;
mod changed;
mod check;
mod components;
mod confirm;
mod demo;
mod docs;
mod explain;
mod extremes;
mod fix;
mod fix_laws;
mod formats;
mod javascript;
mod library;
mod methods;
mod modules;
mod nightly;
mod overrides;
mod plan;
mod projects;
mod properties;
mod semantics;
mod shards;
mod verdict;
mod view_law;
mod views;
