//! Printing a [`Statement`].

use ifc_express_rules::lower::plan::{
    Argument, Callee, Change, Condition, LocalId, Sort, Statement, Step, Value,
};
use proc_macro2::TokenStream;
use quote::quote;

use super::operand::{Form, call, method};
use super::scope::{Scope, shared_level};
use crate::emit::layout::number;

impl Scope<'_, '_> {
    /// The statements of an algorithm, whose last result needs no `return`.
    pub fn body(&mut self, statements: &[Statement]) -> TokenStream {
        let [before @ .., Statement::Return(Some(result))] = statements else {
            return self.block(statements);
        };

        let before = self.block(before);
        let result = self.result(result);
        quote!(#before #result)
    }

    /// The WHERE clauses of a global rule, of which `clause` picks one.
    pub fn clauses(&mut self, clauses: &[Condition]) -> TokenStream {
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

    /// What a routine gives. A variable is not needed after that, so it is not copied.
    pub fn result(&mut self, value: &Value) -> TokenStream {
        let sort = self.result.clone();

        match *value {
            Value::Local(id)
                if self.local(id).form == Form::Variable && self.locals[id].sort == sort =>
            {
                self.local(id).tokens
            }
            _ => self.owned_as(value, &sort),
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
                let ty = self.type_of_local(*local);
                let value = self.owned_as(value, &self.locals[*local].sort.clone());
                quote!(let #pattern: #ty = #value)
            }
            Statement::Set(local, value) => {
                let place = self.place(*local);
                let value = self.owned_as(value, &self.locals[*local].sort.clone());
                quote!(#place = #value)
            }
            Statement::Share(shared, value) => {
                let (level, slot) = (shared_level(shared.level), number(shared.slot));
                let value = self.argument(value);
                quote!(#level.set(#slot, #value))
            }
            Statement::Change(local, change) => self.change(*local, change),
            Statement::Perform(callee, arguments) => self.perform(*callee, arguments),
            Statement::Evaluate(value) => {
                let value = self.argument(value);
                quote!(_ = #value)
            }
            Statement::Blame(value) => method(self.receiver(value), "blame", []),

            Statement::Return(value) => {
                let value = value.as_ref().map(|value| self.result(value));
                quote!(return #value)
            }
            Statement::Break => quote!(break),
            Statement::Continue => quote!(continue),

            // These end in a brace, and take no semicolon.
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
                return self.repeat(
                    counter.as_ref().map(|(local, range)| (*local, &**range)),
                    body,
                );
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

    /// The left side of an assignment to a local.
    fn place(&self, local: LocalId) -> TokenStream {
        let local = self.local(local);
        let name = local.tokens;
        if local.form == Form::MutableReference {
            quote!(*#name)
        } else {
            name
        }
    }

    fn choice<'p, 's: 'p>(
        &mut self,
        branches: impl IntoIterator<Item = (&'p Condition<'s>, &'p Vec<Statement<'s>>)>,
        otherwise: &[Statement],
    ) -> TokenStream {
        let mut printed = Vec::new();
        for (condition, block) in branches {
            let condition = self.condition(condition);
            let block = self.block(block);
            printed.push(quote!(if #condition { #block }));
        }

        let otherwise = match (otherwise, self.block(otherwise)) {
            ([], _) => TokenStream::new(),
            ([Statement::If(..)], nested) => quote!(else #nested),
            (_, statements) => quote!(else { #statements }),
        };
        quote!(#(#printed)else* #otherwise)
    }

    fn repeat(
        &mut self,
        counter: Option<(LocalId, &[Value; 3])>,
        body: &[Statement],
    ) -> TokenStream {
        let (counter, turns) = match counter {
            Some((local, [first, last, Value::Integer(1)])) => (
                self.pattern(local),
                call(
                    quote!(turns),
                    [first, last].map(|limit| self.argument(limit)),
                ),
            ),
            Some((local, range)) => (
                self.pattern(local),
                call(
                    quote!(turns_by),
                    range.each_ref().map(|limit| self.argument(limit)),
                ),
            ),
            None => (quote!(_), quote!(endless_turns())),
        };

        let body = self.block(body);
        quote!(for #counter in #turns { #body })
    }

    fn perform(&mut self, callee: Callee, arguments: &[Argument]) -> TokenStream {
        let schema = self.emitter.schema;

        let mut printed = Vec::new();
        for (argument, &parameter) in arguments.iter().zip(&schema[callee.id].parameters) {
            printed.push(match argument {
                Argument::Value(value) => {
                    self.borrowed_as(value, &Sort::of(schema, &schema[parameter].ty))
                }
                Argument::Changed(local) => {
                    let local = self.local(*local);
                    let name = local.tokens;
                    self.handles.note_variable(&local.sort);
                    if local.form == Form::Variable {
                        quote!(&mut #name)
                    } else {
                        name
                    }
                }
            });
        }
        self.algorithm_call(callee, printed)
    }

    fn change(&mut self, local: LocalId, change: &Change) -> TokenStream {
        let target = self.local(local);
        self.handles.note_variable(&target.sort);

        match change {
            Change::With(operation, operand) => {
                method(target.tokens, operation.name, [self.argument(operand)])
            }
            Change::WithTwo(operation, operands) => method(
                target.tokens,
                operation.name,
                operands.each_ref().map(|operand| self.argument(operand)),
            ),
            Change::Assign(steps, value) => {
                let path: Vec<_> = steps.iter().map(|step| self.step(step)).collect();
                method(
                    target.tokens,
                    "assign",
                    [quote!(&[#(#path),*]), self.argument(value)],
                )
            }
        }
    }

    fn step(&mut self, step: &Step) -> TokenStream {
        match step {
            Step::Attribute(id) => call(
                quote!(Part::Attribute),
                [self.emitter.attribute_number(*id)],
            ),
            Step::Named(name) => quote!(Part::Named(#name)),
            Step::Index(index) => call(quote!(Part::at), [self.argument(index)]),
            Step::Slice(indexes) => call(
                quote!(Part::between),
                indexes.each_ref().map(|index| self.argument(index)),
            ),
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
        let input = self.local(input).reference();
        let outputs: Vec<_> = outputs
            .iter()
            .map(|&output| self.local(output).tokens)
            .collect();
        let positions = (0..outputs.len()).map(number);
        let statements = self.block(statements);

        quote! {
            if let Some(_remembered) = Remembered::recall(#site, #input) {
                #(#outputs = _remembered.output(#positions);)*
            } else {
                let mark = Remembered::mark();
                #statements
                Remembered::keep(#site, mark, #input, &[#(&#outputs),*]);
            }
        }
    }
}
