//! The work behind the macros, kept in plain functions so that it is compiled once.

use std::fmt;

use super::{Access, Entity, FromVal, GeneratedSchema, Id, Member, Members};
use crate::dictionary::tables::TypeId;
use crate::eval::{Cx, Val};
use crate::{Error, ErrorKind, Result, Schema, UntypedModel, Value, model};

pub(super) fn values_of(members: Members) -> Vec<Value> {
    members.0.iter().map(|member| member.to_value()).collect()
}

pub fn entities_equal<E: Entity>(left: &E, right: &E) -> bool {
    values_of(left.members()) == values_of(right.members())
}

pub fn debug_entity<E: Entity>(entity: &E, f: &mut fmt::Formatter<'_>, names: &str) -> fmt::Result {
    debug_struct(f, names, entity.members())
}

/// `names` is the struct's name and then those of its fields, between spaces.
fn debug_struct(f: &mut fmt::Formatter<'_>, names: &str, members: Members) -> fmt::Result {
    let mut names = names.split_whitespace();
    let mut out = f.debug_struct(names.next().unwrap_or_default());
    for (name, member) in names.zip(members.0) {
        out.field(name, member);
    }
    out.finish()
}

pub fn typed(schema: &Schema, ty: TypeId, value: Value) -> Value {
    Value::typed(schema.dictionary.declaration(ty).name, value)
}

pub fn check_value(schema: &'static Schema, ty: TypeId, value: Value) -> Result<()> {
    model::check_value(schema, ty, value)
}

pub fn item_name(schema: &Schema, enumeration: TypeId, position: usize) -> &'static str {
    schema.dictionary.tables.items[usize::from(schema.dictionary.items(enumeration)[position])]
}

pub fn item_value(schema: &Schema, enumeration: TypeId, position: usize) -> Value {
    typed(
        schema,
        enumeration,
        Value::Enumeration(item_name(schema, enumeration, position).to_owned()),
    )
}

pub fn item_position(cx: &Cx, enumeration: TypeId, value: &Val) -> Option<usize> {
    let Val::Item(item, _) = value else {
        return None;
    };
    cx.schema
        .items(enumeration)
        .iter()
        .position(|other| other == item)
}

/// The first of a select's variants, each with its entity, that an `E` is.
#[expect(clippy::type_complexity, reason = "only a macro spells it out")]
pub fn variant_for<E: Entity, S>(id: Id<E>, variants: &[(TypeId, fn(u64) -> S)]) -> S {
    let types = E::Schema::schema().dictionary.memberships(E::ID);
    let position = variants
        .iter()
        .position(|&(entity, _)| types.contains(entity.into()));
    variants[position.unwrap_or_default()].1(id.number())
}

/// Takes the name in any case, with or without the dots of Part 21.
pub fn parse_item(schema: &Schema, enumeration: TypeId, text: &str) -> Result<usize> {
    let names = schema
        .dictionary
        .items(enumeration)
        .iter()
        .map(|&item| schema.dictionary.tables.items[usize::from(item)]);
    names
        .clone()
        .position(|name| name.eq_ignore_ascii_case(text.trim_matches('.')))
        .ok_or_else(|| {
            let name = schema.dictionary.declaration(enumeration).name;
            let items = names.collect::<Vec<_>>().join(", ");
            Error::new(
                ErrorKind::NotFound,
                format!("{text:?} is no item of {name}; expected one of {items}"),
            )
        })
}

/// Prints a value of a select as the value alone: text without quotes, an item without dots.
pub fn display_value(f: &mut fmt::Formatter<'_>, value: &Value) -> fmt::Result {
    match value.untyped() {
        Value::String(text) | Value::Enumeration(text) => f.pad(text),
        Value::Real(real) => fmt::Display::fmt(real, f),
        Value::List(elements) => {
            f.write_str("(")?;
            for (position, element) in elements.iter().enumerate() {
                f.write_str(if position == 0 { "" } else { ", " })?;
                display_value(f, element)?;
            }
            f.write_str(")")
        }
        other => fmt::Display::fmt(other, f),
    }
}

/// A function of the schema, over its arguments.
pub type Function = fn(&Cx, &[Val]) -> Val;

/// Calls a function of the schema for a user.
pub fn call<'m, T: FromVal<'m>>(
    model: &'m UntypedModel,
    name: &str,
    arguments: &[&dyn Member],
    function: Function,
) -> Result<T> {
    let cx = Access::new(model);
    let arguments: Vec<_> = arguments
        .iter()
        .map(|argument| cx.import(&argument.to_value()))
        .collect();
    let result = function(&cx, &arguments);

    match (T::from_val(&cx, &result), cx.take_failure()) {
        (Some(result), None) => Ok(result),
        (_, Some(failure)) => Err(Error::new(
            ErrorKind::Evaluation,
            format!("{name}: {}", failure.reason),
        )),
        (None, None) if result.exists() => Err(Error::new(
            ErrorKind::WrongType,
            format!("{name} gives {}, not its declared type", cx.show(&result)),
        )),
        (None, None) => Err(Error::new(
            ErrorKind::Missing,
            format!("{name} gives no value for these arguments"),
        )),
    }
}

/// As [`call`], for a function whose arguments and result hold no instance.
pub fn call_pure<T: for<'m> FromVal<'m>>(
    schema: &'static Schema,
    name: &str,
    arguments: &[&dyn Member],
    function: Function,
) -> Result<T> {
    call(&UntypedModel::scratch(schema), name, arguments, function)
}

/// No text has it. It is only there so that rustc names `parse` where a program tries `into`.
#[diagnostic::on_unimplemented(
    message = "`{Checked}` has a width, a rule or a format, so a text may not fit it",
    label = "write `.parse()?` in place of `.into()`",
    note = "`Model::set_text` takes a plain `&str`"
)]
pub trait UseParseInsteadOfInto<Checked> {
    fn convert(&self) -> Checked;
}
