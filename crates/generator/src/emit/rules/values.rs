//! Printing a [`Value`].

use ifc_express_runtime::building::functions::FUNCTIONS;
use proc_macro2::{Literal as Token, TokenStream};
use quote::{format_ident, quote};

use super::{Named, Rules, shared_level};
use crate::emit::layout::number;
use crate::emit::rust_types::real_literal;
use crate::emit::tables::kind;
use ifc_express_rules::lower::plan::{Callee, Holding, Link, LocalId, Query, Search, Value};
use ifc_express_schema::resolved::{Aggregate, AggregateKind, Bound, Type};

/// A Rust expression for a `Val`.
pub(super) enum Operand {
    Temporary(TokenStream),
    /// A variable that owns it.
    Place(TokenStream),
    Reference(TokenStream),
}

impl Operand {
    pub fn borrowed(self) -> TokenStream {
        match self {
            Self::Temporary(value) | Self::Place(value) => quote!(&#value),
            Self::Reference(reference) => reference,
        }
    }

    pub fn owned(self) -> TokenStream {
        match self {
            Self::Temporary(value) => value,
            Self::Place(value) | Self::Reference(value) => quote!(#value.clone()),
        }
    }

    /// What stands before the dot of a method call.
    pub fn receiver(self) -> TokenStream {
        let (Self::Temporary(value) | Self::Place(value) | Self::Reference(value)) = self;
        value
    }
}

impl<'a> Rules<'a> {
    pub(super) fn borrowed(&mut self, value: &Value) -> TokenStream {
        self.value(value).borrowed()
    }

    pub(super) fn all_borrowed(&mut self, values: &[Value]) -> Vec<TokenStream> {
        values.iter().map(|value| self.borrowed(value)).collect()
    }

    pub(super) fn method_call(&mut self, method: &str, arguments: &[Value]) -> TokenStream {
        let method = format_ident!("{method}");
        let arguments = self.all_borrowed(arguments);
        quote!(cx.#method(#(#arguments),*))
    }

    pub(super) fn local(&self, id: LocalId) -> Operand {
        let (local, name) = &self.frame.locals[id];
        if local.holding == Holding::Owned {
            Operand::Place(quote!(#name))
        } else {
            Operand::Reference(quote!(#name))
        }
    }

    pub(super) fn value(&mut self, value: &Value) -> Operand {
        let emitter = self.emitter;
        Operand::Temporary(match value {
            Value::This => return Operand::Reference(quote!(this)),
            Value::Local(id) | Value::Element(id) => return self.local(*id),
            Value::Invariant(query, position, value) => {
                let position = number(*position);
                let value = self.value(value).owned();
                let invariants = &self.frame.invariants[query];
                return Operand::Reference(quote!(#invariants.get(cx, #position, &|| #value)));
            }
            Value::Unset => quote!(Val::Unset),
            Value::Integer(integer) => call(quote!(int), [Token::i64_unsuffixed(*integer)]),
            Value::Real(real) => call(quote!(real), [real_literal(*real)]),
            Value::Text(text) => quote!(text(#text)),
            Value::Bits(digits) => quote!(bits(#digits)),
            Value::Item(item, None) => call(quote!(item), [self.item_number(*item)]),
            Value::Item(item, Some(ty)) => call(
                quote!(Val::Item),
                [self.item_number(*item), self.type_number(*ty)],
            ),
            Value::Shared(shared) => {
                let level = shared_level(shared.level);
                call(quote!(#level.get), [number(shared.slot)])
            }
            Value::Constant(id) => call(self.name_of(Named::Constant(*id)), [quote!(cx)]),
            Value::Population(entity) => call(quote!(Val::Population), [self.type_number(*entity)]),
            Value::Truth(truth) => call(quote!(Val::from), [self.truth(truth)]),
            Value::Get(base, id) => call(
                quote!(cx.get),
                [self.borrowed(base), emitter.attribute_number(*id)],
            ),
            Value::Peek(base, id) => call(
                quote!(cx.peek),
                [self.borrowed(base), emitter.attribute_number(*id)],
            ),
            Value::GetNamed(base, name) => {
                call(quote!(cx.get_named), [self.borrowed(base), quote!(#name)])
            }
            Value::Group(base, entity) => call(
                quote!(cx.group),
                [self.borrowed(base), self.type_number(*entity)],
            ),
            Value::Part(base, entity) => call(
                quote!(cx.part),
                [self.borrowed(base), self.type_number(*entity)],
            ),
            Value::UsedIn(used, entity, attribute) => call(
                quote!(cx.used_in),
                [
                    self.borrowed(used),
                    self.type_number(*entity),
                    emitter.attribute_number(*attribute),
                ],
            ),
            Value::Unary(method, operand) => {
                self.method_call(method.name, std::slice::from_ref(operand))
            }
            Value::Binary(method, operands) => self.method_call(method.name, &**operands),
            Value::Ternary(method, operands) => self.method_call(method.name, &**operands),
            Value::OrElse(operands) => {
                let value = self.value(&operands[0]).receiver();
                let substitute = self.value(&operands[1]).owned();
                quote!(#value.or_else(&|| #substitute))
            }
            Value::WithType(value, ty) => {
                let value = self.value(value).owned();
                call(quote!(#value.with_type), [self.type_number(*ty)])
            }
            Value::Conform(value, target) => {
                let value = self.borrowed(value);
                let target = self.target(&self.frame.targets[*target].clone());
                quote!(cx.conform(#value, &#target))
            }
            Value::List(elements) => call(quote!(cx.list), [self.slice(elements)]),
            Value::Repeated(runs) => {
                let runs = runs
                    .iter()
                    .map(|run| call(TokenStream::new(), self.all_borrowed(run)));
                quote!(cx.repeated(&[#(#runs),*]))
            }
            Value::Query(query) => call(quote!(cx.query), self.query(query)),
            Value::Count(query) => call(quote!(cx.count), self.query(query)),
            Value::CountTypes(subject, types) => {
                let subject = self.borrowed(subject);
                let types = types.iter().map(|&ty| self.type_number(ty));
                quote!(cx.count_types(#subject, &[#(#types),*]))
            }
            Value::Call(callee, arguments) => {
                let arguments = self.all_borrowed(arguments);
                self.algorithm_call(*callee, arguments)
            }
            Value::Construct(entity, arguments) => call(
                quote!(cx.construct),
                [self.type_number(*entity), self.slice(arguments)],
            ),
            Value::Provided(position, arguments) => {
                let name = quote::format_ident!("{}", FUNCTIONS[*position].name);
                let arguments = self.slice(arguments);
                quote!(super::runtime::building::functions::#name(cx, #arguments))
            }
            Value::Search(search) => self.search(search),
            Value::Fail(reason) => quote!(cx.fail(#reason)),
        })
    }

    pub(super) fn slice(&mut self, values: &[Value]) -> TokenStream {
        let values = self.all_borrowed(values);
        quote!(&[#(#values),*])
    }

    pub(super) fn algorithm_call(
        &mut self,
        callee: Callee,
        arguments: Vec<TokenStream>,
    ) -> TokenStream {
        let levels = (0..callee.levels).map(shared_level);
        let levels = levels.map(|level| {
            if callee.has_levels {
                quote!(#level)
            } else {
                quote!(&Captured::default())
            }
        });
        call(
            self.name_of(Named::Algorithm(callee.id)),
            [quote!(cx)].into_iter().chain(levels).chain(arguments),
        )
    }

    /// The source, and the condition as a closure.
    pub(super) fn query(&mut self, query: &Query) -> [TokenStream; 2] {
        let source = self.borrowed(&query.source);
        let mut invariants = quote!(_);
        if query.has_invariants {
            let name = self.temporary("once");
            invariants = quote!(#name);
            self.frame.invariants.insert(query.element, name);
        }
        let element = self.pattern(query.element);
        let condition = self.condition(&query.condition);
        [source, quote!(&|#element, #invariants| #condition)]
    }

    fn link(&mut self, link: &Link) -> TokenStream {
        let instance = self.pattern(link.instance);
        let value = self.value(&link.value).owned();
        quote!(&|#instance| #value)
    }

    fn search(&mut self, search: &Search) -> TokenStream {
        let site_number = |site: &u32| quote::ToTokens::into_token_stream(number(*site as usize));
        match search {
            Search::Reach {
                start,
                avoided,
                next,
            } => call(
                quote!(cx.reach),
                [
                    self.borrowed(start),
                    self.borrowed(avoided),
                    self.link(next),
                ],
            ),
            Search::Gather {
                site,
                start,
                own,
                next,
            } => call(
                quote!(cx.gather),
                [
                    site_number(site),
                    self.borrowed(start),
                    self.link(own),
                    self.link(next),
                ],
            ),
            Search::Holders {
                members,
                inverse,
                population,
            } => call(
                quote!(cx.holders),
                [
                    self.borrowed(members),
                    self.emitter.attribute_number(*inverse),
                    self.borrowed(population),
                ],
            ),
            Search::IsAcyclic {
                site,
                context,
                start,
                avoided,
                key,
                next,
            } => call(
                quote!(cx.is_acyclic),
                [
                    site_number(site),
                    self.slice(context),
                    self.borrowed(start),
                    self.borrowed(avoided),
                    self.link(key),
                    self.link(next),
                ],
            ),
        }
    }

    fn target(&mut self, ty: &Type) -> TokenStream {
        let aggregate = match ty {
            Type::Named(id) => return call(quote!(Named), [self.type_number(*id)]),
            Type::Aggregate(aggregate) => aggregate,
            _ => return quote!(Real),
        };
        let is_plain = matches!(
            **aggregate,
            Aggregate {
                lower: Bound::Open,
                upper: Bound::Open,
                element: Type::Generic,
                ..
            }
        );

        if is_plain && aggregate.kind != AggregateKind::Array {
            let constant = format_ident!("{}", aggregate.kind.keyword());
            return quote!(#constant);
        }

        let bound = |name: TokenStream, bound| {
            let Bound::At(at) = bound else { return None };
            let at = Token::i64_unsuffixed(at);
            Some(quote!(#name: At(#at),))
        };
        let kind = kind(aggregate.kind);
        let lower = bound(quote!(lower), aggregate.lower);
        let upper = bound(quote!(upper), aggregate.upper);
        let element = (aggregate.element != Type::Generic)
            .then(|| self.target(&aggregate.element))
            .map(|ty| quote!(element: #ty,));
        quote!(Many(&Aggregate { kind: #kind, #lower #upper #element ..PLAIN }))
    }
}

pub(super) fn call<T: quote::ToTokens>(
    function: impl quote::ToTokens,
    arguments: impl IntoIterator<Item = T>,
) -> TokenStream {
    let arguments = arguments.into_iter();
    quote!(#function(#(#arguments),*))
}
