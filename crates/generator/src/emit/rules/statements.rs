//! Printing an [`Action`].

use ifc_express_rules::lower::plan::{
    Argument, Callee, Change, Condition, LocalId, Sort, Step, Value,
};
use proc_macro2::TokenStream;
use quote::quote;

use super::actions::{Action, Choice, Initial};
use super::brackets::Precedence;
use super::flow::{is_mutable, leaves};
use super::operand::{Form, call, method};
use super::scope::{Scope, shared_level};
use crate::emit::layout::number;

/// What becomes of the value at the end of a block.
#[derive(Clone, Copy)]
enum Ending {
    /// It has none.
    Nothing,
    /// It is the result of the function, and needs no `return`.
    Result,
    /// This variable starts with it.
    Initial(LocalId),
}

impl Scope<'_, '_> {
    /// The statements of an algorithm.
    pub fn body(&mut self, actions: &[Action]) -> TokenStream {
        self.block_with(actions, Ending::Result)
    }

    pub fn block(&mut self, actions: &[Action]) -> TokenStream {
        self.block_with(actions, Ending::Nothing)
    }

    fn block_with(&mut self, actions: &[Action], ending: Ending) -> TokenStream {
        let mut printed = TokenStream::new();
        for (position, action) in actions.iter().enumerate() {
            let following = &actions[position + 1..];
            let ending = match ending {
                _ if !following.is_empty() => Ending::Nothing,
                Ending::Result if !leaves(actions) => Ending::Nothing,
                _ => ending,
            };
            printed.extend(self.with_prelude(|scope| scope.action(action, following, ending)));
        }
        printed
    }

    fn action(&mut self, action: &Action, following: &[Action], ending: Ending) -> TokenStream {
        let expression = match (action, ending) {
            (Action::Let(local, initial), _) => self.declaration(*local, initial, following),
            (Action::Set(local, value), _) => {
                let place = self.local(*local).place();
                let value = self.owned_as(value, &self.locals[*local].sort.clone());
                quote!(#place = #value)
            }
            (Action::Share(shared, value), _) => {
                let level = shared_level(shared.level);
                let variable = &self.emitter.schema[shared.variable].name;
                let value = self.argument(value);
                quote!(#level.set(#variable, #value))
            }
            (Action::Change(local, change), _) => self.change(*local, change),
            (Action::Perform(callee, arguments), _) => self.perform(*callee, arguments),
            (Action::Evaluate(value), _) => {
                let value = self.argument(value);
                quote!(_ = #value)
            }
            (Action::Blame(value), _) => method(self.receiver(value), "blame", []),
            (Action::Break, _) => quote!(break),
            (Action::Continue, _) => quote!(continue),
            (Action::Return(Some(value)), Ending::Result) => return self.result(value),
            (Action::Return(value), _) => {
                let value = value.as_ref().map(|value| self.result(value));
                quote!(return #value)
            }
            // The rest take no semicolon.
            (Action::Give(value), Ending::Initial(local)) => {
                return self.owned_as(value, &self.locals[local].sort.clone());
            }
            (Action::Give(_), _) => unreachable!("only the branches of a `let` give a value"),
            (Action::Choice(choice), _) => return self.choice(choice, ending),
            (Action::For(counter, range, body), _) => return self.for_loop(*counter, range, body),
            (Action::While(exit, body), _) => return self.while_loop(exit.as_ref(), body),
            (
                Action::Remembered {
                    input,
                    outputs,
                    block,
                },
                _,
            ) => return self.remembered(*input, outputs, block),
            (Action::Clauses(clauses), _) => return self.clauses(clauses),
        };
        quote!(#expression;)
    }

    /// The type is written only where the value does not show it.
    fn declaration(
        &mut self,
        local: LocalId,
        initial: &Initial,
        following: &[Action],
    ) -> TokenStream {
        let has_value = !matches!(initial, Initial::Later);
        let mutability = is_mutable(following, local, has_value).then(|| quote!(mut));
        let (name, ty) = (self.name(local), self.type_of_local(local));
        let sort = self.locals[local].sort.clone();
        let value = match initial {
            Initial::Later => return quote!(let #mutability #name: #ty),
            Initial::Choice(choice) => self.choice(choice, Ending::Initial(local)),
            Initial::Value(value) if self.shows_type(value, &sort) => {
                let value = self.owned_as(value, &sort);
                return quote!(let #mutability #name = #value);
            }
            Initial::Value(value) => self.owned_as(value, &sort),
        };
        quote!(let #mutability #name: #ty = #value)
    }

    /// The WHERE clauses of a global rule, of which `clause` picks one.
    fn clauses(&mut self, clauses: &[(&str, Condition)]) -> TokenStream {
        if let [(_, only)] = clauses {
            return self.condition(only);
        }
        let arms = clauses.iter().map(|(label, condition)| {
            let condition = self.enclosed(|scope| scope.condition(condition));
            quote!(#label => #condition,)
        });
        quote!(match clause { #(#arms)* _ => unreachable!("the rule has no clause {clause}"), })
    }

    /// What a routine gives. A variable is not needed after that, so it is not copied.
    fn result(&mut self, value: &Value) -> TokenStream {
        let sort = self.result.clone();
        if let Value::Local(id) = *value {
            let local = self.local(id);
            if local.form == Form::Variable && local.is_exactly(&sort, self.handles) {
                return local.tokens;
            }
        }
        self.owned_as(value, &sort)
    }

    fn choice(&mut self, choice: &Choice, ending: Ending) -> TokenStream {
        let mut printed = Vec::new();
        for (condition, block) in &choice.branches {
            let condition = self.condition(condition);
            let block = self.block_with(block, ending);
            printed.push(quote!(if #condition { #block }));
        }
        let otherwise = (!choice.otherwise.is_empty()).then(|| {
            let block = self.block_with(&choice.otherwise, ending);
            quote!(else { #block })
        });
        quote!(#(#printed)else* #otherwise)
    }

    fn for_loop(&mut self, counter: LocalId, range: &[Value; 3], body: &[Action]) -> TokenStream {
        let (function, limits) = match range {
            [limits @ .., Value::Integer(1)] => (quote!(from_to), &limits[..]),
            _ => (quote!(from_to_by), &range[..]),
        };
        let turns = call(function, limits.iter().map(|limit| self.argument(limit)));
        let mutability = is_mutable(body, counter, true).then(|| quote!(mut));
        let counter = self.name(counter);
        let body = self.block(body);
        quote!(for #mutability #counter in #turns { #body })
    }

    fn while_loop(&mut self, exit: Option<&Condition>, body: &[Action]) -> TokenStream {
        // Its invariants hold for one turn, so they cannot stand before the loop.
        let goes_on = exit.map(|exit| self.enclosed(|scope| scope.negation(exit)));
        let goes_on = goes_on.map(|condition| Precedence::And.operand(condition));
        let goes_on = goes_on.iter();
        let body = self.block(body);
        quote!(while another_turn() #(&& #goes_on)* { #body })
    }

    fn perform(&mut self, callee: Callee, arguments: &[Argument]) -> TokenStream {
        let schema = self.emitter.schema;
        let mut printed = Vec::new();
        for (argument, &parameter) in arguments.iter().zip(&schema[callee.id].parameters) {
            let sort = Sort::of(schema, &schema[parameter].ty);
            printed.push(match argument {
                Argument::Value(value) => self.passed_as(value, &sort),
                Argument::Changed(local) => self.lent_as(*local, &sort),
            });
        }
        self.algorithm_call(callee, printed)
    }

    /// The argument for a `VAR` parameter of this sort.
    fn lent_as(&mut self, local: LocalId, sort: &Sort) -> TokenStream {
        let (variable, name) = (self.local(local), self.name(local));
        if !variable.is_exactly(sort, self.handles) {
            let ty = self.handles.rust_type(sort);
            quote!(&mut #name.lend::<#ty>())
        } else if variable.form == Form::MutableReference {
            quote!(#name)
        } else {
            quote!(&mut #name)
        }
    }

    fn change(&mut self, local: LocalId, change: &Change) -> TokenStream {
        let target = self.local(local).tokens;
        match change {
            Change::With(operation, operand) => {
                method(target, operation.name, [self.argument(operand)])
            }
            Change::WithTwo(operation, operands) => {
                let operands = operands.each_ref().map(|operand| self.argument(operand));
                method(target, operation.name, operands)
            }
            Change::Assign(steps, value) => self.assignment_to_part(target, steps, value),
        }
    }

    fn assignment_to_part(
        &mut self,
        whole: TokenStream,
        steps: &[Step],
        value: &Value,
    ) -> TokenStream {
        match steps {
            [Step::Attribute(id)] => {
                let attribute = self.emitter.attribute_number(*id);
                method(whole, "set", [attribute, self.argument(value)])
            }
            [Step::Index(index)] => method(
                whole,
                "set_at",
                [index, value].map(|operand| self.argument(operand)),
            ),
            _ => {
                let steps: Vec<_> = steps.iter().map(|step| self.step(step)).collect();
                let value = self.argument(value);
                quote!(#whole.part() #(.#steps)* .set(#value))
            }
        }
    }

    fn step(&mut self, step: &Step) -> TokenStream {
        match step {
            Step::Attribute(id) => call(quote!(attribute), [self.emitter.attribute_number(*id)]),
            Step::Named(name) => quote!(named(#name)),
            Step::Index(index) => call(quote!(at), [self.argument(index)]),
            Step::Slice(indexes) => call(
                quote!(between),
                indexes.each_ref().map(|index| self.argument(index)),
            ),
        }
    }

    fn remembered(&mut self, input: LocalId, outputs: &[LocalId], block: &[Action]) -> TokenStream {
        let routine = self.routine.map(|own| self.emitter.globals.position(own));
        let input = self.local(input).reference();
        let outputs: Vec<_> = outputs.iter().map(|&output| self.name(output)).collect();
        let positions = (0..outputs.len()).map(number);
        let block = self.block(block);
        quote! {
            if let Some(remembered) = Remembered::recall(#routine, #input) {
                #(#outputs = remembered.output(#positions);)*
            } else {
                let mark = Remembered::mark();
                #block
                Remembered::keep(#routine, mark, #input, &[#(&#outputs),*]);
            }
        }
    }
}
