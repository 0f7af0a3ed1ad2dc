//! Pairs to statements.

use super::Rule;
use super::ast::{Repeat, Statement};
use super::builder::{Builder, Pair, Parts};

impl<'s> Builder<'s> {
    pub(super) fn block(&mut self, pair: Pair<'s>) -> Vec<Statement<'s>> {
        self.statements(pair.into_inner())
    }

    /// `BEGIN` and `END` open no scope, so what stands between them joins the list.
    fn statements(&mut self, pairs: impl Iterator<Item = Pair<'s>>) -> Vec<Statement<'s>> {
        let mut all = Vec::new();
        for pair in pairs {
            match pair.as_rule() {
                Rule::nothing => {}
                Rule::compound => all.extend(self.block(Parts::of(pair).required())),
                _ => all.push(self.statement(pair)),
            }
        }
        all
    }

    fn statement(&mut self, pair: Pair<'s>) -> Statement<'s> {
        let rule = pair.as_rule();
        let span = self.span(&pair);
        let mut parts = Parts::of(pair);
        match rule {
            Rule::assignment => Statement::Assign(
                self.expression(parts.required()),
                self.expression(parts.required()),
            ),
            Rule::procedure_call => Statement::Call(
                self.name(parts.required()),
                parts
                    .next()
                    .map(|list| self.expressions(Parts::of(list)))
                    .unwrap_or_default(),
            ),
            Rule::if_statement => {
                let condition = self.expression(parts.required());
                let then = self.block(parts.required());
                Statement::If(
                    condition,
                    then,
                    parts
                        .next()
                        .map(|block| self.block(block))
                        .unwrap_or_default(),
                )
            }
            Rule::case => {
                let selector = self.expression(parts.required());
                let action = |mut parts: Parts<'s>| {
                    (
                        self.expressions(parts.repeated(Rule::expression)),
                        self.statements(parts),
                    )
                };

                let actions = parts
                    .repeated(Rule::case_action)
                    .map(Parts::of)
                    .map(action)
                    .collect();
                Statement::Case(selector, actions, self.statements(parts))
            }
            Rule::repeat => Statement::Repeat(Box::new(self.repeat(parts))),
            Rule::alias => Statement::Alias(
                self.name(parts.required()),
                self.expression(parts.required()),
                self.block(parts.required()),
            ),
            Rule::escape => Statement::Escape(span),
            Rule::skip => Statement::Skip(span),
            _ => Statement::Return(
                parts.next().map(|value| self.expression(value)),
                self.remarks(span),
                span,
            ),
        }
    }

    fn repeat(&mut self, mut parts: Parts<'s>) -> Repeat<'s> {
        let counter = parts
            .optional(Rule::counter)
            .map(Parts::of)
            .map(|mut parts| (self.name(parts.required()), self.expressions(parts)));
        let [while_condition, until_condition] =
            [Rule::while_control, Rule::until_control].map(|rule| {
                parts
                    .optional(rule)
                    .map(|control| self.expression(Parts::of(control).required()))
            });

        Repeat {
            counter,
            while_condition,
            until_condition,
            body: self.block(parts.required()),
        }
    }
}
