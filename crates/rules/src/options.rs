//! The names in a user's options, as what they stand for in one schema.

use std::collections::HashMap;

use crate::lower::{Choices, Subset};
use ifc_express_runtime::ifc::Format;
use ifc_express_schema::Error;
use ifc_express_schema::did_you_mean;
use ifc_express_schema::resolved::{Body, SchemaSet, Type, TypeId};

/// What a user asks for, by the names in the schema.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The entities to generate and check; empty for all.
    pub only: Vec<String>,
    /// Defined types, each with the format that it gets or loses.
    pub formats: Vec<(String, Option<Format>)>,
    /// Turns off every shortcut, so that tests can compare the verdicts.
    pub is_plain: bool,
}

impl Options {
    pub fn choices(&self, set: &SchemaSet) -> Result<Choices, Error> {
        let mut wanted = Vec::new();
        for name in &self.only {
            wanted.extend(named(set, name)?);
        }

        let subset = if wanted.is_empty() {
            Subset::default()
        } else {
            Subset::closure_of(set, wanted)
        };
        Ok(Choices {
            subset,
            formats: formats_of(set, &self.formats)?,
            is_plain: self.is_plain,
        })
    }
}

fn formats_of(
    set: &SchemaSet,
    given: &[(String, Option<Format>)],
) -> Result<HashMap<TypeId, Format>, Error> {
    let usual = Format::IFC
        .iter()
        .flat_map(|&(name, format)| set.types_named(name).map(move |id| (id, format)));

    let mut formats: HashMap<_, _> = usual
        .filter(|&(id, format)| suits(set, id, format))
        .collect();
    for (name, format) in given {
        for id in named(set, name)? {
            match *format {
                Some(format) if suits(set, id, format) => formats.insert(id, format),
                Some(format) => {
                    return Err(Error::usage(format!(
                        "the values of `{name}` cannot have the format {}",
                        format.name()
                    )));
                }
                None => formats.remove(&id),
            };
        }
    }
    Ok(formats)
}

/// The declarations of a name that the user gave; there is at least one.
pub fn named(set: &SchemaSet, name: &str) -> Result<Vec<TypeId>, Error> {
    let ids: Vec<_> = set.types_named(name.trim()).collect();
    if ids.is_empty() {
        let help = did_you_mean(name, set.type_ids().map(|id| set.name_of(id)))
            .map(|help| format!("; {help}"));
        let message = format!(
            "the schema {} has no entity or type `{}`",
            set.name(),
            name.escape_debug()
        );
        return Err(Error::usage(message + &help.unwrap_or_default()));
    }
    Ok(ids)
}

fn suits(set: &SchemaSet, id: TypeId, format: Format) -> bool {
    let Body::Defined(underlying) = &set[id].body else {
        return false;
    };
    match (format, set.base(underlying)) {
        (Format::CompoundAngle, base) => {
            matches!(base, Type::Aggregate(list) if list.element == Type::Integer && !list.has_optional_elements)
        }
        (Format::TimeStamp | Format::Weekday | Format::Month | Format::CardinalPoint, base) => {
            *base == Type::Integer
        }
        (_, base) => matches!(base, Type::String(_)),
    }
}
