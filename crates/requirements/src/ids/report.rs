//! The result of checking one model against an IDS.

/// The verdict on each specification, in the order of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IdsReport {
    /// The title of the IDS.
    pub title: Option<String>,
    /// One for each specification.
    pub specifications: Vec<SpecificationResult>,
}

/// The verdict on one specification.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SpecificationResult {
    /// Its name in the IDS.
    pub name: String,
    /// What its author says of it.
    pub description: Option<String>,
    /// What its author says of how to meet it.
    pub instructions: Option<String>,
    /// Its line in the IDS.
    pub line: u32,
    /// What it applies to, in words.
    pub applies_to: Vec<String>,
    /// What it requires, in words.
    pub requirements: Vec<String>,
    /// Whether the model meets it.
    pub passed: bool,
    /// Why it does not, where no element is to blame.
    pub reason: Option<String>,
    /// How many elements it applies to.
    pub applicable: usize,
    /// Those that do not meet it, by their ids.
    pub failed: Vec<Failure>,
}

/// An element that does not meet a specification.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The id of the instance.
    pub instance: u64,
    /// Its entity.
    pub entity: String,
    /// Its GlobalId.
    pub global_id: Option<String>,
    /// Its name.
    pub name: Option<String>,
    /// For each requirement that it misses, what was required and what was found.
    pub reasons: Vec<String>,
}

impl IdsReport {
    /// Whether the model meets every specification.
    pub fn passed(&self) -> bool {
        self.specifications
            .iter()
            .all(|specification| specification.passed)
    }
}
