//! Expressions as calls of the runtime's `Cx`.

use proc_macro2::{Literal as Token, TokenStream};
use quote::{format_ident, quote};

use super::conditions::is_logical;
use super::{Callee, Rules};
use crate::emit::rust_types::real_literal;
use crate::schema::*;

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
    pub(super) fn borrowed(&mut self, expression: &'a Expr) -> TokenStream {
        self.value(expression).borrowed()
    }

    pub(super) fn all_borrowed(&mut self, expressions: impl IntoIterator<Item = &'a Expr>) -> Vec<TokenStream> {
        expressions.into_iter().map(|expression| self.borrowed(expression)).collect()
    }

    pub(super) fn runtime_call(&mut self, method: &str, arguments: impl IntoIterator<Item = &'a Expr>) -> TokenStream {
        let (method, arguments) = (format_ident!("{method}"), self.all_borrowed(arguments));
        quote!(cx.#method(#(#arguments),*))
    }

    pub(super) fn literal(&self, literal: &Literal) -> Operand {
        Operand::Temporary(match literal {
            Literal::Indeterminate => quote!(Val::Unset),
            Literal::String(text) => quote!(text(#text)),
            Literal::Binary(digits) => quote!(bits(#digits)),
            Literal::Logical(truth) => {
                let truth = super::truth(*truth);
                quote!(Val::from(#truth))
            }
            Literal::Integer(integer) => {
                let integer = Token::i64_unsuffixed(*integer);
                quote!(int(#integer))
            }
            Literal::Real(real) => {
                let real = real_literal(*real);
                quote!(real(#real))
            }
        })
    }

    pub(super) fn value(&mut self, expression: &'a Expr) -> Operand {
        self.invariant(expression).unwrap_or_else(|| self.evaluated(expression))
    }

    fn evaluated(&mut self, expression: &'a Expr) -> Operand {
        Operand::Temporary(match &expression.kind {
            ExprKind::Literal(literal) => return self.literal(literal),
            ExprKind::This => return Operand::Reference(quote!(this)),
            ExprKind::Variable(id) => return self.read(*id),
            _ if is_logical(expression) => {
                let logical = self.logical(expression);
                quote!(Val::from(#logical))
            }
            ExprKind::TypeName(text, _) | ExprKind::RoleName(text, ..) => quote!(text(#text)),
            ExprKind::Item(name, enumeration) => {
                match (self.item_number(name), enumeration.map(|id| self.type_number(id))) {
                    (item, Some(enumeration)) => quote!(Val::Item(#item, #enumeration)),
                    (item, None) => quote!(item(#item)),
                }
            }
            ExprKind::Constant(id) => {
                let constant = self.callee(Callee::Constant(*id));
                quote!(#constant(cx))
            }
            ExprKind::Population(id) => {
                let entity = self.type_number(*id);
                quote!(cx.population(#entity))
            }
            ExprKind::Attribute(base, id) => {
                let (base, attribute) =
                    (self.borrowed(self.without_needless_group(base, *id)), self.attribute_number(*id));
                quote!(cx.get(#base, #attribute))
            }
            ExprKind::AttributeByName(base, name) => {
                let base = self.borrowed(base);
                quote!(cx.get_named(#base, #name))
            }
            ExprKind::Group(base, id) => {
                let (base, entity) = (self.borrowed(base), self.type_number(*id));
                quote!(cx.group(#base, #entity))
            }
            ExprKind::Index(operands) => self.runtime_call("index", &**operands),
            ExprKind::Slice(operands) => self.runtime_call("slice", &**operands),
            ExprKind::Prefix(_, operand) => self.runtime_call("neg", [&**operand]),
            ExprKind::Binary(Operator::Join, operands) if self.adds_nothing(&operands[0], &operands[1]) => {
                return self.value(&operands[1]);
            }
            ExprKind::Binary(operator, operands) => {
                self.runtime_call(self.arithmetic_method(*operator, operands), &**operands)
            }
            ExprKind::Aggregate(runs) => self.aggregate(expression, runs),
            ExprKind::Query(..) | ExprKind::Interval(..) => self.query("query", expression).unwrap_or_default(),
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments),
            ExprKind::Call(id, arguments) => {
                let parameters = self.schema[*id].parameters.iter();
                let arguments = arguments
                    .iter()
                    .zip(parameters)
                    .map(|(argument, &parameter)| self.converted(argument, &self.schema[parameter].ty).borrowed());
                let arguments = arguments.collect();
                self.call(*id, arguments)
            }
            ExprKind::Construct(id, arguments) => {
                let (entity, arguments) = (self.type_number(*id), self.all_borrowed(arguments));
                quote!(cx.construct(#entity, &[#(#arguments),*]))
            }
            ExprKind::Failure(reason) => quote!(cx.fail(#reason)),
        })
    }

    pub(super) fn call(&mut self, id: AlgorithmId, arguments: Vec<TokenStream>) -> TokenStream {
        let shared =
            self.sharing_ancestors(id).into_iter().map(|owner| match (self.frame.algorithm, self.shared(owner)) {
                (Some(_), shared) => quote!(#shared),
                (None, _) => quote!(&Captured::default()),
            });
        let arguments: Vec<_> = shared.chain(arguments).collect();
        let function = self.algorithm(id);
        quote!(#function(cx #(, #arguments)*))
    }

    /// In `x\entity.attribute` the group tells nothing if only that entity has the attribute, or `x` is surely one.
    fn without_needless_group(&self, base: &'a Expr, attribute: AttributeId) -> &'a Expr {
        let ExprKind::Group(inner, entity) = &base.kind else { return base };
        let is_surely_one = matches!((&inner.kind, &inner.ty), (ExprKind::This, Type::Named(this)) if self.schema.is_kind_of(*this, *entity));
        if is_surely_one || self.schema[attribute].owner == *entity { inner } else { base }
    }

    /// In `left || entity(..)` the left often only names supertypes without attributes, which the right is anyway.
    fn adds_nothing(&self, left: &Expr, right: &Expr) -> bool {
        let ExprKind::Construct(entity, _) = right.kind else { return false };
        let is_bare = |kind: &ExprKind| matches!(kind, ExprKind::Construct(id, arguments) if arguments.is_empty() && self.schema.is_kind_of(entity, *id));
        let left = if let ExprKind::Constant(id) = left.kind { &self.schema[id].value } else { left };
        !left.contains(&mut |kind| !matches!(kind, ExprKind::Binary(Operator::Join, _)) && !is_bare(kind))
    }

    /// Whether `left + right` adds an aggregate as one element, and is no union.
    pub(super) fn adds_nested_element(&self, left: &Type, right: &Type) -> bool {
        let depth = |ty| {
            std::iter::successors(self.schema.aggregate(ty), |outer| self.schema.aggregate(&outer.element))
                .take(64)
                .count()
        };
        let is_empty_or_unknown = |ty: &Type| *ty.innermost() == Type::Generic;
        depth(right) > 0 && depth(left) == depth(right) + 1 && !is_empty_or_unknown(right)
    }

    fn arithmetic_method(&self, operator: Operator, [left, right]: &[Expr; 2]) -> &'static str {
        match operator {
            Operator::Add if self.adds_nested_element(&left.ty, &right.ty) => "with_element",
            Operator::Add => "add",
            Operator::Subtract => "sub",
            Operator::Multiply => "mul",
            Operator::Divide => "div",
            Operator::Div => "int_div",
            Operator::Mod => "modulo",
            Operator::Power => "pow",
            _ => "join",
        }
    }

    fn aggregate(&mut self, expression: &'a Expr, runs: &'a [(Expr, Option<Expr>)]) -> TokenStream {
        if let Some(elements) = expression.elements() {
            let elements = self.all_borrowed(elements);
            return quote!(cx.list(&[#(#elements),*]));
        }
        let runs = runs.iter().map(|(element, count)| {
            let (element, count) =
                (self.borrowed(element), count.as_ref().map_or(quote!(&int(1)), |count| self.borrowed(count)));
            quote!((#element, #count))
        });
        quote!(cx.repeated(&[#(#runs),*]))
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &'a [Expr]) -> TokenStream {
        let method = match (builtin, arguments) {
            (Builtin::SizeOf, [counted]) => match self.query("count", counted).or_else(|| self.count_of_types(counted))
            {
                Some(count) => return count,
                None => "size_of",
            },
            (Builtin::Nvl, [value, substitute]) => {
                let (value, substitute) = (self.value(value).receiver(), self.value(substitute).owned());
                return quote!(#value.or_else(&|| #substitute));
            }
            (Builtin::UsedIn, [used, Expr { kind: ExprKind::RoleName(_, entity, attribute), .. }]) => {
                let (used, entity, attribute) =
                    (self.borrowed(used), self.type_number(*entity), self.attribute_number(*attribute));
                return quote!(cx.used_in(#used, #entity, #attribute));
            }
            (Builtin::UsedIn, _) => "used_in_named",
            (Builtin::HiBound, _) => "hi_bound",
            (Builtin::HiIndex, _) => "hi_index",
            (Builtin::LoBound, _) => "lo_bound",
            (Builtin::LoIndex, _) => "lo_index",
            (Builtin::RolesOf, _) => "roles_of",
            (Builtin::TypeOf, _) => "type_of",
            _ => &builtin.name().to_ascii_lowercase(),
        };
        self.runtime_call(method, arguments)
    }

    /// The size of `[names] * TYPEOF(x)`, as bit tests. A name that names nothing never counts.
    fn count_of_types(&mut self, counted: &'a Expr) -> Option<TokenStream> {
        let ExprKind::Binary(Operator::Multiply, operands) = &counted.kind else { return None };
        let (names, subject) = [(0, 1), (1, 0)]
            .into_iter()
            .find_map(|(a, b)| operands[a].elements().zip(operands[b].argument_of(Builtin::TypeOf)))?;
        let mut types = Vec::new();
        for name in names {
            match name.kind {
                ExprKind::TypeName(_, id) => types.extend((!types.contains(&id)).then_some(id)),
                _ if name.text()?.contains('.') => {}
                _ => return None,
            }
        }
        let subject = self.borrowed(subject);
        let types = types.into_iter().map(|id| self.type_number(id));
        Some(quote!(cx.count_types(#subject, &[#(#types),*])))
    }
}
