//! What a program can read of a schema: its entities, attributes, types and rules.

use std::fmt;

use crate::Schema;
use crate::resolved::{AttributeId, Body, DomainRule, Printer, Role, SchemaSet, TypeId};

/// An entity of a [`Schema`].
///
/// ```
/// use ifc_express_schema::Schema;
///
/// let text = "SCHEMA s; ENTITY door; width : REAL; WHERE passable : width >= 0.6; END_ENTITY; END_SCHEMA;";
/// let schema = Schema::parse("s.exp", text)?;
///
/// let door = schema.entity("door").unwrap();
/// assert_eq!(door.attributes().next().unwrap().type_name(), "REAL");
/// assert_eq!(door.rules()[0].label, "passable");
/// # Ok::<(), ifc_express_schema::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct EntityDescriptor<'s> {
    set: &'s SchemaSet,
    id: TypeId,
}

/// A defined type, an enumeration or a select of a [`Schema`].
#[derive(Clone, Copy)]
pub struct TypeDescriptor<'s> {
    set: &'s SchemaSet,
    id: TypeId,
}

/// An attribute of an entity.
#[derive(Clone, Copy)]
pub struct AttributeDescriptor<'s> {
    set: &'s SchemaSet,
    id: AttributeId,
}

/// One clause after `WHERE`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleDescriptor {
    /// The entity, the type or the global rule that it belongs to.
    pub scope: String,
    /// Its label.
    pub label: String,
    /// Its condition, in EXPRESS.
    pub condition: String,
}

fn described(set: &SchemaSet, scope: &str, rules: &[DomainRule]) -> Vec<RuleDescriptor> {
    let printer = Printer::new(set);
    let describe = |rule: &DomainRule| RuleDescriptor {
        scope: scope.to_owned(),
        label: rule.label.clone(),
        condition: printer.expression(&rule.condition),
    };
    rules.iter().map(describe).collect()
}

impl Schema {
    /// Its entities, in the order of their declaration.
    pub fn entities(&self) -> impl Iterator<Item = EntityDescriptor<'_>> {
        let set = &*self.set;
        set.type_ids()
            .filter(|&id| set.entity(id).is_some())
            .map(move |id| EntityDescriptor { set, id })
    }

    /// The entity of this name, in any case.
    pub fn entity(&self, name: &str) -> Option<EntityDescriptor<'_>> {
        self.entities()
            .find(|entity| entity.name().eq_ignore_ascii_case(name))
    }

    /// Its defined types, enumerations and selects.
    pub fn types(&self) -> impl Iterator<Item = TypeDescriptor<'_>> {
        let set = &*self.set;
        set.type_ids()
            .filter(|&id| set.entity(id).is_none())
            .map(move |id| TypeDescriptor { set, id })
    }

    /// The type of this name, in any case.
    pub fn named_type(&self, name: &str) -> Option<TypeDescriptor<'_>> {
        self.types().find(|ty| ty.name().eq_ignore_ascii_case(name))
    }

    /// The clauses of its global rules.
    pub fn global_rules(&self) -> Vec<RuleDescriptor> {
        let set = &*self.set;
        set.algorithm_ids()
            .flat_map(|id| described(set, &set[id].head.name, set[id].rules()))
            .collect()
    }
}

impl<'s> EntityDescriptor<'s> {
    /// Its name, as the schema spells it.
    pub fn name(self) -> &'s str {
        self.set.name_of(self.id)
    }

    /// The remark that stands before it.
    pub fn doc(self) -> &'s str {
        &self.set[self.id].head.doc
    }

    /// Whether every instance must be of a subtype.
    pub fn is_abstract(self) -> bool {
        self.set
            .entity(self.id)
            .is_some_and(|entity| entity.is_abstract)
    }

    /// Its direct supertypes.
    pub fn supertypes(self) -> impl Iterator<Item = Self> {
        let ids = self
            .set
            .entity(self.id)
            .into_iter()
            .flat_map(|entity| &entity.supertypes);
        ids.map(move |&id| Self { id, ..self })
    }

    /// Its direct subtypes.
    pub fn subtypes(self) -> impl Iterator<Item = Self> {
        let ids = self
            .set
            .entity(self.id)
            .into_iter()
            .flat_map(|entity| &entity.subtypes);
        ids.map(move |&id| Self { id, ..self })
    }

    /// All its attributes, inherited ones too.
    pub fn attributes(self) -> impl Iterator<Item = AttributeDescriptor<'s>> {
        let ids = self
            .set
            .entity(self.id)
            .into_iter()
            .flat_map(|entity| &entity.attributes);
        ids.map(move |&id| AttributeDescriptor { set: self.set, id })
    }

    /// The WHERE rules that it declares itself.
    pub fn rules(self) -> Vec<RuleDescriptor> {
        described(self.set, self.name(), &self.set[self.id].rules)
    }
}

impl<'s> TypeDescriptor<'s> {
    /// Its name, as the schema spells it.
    pub fn name(self) -> &'s str {
        self.set.name_of(self.id)
    }

    /// The remark that stands before it.
    pub fn doc(self) -> &'s str {
        &self.set[self.id].head.doc
    }

    /// For a defined type, the type that it is defined on, in EXPRESS.
    pub fn underlying(self) -> Option<String> {
        let Body::Defined(underlying) = &self.set[self.id].body else {
            return None;
        };
        Some(Printer::new(self.set).ty(underlying))
    }

    /// For an enumeration, its items.
    pub fn items(self) -> Vec<&'s str> {
        let Body::Enumeration(items) = &self.set[self.id].body else {
            return Vec::new();
        };
        items.all.iter().map(|item| item.name.as_str()).collect()
    }

    /// For a select, the names of its direct members.
    pub fn members(self) -> Vec<&'s str> {
        let Body::Select(members) = &self.set[self.id].body else {
            return Vec::new();
        };
        members
            .all
            .iter()
            .map(|&member| self.set.name_of(member))
            .collect()
    }

    /// The WHERE rules that it declares itself.
    pub fn rules(self) -> Vec<RuleDescriptor> {
        described(self.set, self.name(), &self.set[self.id].rules)
    }
}

impl<'s> AttributeDescriptor<'s> {
    /// Its name, as the schema spells it.
    pub fn name(self) -> &'s str {
        &self.set[self.id].name
    }

    /// Its type, in EXPRESS.
    pub fn type_name(self) -> String {
        Printer::new(self.set).ty(&self.set[self.id].ty)
    }

    /// The entity that declares it, or redeclares it last.
    pub fn declared_by(self) -> EntityDescriptor<'s> {
        EntityDescriptor {
            set: self.set,
            id: self.set[self.id].owner,
        }
    }

    /// Whether it is declared `OPTIONAL`.
    pub fn is_optional(self) -> bool {
        self.set[self.id].is_optional()
    }

    /// For a derived attribute, its expression in EXPRESS.
    pub fn derivation(self) -> Option<String> {
        let Role::Derived(expression) = &self.set[self.id].role else {
            return None;
        };
        Some(Printer::new(self.set).expression(expression))
    }

    /// For an inverse attribute, the explicit one through which its users refer to the instance.
    pub fn inverse_of(self) -> Option<Self> {
        let Role::Inverse { attribute, .. } = self.set[self.id].role else {
            return None;
        };
        Some(Self {
            id: attribute,
            ..self
        })
    }
}

macro_rules! debug_by_name {
    ($($descriptor:ident),*) => {$(
        impl fmt::Debug for $descriptor<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($descriptor)).field(&self.name()).finish()
            }
        }
    )*};
}

debug_by_name!(EntityDescriptor, TypeDescriptor, AttributeDescriptor);
