//! What IFC models mean: properties, types, materials, the spatial tree, units and placements.
//!
//! It works by name, so it serves IFC2X3, IFC4 and IFC4X3, generated or loaded. Start from an [`Element`]. Real files
//! are faulty, so a relationship that leads nowhere is passed over; `validate` reports it.

mod edit;
mod element;
mod extraction;
mod materials;
mod measures;
mod merging;
mod names;
mod placement;
mod properties;
mod removal;
mod tree;
mod units;

pub use edit::EditBuilding;
pub use element::Element;
pub use extraction::extract;
pub use materials::Classification;
pub use merging::Clash;
pub use placement::Placement;
pub use properties::PropertySets;
pub use units::Units;
