//! A schema's entities, enumerations and selects as a module for Python's type checkers.
//!
//! Only names go into it, and those of EXPRESS hold nothing but letters, digits and `_`. All that is not the schema's
//! own is reached through an import that starts with `_`, which no name of EXPRESS can, so nothing is shadowed.

use std::collections::BTreeSet;
use std::fmt::Write;

use ifc_express_schema::Schema;
use ifc_express_schema::resolved::{Attribute, Body, Entity, Role, SchemaSet, Type, TypeId};

use crate::Files;

const KEYWORDS: [&str; 35] = [
    "False", "None", "True", "and", "as", "assert", "async", "await", "break", "class", "continue",
    "def", "del", "elif", "else", "except", "finally", "for", "from", "global", "if", "import",
    "in", "is", "lambda", "nonlocal", "not", "or", "pass", "raise", "return", "try", "while",
    "with", "yield",
];

/// What every instance has. An attribute of such a name is reached as `instance["id"]`.
const METHODS: [&str; 15] = [
    "attribute_name",
    "classifications",
    "container",
    "file",
    "get_info",
    "id",
    "is_a",
    "is_entity",
    "material_names",
    "properties",
    "quantities",
    "set_property",
    "set_quantity",
    "storey",
    "type_object",
];

const IMPORTS: &str = "\
# mypy: ignore-errors
# pyright: basic, reportIncompatibleMethodOverride=false, reportIncompatibleVariableOverride=false
# ruff: noqa

import builtins as _builtins
import collections.abc as _abc
import os as _os
import typing as _typing

import ifc_express as _core
";

/// At run time every entity is the one class of instances, so that annotations and `isinstance` work.
const AT_RUN_TIME: &str = r#""""The types of a schema for editors. See the stub file beside this one."""

import ifc_express as _core

open = _core.open


def file(schema: str = "SCHEMA_NAME") -> _core.file:
    return _core.file(schema)


def __getattr__(name: str) -> type[_core.entity_instance]:
    if name.startswith("_"):
        raise AttributeError(name)
    return _core.entity_instance
"#;

/// A module named after the schema, as `ifc4.pyi` with an `ifc4.py` beside it. Its `open` and `file` are those of
/// `ifc_express`, and give instances whose attributes mypy, pyright and editors know.
pub fn python_stubs(schema: &Schema) -> Files {
    let module = free_name(&schema.name().to_ascii_lowercase());
    let attribute_names = schema
        .set
        .attributes
        .iter()
        .map(|attribute| attribute.name.as_str())
        .collect();
    let stubs = Stubs {
        schema: &schema.set,
        module: &module,
        attribute_names,
    };

    let mut files = Files::default();
    files.add(
        format!("{module}.py"),
        &AT_RUN_TIME.replace("SCHEMA_NAME", schema.name()),
    );
    files.add(format!("{module}.pyi"), &stubs.text());
    files
}

fn free_name(name: &str) -> String {
    let is_taken = KEYWORDS.contains(&name) || ["open", "file", "ifc_express"].contains(&name);
    if is_taken {
        format!("{name}_")
    } else {
        name.to_owned()
    }
}

struct Stubs<'a> {
    schema: &'a SchemaSet,
    module: &'a str,
    /// Within a class, an attribute hides a type of the same name.
    attribute_names: BTreeSet<&'a str>,
}

impl Stubs<'_> {
    /// Of two declarations with one name, in a set of schemas, the first.
    fn declared(&self) -> impl Iterator<Item = TypeId> {
        let mut names = BTreeSet::new();
        self.schema.type_ids().filter(move |&id| {
            self.schema[id].head.parent.is_none() && names.insert(self.schema.name_of(id))
        })
    }

    fn text(&self) -> String {
        let mut text = format!("{IMPORTS}import {} as _schema\n", self.module);
        for id in self.declared() {
            text += "\n";
            text += &match &self.schema[id].body {
                Body::Entity(entity) => self.entity(id, entity),
                Body::Select(_) => self.select(id),
                Body::Enumeration(_) | Body::Defined(_) => self.typed_value(id),
            };
        }
        text + &self.file()
    }

    fn name(&self, id: TypeId) -> String {
        free_name(self.schema.name_of(id))
    }

    fn reference(&self, id: TypeId) -> String {
        let is_hidden = self.attribute_names.contains(self.schema.name_of(id));
        format!(
            "{}{}",
            if is_hidden { "_schema." } else { "" },
            self.name(id)
        )
    }

    fn entity(&self, id: TypeId, entity: &Entity) -> String {
        // Python cannot order a base before one of its own subclasses.
        let is_implied = |base: TypeId| {
            entity
                .supertypes
                .iter()
                .any(|&it| it != base && self.schema.is_kind_of(it, base))
        };

        let bases: Vec<_> = entity
            .supertypes
            .iter()
            .filter(|&&base| !is_implied(base))
            .map(|&base| self.name(base))
            .collect();
        let bases = if bases.is_empty() {
            "_core.Instance".to_owned()
        } else {
            bases.join(", ")
        };

        let is_reachable = |attribute: &&Attribute| {
            !KEYWORDS.contains(&&*attribute.name) && !METHODS.contains(&&*attribute.name)
        };
        let own = self.schema.attributes[entity.own_attributes.clone()]
            .iter()
            .filter(is_reachable);
        let body: String = own.map(|attribute| self.attribute(attribute)).collect();
        format!(
            "class {}({bases}):{}{body}",
            self.name(id),
            if body.is_empty() { " ...\n" } else { "\n" }
        )
    }

    fn attribute(&self, attribute: &Attribute) -> String {
        let name = &attribute.name;
        let read_only =
            |ty: String| format!("    @_builtins.property\n    def {name}(self) -> {ty}: ...\n");

        match &attribute.role {
            Role::Explicit { is_optional: true } => {
                format!("    {name}: {} | None\n", self.annotation(&attribute.ty))
            }
            Role::Explicit { .. } => format!("    {name}: {}\n", self.annotation(&attribute.ty)),
            Role::Derived(_) => read_only(self.annotation(&attribute.ty)),
            Role::Inverse { entity, .. } => {
                read_only(format!("_builtins.tuple[{}, ...]", self.reference(*entity)))
            }
        }
    }

    /// Outside a select, a value of a defined type is the plain value.
    fn annotation(&self, ty: &Type) -> String {
        match self.schema.base(ty) {
            Type::Integer => "_builtins.int".to_owned(),
            Type::Real | Type::Number => "_builtins.float".to_owned(),
            Type::Boolean => "_builtins.bool".to_owned(),
            Type::Logical => "_builtins.bool | _typing.Literal[\"UNKNOWN\"]".to_owned(),
            Type::String(_) | Type::Binary(_) => "_builtins.str".to_owned(),
            Type::Generic => "_typing.Any".to_owned(),
            // Only a defined type can hold itself, and that must not be followed for ever.
            Type::Aggregate(aggregate)
                if ty.named().is_some() && self.schema.aggregate(&aggregate.element).is_some() =>
            {
                "_abc.Sequence[_typing.Any]".to_owned()
            }
            Type::Aggregate(aggregate) => {
                format!("_abc.Sequence[{}]", self.annotation(&aggregate.element))
            }
            &Type::Named(id) => match &self.schema[id].body {
                Body::Enumeration(items) if items.all.is_empty() => "_builtins.str".to_owned(),
                Body::Enumeration(items) => {
                    let quoted: Vec<_> = items
                        .all
                        .iter()
                        .map(|item| format!("\"{}\"", item.name.to_ascii_uppercase()))
                        .collect();
                    format!("_typing.Literal[{}]", quoted.join(", "))
                }
                _ => self.reference(id),
            },
        }
    }

    fn select(&self, id: TypeId) -> String {
        let members: Vec<_> = self
            .schema
            .alternatives(id)
            .into_iter()
            .map(|member| self.name(member))
            .collect();
        let members = if members.is_empty() {
            "_core.Instance".to_owned()
        } else {
            members.join(", ")
        };

        format!(
            "{}: _typing.TypeAlias = _typing.Union[{members}]\n",
            self.name(id)
        )
    }

    fn typed_value(&self, id: TypeId) -> String {
        let held = self.annotation(&Type::Named(id));
        format!(
            "class {}(_core.Instance):\n    @_builtins.property\n    def wrappedValue(self) -> {held}: ...\n",
            self.name(id)
        )
    }

    fn file(&self) -> String {
        let mut text = "\nclass file(_core.file):\n".to_owned();
        let mut overload = |signature: String| {
            // Writing to a string cannot fail.
            let _ = writeln!(text, "    @_typing.overload\n    def {signature}: ...");
        };
        let literal = |id| format!("_typing.Literal[\"{}\"]", self.schema.name_of(id));

        let by_type = |name: &str, result: &str| {
            format!(
                "by_type(self, type: {name}, include_subtypes: _builtins.bool = ...) -> _builtins.tuple[{result}, ...]"
            )
        };
        for id in self
            .declared()
            .filter(|&id| self.schema.entity(id).is_some())
        {
            overload(by_type(&literal(id), &self.name(id)));
        }
        overload(by_type("_builtins.str", "_core.entity_instance"));

        let create = |name: &str, result: &str| {
            format!(
                "create_entity(self, type: {name}, /, *args: _typing.Any, **kwargs: _typing.Any) -> {result}"
            )
        };
        for id in self.declared().filter(|&id| !self.schema.is_select(id)) {
            overload(create(&literal(id), &self.name(id)));
        }
        overload(create("_builtins.str", "_core.entity_instance"));

        let path = "_builtins.str | _os.PathLike[_builtins.str]";
        text + &format!("\ndef open(path: {path}, schema: {path} | None = None) -> file: ...\n")
    }
}
