//! What a value needs when it is assigned, passed or returned as another type. Most need nothing.

use proc_macro2::{Literal as Token, TokenStream};
use quote::quote;

use super::Rules;
use super::expressions::Operand;
use crate::emit::tables::kind;
use crate::schema::*;

impl<'a> Rules<'a> {
    fn needs_conversion(&self, from: &Type, to: &Type) -> bool {
        match (to, self.schema.base(from)) {
            (Type::Real, base) => *base != Type::Real,
            (Type::Named(id), _) => from != to && self.schema.entity(*id).is_none() && !self.schema.is_select(*id),
            (Type::Aggregate(to), _) if to.kind == AggregateKind::Any => false,
            (Type::Aggregate(to), Type::Aggregate(from)) => {
                to.kind != from.kind || to.kind == AggregateKind::Array && to.lower != from.lower
            }
            (Type::Aggregate(_), _) => true,
            _ => false,
        }
    }

    /// The part of a type that converting acts on; none if there is no such part.
    fn target_type(&mut self, ty: &Type) -> Option<TokenStream> {
        match ty {
            Type::Real => Some(quote!(Real)),
            Type::Named(id) if self.needs_conversion(&Type::Generic, ty) => {
                let id = self.type_number(*id);
                Some(quote!(Named(#id)))
            }
            Type::Aggregate(aggregate)
                if aggregate.kind != AggregateKind::Array
                    && !self.needs_conversion(&Type::Generic, &aggregate.element)
                    && aggregate.upper == Bound::Open
                    && matches!(aggregate.lower, Bound::Open | Bound::At(0)) =>
            {
                let constant = quote::format_ident!("{}", aggregate.kind.keyword());
                Some(quote!(#constant))
            }
            Type::Aggregate(aggregate) => {
                let [lower, upper] = [aggregate.lower, aggregate.upper].map(|bound| {
                    if let Bound::At(at) = bound { Some(Token::i64_unsuffixed(at)) } else { None }.into_iter()
                });
                let (kind, element) = (kind(aggregate.kind), self.target_type(&aggregate.element).into_iter());
                Some(
                    quote!(Many(&Aggregate { kind: #kind, #(lower: At(#lower),)* #(upper: At(#upper),)* #(element: #element,)* ..PLAIN })),
                )
            }
            _ => None,
        }
    }

    pub(super) fn convert(&mut self, value: Operand, from: &Type, to: &Type) -> Operand {
        if let (Type::Integer, Type::Named(id), Type::Integer) = (from, to, self.schema.base(to)) {
            let (value, id) = (value.owned(), self.type_number(*id));
            return Operand::Temporary(quote!(#value.with_type(#id)));
        }
        let Some(target) = self.needs_conversion(from, to).then(|| self.target_type(to)).flatten() else {
            return value;
        };
        let value = value.borrowed();
        Operand::Temporary(quote!(cx.conform(#value, &#target)))
    }

    pub(super) fn converted(&mut self, value: &'a Expr, to: &Type) -> Operand {
        match (&value.kind, to) {
            (&ExprKind::Literal(Literal::Integer(integer)), Type::Real) => self.literal(&Literal::Real(integer as f64)),
            (ExprKind::Literal(Literal::Indeterminate) | ExprKind::Failure(_), _) => self.value(value),
            _ => {
                let operand = self.value(value);
                self.convert(operand, &value.ty, to)
            }
        }
    }

    /// As [`Self::converted`], where the names in the bounds of `to` are in scope.
    pub(super) fn converted_with_bounds(&mut self, value: &'a Expr, to: &Type) -> Operand {
        let operand = self.converted(value, to);
        let is_computed =
            |array: &&Aggregate| [array.lower, array.upper].iter().any(|bound| matches!(bound, Bound::Computed(_)));
        let Some(array) = own_array(to).filter(is_computed).filter(|_| value.ty != *to) else { return operand };
        let (value, [lower, upper]) = (operand.borrowed(), self.bounds(array));
        Operand::Temporary(quote!(cx.bounded(#value, #lower, #upper)))
    }

    pub(super) fn bounds(&mut self, aggregate: &Aggregate) -> [TokenStream; 2] {
        [aggregate.lower, aggregate.upper].map(|bound| match bound {
            Bound::Open => quote!(&Val::Unset),
            Bound::At(at) => self.literal(&Literal::Integer(at)).borrowed(),
            Bound::Computed(id) => self.borrowed(&self.schema[id]),
        })
    }
}

/// An array whose bounds are written here, and not in a defined type.
pub(super) fn own_array(ty: &Type) -> Option<&Aggregate> {
    if let Type::Aggregate(array) = ty {
        Some(&**array).filter(|array| array.kind == AggregateKind::Array)
    } else {
        None
    }
}
