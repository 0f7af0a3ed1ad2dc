//! The text form of a model, ISO 10303-21. Nothing here knows a schema.

mod assemble;
mod blocks;
mod departure;
mod escapes;
mod header;
mod literals;
mod reader;
mod scanner;
mod source;
mod statements;
mod words;
mod writer;

pub(crate) use assemble::Contents;
pub use header::Header;
pub(crate) use reader::{read, read_header};
pub use source::{Encoding, describe_foreign_file};
pub(crate) use source::{Input, unpacked};
pub(crate) use writer::{write, write_record, write_value};
