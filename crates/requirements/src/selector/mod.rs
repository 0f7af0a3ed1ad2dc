//! Picking elements by what they mean, in the filter syntax of IfcOpenShell.

mod parsing;
mod picking;
mod syntax;

use ifc_express_runtime::{Instance, UntypedModel};
use syntax::Filter;
pub use syntax::SelectorError;

/// A question such as `IfcDoor, Pset_DoorCommon.IsExternal=TRUE, location="Level 2"`.
///
/// ```
/// use ifc_express_requirements::Selector;
///
/// assert!(Selector::parse("IfcWall, material=/[Cc]oncrete/ + IfcDoor").is_ok());
/// let mistake = Selector::parse("IfcWall, Name=").unwrap_err();
/// assert_eq!(mistake.to_string(), "expected a value\n  IfcWall, Name=\n                ^");
/// ```
#[derive(Debug)]
pub struct Selector {
    text: String,
    /// Each group picks elements by its filters in turn, and the picks of all are joined.
    groups: Vec<Vec<Filter>>,
}

/// What a selector picks in one model.
#[derive(Debug)]
#[non_exhaustive]
pub struct Selection<'m> {
    /// By their ids.
    pub elements: Vec<Instance<'m>>,
    /// The names that nothing in this model has, which may be slips.
    pub warnings: Vec<SelectorError>,
}

impl Selector {
    /// Reads a selector.
    ///
    /// # Errors
    /// If it is not of the syntax; the error shows where.
    pub fn parse(text: &str) -> Result<Self, SelectorError> {
        Ok(Self {
            text: text.to_owned(),
            groups: parsing::parse(text)?,
        })
    }

    /// The elements of a model that it picks.
    ///
    /// # Errors
    /// If it names an entity or an attribute that the model's schema lacks.
    pub fn select<'m>(&self, model: &'m UntypedModel) -> Result<Selection<'m>, SelectorError> {
        let mut picker = picking::Picker::new(&self.text, model);
        let mut elements = Vec::new();
        for group in &self.groups {
            elements.extend(picker.group(group)?);
        }

        elements.sort_by_key(|element| element.id());
        elements.dedup();
        Ok(Selection {
            elements,
            warnings: picker.warnings,
        })
    }
}
