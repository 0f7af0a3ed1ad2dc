//! The description of a schema, from which the runtime makes its tables: a block for each declaration and routine.

use ifc_express_runtime::ifc::Format;
use proc_macro2::{Literal as Token, TokenStream};
use quote::quote;

use super::Emitter;
use super::layout::number;
use super::rules::{Global, MethodPaths};
use super::rust_types::kind;
use ifc_express_rules::lower::tables::{Form, Rule, Source, Subtypes};
use ifc_express_schema::resolved::{
    Aggregate, AlgorithmId, AlgorithmKind, AttributeId, Bound, DomainRule, Entity, Type, TypeId,
    UniqueRule, Width,
};

/// The variant of [`Format`], and the runtime's type of the same name.
pub(super) fn format_name(format: Format) -> proc_macro2::Ident {
    quote::format_ident!("{}", format.name())
}

/// `name: &[..],`, unless there are no elements, as in the base of a declaration.
fn field_unless_empty(
    name: TokenStream,
    elements: impl Iterator<Item = TokenStream>,
) -> Option<TokenStream> {
    let elements: Vec<_> = elements.collect();
    (!elements.is_empty()).then(|| quote!(#name: &[#(#elements),*],))
}

impl Emitter<'_> {
    pub(super) fn description(&self, paths: &MethodPaths) -> TokenStream {
        let tables = &self.plan.tables;
        let (schemas, is_partial) = (&tables.schemas, tables.is_partial);
        let imports = tables.imports.iter().map(|&(schema, name, id)| {
            let (schema, id) = (number(schema), self.type_number(id));
            quote!((#schema, #name, #id))
        });
        let declarations = self.schema.type_ids().map(|id| self.declaration(id, paths));
        let routines = self.globals.all().map(|global| self.routine(global));
        quote! {
            pub static SCHEMA: LazyLock<runtime::Schema> = LazyLock::new(|| DESCRIPTION.link());

            static DESCRIPTION: Description = Description {
                schemas: &[#(#schemas),*],
                declarations: DECLARATIONS,
                routines: ROUTINES,
                lines: super::lines::LINES,
                imports: &[#(#imports),*],
                #[cfg(debug_assertions)]
                sift: None,
                #[cfg(not(debug_assertions))]
                sift: Some(super::sieves::sift),
                is_partial: #is_partial,
            };

            static DECLARATIONS: &[Declaration] = &[#(#declarations),*];
            static ROUTINES: &[Routine] = &[#(#routines),*];
        }
    }

    fn type_numbers(&self, ids: &[TypeId]) -> TokenStream {
        let ids = ids.iter().map(|&id| self.type_number(id));
        quote!(&[#(#ids),*])
    }

    fn declaration(&self, id: TypeId, paths: &MethodPaths) -> TokenStream {
        let declared = &self.plan.tables.declarations[id.0];
        let name = declared.name;
        let schema = (declared.schema > 0).then(|| {
            let position = number(declared.schema);
            quote!(schema: #position,)
        });
        let form = self.form(&declared.form);
        let of_entity = match &declared.form {
            Form::Entity(entity, constraints) => self.fields_of_entity(entity, constraints, paths),
            _ => TokenStream::new(),
        };
        let rules = declared.rules.iter().map(|rule| self.rule(rule, paths));
        let rules = field_unless_empty(quote!(rules), rules);
        let format = declared.format.map(format_name);
        let format = format.map(|format| quote!(format: Some(Format::#format),));
        let unchecked = declared.is_unchecked.then(|| quote!(is_unchecked: true,));
        quote! {
            Declaration { name: #name, #schema form: #form, #of_entity #rules #format #unchecked ..DECLARATION }
        }
    }

    fn form(&self, form: &Form) -> TokenStream {
        let (variant, arguments) = match form {
            Form::Entity(entity, _) => (quote!(Entity), self.type_numbers(&entity.supertypes)),
            Form::Defined(underlying) => (quote!(Defined), self.described_type(underlying)),
            Form::Enumeration(family, items) => {
                let family = self.type_number(*family);
                let items = items.iter().map(|&item| &self.plan.tables.items[item]);
                (quote!(Enumeration), quote!(#family, &[#(#items),*]))
            }
            Form::Select(members) => (quote!(Select), self.type_numbers(members)),
            Form::RenamedSelect(select) => (quote!(RenamedSelect), self.type_numbers(&[*select])),
        };
        quote!(#variant(#arguments))
    }

    fn fields_of_entity(
        &self,
        entity: &Entity,
        constraints: &[Subtypes],
        paths: &MethodPaths,
    ) -> TokenStream {
        let constraints = constraints.iter().map(|term| self.constraint(term));
        let attributes = entity.own_attributes().map(|id| self.attribute(id, paths));
        let unique = entity
            .unique
            .iter()
            .map(|UniqueRule { label, attributes }| {
                let attributes = attributes.iter().map(|&id| self.attribute_number(id));
                quote!(UniqueRule(#label, &[#(#attributes),*]))
            });
        let fields = [
            entity.is_abstract.then(|| quote!(is_abstract: true,)),
            entity.is_opaque.then(|| quote!(is_opaque: true,)),
            field_unless_empty(quote!(subtypes), constraints),
            field_unless_empty(quote!(attributes), attributes),
            field_unless_empty(quote!(unique), unique),
        ];
        quote!(#(#fields)*)
    }

    fn constraint(&self, constraint: &Subtypes) -> TokenStream {
        let all = |terms: &[Subtypes]| {
            let terms = terms.iter().map(|term| self.constraint(term));
            quote!(&[#(#terms),*])
        };
        let (variant, argument) = match constraint {
            Subtypes::Only(id) => (quote!(Only), self.type_number(*id)),
            Subtypes::OneEntityOf(entities) => (quote!(OneEntityOf), self.type_numbers(entities)),
            Subtypes::OneOf(terms) => (quote!(OneOf), all(terms)),
            Subtypes::And(terms) => (quote!(And), all(terms)),
            Subtypes::AndOr(terms) => (quote!(AndOr), all(terms)),
            Subtypes::TotalOver(entities) => (quote!(TotalOver), self.type_numbers(entities)),
        };
        quote!(#variant(#argument))
    }

    fn rule(&self, rule: &Rule, paths: &MethodPaths) -> TokenStream {
        let (label, _, text) = rule.clause;
        let shows = self.plan.shown_paths(rule.number);
        let method = &paths.rules[rule.number];
        quote!(Rule { label: #label, text: #text, shows: #shows, code: &Method(#method) })
    }

    fn attribute(&self, id: AttributeId, paths: &MethodPaths) -> TokenStream {
        let declared = &self.plan.tables.attributes[id.0];
        let (name, ty) = (declared.name, self.described_type(declared.ty));
        let attribute = match declared.source {
            Source::Required => quote!(required(#name, #ty)),
            Source::Optional => quote!(optional(#name, #ty)),
            Source::Derived(_) => {
                let method = &paths.derivations[&id];
                quote!(derived(#name, #ty, &Method(#method)))
            }
            Source::Inverse(entity, attribute) => {
                let (entity, attribute) =
                    (self.type_number(entity), self.attribute_number(attribute));
                quote!(inverse(#name, #ty, #entity, #attribute))
            }
        };
        let original = declared.redeclares.map(|id| self.attribute_number(id));
        let redeclares = original.map(|original| quote!(.redeclares(#original)));
        quote!(#attribute #redeclares)
    }

    fn described_type(&self, given: &Type) -> TokenStream {
        let sized = |variant: TokenStream, width: Option<Width>| match width
            .map(|width| (self.bound(width.length), width.is_fixed))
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
                let id = self.type_number(*id);
                quote!(Named(#id))
            }
            Type::Aggregate(inner) => self.aggregate(inner),
        }
    }

    fn aggregate(&self, aggregate: &Aggregate) -> TokenStream {
        let kind = kind(aggregate.kind);
        let lower = self.bound(aggregate.lower);
        let upper = self.bound(aggregate.upper);
        let element = self.described_type(&aggregate.element);
        let rest = match (aggregate.is_unique, aggregate.has_optional_elements) {
            (true, true) => quote!(is_unique: true, has_optional_elements: true),
            (true, false) => quote!(is_unique: true, ..PLAIN),
            (false, true) => quote!(has_optional_elements: true, ..PLAIN),
            (false, false) => quote!(..PLAIN),
        };
        quote!(Many(&Aggregate { kind: #kind, lower: #lower, upper: #upper, element: #element, #rest }))
    }

    fn bound(&self, bound: Bound) -> TokenStream {
        match bound {
            Bound::Open => quote!(Open),
            Bound::At(at) => {
                let at = Token::i64_unsuffixed(at);
                quote!(At(#at))
            }
            Bound::Computed(id) => {
                let routine = self
                    .globals
                    .position(Global::Bound(self.plan.tables.number_of(id)));
                quote!(Computed(#routine))
            }
        }
    }

    fn routine(&self, global: Global) -> TokenStream {
        let schema = self.schema;
        let name = match global {
            Global::Algorithm(id) => match &schema[id].kind {
                AlgorithmKind::GlobalRule { entities, rules } => {
                    return self.global_rule(id, entities, rules);
                }
                _ => &schema[id].head.name,
            },
            Global::Constant(id) => &schema[id].head.name,
            Global::Bound(_) => {
                let function = self.globals.name(global);
                return quote!(Bound(&Method(algorithms::#function)));
            }
        };
        quote!(Algorithm(#name))
    }

    fn global_rule(
        &self,
        id: AlgorithmId,
        entities: &[TypeId],
        rules: &[DomainRule],
    ) -> TokenStream {
        let head = &self.schema[id].head;
        let (name, is_agreement) = (&head.name, self.schema[head.module].is_agreement);
        let entities = self.type_numbers(entities);
        let clauses = rules.iter().map(clause);
        let function = self.globals.name(Global::Algorithm(id));
        quote! {
            Global {
                name: #name,
                entities: #entities,
                clauses: &[#(#clauses),*],
                code: algorithms::#function,
                is_agreement: #is_agreement,
            }
        }
    }
}

fn clause(rule: &DomainRule) -> TokenStream {
    let (label, text) = (&rule.label, &rule.text);
    let message = rule.message.as_ref();
    let message = message.map(|message| quote!(message: Some(#message),));
    let warning = rule.is_warning.then(|| quote!(is_warning: true,));
    let rest = (message.is_none() || warning.is_none()).then(|| quote!(..CLAUSE));
    quote!(Clause { label: #label, text: #text, #message #warning #rest })
}
