//! Checking models against an Information Delivery Specification (IDS 1.0).

mod applying;
mod constraint;
mod document;
mod judging;
mod pattern;
mod reading;
mod report;
mod review;
mod wording;

use std::io::Read;
use std::path::Path;

use document::Document;
pub use document::Problem;
use ifc_express_runtime::{Schema, UntypedModel};
pub use report::{Failure, IdsReport, SpecificationResult};

/// A set of specifications that models must meet.
///
/// ```
/// use ifc_express_requirements::Ids;
///
/// let ids = Ids::parse(
///     r#"<ids><specifications><specification name="Walls have names">
///          <applicability><entity><name><simpleValue>IFCWALL</simpleValue></name></entity></applicability>
///          <requirements><attribute><name><simpleValue>Name</simpleValue></name></attribute></requirements>
///        </specification></specifications></ids>"#,
/// )?;
/// assert!(ids.warnings().is_empty());
/// // `ids.check(&model).passed()` then gives the verdict on a model.
/// # Ok::<(), ifc_express_requirements::ids::Problem>(())
/// ```
pub struct Ids(Document);

impl Ids {
    /// Reads a file in UTF-8, UTF-16 or the encoding that it declares.
    ///
    /// # Errors
    /// If it cannot be read, is no IDS, or is past a limit. Nothing is fetched, and no entity is expanded.
    pub fn open(path: impl AsRef<Path>) -> std::io::Result<Result<Self, Problem>> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)?
            .take(reading::MOST_BYTES as u64 + 1)
            .read_to_end(&mut bytes)?;
        Ok(reading::decode(&bytes).and_then(|text| Self::parse(&text)))
    }

    /// As [`Self::open`], from text.
    pub fn parse(text: &str) -> Result<Self, Problem> {
        reading::read(text).map(Self)
    }

    /// Each kind of departure from IDS 1.0 that the file has, once, with its first line.
    pub fn warnings(&self) -> &[Problem] {
        &self.0.departures
    }

    /// Why a specification can never apply, or never hold, in a model of this schema.
    pub fn review(&self, schema: &'static Schema) -> Vec<Problem> {
        review::review(&self.0, schema)
    }

    /// Checks a model that was read by a schema of IFC. The schema's own rules play no part.
    pub fn check(&self, model: &UntypedModel) -> IdsReport {
        applying::check(&self.0, model)
    }
}
