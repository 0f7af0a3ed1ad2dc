//! The `static` tables that describe the schema to the runtime. They always hold all of it.

use proc_macro2::{Literal as Token, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::Emitter;
use super::layout::number;
use super::rules::Rules;
use crate::schema::*;

pub(super) struct Tables<'e, 'a> {
    emitter: &'a Emitter<'a>,
    schema: &'a SchemaSet,
    rules: &'e mut Rules<'a>,
}

fn ids(ids: &[TypeId]) -> TokenStream {
    let numbers = ids.iter().map(|id| number(id.0));
    quote!(&[#(#numbers),*])
}

pub(super) fn kind(kind: AggregateKind) -> TokenStream {
    let kind = format_ident!("{kind:?}");
    quote!(Kind::#kind)
}

impl<'e, 'a> Tables<'e, 'a> {
    pub fn emit(emitter: &'a Emitter<'a>, rules: &'e mut Rules<'a>) -> TokenStream {
        let schema = emitter.schema;
        let mut tables = Self { emitter, schema, rules };
        let declarations: Vec<_> = schema.type_ids().map(|id| tables.declaration(id)).collect();
        let attributes: Vec<_> = (0..schema.attributes.len()).map(|id| tables.attribute(AttributeId(id))).collect();
        let global_rules: Vec<_> = schema.algorithm_ids().filter_map(|id| tables.global_rule(id)).collect();
        let (schemas, items) =
            (schema.modules.iter().map(|module| module.name.to_ascii_uppercase()), tables.rules.items());
        let is_partial = schema.modules.iter().any(|module| module.is_partial);
        quote! {
            pub(super) static SCHEMA: runtime::Schema = runtime::Schema::new(Tables {
                schemas: &[#(#schemas),*],
                declarations: DECLARATIONS,
                attributes: ATTRIBUTES,
                items: ITEMS,
                global_rules: GLOBAL_RULES,
                is_partial: #is_partial,
            });
            static DECLARATIONS: &[Declaration] = &[#(#declarations),*];
            static ATTRIBUTES: &[Attribute] = &[#(#attributes),*];
            static ITEMS: &[&str] = &[#(#items),*];
            static GLOBAL_RULES: &[GlobalRule] = &[#(#global_rules),*];
        }
    }

    fn declaration(&mut self, id: TypeId) -> TokenStream {
        let (declaration, name) = (&self.schema[id], self.schema.name_of(id));
        let mut entry = match &declaration.body {
            Body::Entity(entity) => self.entity(id, entity),
            Body::Enumeration(items) => {
                let (family, items) =
                    (number(items.family.0), items.all.iter().map(|item| number(self.rules.item_position(&item.name))));
                quote!(enumeration(#name, #family, &[#(#items),*]))
            }
            Body::Select(members) => {
                let members = ids(&members.all);
                quote!(select(#name, #members))
            }
            Body::Defined(Type::Named(select)) if self.schema.is_select(id) => {
                let members = ids(&[*select]);
                quote!(select(#name, #members))
            }
            Body::Defined(underlying) => {
                let underlying = self.ty(underlying);
                quote!(defined(#name, #underlying))
            }
        };
        if declaration.head.module.0 > 0 {
            let module = number(declaration.head.module.0);
            entry.extend(quote!(.in_schema(#module)));
        }
        if let Some(format) = self.emitter.formats.get(&id).map(|format| format_ident!("{format:?}")) {
            entry.extend(quote!(.format(runtime::ifc::Format::#format)));
        }
        if self.schema.entity(id).is_some() && !self.emitter.subset.contains(id) {
            entry.extend(quote!(.unchecked()));
        } else if !declaration.rules.is_empty() {
            let rules = declaration.rules.iter().map(|rule| {
                let (label, text, function, shown) =
                    (&rule.label, &rule.text, self.rules.domain_rule(id, rule), shown_paths(self.schema, id, rule));
                quote!(rule(#label, #text, rules::#function, #shown))
            });
            entry.extend(quote!(.rules(&[#(#rules),*])));
        }
        entry
    }

    fn entity(&self, id: TypeId, entity: &Entity) -> TokenStream {
        let (name, supertypes) = (self.schema.name_of(id), ids(&entity.supertypes));
        let (first, end) = (number(entity.own_attributes.start), number(entity.own_attributes.end));
        let constraints = entity.constraints.iter().map(subtypes);
        let unique = entity.unique.iter().map(|UniqueRule { label, attributes }| {
            let attributes = attributes.iter().map(|attribute| number(attribute.0));
            quote!(UniqueRule(#label, &[#(#attributes),*]))
        });
        let traits = [
            entity.is_abstract.then(|| quote!(.abstract_entity())),
            entity.is_opaque.then(|| quote!(.opaque())),
            (!entity.constraints.is_empty()).then(|| quote!(.subtypes(&[#(#constraints),*]))),
            (!entity.unique.is_empty()).then(|| quote!(.unique(&[#(#unique),*]))),
        ];
        quote!(entity(#name, #supertypes, #first..#end) #(#traits)*)
    }

    fn attribute(&mut self, id: AttributeId) -> TokenStream {
        let attribute = &self.schema[id];
        let (name, ty) = (attribute.published_name(), self.ty(&attribute.ty));
        let entry = match &attribute.role {
            Role::Explicit { is_optional: false } => quote!(required(#name, #ty)),
            Role::Explicit { is_optional: true } => quote!(optional(#name, #ty)),
            Role::Derived(value) => {
                let function = self.rules.derived(id, value);
                quote!(derived(#name, #ty, rules::#function))
            }
            Role::Inverse { entity, attribute } => {
                let (entity, attribute) = (number(entity.0), number(attribute.0));
                quote!(inverse(#name, #ty, #entity, #attribute))
            }
        };
        let original = (attribute.original != id).then(|| number(attribute.original.0)).into_iter();
        quote!(#entry #(.redeclares(#original))*)
    }

    fn ty(&mut self, ty: &Type) -> TokenStream {
        let mut width = |width: &Option<Width>| match width.map(|width| (self.bound(width.length), width.is_fixed)) {
            Some((length, true)) => quote!(&Width::Exactly(#length)),
            Some((length, false)) => quote!(&Width::AtMost(#length)),
            None => quote!(&Width::Any),
        };
        let (variant, argument) = match ty {
            Type::String(given) => (quote!(Text), width(given)),
            Type::Binary(given) => (quote!(Bits), width(given)),
            Type::Named(id) => (quote!(Named), number(id.0).into_token_stream()),
            Type::Aggregate(aggregate) => (quote!(Many), self.aggregate(aggregate)),
            simple => return format_ident!("{simple:?}").into_token_stream(),
        };
        quote!(#variant(#argument))
    }

    fn aggregate(&mut self, aggregate: &Aggregate) -> TokenStream {
        let (kind, lower, upper, element) = (
            kind(aggregate.kind),
            self.bound(aggregate.lower),
            self.bound(aggregate.upper),
            self.ty(&aggregate.element),
        );
        let rest = match (aggregate.is_unique, aggregate.has_optional_elements) {
            (true, true) => quote!(is_unique: true, has_optional_elements: true),
            (true, false) => quote!(is_unique: true, ..PLAIN),
            (false, true) => quote!(has_optional_elements: true, ..PLAIN),
            (false, false) => quote!(..PLAIN),
        };
        quote!(&Aggregate { kind: #kind, lower: #lower, upper: #upper, element: #element, #rest })
    }

    fn bound(&mut self, bound: Bound) -> TokenStream {
        match bound {
            Bound::Open => quote!(Open),
            Bound::At(at) => {
                let at = Token::i64_unsuffixed(at);
                quote!(At(#at))
            }
            Bound::Computed(id) => {
                let function = self.rules.bound(id);
                quote!(Computed(rules::#function))
            }
        }
    }

    fn global_rule(&mut self, id: AlgorithmId) -> Option<TokenStream> {
        let Algorithm { kind: AlgorithmKind::GlobalRule { entities, rules }, head, .. } = &self.schema[id] else {
            return None;
        };
        let (name, entities, function) = (&head.name, ids(entities), self.rules.algorithm(id));
        let clauses = rules.iter().map(|DomainRule { label, text, .. }| quote!((#label, #text)));
        Some(
            quote!(GlobalRule { name: #name, entities: #entities, clauses: &[#(#clauses),*], holds: rules::#function }),
        )
    }
}

fn subtypes(constraint: &Subtypes) -> TokenStream {
    let only = |term: &Subtypes| if let Subtypes::Only(id) = term { Some(*id) } else { None };
    let all = |terms: &[Subtypes]| {
        let terms = terms.iter().map(subtypes);
        quote!(&[#(#terms),*])
    };
    let (variant, argument) = match constraint {
        Subtypes::Only(id) => (quote!(Only), number(id.0).into_token_stream()),
        Subtypes::OneOf(terms) => match terms.iter().map(only).collect::<Option<Vec<_>>>() {
            Some(entities) => (quote!(OneEntityOf), ids(&entities)),
            None => (quote!(OneOf), all(terms)),
        },
        Subtypes::And(terms) => (quote!(And), all(terms)),
        Subtypes::AndOr(terms) => (quote!(AndOr), all(terms)),
        Subtypes::TotalOver(entities) => (quote!(TotalOver), ids(entities)),
    };
    quote!(#variant(#argument))
}

/// The paths from `SELF` whose values a finding shows. A rule that hands `SELF` to a function shows the entity's own attributes.
fn shown_paths(schema: &SchemaSet, owner: TypeId, rule: &DomainRule) -> String {
    fn path(schema: &SchemaSet, expression: &Expr) -> Option<String> {
        let step = |base, name: &str| {
            path(schema, base).map(|path| if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") })
        };
        match &expression.kind {
            ExprKind::This => Some(String::new()),
            ExprKind::Group(base, _) => path(schema, base),
            ExprKind::Attribute(base, id) => step(base, schema[*id].published_name()),
            ExprKind::AttributeByName(base, name) => step(base, name),
            _ => None,
        }
    }
    fn collect(schema: &SchemaSet, expression: &Expr, paths: &mut Vec<String>) {
        match path(schema, expression) {
            Some(path) if path.is_empty() || paths.contains(&path) => {}
            Some(path) => paths.push(path),
            None => expression.operands().into_iter().for_each(|operand| collect(schema, operand, paths)),
        }
    }
    let Some(entity) = schema.entity(owner) else { return String::new() };
    let mut paths = Vec::new();
    collect(schema, &rule.condition, &mut paths);
    if paths.is_empty() && rule.condition.contains(&mut |kind| matches!(kind, ExprKind::Call(..))) {
        paths.extend(
            entity
                .own_attributes()
                .filter(|&id| schema[id].is_explicit())
                .map(|id| schema[id].published_name().to_owned()),
        );
    }
    paths.truncate(8);
    paths.join(" ")
}
