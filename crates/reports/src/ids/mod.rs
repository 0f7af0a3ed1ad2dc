//! The results of checking models against an IDS, in each format.

mod html;
mod lines;

pub use html::to_html;

pub use lines::{to_json, to_junit, to_text};
