//! The text form of a model, ISO 10303-21. Nothing here knows a schema.

#[cfg(feature = "zip")]
mod archives;
mod assemble;
mod blocks;
mod common_values;
#[cfg(feature = "zip")]
mod companions;
mod departure;
mod encoding;
mod faults;
mod folds;
mod header;
mod header_checks;
mod literals;
mod options;
mod reader;
mod scanner;
mod source;
mod statements;
mod words;
mod writer;

pub(crate) use assemble::Contents;
pub use encoding::Encoding;
pub(crate) use faults::faults_of;
pub use header::Header;
pub use options::ReadOptions;
pub(crate) use options::thread_count;
pub(crate) use reader::read;
pub use source::describe_foreign_file;
pub(crate) use source::{Input, unpacked};
pub(crate) use writer::{write, write_packed, write_record};

#[cfg(feature = "zip")]
pub use companions::Companions;
