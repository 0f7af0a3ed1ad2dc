//! Values of attributes and properties: their types, and how a person reads them.

use ifc_express_runtime::building::names::{text, value};
use ifc_express_runtime::{AttributeInfo, Instance, Schema, Value};

/// What a type comes down to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Base {
    Text,
    Integer,
    Real,
    Truth,
    Enumeration,
    /// An entity, a select, an aggregate or a binary, for which IDS has no values.
    Other,
}

/// `ty` is the name of a type, or a type in EXPRESS.
pub(crate) fn base_of(schema: &'static Schema, ty: &str) -> Base {
    let mut ty = ty.to_owned();
    while let Some(named) = schema.named_type(&ty) {
        ty = named.underlying();
    }

    match ty.split([' ', '(']).next().unwrap_or_default() {
        "STRING" => Base::Text,
        "INTEGER" => Base::Integer,
        "REAL" | "NUMBER" => Base::Real,
        "BOOLEAN" | "LOGICAL" => Base::Truth,
        "ENUMERATION" => Base::Enumeration,
        _ => Base::Other,
    }
}

/// The value of an explicit attribute, with the name of its defined type around it as a select would have it.
pub(crate) fn with_declared_type(instance: Instance, attribute: AttributeInfo) -> Value {
    match value(instance, attribute.name()) {
        plain @ (Value::Integer(_) | Value::Real(_) | Value::String(_) | Value::Enumeration(_)) => {
            Value::typed(&attribute.type_name(), plain)
        }
        other => other,
    }
}

/// `$`, `''`, `()` and `.U.` say nothing. Zero and false do.
pub(crate) fn says_something(value: &Value) -> bool {
    match value.untyped() {
        Value::Unset | Value::Derived => false,
        Value::String(text) => !text.is_empty(),
        Value::List(elements) => !elements.is_empty(),
        Value::Enumeration(item) => item != "U",
        _ => true,
    }
}

/// A value as a message quotes it.
pub(crate) fn in_words(value: &Value) -> String {
    match (value.untyped(), value.as_logical()) {
        (_, Some(truth)) => truth.to_string().to_lowercase(),
        (Value::String(text), _) => format!("\"{text}\""),
        (Value::Enumeration(item), _) => item.clone(),
        (Value::Real(real), _) => real.to_string(),
        (Value::Unset, _) => "unset".to_owned(),
        (other, _) => other.to_string(),
    }
}

/// What a person calls an instance: its name, or else its entity and id.
pub(crate) fn label(instance: Instance) -> String {
    let name = ["Name", "Identification", "ItemReference"]
        .into_iter()
        .find_map(|attribute| text(instance, attribute));
    name.unwrap_or_else(|| format!("#{} {}", instance.id(), instance.entity_name()))
}
