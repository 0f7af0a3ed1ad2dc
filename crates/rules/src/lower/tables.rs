//! The tables that describe a schema to the runtime. They always hold all of it.

use std::collections::BTreeSet;

use foldhash::HashMap;
use ifc_express_runtime::backend::tables::Reporting;
use ifc_express_runtime::ifc::Format;

use super::subset::Choices;
use ifc_express_schema::resolved::{
    self, AlgorithmId, AlgorithmKind, AttributeId, Body, Bound, BoundId, DomainRule, Entity, Role,
    SchemaSet, Type, TypeId,
};
use ifc_express_schema::source::Span;

#[derive(Default)]
pub struct Tables<'s> {
    /// In upper case.
    pub schemas: Vec<String>,
    pub declarations: Vec<Declaration<'s>>,
    pub attributes: Vec<Attribute<'s>>,
    /// The items of all enumerations, in upper case and sorted.
    pub items: Vec<String>,
    pub global_rules: Vec<GlobalRule<'s>>,
    /// A schema's position, the name under which it imports a declaration, and that.
    pub imports: Vec<(usize, &'s str, TypeId)>,
    pub is_partial: bool,
    /// The WHERE rules and the expressions, by their numbers.
    pub rules: Vec<(TypeId, &'s DomainRule)>,
    pub expressions: Vec<Computed>,
    bound_numbers: HashMap<BoundId, usize>,
}

#[derive(Clone, Copy)]
pub enum Computed {
    Derived(AttributeId),
    /// With the entity or the type that it stands in, and the attribute's or the type's place in the source.
    Bound(BoundId, TypeId, Span),
}

pub struct Declaration<'s> {
    pub name: &'s str,
    pub schema: usize,
    pub form: Form<'s>,
    pub format: Option<Format>,
    /// An entity outside the subset, which has no rules.
    pub is_unchecked: bool,
    pub rules: Vec<Rule<'s>>,
}

pub enum Form<'s> {
    Entity(&'s Entity, Vec<Subtypes<'s>>),
    Defined(&'s Type),
    /// Its family, and the positions of its items.
    Enumeration(TypeId, Vec<usize>),
    Select(&'s [TypeId]),
    RenamedSelect(TypeId),
}

pub enum Subtypes<'s> {
    Only(TypeId),
    OneEntityOf(Vec<TypeId>),
    OneOf(Vec<Self>),
    And(Vec<Self>),
    AndOr(Vec<Self>),
    TotalOver(&'s [TypeId]),
}

pub struct Rule<'s> {
    pub number: usize,
    pub clause: Clause<'s>,
}

/// The label, the line and the text.
pub type Clause<'s> = (&'s str, u32, &'s str);

pub struct Attribute<'s> {
    pub name: &'s str,
    pub ty: &'s Type,
    pub source: Source,
    pub redeclares: Option<AttributeId>,
}

/// Where the value of an attribute comes from.
pub enum Source {
    Required,
    Optional,
    /// The expression of this number.
    Derived(usize),
    Inverse(TypeId, AttributeId),
}

pub struct GlobalRule<'s> {
    pub id: AlgorithmId,
    pub name: &'s str,
    pub entities: &'s [TypeId],
    pub clauses: Vec<Clause<'s>>,
    pub is_agreement: bool,
    /// The same clauses, with all that is said of them.
    pub declared: &'s [DomainRule],
}

impl<'s> Tables<'s> {
    pub(super) fn new(schema: &'s SchemaSet, choices: &Choices) -> Self {
        let mut items = BTreeSet::new();
        for ty in &schema.types {
            if let Body::Enumeration(own) = &ty.body {
                items.extend(own.all.iter().map(|item| item.name.to_ascii_uppercase()));
            }
        }

        let mut tables = Self {
            schemas: schema
                .modules
                .iter()
                .map(|module| module.name.to_ascii_uppercase())
                .collect(),
            items: items.into_iter().collect(),
            global_rules: schema
                .algorithm_ids()
                .filter_map(|id| global_rule(schema, id))
                .collect(),
            is_partial: schema.modules.iter().any(|module| module.is_partial),
            ..Self::default()
        };

        for (position, module) in schema.modules.iter().enumerate() {
            tables.imports.extend(
                module
                    .imports
                    .iter()
                    .map(|(name, id)| (position, name.as_str(), *id)),
            );
        }

        tables.declarations = schema
            .type_ids()
            .map(|id| tables.declaration(schema, id, choices))
            .collect();
        tables.attributes = (0..schema.attributes.len())
            .map(|id| tables.attribute(schema, AttributeId(id)))
            .collect();
        tables
    }

    /// How each clause of a global rule is reported, where that is not in the usual way.
    pub fn reporting(&self) -> Vec<Reporting<'s>> {
        let mut all = Vec::new();
        for (
            rule,
            GlobalRule {
                is_agreement,
                declared,
                ..
            },
        ) in self.global_rules.iter().enumerate()
        {
            for (
                clause,
                DomainRule {
                    message,
                    is_warning,
                    ..
                },
            ) in declared.iter().enumerate()
            {
                if *is_agreement || *is_warning || message.is_some() {
                    let message = message.as_deref().unwrap_or_default();
                    all.push(Reporting {
                        rule,
                        clause,
                        message,
                        is_warning: *is_warning,
                        is_agreement: *is_agreement,
                    });
                }
            }
        }
        all
    }

    pub fn item_position(&self, name: &str) -> usize {
        let upper_case = name.bytes().map(|byte| byte.to_ascii_uppercase());
        self.items
            .partition_point(|item| item.bytes().lt(upper_case.clone()))
    }

    /// The number of the expression for a bound of a declaration or an attribute.
    pub fn number_of(&self, bound: BoundId) -> usize {
        self.bound_numbers[&bound]
    }

    fn number(&mut self, computed: Computed) -> usize {
        self.expressions.push(computed);
        self.expressions.len() - 1
    }

    fn number_bounds(&mut self, ty: &Type, owner: TypeId, span: Span) {
        for bound in ty.bounds() {
            if let Bound::Computed(id) = bound {
                let number = self.number(Computed::Bound(id, owner, span));
                self.bound_numbers.insert(id, number);
            }
        }
    }

    fn declaration(
        &mut self,
        schema: &'s SchemaSet,
        id: TypeId,
        choices: &Choices,
    ) -> Declaration<'s> {
        let declared = &schema[id];
        let form = match &declared.body {
            Body::Entity(entity) => {
                Form::Entity(entity, entity.constraints.iter().map(subtypes).collect())
            }
            Body::Enumeration(items) => Form::Enumeration(
                items.family,
                items
                    .all
                    .iter()
                    .map(|item| self.item_position(&item.name))
                    .collect(),
            ),
            Body::Select(members) => Form::Select(&members.all),
            Body::Defined(Type::Named(select)) if schema.is_select(id) => {
                Form::RenamedSelect(*select)
            }
            Body::Defined(underlying) => {
                self.number_bounds(underlying, id, declared.head.span);
                Form::Defined(underlying)
            }
        };

        let is_unchecked = schema.entity(id).is_some() && !choices.subset.contains(id);
        let mut rules = Vec::new();
        for rule in declared.rules.iter().filter(|_| !is_unchecked) {
            rules.push(Rule {
                number: self.rules.len(),
                clause: clause(schema, rule),
            });
            self.rules.push((id, rule));
        }

        let format = choices.formats.get(&id).copied();
        Declaration {
            name: &declared.head.name,
            schema: declared.head.module.0,
            form,
            format,
            is_unchecked,
            rules,
        }
    }

    fn attribute(&mut self, schema: &'s SchemaSet, id: AttributeId) -> Attribute<'s> {
        let declared = &schema[id];
        self.number_bounds(&declared.ty, declared.owner, declared.span);
        let source = match declared.role {
            Role::Explicit { is_optional: false } => Source::Required,
            Role::Explicit { is_optional: true } => Source::Optional,
            Role::Derived(_) => Source::Derived(self.number(Computed::Derived(id))),
            Role::Inverse { entity, attribute } => Source::Inverse(entity, attribute),
        };

        let redeclares = Some(declared.original).filter(|&original| original != id);
        Attribute {
            name: declared.published_name(),
            ty: &declared.ty,
            source,
            redeclares,
        }
    }
}

fn clause<'s>(schema: &SchemaSet, rule: &'s DomainRule) -> Clause<'s> {
    (&rule.label, schema.line_of(rule.span), &rule.text)
}

fn global_rule(schema: &SchemaSet, id: AlgorithmId) -> Option<GlobalRule<'_>> {
    let AlgorithmKind::GlobalRule { entities, rules } = &schema[id].kind else {
        return None;
    };
    let clauses = rules.iter().map(|rule| clause(schema, rule)).collect();
    Some(GlobalRule {
        id,
        name: &schema[id].head.name,
        entities,
        clauses,
        is_agreement: schema[schema[id].head.module].is_agreement,
        declared: rules,
    })
}

fn subtypes(constraint: &resolved::Subtypes) -> Subtypes<'_> {
    let only = |term: &resolved::Subtypes| {
        if let resolved::Subtypes::Only(id) = term {
            Some(*id)
        } else {
            None
        }
    };

    match constraint {
        resolved::Subtypes::Only(id) => Subtypes::Only(*id),
        resolved::Subtypes::OneOf(terms) => match terms.iter().map(only).collect() {
            Some(entities) => Subtypes::OneEntityOf(entities),
            None => Subtypes::OneOf(terms.iter().map(subtypes).collect()),
        },
        resolved::Subtypes::And(terms) => Subtypes::And(terms.iter().map(subtypes).collect()),
        resolved::Subtypes::AndOr(terms) => Subtypes::AndOr(terms.iter().map(subtypes).collect()),
        resolved::Subtypes::TotalOver(entities) => Subtypes::TotalOver(entities),
    }
}
