//! One program for all the tests, so that the fixtures link once.

mod bundled_ifc151;
mod bundled_ifc4;
mod bundled_property_sets;
mod cache;
mod command;
mod diagnostics;
mod diff;
mod editing;
mod generated_code;
mod graph;
mod hazards;
mod language;
mod limits;
mod manual;
mod model_forms;
mod properties;
mod schema_forms;
mod setup;
mod structure;
mod typed_api;
