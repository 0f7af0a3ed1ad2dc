//! The names by which generated code refers to places in its tables.
//!
//! Only this part of the output has anything to do with numbers, and rustc counts them. So a new declaration adds its
//! own lines, and moves nothing else.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::layout::Items;
use ifc_express_schema::resolved::{AttributeId, TypeId};

impl Emitter<'_> {
    pub(super) fn type_number(&self, id: TypeId) -> TokenStream {
        let name = self.names.of_type(id);
        quote!(id::#name)
    }

    pub(super) fn attribute_number(&self, id: AttributeId) -> TokenStream {
        let name = &self.attribute_numbers[id.0];
        quote!(attr::#name)
    }

    /// Each list is in the order in which the runtime meets its things in the tables.
    pub(super) fn positions(&self) -> Items {
        let schema = self.schema;
        let types = schema
            .type_ids()
            .map(|id| format!("{},", self.names.of_type(id)));
        let attributes = schema.type_ids().flat_map(|id| self.attribute_lines(id));
        let routines = self
            .globals
            .all()
            .map(|global| format!("{},", self.globals.position_name(global)));

        let mut items = Items::default();
        items.push_text(&list("entity and type", "id: u16", types));
        items.push_text(&list("attribute", "attr: u16", attributes));
        items.push_text(&list(
            "algorithm, constant and bound",
            "routine: u32",
            routines,
        ));
        items
    }

    /// The comment keeps the changes to two neighbours apart, so that they merge.
    fn attribute_lines(&self, id: TypeId) -> Vec<String> {
        let Some(entity) = self.schema.entity(id) else {
            return Vec::new();
        };
        let comment = format!("// {}", self.names.of_type(id));
        let attributes = entity
            .own_attributes()
            .map(|attribute| format!("{},", self.attribute_numbers[attribute.0]));
        [comment].into_iter().chain(attributes).collect()
    }
}

fn list(things: &str, module: &str, lines: impl Iterator<Item = String>) -> String {
    let lines: String = lines.map(|line| format!("        {line}\n")).collect();
    format!(
        "\npositions! {{\n    /// The position of each {things}.\n    pub mod {module} {{\n{lines}    }}\n}}\n"
    )
}
