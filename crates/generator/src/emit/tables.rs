//! The tables of a plan as `static`s.

use ifc_express_runtime::backend::tables::Reporting;
use ifc_express_runtime::ifc::Format;
use proc_macro2::{Literal as Token, TokenStream};
use quote::quote;

use super::layout::number;
use ifc_express_rules::lower::Plan;
use ifc_express_rules::lower::tables::{
    Attribute, Clause, Declaration, Form, GlobalRule, Source, Subtypes, Tables,
};
use ifc_express_schema::resolved::{
    Aggregate, AggregateKind, Bound, Entity, Type, TypeId, UniqueRule, Width,
};

pub(super) fn emit(plan: &Plan) -> TokenStream {
    let tables = &plan.tables;
    let Tables {
        schemas,
        items,
        is_partial,
        ..
    } = tables;
    let declarations = tables
        .declarations
        .iter()
        .map(|declared| declaration(plan, declared));
    let attributes = tables
        .attributes
        .iter()
        .map(|declared| attribute(tables, declared));
    let global_rules = tables.global_rules.iter().map(global_rule);
    let imports = tables.imports.iter().map(|&(schema, name, id)| {
        let [schema, id] = [schema, id.0].map(number);
        quote!((#schema, #name, #id))
    });
    let reporting = tables.reporting().into_iter().map(|Reporting { rule, clause, message, is_warning, is_agreement }| {
        let [rule, clause] = [rule, clause].map(number);
        quote!(Reporting { rule: #rule, clause: #clause, message: #message, is_warning: #is_warning, is_agreement: #is_agreement })
    });
    let reporting: Vec<_> = reporting.collect();
    let reporting = (!reporting.is_empty()).then(|| quote!(.reporting(&[#(#reporting),*])));

    quote! {
        pub(super) static SCHEMA: runtime::Schema = runtime::Schema::new(TABLES, &super::rules::CODE) #reporting;
        const TABLES: Tables = Tables {
            schemas: &[#(#schemas),*],
            declarations: DECLARATIONS,
            attributes: ATTRIBUTES,
            items: ITEMS,
            global_rules: GLOBAL_RULES,
            imports: &[#(#imports),*],
            is_partial: #is_partial,
        };
        static DECLARATIONS: &[Declaration] = &[#(#declarations),*];
        static ATTRIBUTES: &[Attribute] = &[#(#attributes),*];
        static ITEMS: &[&str] = &[#(#items),*];
        static GLOBAL_RULES: &[GlobalRule] = &[#(#global_rules),*];
    }
}

fn numbers(all: impl IntoIterator<Item = usize>) -> TokenStream {
    let numbers = all.into_iter().map(number);
    quote!(&[#(#numbers),*])
}

fn ids(ids: &[TypeId]) -> TokenStream {
    numbers(ids.iter().map(|id| id.0))
}

pub(super) fn kind(kind: AggregateKind) -> TokenStream {
    match kind {
        AggregateKind::Array => quote!(Kind::Array),
        AggregateKind::List => quote!(Kind::List),
        AggregateKind::Bag => quote!(Kind::Bag),
        AggregateKind::Set => quote!(Kind::Set),
        AggregateKind::Any => quote!(Kind::Any),
    }
}

/// The variant of [`Format`], and the runtime's type of the same name.
pub(super) fn format_name(format: Format) -> proc_macro2::Ident {
    quote::format_ident!("{}", format.name())
}

fn declaration(plan: &Plan, declared: &Declaration) -> TokenStream {
    let tables = &plan.tables;
    let name = declared.name;
    let (constructor, arguments) = match &declared.form {
        Form::Entity(entity, _) => {
            let supertypes = ids(&entity.supertypes);
            let [first, end] = [entity.own_attributes.start, entity.own_attributes.end].map(number);
            (quote!(entity), quote!(#supertypes, #first..#end))
        }
        Form::Defined(underlying) => (quote!(defined), ty(tables, underlying)),
        Form::Enumeration(family, items) => {
            let family = number(family.0);
            let items = numbers(items.iter().copied());
            (quote!(enumeration), quote!(#family, #items))
        }
        Form::Select(members) => (quote!(select), ids(members)),
        Form::RenamedSelect(select) => (quote!(renamed_select), ids(&[*select])),
    };

    let mut entry = quote!(#constructor(#name, #arguments));
    if let Form::Entity(entity, constraints) = &declared.form {
        entry.extend(traits_of(entity, constraints));
    }

    if declared.schema > 0 {
        let schema = number(declared.schema);
        entry.extend(quote!(.in_schema(#schema)));
    }

    entry.extend(
        declared
            .format
            .map(format_name)
            .map(|format| quote!(.format(runtime::ifc::Format::#format))),
    );
    entry.extend(declared.is_unchecked.then(|| quote!(.unchecked())));

    if !declared.rules.is_empty() {
        let rules = declared.rules.iter().map(|rule| {
            let position = number(rule.number);
            let clause = clause(&rule.clause);
            let shows = plan.shown_paths(rule.number);
            quote!(rule(#position, #clause, #shows))
        });
        entry.extend(quote!(.rules(&[#(#rules),*])));
    }
    entry
}

fn clause(&(label, line, text): &Clause) -> TokenStream {
    let line = number(line as usize);
    quote!(#label, #line, #text)
}

fn traits_of(entity: &Entity, constraints: &[Subtypes]) -> TokenStream {
    let unique = entity
        .unique
        .iter()
        .map(|UniqueRule { label, attributes }| {
            let attributes = numbers(attributes.iter().map(|attribute| attribute.0));
            quote!(UniqueRule(#label, #attributes))
        });

    let traits = [
        entity.is_abstract.then(|| quote!(.abstract_entity())),
        entity.is_opaque.then(|| quote!(.opaque())),
        (!constraints.is_empty())
            .then(|| all_subtypes(constraints))
            .map(|all| quote!(.subtypes(#all))),
        (!entity.unique.is_empty()).then(|| quote!(.unique(&[#(#unique),*]))),
    ];
    quote!(#(#traits)*)
}

fn all_subtypes(constraints: &[Subtypes]) -> TokenStream {
    let constraints = constraints.iter().map(|constraint| {
        let (variant, argument) = match constraint {
            Subtypes::Only(id) => (
                quote!(Only),
                quote::ToTokens::into_token_stream(number(id.0)),
            ),
            Subtypes::OneEntityOf(entities) => (quote!(OneEntityOf), ids(entities)),
            Subtypes::OneOf(terms) => (quote!(OneOf), all_subtypes(terms)),
            Subtypes::And(terms) => (quote!(And), all_subtypes(terms)),
            Subtypes::AndOr(terms) => (quote!(AndOr), all_subtypes(terms)),
            Subtypes::TotalOver(entities) => (quote!(TotalOver), ids(entities)),
        };
        quote!(#variant(#argument))
    });
    quote!(&[#(#constraints),*])
}

fn attribute(tables: &Tables, declared: &Attribute) -> TokenStream {
    let name = declared.name;
    let ty = ty(tables, declared.ty);
    let (constructor, more) = match declared.source {
        Source::Required => (quote!(required), Vec::new()),
        Source::Optional => (quote!(optional), Vec::new()),
        Source::Derived(expression) => (quote!(derived), vec![number(expression)]),
        Source::Inverse(entity, attribute) => {
            (quote!(inverse), vec![number(entity.0), number(attribute.0)])
        }
    };

    let redeclares = declared
        .redeclares
        .map(|original| number(original.0))
        .map(|original| quote!(.redeclares(#original)));
    quote!(#constructor(#name, #ty #(, #more)*) #redeclares)
}

fn ty(tables: &Tables, given: &Type) -> TokenStream {
    let sized = |variant: TokenStream, width: Option<Width>| match width
        .map(|width| (bound(tables, width.length), width.is_fixed))
    {
        Some((length, true)) => quote!(#variant(&Width::Exactly(#length))),
        Some((length, false)) => quote!(#variant(&Width::AtMost(#length))),
        None => quote!(#variant(&Width::Any)),
    };

    match given {
        Type::Integer => quote!(Integer),
        Type::Real => quote!(Real),
        Type::Number => quote!(Number),
        Type::Boolean => quote!(Boolean),
        Type::Logical => quote!(Logical),
        Type::Generic => quote!(Generic),
        Type::String(width) => sized(quote!(Text), *width),
        Type::Binary(width) => sized(quote!(Bits), *width),
        Type::Named(id) => {
            let id = number(id.0);
            quote!(Named(#id))
        }
        Type::Aggregate(inner) => aggregate(tables, inner),
    }
}

fn aggregate(tables: &Tables, aggregate: &Aggregate) -> TokenStream {
    let kind = kind(aggregate.kind);
    let lower = bound(tables, aggregate.lower);
    let upper = bound(tables, aggregate.upper);
    let element = ty(tables, &aggregate.element);
    let rest = match (aggregate.is_unique, aggregate.has_optional_elements) {
        (true, true) => quote!(is_unique: true, has_optional_elements: true),
        (true, false) => quote!(is_unique: true, ..PLAIN),
        (false, true) => quote!(has_optional_elements: true, ..PLAIN),
        (false, false) => quote!(..PLAIN),
    };
    quote!(Many(&Aggregate { kind: #kind, lower: #lower, upper: #upper, element: #element, #rest }))
}

fn bound(tables: &Tables, bound: Bound) -> TokenStream {
    let (variant, argument) = match bound {
        Bound::Open => return quote!(Open),
        Bound::At(at) => (quote!(At), Token::i64_unsuffixed(at)),
        Bound::Computed(id) => (quote!(Computed), number(tables.number_of(id))),
    };
    quote!(#variant(#argument))
}

fn global_rule(rule: &GlobalRule) -> TokenStream {
    let name = rule.name;
    let entities = ids(rule.entities);
    let clauses = rule.clauses.iter().map(clause);
    quote!(GlobalRule { name: #name, entities: #entities, clauses: &[#((#clauses)),*] })
}
