//! Printing a [`Value`].

use ifc_express_rules::lower::plan::{Arithmetic, Callee, Sort, Truth, Value};
use ifc_express_runtime::Logical;
use ifc_express_runtime::building::functions::FUNCTIONS;
use ifc_express_schema::resolved::AttributeId;
use proc_macro2::{Literal as Token, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::brackets::{Precedence, after_prefix};
use super::globals::Global;
use super::operand::{Form, Operand, call, method};
use super::scope::{Scope, shared_level};
use crate::emit::rust_types::real_literal;

impl Scope<'_, '_> {
    pub fn operand(&mut self, value: &Value) -> Operand {
        let (tokens, form) = match value {
            Value::This => return self.this(),
            Value::Local(id) | Value::Element(id) => return self.local(*id),

            Value::Integer(integer) => (integer_literal(*integer), Form::Plain),
            Value::Real(real) => (real_literal(*real), Form::Plain),
            Value::Text(text) => (quote!(#text), Form::Plain),
            Value::Item(position, None) => (self.handles.item(*position, None), Form::Temporary),
            Value::Item(position, enumeration) => {
                (self.handles.item(*position, *enumeration), Form::Plain)
            }
            Value::Invariant(query, _, operand) => {
                (self.invariant(*query, operand), Form::Reference)
            }
            Value::Truth(truth) => (self.truth_as_value(truth), Form::Plain),

            _ => (self.temporary(value), Form::Temporary),
        };

        Operand {
            tokens,
            form,
            sort: self.sort_of(value),
        }
    }

    /// An expression that gives a new handle, whose type is that of the value's sort.
    fn temporary(&mut self, value: &Value) -> TokenStream {
        let emitter = self.emitter;

        match value {
            Value::This
            | Value::Local(_)
            | Value::Element(_)
            | Value::Integer(_)
            | Value::Real(_)
            | Value::Text(_)
            | Value::Item(..)
            | Value::Invariant(..)
            | Value::Truth(_) => unreachable!("`operand` prints variables and literals"),

            Value::Unset
            | Value::List(_)
            | Value::Repeated(_)
            | Value::Conform(..)
            | Value::Bounded(_) => {
                let ty = self.handles.rust_type(&self.sort_of(value));
                self.of_any_type(value, Some(ty))
            }

            Value::Bits(digits) => quote!(bits(#digits)),
            Value::Fail(reason) => quote!(fail(#reason)),
            Value::Constant(id) => {
                let constant = self.called(Global::Constant(*id));
                quote!(constant::#constant())
            }
            Value::Shared(shared) => {
                let level = shared_level(shared.level);
                let variable = &emitter.schema[shared.variable].name;
                quote!(#level.get(#variable))
            }
            Value::Population(entity) => {
                let entity = self.handles.declared(*entity);
                quote!(population::<#entity>())
            }

            Value::Get(base, attribute) => self.attribute(base, *attribute),
            Value::Peek(base, attribute) => method(
                self.receiver(base),
                "peek",
                [emitter.attribute_number(*attribute)],
            ),
            Value::GetNamed(base, name) => {
                method(self.receiver(base), "read_named", [quote!(#name)])
            }
            Value::Group(base, entity) | Value::Part(base, entity) => {
                let base = self.receiver(base);
                let name = if matches!(value, Value::Group(..)) {
                    quote!(as_entity)
                } else {
                    quote!(as_partial)
                };
                let entity = self.handles.declared(*entity);
                quote!(#base.#name::<#entity>())
            }
            Value::UsedIn(used, entity, attribute) => {
                let used = self.receiver(used);
                let attribute = emitter.attribute_number(*attribute);
                let entity = self.handles.declared(*entity);
                quote!(#used.used_in::<#entity>(#attribute))
            }

            Value::Index(operands) => {
                let is_list = matches!(self.sort_of(&operands[0]), Sort::List(_));
                self.method_on(if is_list { "at" } else { "element_at" }, &**operands)
            }
            Value::Slice(operands) => self.method_on("slice", &**operands),
            Value::Size(list) => method(self.receiver(list), "size", []),
            Value::HiIndex(list) => method(self.receiver(list), "hi_index", []),
            Value::Unary(operation, _, operand) => {
                method(self.receiver(operand), operation.name, [])
            }
            Value::Binary(operation, _, operands) => self.method_on(operation.name, &**operands),
            Value::Arithmetic(arithmetic, sort, operands) => {
                self.arithmetic(*arithmetic, sort, operands)
            }
            Value::Negated(sort, operand) => {
                let operand = after_prefix(self.operand(operand).exactly(sort, self.handles));
                quote!(-#operand)
            }
            Value::OrElse(operands) => self.or_else(operands),
            Value::WithType(integer, ty) => {
                let ty = self.handles.declared(*ty);
                call(quote!(#ty::from_integer), [self.argument(integer)])
            }
            Value::CountTypes(subject, types) => {
                let subject = self.receiver(subject);
                let types = types.iter().map(|&ty| emitter.type_number(ty));
                method(subject, "count_types", [quote!([#(#types),*])])
            }

            Value::Query(query) => self.query("query", query),
            Value::Count(query) => self.query("count_where", query),
            Value::Search(search) => self.search(search),

            Value::Call(callee, arguments) => {
                let parameters = emitter.schema[callee.id].parameters.iter();
                let sorts = parameters
                    .map(|&parameter| Sort::of(emitter.schema, &emitter.schema[parameter].ty));
                let arguments = arguments
                    .iter()
                    .zip(sorts)
                    .map(|(argument, sort)| self.passed_as(argument, &sort))
                    .collect();
                self.algorithm_call(*callee, arguments)
            }
            Value::Construct(entity, arguments) => {
                let entity = self.handles.declared(*entity);
                call(quote!(#entity::construct), [self.references(arguments)])
            }
            Value::Provided(position, arguments) => {
                let name = format_ident!("{}", FUNCTIONS[*position].name);
                let arguments = self.references(arguments);
                quote!(provided(super::runtime::building::functions::#name, &#arguments))
            }
        }
    }

    pub fn argument(&mut self, value: &Value) -> TokenStream {
        self.any_operand(value).argument(self.handles)
    }

    pub fn receiver(&mut self, value: &Value) -> TokenStream {
        self.operand(value).receiver(self.handles)
    }

    /// As [`Self::operand`], for a place where the type of an initialiser's elements does not matter.
    pub fn any_operand(&mut self, value: &Value) -> Operand {
        match value {
            Value::List(elements) if !elements.is_empty() => Operand {
                tokens: call(quote!(list), [self.of_one_type(elements)]),
                form: Form::Temporary,
                sort: Sort::Generic.list(),
            },
            _ => self.operand(value),
        }
    }

    /// A method of the first operand, with the others as its arguments.
    pub fn method_on<'v>(
        &mut self,
        name: &str,
        operands: impl IntoIterator<Item = &'v Value<'v>>,
    ) -> TokenStream {
        let mut operands = operands.into_iter();
        let receiver = operands.next().map(|first| self.receiver(first));
        let arguments = operands.map(|operand| self.argument(operand));
        method(receiver.unwrap_or_default(), name, arguments)
    }

    /// An array of references to operands of any types.
    pub fn references<'v>(
        &mut self,
        values: impl IntoIterator<Item = &'v Value<'v>>,
    ) -> TokenStream {
        let references = values
            .into_iter()
            .map(|value| self.any_operand(value).reference());
        quote!([#(#references),*])
    }

    /// A handle of its own, for a place where Rust knows that `sort` is wanted.
    pub fn owned_as(&mut self, value: &Value, sort: &Sort) -> TokenStream {
        if self.can_give(value, sort) {
            return self.of_any_type(value, None);
        }
        if let (Value::Truth(truth), Sort::Truth) = (value, sort)
            && let Truth::Literal(literal) = **truth
        {
            return match literal {
                Logical::True => quote!(Truth::TRUE),
                Logical::False => quote!(Truth::FALSE),
                Logical::Unknown => quote!(Truth::UNKNOWN),
            };
        }
        self.operand(value).owned_as(sort, self.handles)
    }

    /// Whether Rust can tell the type from what [`Self::owned_as`] prints.
    pub fn shows_type(&self, value: &Value, sort: &Sort) -> bool {
        let is_literal = matches!(
            value,
            Value::Integer(_) | Value::Real(_) | Value::Text(_) | Value::Truth(_)
        );
        let is_of_sort = self.handles.have_same_type(&self.sort_of(value), sort);
        let is_converted = matches!(value, Value::This | Value::Item(..));
        is_literal || is_of_sort && !is_converted && !self.can_give(value, sort)
    }

    /// The argument for a parameter of this sort.
    pub fn passed_as(&mut self, value: &Value, sort: &Sort) -> TokenStream {
        if self.handles.is_copy(sort) {
            return self.owned_as(value, sort);
        }
        if self.can_give(value, sort) {
            let owned = self.of_any_type(value, None);
            return quote!(&#owned);
        }

        let operand = self.operand(value);
        if operand.dereferences_to(sort, self.handles) {
            return operand.reference();
        }

        let converted = after_prefix(operand.owned_as(sort, self.handles));
        quote!(&#converted)
    }

    pub fn algorithm_call(&mut self, callee: Callee, arguments: Vec<TokenStream>) -> TokenStream {
        let level = |level| {
            if callee.has_levels {
                shared_level(level).into_token_stream()
            } else {
                quote!(&Shared::default())
            }
        };

        let function = self.called(Global::Algorithm(callee.id));
        let levels = (0..callee.levels).map(level);
        call(quote!(call::#function), levels.chain(arguments))
    }

    /// Where the type of `base` lacks the attribute, it is one of a subtype or of a member, and the base is cast first.
    fn attribute(&mut self, base: &Value, attribute: AttributeId) -> TokenStream {
        let base = self.operand(base);
        let owner = self.emitter.schema[attribute].owner;

        let candidates = match base.sort {
            Sort::Declared(entity) => [entity, owner],
            _ => [owner, owner],
        };
        let (entity, accessor) = candidates
            .into_iter()
            .find_map(|entity| Some((entity, self.handles.accessor(entity, attribute)?)))
            .expect("an entity has the attributes that it declares");

        let receiver = base.receiver_as(&Sort::Declared(entity), self.handles);
        quote!(#receiver.#accessor())
    }

    fn arithmetic(
        &mut self,
        arithmetic: Arithmetic,
        sort: &Sort,
        [left, right]: &[Value; 2],
    ) -> TokenStream {
        // Brackets on the right are kept even for the same operator, since the order of rounding matters.
        let (operator, on_the_left, on_the_right) = match arithmetic {
            Arithmetic::Add => (quote!(+), Precedence::Sum, Precedence::Product),
            Arithmetic::Subtract => (quote!(-), Precedence::Sum, Precedence::Product),
            Arithmetic::Multiply => (quote!(*), Precedence::Product, Precedence::Prefix),
            Arithmetic::Divide => (quote!(/), Precedence::Product, Precedence::Prefix),
        };

        let is_small_literal = match *left {
            Value::Integer(integer) => i32::try_from(integer).is_ok(),
            _ => matches!(left, Value::Real(_)),
        };
        let is_literal = matches!(right, Value::Integer(_) | Value::Real(_));
        let left = self.operand(left);
        // Rust's own numbers have the operators too, with a number's handle on their right.
        let (left, right) = if is_small_literal && !is_literal && self.handles.is_copy(sort) {
            (left.tokens, self.operand(right).exactly(sort, self.handles))
        } else {
            (left.exactly(sort, self.handles), self.argument(right))
        };
        let (left, right) = (on_the_left.operand(left), on_the_right.operand(right));
        quote!(#left #operator #right)
    }

    fn or_else(&mut self, [value, substitute]: &[Value; 2]) -> TokenStream {
        let value = self.operand(value);
        let sort = value.sort.clone();

        let receiver = match value.form {
            Form::Plain | Form::Wrapper => value.exactly(&sort, self.handles),
            _ => value.tokens,
        };
        let substitute = self.owned_as(substitute, &sort);
        method(receiver, "or_else", [quote!(|| #substitute)])
    }

    /// A `bool` where that says the same, since it is shorter than a `Logical`.
    fn truth_as_value(&mut self, truth: &Truth) -> TokenStream {
        match truth {
            Truth::Literal(Logical::True) => quote!(true),
            Truth::Literal(Logical::False) => quote!(false),
            Truth::Flag(condition) => self.condition(condition),
            _ => self.truth(truth),
        }
    }
}

fn integer_literal(integer: i64) -> TokenStream {
    match i32::try_from(integer) {
        Ok(_) => Token::i64_unsuffixed(integer).into_token_stream(),
        Err(_) => Token::i64_suffixed(integer).into_token_stream(),
    }
}
