//! The public API that a back end gives a schema, taken apart into items that can be compared.
//!
//! The generator fills these in and the release diff reads them, so neither needs to know the other.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::resolved::{AlgorithmId, AttributeId, TypeId};

/// A declaration that has a part in the API.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub enum Declared {
    Type(TypeId),
    Function(AlgorithmId),
}

pub type Surface = BTreeMap<Declared, DeclaredApi>;

#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct DeclaredApi {
    /// In Rust.
    pub name: String,
    /// The first is its name.
    pub items: Vec<ApiItem>,
}

#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct ApiItem {
    /// Tokens between spaces. Code that uses the item compiles as long as this stays.
    pub text: String,
    /// What stays when only its signature changes, such as `fn new`.
    pub slot: Option<String>,
    /// The attribute whose field, constant or accessor it is.
    pub attribute: Option<AttributeId>,
}

pub const NAME_SLOT: &str = "(name)";
pub const MEMBERS_SLOT: &str = "(members)";

impl ApiItem {
    pub fn is_name(&self) -> bool {
        self.slot.as_deref() == Some(NAME_SLOT)
    }

    /// Equal for two items that are the same, once these types have these names.
    pub fn key<'a>(&'a self, new_names: &HashMap<&str, &'a str>) -> Vec<&'a str> {
        let mut words: Vec<_> = self
            .text
            .split(' ')
            .map(|word| *new_names.get(word).unwrap_or(&word))
            .collect();
        if self
            .slot
            .as_ref()
            .is_some_and(|slot| slot.ends_with(MEMBERS_SLOT))
        {
            words.sort_unstable();
        }
        words
    }

    pub fn readable(&self) -> String {
        let tight = [
            (" : : ", "::"),
            (" < ", "<"),
            ("- >", "->"),
            (" >", ">"),
            (" ,", ","),
            (" :", ":"),
            (" ( ", "("),
            (" )", ")"),
        ];

        let mut text = self.text.replace("' ", "'").replace("( )", "(  )");
        for (loose, close) in tight {
            text = text.replace(loose, close);
        }
        text
    }
}
