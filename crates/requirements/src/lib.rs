//! What an IFC model must meet beyond its schema, and picking its elements by what they mean.

#![forbid(unsafe_code)]

pub mod agreements;
