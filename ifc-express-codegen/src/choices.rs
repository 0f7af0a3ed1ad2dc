//! The names in a user's options, as what they stand for in one schema.

use std::collections::HashMap;

use crate::diagnostic::did_you_mean;
use crate::lower::{Choices, Subset};
use crate::schema::{Body, SchemaSet, Type, TypeId};
use crate::{Error, Format};

pub(crate) fn choose(set: &SchemaSet, only: &[String], formats: &[(String, Option<Format>)]) -> Result<Choices, Error> {
    let wanted = only.iter().map(|name| named(set, name)).collect::<Result<Vec<_>, _>>()?.concat();
    let subset = if wanted.is_empty() { Subset::default() } else { Subset::closure_of(set, wanted) };
    Ok(Choices { subset, formats: formats_of(set, formats)?, is_plain: false })
}

fn formats_of(set: &SchemaSet, given: &[(String, Option<Format>)]) -> Result<HashMap<TypeId, Format>, Error> {
    let usual = Format::IFC.iter().flat_map(|&(name, format)| set.types_named(name).map(move |id| (id, format)));
    let mut formats: HashMap<_, _> = usual.filter(|&(id, format)| suits(set, id, format)).collect();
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
pub(crate) fn named(set: &SchemaSet, name: &str) -> Result<Vec<TypeId>, Error> {
    let ids: Vec<_> = set.types_named(name.trim()).collect();
    if ids.is_empty() {
        let help = did_you_mean(name, set.type_ids().map(|id| set.name_of(id))).map(|help| format!("; {help}"));
        let message = format!("the schema {} has no entity or type `{}`", set.name(), name.escape_debug());
        return Err(Error::usage(message + &help.unwrap_or_default()));
    }
    Ok(ids)
}

fn suits(set: &SchemaSet, id: TypeId, format: Format) -> bool {
    let Body::Defined(underlying) = &set[id].body else { return false };
    match (format, set.base(underlying)) {
        (Format::CompoundAngle, base) => {
            matches!(base, Type::Aggregate(list) if list.element == Type::Integer && !list.has_optional_elements)
        }
        (Format::TimeStamp | Format::Weekday | Format::Month | Format::CardinalPoint, base) => *base == Type::Integer,
        (_, base) => matches!(base, Type::String(_)),
    }
}
