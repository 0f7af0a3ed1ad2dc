//! What IFC models mean: properties, types, materials, the spatial tree, units and placements.
//!
//! It works by name, so it serves IFC2X3, IFC4 and IFC4X3, generated or loaded. Start from an [`Element`]. Real files
//! are faulty, so a relationship that leads nowhere is passed over; `validate` reports it.

mod edit;
mod element;
mod extraction;
#[doc(hidden)]
pub mod functions;
mod materials;

mod merging;
mod named_sets;
#[doc(hidden)]
pub mod names;
mod parts;
mod placement;
mod planned;
mod properties;
mod removal;
mod rescue;
mod set_macros;
mod storing;
mod structure;
mod symbols;
mod templates;
mod tree;
mod units;
mod vectors;

pub use edit::EditBuilding;
pub use element::Element;
pub use extraction::extract;
pub use materials::Classification;
#[doc(hidden)]
pub use merging::undecided_numbers;
pub use merging::{Clash, Merged};
#[doc(hidden)]
pub use named_sets::support as set_support;
pub use named_sets::{Bounded, NamedSet};
pub use placement::Placement;
pub use properties::PropertySets;
pub use symbols::unit_symbol;
pub use templates::{PropertyKind, PropertyTemplate, SetTemplate, Templates};
pub use units::Units;
