//! What an IFC model must meet beyond its schema, and picking its elements by what they mean.
//!
//! An [`Ids`] and a [`Selector`] ask the same six questions of an element: its entity, attributes, properties,
//! classifications, materials and wholes.

#![forbid(unsafe_code)]

pub mod agreements;
mod facets;
pub mod ids;
mod overview;
mod schedule;
mod selector;

#[doc(inline)]
pub use ids::Ids;
pub use overview::{Georeference, Overview, Storey};
pub use schedule::{Cell, Schedule, ScheduleOptions};
pub use selector::{Selection, Selector, SelectorError};
