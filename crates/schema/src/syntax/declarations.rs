//! Pairs to schemas, declarations and data types.

use super::Rule;
use super::ast::*;
use super::builder::{Builder, Pair, Parts};
use crate::resolved::AggregateKind;
use crate::source::Span;

impl<'s> Builder<'s> {
    pub(super) fn schema_head(&mut self, pair: Pair<'s>) -> SchemaDeclaration<'s> {
        let remarks = self.remarks(self.span(&pair));
        let name = self.name(Parts::of(pair).required());
        SchemaDeclaration {
            name,
            remarks,
            interfaces: Vec::new(),
            declarations: Vec::new(),
            is_damaged: false,
        }
    }

    pub(super) fn interface(&self, pair: Pair<'s>) -> Interface<'s> {
        let mut parts = Parts::of(pair);
        let is_use = parts.has(Rule::use_word);
        let schema = self.name(parts.required());
        let imports = parts
            .map(|import| self.names(import))
            .map(|names| (names[0], names[names.len() - 1]))
            .collect();
        Interface {
            is_use,
            schema,
            imports,
        }
    }

    /// Adds a declaration, or each of a block of constants.
    pub(super) fn declarations(&mut self, pair: Pair<'s>, all: &mut Vec<Declaration<'s>>) {
        let rule = pair.as_rule();
        let span = self.span(&pair);
        if rule == Rule::constants {
            for constant in pair.into_inner() {
                self.declarations(constant, all);
            }
            return;
        }

        let mut parts = Parts::of(pair.clone());
        let _ = parts.has(Rule::type_word) || parts.has(Rule::subtype_constraint_word);
        let name = self.name(parts.required());
        let mut remarks = self.remarks(span.to(name.span));
        let body = match rule {
            Rule::entity => Body::Entity(self.entity(parts, &mut remarks)),
            Rule::type_declaration => self.type_declaration(parts, &mut remarks),
            Rule::constant => {
                self.head_end(span, &mut remarks);
                Body::Constant(
                    self.data_type(parts.required()),
                    self.expression(parts.required()),
                )
            }
            Rule::subtype_constraint => self.subtype_constraint(parts),
            _ => Body::Algorithm(self.algorithm(parts, &mut remarks)),
        };

        all.push(Declaration {
            name,
            remarks,
            body,
            span,
        });
    }

    /// Adds the remarks that follow the head of a declaration on its line.
    fn head_end(&mut self, end: Span, remarks: &mut Remarks) {
        let more = self.remarks(end);
        remarks.text += if remarks.text.is_empty() || more.text.is_empty() {
            ""
        } else {
            "\n\n"
        };
        remarks.text += &more.text;
        remarks.annotations.extend(more.annotations);
    }

    fn type_declaration(&mut self, mut parts: Parts<'s>, remarks: &mut Remarks) -> Body<'s> {
        let pair = parts.required();
        let underlying = match pair.as_rule() {
            Rule::enumeration => Underlying::Enumeration(self.choices(pair)),
            Rule::select => Underlying::Select(self.choices(pair)),
            _ => Underlying::Defined(self.data_type(pair)),
        };
        self.head_end(self.span(&parts.required()), remarks);

        Body::Type(
            underlying,
            parts
                .next()
                .map(|clause| self.domain_rules(clause))
                .unwrap_or_default(),
        )
    }

    fn choices(&mut self, pair: Pair<'s>) -> Choices<'s> {
        let mut parts = Parts::of(pair);
        let is_extensible = parts.has(Rule::extensible);
        let is_generic_entity = parts.has(Rule::generic_entity);

        let mut based_on = None;
        if let Some(extension) = parts.optional(Rule::extension) {
            parts = Parts::of(extension);
            based_on = parts.nth(1).map(|name| self.name(name));
        }

        let names = parts
            .find(|part| part.as_rule() == Rule::names)
            .map(|names| self.names(names))
            .unwrap_or_default();
        let names = names
            .into_iter()
            .map(|name| (name, self.remarks(name.span)))
            .collect();

        Choices {
            is_extensible,
            is_generic_entity,
            based_on,
            names,
        }
    }

    fn data_type(&mut self, pair: Pair<'s>) -> Type<'s> {
        match (pair.as_rule(), pair.as_str()) {
            (Rule::name, _) => Type::Named(self.name(pair)),
            (Rule::aggregate_type, _) => Type::Aggregate(Box::new(self.aggregate_type(pair))),
            (Rule::sized_type, _) => {
                let mut parts = Parts::of(pair);
                let keyword = parts.required().as_str();
                let width = parts.next().map(|length| Width {
                    length: self.expression(length),
                    is_fixed: parts.has(Rule::fixed),
                });
                match keyword {
                    "STRING" => Type::String(width),
                    "BINARY" => Type::Binary(width),
                    // A precision is the least that an implementation must offer, not a constraint on values.
                    _ => Type::Real,
                }
            }
            (_, "INTEGER") => Type::Integer,
            (_, "NUMBER") => Type::Number,
            (_, "BOOLEAN") => Type::Boolean,
            (_, "LOGICAL") => Type::Logical,
            _ => Type::Generic,
        }
    }

    fn aggregate_type(&mut self, pair: Pair<'s>) -> Aggregate<'s> {
        let span = self.span(&pair);
        let mut parts: Vec<_> = pair.into_inner().collect();
        let element = self.data_type(parts.pop().expect("the grammar requires an element type"));
        let kind = AggregateKind::ALL
            .into_iter()
            .find(|kind| kind.keyword() == parts[0].as_str())
            .unwrap_or(AggregateKind::Any);
        let find = |rule| parts.iter().find(|part| part.as_rule() == rule).cloned();
        let bounds = find(Rule::bounds)
            .map(Parts::of)
            .map(|mut bounds| [(); 2].map(|()| self.expression(bounds.required())));

        Aggregate {
            kind,
            bounds,
            has_optional_elements: find(Rule::optional).is_some(),
            is_unique: find(Rule::unique).is_some(),
            element,
            span,
        }
    }

    fn entity(&mut self, parts: Parts<'s>, remarks: &mut Remarks) -> Entity<'s> {
        let mut entity = Entity::default();
        for part in parts {
            match part.as_rule() {
                Rule::abstract_word => entity.is_abstract = true,
                Rule::and_or => entity.subtypes = Some(self.subtypes(part)),
                Rule::names => entity.supertypes = self.names(part),
                Rule::head_end => self.head_end(self.span(&part), remarks),
                Rule::where_clause => entity.rules = self.domain_rules(part),
                Rule::unique_rule => {
                    let mut parts = Parts::of(part);
                    let label = self.label(&mut parts);
                    entity.unique.push(UniqueRule {
                        label,
                        attributes: parts.map(|name| self.attribute_name(name)).collect(),
                    });
                }
                _ => self.attributes(part, &mut entity.attributes),
            }
        }
        entity
    }

    fn subtypes(&self, pair: Pair<'s>) -> Subtypes<'s> {
        let rule = pair.as_rule();
        if rule == Rule::name {
            return Subtypes::Only(self.name(pair));
        }
        let mut terms: Vec<_> = pair.into_inner().map(|term| self.subtypes(term)).collect();
        match rule {
            Rule::one_of => Subtypes::OneOf(terms),
            _ if terms.len() == 1 => terms.remove(0),
            Rule::and => Subtypes::And(terms),
            _ => Subtypes::AndOr(terms),
        }
    }

    fn subtype_constraint(&self, mut parts: Parts<'s>) -> Body<'s> {
        let entity = self.name(parts.required());
        let is_abstract = parts.has(Rule::abstract_word);
        let total_over = if parts.has(Rule::total_over_word) {
            self.names(parts.required())
        } else {
            Vec::new()
        };

        Body::SubtypeConstraint {
            entity,
            is_abstract,
            total_over,
            subtypes: parts.next().map(|terms| self.subtypes(terms)),
        }
    }

    fn attribute_name(&self, pair: Pair<'s>) -> AttributeName<'s> {
        let names: Vec<_> = pair
            .into_inner()
            .filter(|part| part.as_rule() == Rule::name)
            .map(|name| self.name(name))
            .collect();
        AttributeName {
            name: names[names.len() - 1],
            inherited: names.get(1).map(|&attribute| (names[0], attribute)),
        }
    }

    fn attributes(&mut self, pair: Pair<'s>, all: &mut Vec<Attribute<'s>>) {
        let rule = pair.as_rule();
        let span = self.span(&pair);
        let remarks = self.remarks(span);
        let mut parts = Parts::of(pair);
        let names: Vec<_> = parts
            .repeated(Rule::attribute_name)
            .map(|name| self.attribute_name(name))
            .collect();
        let is_optional = parts.has(Rule::optional);
        let ty = self.data_type(parts.required());

        for name in names {
            let role = match rule {
                Rule::explicit => Role::Explicit { is_optional },
                Rule::derived => Role::Derived(self.expression(parts.required())),
                _ => match (self.name(parts.required()), parts.next()) {
                    (entity, Some(attribute)) => Role::Inverse {
                        entity: Some(entity),
                        attribute: self.name(attribute),
                    },
                    (attribute, None) => Role::Inverse {
                        entity: None,
                        attribute,
                    },
                },
            };
            all.push(Attribute {
                name,
                remarks: remarks.clone(),
                ty: ty.clone(),
                role,
                span,
            });
        }
    }

    fn label(&self, parts: &mut Parts<'s>) -> Option<Name<'s>> {
        parts
            .optional(Rule::label)
            .map(|label| self.name(Parts::of(label).required()))
    }

    fn domain_rules(&mut self, clause: Pair<'s>) -> Vec<DomainRule<'s>> {
        let rule = |pair: Pair<'s>| {
            let remarks = self.remarks(self.span(&pair));
            let mut parts = Parts::of(pair);
            let label = self.label(&mut parts);
            let condition = parts.required();
            DomainRule {
                label,
                remarks,
                text: self.text_on_one_line(self.span(&condition)),
                condition: self.expression(condition),
            }
        };
        clause.into_inner().map(rule).collect()
    }

    fn algorithm(&mut self, mut parts: Parts<'s>, remarks: &mut Remarks) -> Algorithm<'s> {
        let mut algorithm = Algorithm::default();
        for parameter in parts.repeated(Rule::parameter) {
            self.variables(parameter, &mut algorithm.parameters);
        }
        algorithm.entities = parts
            .optional(Rule::names)
            .map(|names| self.names(names))
            .unwrap_or_default();

        if parts
            .peek()
            .is_some_and(|part| part.as_rule() != Rule::head_end)
        {
            algorithm.result = Some(self.data_type(parts.required()));
        }

        for part in parts {
            match part.as_rule() {
                Rule::head_end => self.head_end(self.span(&part), remarks),
                Rule::local => self.variables(part, &mut algorithm.locals),
                Rule::block => algorithm.body = self.block(part),
                Rule::where_clause => algorithm.rules = self.domain_rules(part),
                _ => self.declarations(part, &mut algorithm.declarations),
            }
        }
        algorithm
    }

    fn variables(&mut self, pair: Pair<'s>, all: &mut Vec<Variable<'s>>) {
        let mut parts = Parts::of(pair);
        let is_var = parts.has(Rule::var_word);
        let mut names: Vec<_> = parts.required().into_inner().collect();
        let ty = self.data_type(names.pop().expect("the grammar requires a type"));
        let initial = parts.next().map(|initial| self.expression(initial));
        all.extend(names.into_iter().map(|name| Variable {
            name: self.name(name),
            ty: ty.clone(),
            is_var,
            initial: initial.clone(),
        }));
    }
}
