//! The published schemas of IFC and STEP: where they are, the copies at hand, and which one a model is read by.
//!
//! ```no_run
//! use ifc_express_catalogue::{Catalogue, Loader};
//!
//! let mut loader = Loader::new(Catalogue::new().online(true));
//! let model = loader.open("house.ifc")?; // The header picks the schema, which is downloaded once.
//! print!("{}", model.validate());
//! # Ok::<(), ifc_express_catalogue::Error>(())
//! ```

#![forbid(unsafe_code)]

mod cache;
mod catalogue;
mod download;
mod editions;
mod entries;
mod error;
mod faults;
mod given;
mod loader;
mod names;
mod proxy;

pub use cache::Cache;
pub use catalogue::{Catalogue, Listing, Notice};
pub use entries::Entry;
pub use error::Error;
pub use loader::{Loaded, Loader};
