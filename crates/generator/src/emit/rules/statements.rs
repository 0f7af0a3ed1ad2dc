//! Printing a [`Statement`].

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::values::call;
use super::{Rules, shared_level};
use crate::emit::layout::number;
use ifc_express_rules::lower::plan::{
    Argument, Change, Condition, Holding, LocalId, Statement, Step,
};

impl Rules<'_> {
    /// The statements of an algorithm, whose last result needs no `return`.
    pub(super) fn body(&mut self, statements: &[Statement]) -> TokenStream {
        let [before @ .., Statement::Return(Some(result))] = statements else {
            return self.block(statements);
        };
        let before = self.block(before);
        let result = self.value(result).owned();
        quote!(#before #result)
    }

    pub(super) fn clauses(&mut self, clauses: &[Condition]) -> TokenStream {
        let mut conditions: Vec<_> = clauses
            .iter()
            .map(|clause| self.condition(clause))
            .collect();
        let last = conditions.pop().unwrap_or_default();
        let positions = (0..conditions.len()).map(number);
        if conditions.is_empty() {
            last
        } else {
            quote!(match clause { #(#positions => #conditions,)* _ => #last, })
        }
    }

    fn block(&mut self, statements: &[Statement]) -> TokenStream {
        statements
            .iter()
            .map(|statement| self.statement(statement))
            .collect()
    }

    fn statement(&mut self, statement: &Statement) -> TokenStream {
        let expression = match statement {
            Statement::Let(local, value) => {
                let pattern = self.pattern(*local);
                let value = self.value(value).owned();
                quote!(let #pattern = #value)
            }
            Statement::Set(local, value) => {
                let name = self.local(*local).receiver();
                call(quote!(#name.set), [self.value(value).owned()])
            }
            Statement::Share(shared, value) => {
                let level = shared_level(shared.level);
                let slot = number(shared.slot);
                call(
                    quote!(#level.set),
                    [quote!(#slot), self.value(value).owned()],
                )
            }
            Statement::Change(local, change) => self.change(*local, change),
            Statement::Perform(callee, arguments) => {
                let arguments = arguments.iter().map(|argument| match argument {
                    Argument::Value(value) => self.borrowed(value),
                    Argument::Changed(local) => self.mutably(*local),
                });
                let arguments = arguments.collect();
                self.algorithm_call(*callee, arguments)
            }
            Statement::Evaluate(value) => self.value(value).owned(),
            Statement::Blame(value) => call(quote!(cx.blame), [self.borrowed(value)]),
            Statement::Return(value) => {
                let value = value.as_ref().map(|value| self.value(value).owned());
                quote!(return #value)
            }
            Statement::Break => quote!(break),
            Statement::Continue => quote!(continue),
            Statement::If(condition, then, otherwise) => {
                return self.choice([(condition, then)], otherwise);
            }
            Statement::Choose(branches, otherwise) => {
                return self.choice(
                    branches.iter().map(|(condition, block)| (condition, block)),
                    otherwise,
                );
            }
            Statement::Loop(counter, body) => {
                let (counter, turns) = match counter {
                    Some((local, range)) => (
                        self.pattern(*local),
                        self.method_call("count_from", &**range),
                    ),
                    None => (quote!(_), quote!(cx.turns())),
                };
                let body = self.block(body);
                return quote!(for #counter in #turns { #body });
            }
            Statement::Remembered {
                site,
                input,
                outputs,
                statements,
            } => {
                return self.remembered(*site, *input, outputs, statements);
            }
        };
        quote!(#expression;)
    }

    fn choice<'p, 's: 'p>(
        &mut self,
        branches: impl IntoIterator<Item = (&'p Condition<'s>, &'p Vec<Statement<'s>>)>,
        otherwise: &[Statement],
    ) -> TokenStream {
        let branches = branches.into_iter().map(|(condition, block)| {
            let condition = self.condition(condition);
            let block = self.block(block);
            quote!(if #condition { #block })
        });
        let branches: Vec<_> = branches.collect();
        let otherwise = match (otherwise, self.block(otherwise)) {
            ([], _) => TokenStream::new(),
            ([Statement::If(..)], nested) => quote!(else #nested),
            (_, statements) => quote!(else { #statements }),
        };
        quote!(#(#branches)else* #otherwise)
    }

    fn mutably(&self, id: LocalId) -> TokenStream {
        let (local, name) = &self.frame.locals[id];
        if local.holding == Holding::Owned {
            quote!(&mut #name)
        } else {
            quote!(#name)
        }
    }

    fn change(&mut self, local: LocalId, change: &Change) -> TokenStream {
        let (method, operands) = match change {
            Change::With(method, operand) => (method.name, vec![self.borrowed(operand)]),
            Change::WithTwo(method, operands) => (method.name, self.all_borrowed(operands)),
            Change::Assign(steps, value) => {
                let steps: Vec<_> = steps.iter().map(|step| self.step(step)).collect();
                ("assign", vec![quote!(&[#(#steps),*]), self.borrowed(value)])
            }
        };
        let method = format_ident!("{method}");
        let target = self.mutably(local);
        quote!(cx.#method(#target #(, #operands)*))
    }

    fn step(&mut self, step: &Step) -> TokenStream {
        match step {
            Step::Attribute(id) => call(
                quote!(Step::Attribute),
                [self.emitter.attribute_number(*id)],
            ),
            Step::Named(name) => quote!(Step::Named(#name)),
            Step::Index(index) => call(quote!(Step::Index), [self.borrowed(index)]),
            Step::Slice(indexes) => call(quote!(Step::Slice), self.all_borrowed(indexes)),
        }
    }

    fn remembered(
        &mut self,
        site: u32,
        input: LocalId,
        outputs: &[LocalId],
        statements: &[Statement],
    ) -> TokenStream {
        let site = number(site as usize);
        let input = self.local(input).borrowed();
        let outputs: Vec<_> = outputs
            .iter()
            .map(|&output| self.local(output).receiver())
            .collect();
        let positions = (0..outputs.len()).map(number);
        let statements = self.block(statements);

        quote! {
            if let Some(_bundle) = cx.recall_bundle(#site, #input) {
                #(#outputs.set(_bundle.element(#positions));)*
            } else {
                let mark = cx.mark();
                #statements
                cx.keep_bundle(#site, mark, #input, &[#(&#outputs),*]);
            }
        }
    }
}
