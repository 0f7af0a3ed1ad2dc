//! What a value needs when it is assigned, passed or returned as another type. Most need nothing.

use std::sync::Arc;

use super::builder::Builder;
use super::plan::Value;
use ifc_express_schema::resolved::{
    Aggregate, AggregateKind, Bound, Expr, ExprKind, Literal, Type,
};

impl<'s> Builder<'_, 's> {
    fn needs_conversion(&self, from: &Type, to: &Type) -> bool {
        match (to, self.schema.base(from)) {
            (Type::Real, base) => *base != Type::Real,
            (Type::Named(id), _) => {
                from != to && self.schema.entity(*id).is_none() && !self.schema.is_select(*id)
            }
            (Type::Aggregate(to), _) if to.kind == AggregateKind::Any => false,
            (Type::Aggregate(to), Type::Aggregate(from)) => {
                to.kind != from.kind || to.kind == AggregateKind::Array && to.lower != from.lower
            }
            (Type::Aggregate(_), _) => true,
            _ => false,
        }
    }

    /// The part of a type that converting acts on.
    fn target(&self, ty: &Type) -> Type {
        let Type::Aggregate(aggregate) = ty else {
            return if self.needs_conversion(&Type::Generic, ty) {
                ty.clone()
            } else {
                Type::Generic
            };
        };

        let fixed = |bound| {
            if let Bound::At(_) = bound {
                bound
            } else {
                Bound::Open
            }
        };

        let is_unbounded = aggregate.lower == Bound::At(0) && aggregate.upper == Bound::Open;
        Type::Aggregate(Arc::new(Aggregate {
            kind: aggregate.kind,
            lower: if is_unbounded {
                Bound::Open
            } else {
                fixed(aggregate.lower)
            },
            upper: fixed(aggregate.upper),
            element: self.target(&aggregate.element),
            is_unique: false,
            has_optional_elements: false,
        }))
    }

    pub(super) fn convert(&mut self, value: Value<'s>, from: &Type, to: &Type) -> Value<'s> {
        if let (Type::Integer, Type::Named(id), Type::Integer) = (from, to, self.schema.base(to)) {
            return Value::WithType(Box::new(value), *id);
        }
        if !self.needs_conversion(from, to) {
            return value;
        }
        self.targets.push(self.target(to));
        Value::Conform(Box::new(value), self.targets.len() - 1)
    }

    pub(super) fn converted(&mut self, value: &'s Expr, to: &Type) -> Value<'s> {
        match (&value.kind, to) {
            (&ExprKind::Literal(Literal::Integer(integer)), Type::Real) => {
                Value::Real(integer as f64)
            }
            (ExprKind::Literal(Literal::Indeterminate) | ExprKind::Failure(_), _) => {
                self.value(value)
            }
            _ => {
                let lowered = self.value(value);
                self.convert(lowered, &value.ty, to)
            }
        }
    }

    /// As [`Self::converted`], where the names in the bounds of `to` are in scope.
    pub(super) fn converted_with_bounds(&mut self, value: &'s Expr, to: &Type) -> Value<'s> {
        let converted = self.converted(value, to);
        let is_computed = |bound| matches!(bound, Bound::Computed(_));
        match own_array(to) {
            Some(array)
                if value.ty != *to && (is_computed(array.lower) || is_computed(array.upper)) =>
            {
                let [lower, upper] = self.bounds(array);
                Value::Bounded(Box::new([converted, lower, upper]))
            }
            _ => converted,
        }
    }

    pub(super) fn bounds(&mut self, aggregate: &Aggregate) -> [Value<'s>; 2] {
        [aggregate.lower, aggregate.upper].map(|bound| match bound {
            Bound::Open => Value::Unset,
            Bound::At(at) => Value::Integer(at),
            Bound::Computed(id) => self.value(&self.schema[id]),
        })
    }
}

/// An array whose bounds are written here, and not in a defined type.
pub(super) fn own_array(ty: &Type) -> Option<&Aggregate> {
    match ty {
        Type::Aggregate(array) if array.kind == AggregateKind::Array => Some(array),
        _ => None,
    }
}
