//! `QUERY` as a closure, in which what does not depend on the element is evaluated once.

use ifc_express_runtime::__private::Invariants;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Rules;
use super::conditions::Test;
use super::expressions::Operand;
use super::variables::Holding;
use crate::emit::layout::number;
use crate::schema::*;

/// A query whose condition is being compiled.
pub(super) struct OpenQuery {
    variable: VariableId,
    /// The closure's second parameter, once it is needed.
    once: Option<Ident>,
    invariants: usize,
}

impl<'a> Rules<'a> {
    /// `method` over the source and the condition, if the expression is a query.
    pub(super) fn query(&mut self, method: &str, expression: &'a Expr) -> Option<TokenStream> {
        let &ExprKind::Query(variable, ref operands) = &expression.kind else { return None };
        let source = self.borrowed(&operands[0]);
        self.declare(variable, Holding::Reference);
        self.frame.queries.push(OpenQuery { variable, once: None, invariants: 0 });
        let (method, condition) = (format_ident!("{method}"), self.condition(&operands[1], Test::True));
        let (variable, once) =
            (self.pattern(variable), self.frame.queries.pop()?.once.map_or(quote!(_), |once| quote!(#once)));
        Some(quote!(cx.#method(#source, &|#variable, #once| #condition)))
    }

    /// The expression as one that the innermost query evaluates once, if it can be and that is worth it.
    pub(super) fn invariant(&mut self, expression: &'a Expr) -> Option<Operand> {
        let element = self.frame.queries.last().filter(|query| query.invariants < Invariants::COUNT)?.variable;
        let is_cheap = |operand: &&Expr| operand.operands().is_empty();
        let is_worth_it = matches!(expression.kind, ExprKind::Call(..)) || !expression.operands().iter().all(is_cheap);
        // An inner algorithm can change the variables that it shares.
        let varies = |kind: &ExprKind| match *kind {
            ExprKind::Variable(id) => id == element || self.schema[id].is_captured,
            ExprKind::Call(id, _) => !self.sharing_ancestors(id).is_empty(),
            _ => false,
        };
        if !is_worth_it || expression.contains(&mut { varies }) {
            return None;
        }
        let query = self.frame.queries.pop()?;
        let (once, position) = (query.once.unwrap_or_else(|| self.temporary("once")), number(query.invariants));
        let value = self.value(expression).owned();
        self.frame.queries.push(OpenQuery {
            variable: element,
            once: Some(once.clone()),
            invariants: query.invariants + 1,
        });
        Some(Operand::Reference(quote!(#once.get(#position, &|| #value))))
    }
}
