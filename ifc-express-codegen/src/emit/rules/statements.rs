//! Algorithms and their statements.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::conditions::Test;
use super::conversions::own_array;
use super::variables::{Frame, Holding};
use super::{Callee, Rules, is_costly, parameter_for};
use crate::emit::docs::Doc;
use crate::emit::layout::number;
use crate::schema::*;

fn mentions(expression: &Expr, variable: VariableId) -> bool {
    expression.contains(&mut |kind| matches!(kind, ExprKind::Variable(other) if *other == variable))
}

impl<'a> Rules<'a> {
    pub(super) fn define_algorithm(&mut self, id: AlgorithmId) -> TokenStream {
        let (schema, algorithm) = (self.schema, &self.schema[id]);
        self.frame = Frame::default();
        self.frame.algorithm = Some(id);
        let holding = |parameter: VariableId| {
            if schema[parameter].is_var { Holding::MutableReference } else { Holding::Reference }
        };
        let names: Vec<_> =
            algorithm.parameters.iter().map(|&parameter| self.declare(parameter, holding(parameter))).collect();
        let mut body = self.body(id, &names);

        let may_be_instance = |&parameter: &VariableId| {
            schema[parameter].ty.named().is_none_or(|id| schema.entity(id).is_some() || schema.is_select(id))
        };
        let is_function = matches!(algorithm.kind, AlgorithmKind::Function(_));
        let is_remembered = is_function
            && algorithm.head.parent.is_none()
            && matches!(names.len(), 1 | 2)
            && algorithm.contains(&mut is_costly)
            && algorithm.parameters.iter().all(|parameter| {
                may_be_instance(parameter) && matches!(schema[*parameter].ty, Type::Named(_) | Type::Generic)
            });
        if is_remembered {
            body = self.remember(&names.iter().map(|name| quote!(#name)).collect::<Vec<_>>(), body);
        }
        if algorithm.rules().is_empty() && algorithm.contains(&mut |kind| matches!(kind, ExprKind::Call(..))) {
            let nothing = is_function.then(|| quote!(Val::Unset));
            body = quote!(let Some(_frame) = cx.enter() else { return #nothing }; #body);
        }

        let shared = self.sharing_ancestors(id).into_iter().map(|owner| self.shared(owner));
        let parameters = algorithm.parameters.iter().zip(&names).map(|(&parameter, name)| {
            let is_used = is_remembered || schema[parameter].is_captured || self.is_used(parameter);
            let name = if is_used { name.clone() } else { format_ident!("_{name}") };
            if schema[parameter].is_var { quote!(#name: &mut Val) } else { quote!(#name: &Val) }
        });
        let (name, cx) = (&self.callees[&Callee::Algorithm(id)], parameter_for("cx", &body));
        let signature = quote!(#cx: &Cx #(, #shared: &Captured)* #(, #parameters)*);
        let doc = Doc::default().express(schema.source_text(algorithm.head.span));
        match algorithm.kind {
            AlgorithmKind::Function(_) => quote!(#doc fn #name(#signature) -> Val { #body }),
            AlgorithmKind::Procedure => quote!(#doc fn #name(#signature) { #body }),
            AlgorithmKind::GlobalRule { .. } => {
                let clause = parameter_for("clause", &body);
                quote!(#doc pub(super) fn #name(#signature, #clause: usize) -> bool { #body })
            }
        }
    }

    fn body(&mut self, id: AlgorithmId, parameters: &[Ident]) -> TokenStream {
        let (schema, algorithm) = (self.schema, &self.schema[id]);
        // Whether a variable is `mut`, or used at all, shows only after the statements.
        let mut initial_values = Vec::new();
        for (&parameter, name) in algorithm.parameters.iter().zip(parameters) {
            if schema[parameter].is_captured || schema[parameter].is_assigned && !schema[parameter].is_var {
                self.redeclare_as_owned(parameter);
                initial_values.push((parameter, quote!(#name.clone())));
            }
        }
        for (local, initial) in &algorithm.locals {
            let value = initial
                .as_ref()
                .map_or(quote!(Val::Unset), |initial| self.converted_with_bounds(initial, &schema[*local].ty).owned());
            initial_values.push((*local, value));
            self.declare(*local, Holding::Owned);
        }
        let statements = match (&algorithm.kind, algorithm.body.split_last()) {
            (AlgorithmKind::Function(result), Some((Statement::Return(Some(value)), before))) => {
                [self.block(before), self.converted_with_bounds(value, result).owned()]
            }
            (AlgorithmKind::Function(_), last) if !last.is_some_and(|(last, _)| last.diverges()) => {
                [self.block(&algorithm.body), quote!(Val::Unset)]
            }
            (AlgorithmKind::Procedure, last) if !last.is_some_and(|(last, _)| last.diverges()) => {
                [self.block(&algorithm.body), self.copy_out()]
            }
            _ => [self.block(&algorithm.body), self.clauses(algorithm.rules())],
        };
        let shared = self.captured.contains(&id).then(|| self.shared(id)).into_iter();
        let declarations = initial_values.into_iter().map(|(variable, value)| match self.pattern(variable) {
            _ if schema[variable].is_captured => self.write(variable, value),
            _ if algorithm.parameters.contains(&variable) && !self.is_used(variable) => TokenStream::new(),
            pattern => quote!(let #pattern = #value;),
        });
        quote!(#(let #shared = &Captured::default();)* #(#declarations)* #(#statements)*)
    }

    /// A VAR parameter that inner algorithms share goes back to the caller at the end.
    fn copy_out(&mut self) -> TokenStream {
        let parameters = self.frame.algorithm.iter().flat_map(|&id| &self.schema[id].parameters).copied();
        let shared: Vec<_> = parameters.filter(|&id| self.schema[id].is_var && self.schema[id].is_captured).collect();
        let copy = |id| {
            let (name, value) = (self.name_of(id), self.read(id).owned());
            quote!(#name.set(#value);)
        };
        shared.into_iter().map(copy).collect()
    }

    fn clauses(&mut self, rules: &'a [DomainRule]) -> TokenStream {
        let mut conditions: Vec<_> = rules.iter().map(|rule| self.condition(&rule.condition, Test::NotFalse)).collect();
        let (last, positions) = (conditions.pop().unwrap_or_default(), (0..conditions.len()).map(number));
        if conditions.is_empty() { last } else { quote!(match clause { #(#positions => #conditions,)* _ => #last, }) }
    }

    fn block(&mut self, block: &'a [Statement]) -> TokenStream {
        let lets = |statement: &Statement| if let Statement::Let(id, _) = statement { Some(*id) } else { None };
        let compiled: Vec<_> = block.iter().map(|statement| (lets(statement), self.statement(statement))).collect();
        let complete = |(variable, tokens): (Option<_>, _)| match variable.map(|id| self.pattern(id)) {
            Some(pattern) => quote!(let #pattern = #tokens;),
            None => tokens,
        };
        compiled.into_iter().map(complete).collect()
    }

    /// Of a `Let`, only the value.
    fn statement(&mut self, statement: &'a Statement) -> TokenStream {
        match statement {
            Statement::Let(id, value) => {
                let value = self.value(value).owned();
                self.declare(*id, Holding::Owned);
                value
            }
            Statement::Assign(target, value) => self.assignment(target, value),
            Statement::Perform(call) => self.perform(call),
            Statement::If(condition, then, otherwise) => {
                let (condition, then, otherwise) =
                    (self.condition(condition, Test::True), self.block(then), self.else_branch(otherwise));
                quote!(if #condition { #then } #otherwise)
            }
            Statement::Case(selector, actions, otherwise) => self.case(selector, actions, otherwise),
            Statement::Repeat(repeat) => self.repeat(repeat),
            Statement::Return(value) => {
                let result = self.frame.algorithm.and_then(|id| {
                    if let AlgorithmKind::Function(result) = &self.schema[id].kind { Some(result) } else { None }
                });
                let before = if let (None, Some(failure)) = (result, value) {
                    self.perform(failure)
                } else {
                    TokenStream::new()
                };
                let (copy_out, value) = (
                    self.copy_out(),
                    value.as_ref().zip(result).map(|(value, result)| self.converted_with_bounds(value, result).owned()),
                );
                quote!(#before #copy_out return #value;)
            }
            Statement::Escape => quote!(break;),
            Statement::Skip => {
                let until = self.until();
                quote!(#until continue;)
            }
        }
    }

    fn else_branch(&mut self, block: &'a [Statement]) -> TokenStream {
        match (block, self.block(block)) {
            ([], _) => TokenStream::new(),
            ([Statement::If(..)], nested) => quote!(else #nested),
            (_, statements) => quote!(else { #statements }),
        }
    }

    fn case(
        &mut self,
        selector: &'a Expr,
        actions: &'a [(Vec<Expr>, Vec<Statement>)],
        otherwise: &'a [Statement],
    ) -> TokenStream {
        if actions.is_empty() {
            return self.block(otherwise);
        }
        let (name, selector) = (self.temporary("selector"), self.value(selector).owned());
        let branches = actions.iter().map(|(labels, action)| {
            let (labels, action) = (self.all_borrowed(labels), self.block(action));
            quote!(if #(cx.eq(&#name, #labels).is_true())||* { #action })
        });
        let (branches, otherwise) = (branches.collect::<Vec<_>>(), self.else_branch(otherwise));
        quote!(let #name = #selector; #(#branches)else* #otherwise)
    }

    fn until(&mut self) -> Option<TokenStream> {
        let condition = self.condition(self.frame.until?, Test::True);
        Some(quote!(if #condition { break; }))
    }

    fn repeat(&mut self, repeat: &'a Repeat) -> TokenStream {
        let turns = repeat.counter.as_ref().map_or(quote!(cx.turns()), |(counter, range)| {
            let turns = self.runtime_call("count_from", range);
            self.declare(*counter, Holding::Owned);
            turns
        });
        let stop =
            repeat.while_condition.as_ref().map(|condition| self.condition(condition, Test::NotTrue)).into_iter();
        let outer = std::mem::replace(&mut self.frame.until, repeat.until_condition.as_ref());
        let body = self.block(&repeat.body);
        let until = if repeat.body.iter().any(Statement::diverges) { None } else { self.until() };
        self.frame.until = outer;
        let counter = repeat.counter.as_ref().map_or(quote!(_), |(counter, _)| self.pattern(*counter));
        quote!(for #counter in #turns { #(if #stop { break; })* #body #until })
    }

    /// A `&Val` that does not borrow `variable`, which is about to change.
    fn apart_from(&mut self, variable: VariableId, expression: &'a Expr, before: &mut TokenStream) -> TokenStream {
        let operand = self.value(expression);
        if mentions(expression, variable) { self.hoist(operand.owned(), before) } else { operand.borrowed() }
    }

    fn hoist(&mut self, value: TokenStream, before: &mut TokenStream) -> TokenStream {
        let name = self.temporary("operand");
        before.extend(quote!(let #name = #value;));
        quote!(&#name)
    }

    fn assignment(&mut self, target: &'a Expr, value: &'a Expr) -> TokenStream {
        if let (&ExprKind::Variable(id), ExprKind::Binary(Operator::Add, operands)) = (&target.kind, &value.kind)
            && matches!(operands[0].kind, ExprKind::Variable(same) if same == id)
            && self.schema.aggregate(&target.ty).is_some()
        {
            // Growing in place keeps a loop that collects from being quadratic.
            let mut before = TokenStream::new();
            let more = self.apart_from(id, &operands[1], &mut before);
            let method =
                if self.adds_nested_element(&target.ty, &operands[1].ty) { quote!(push) } else { quote!(add_assign) };
            let change = self.change(id, |target| quote!(cx.#method(#target, #more);));
            return quote!(#before #change);
        }
        let value = if self.is_own_variable(target) {
            self.converted_with_bounds(value, &target.ty)
        } else {
            self.converted(value, &target.ty)
        };
        self.store(target, value.owned())
    }

    /// Whether the names in the bounds of its type are in scope.
    fn is_own_variable(&self, place: &Expr) -> bool {
        matches!(place.kind, ExprKind::Variable(id) if self.schema[id].owner == self.frame.algorithm)
    }

    fn store(&mut self, target: &'a Expr, value: TokenStream) -> TokenStream {
        let mut places: Vec<_> = std::iter::successors(Some(target), |place| place.base()).collect();
        let (Some(root), Some(id)) = (places.pop(), target.root_variable()) else {
            unreachable!("`resolve` lets only variables be assigned")
        };
        if places.is_empty() {
            return self.write(id, value);
        }
        let mut before = TokenStream::new();
        let value = self.hoist(value, &mut before);
        let steps: Vec<_> = places.into_iter().rev().filter_map(|place| self.step(id, place, &mut before)).collect();
        if let Some(array) = own_array(&root.ty).filter(|_| self.is_own_variable(root)) {
            let [lower, upper] = self.bounds(array).map(|bound| self.hoist(quote!(Val::clone(#bound)), &mut before));
            before.extend(self.change(id, |target| quote!(cx.ensure_array(#target, #lower, #upper);)));
        }
        let change = self.change(id, |target| quote!(cx.assign(#target, &[#(#steps),*], #value);));
        quote!(#before #change)
    }

    fn step(&mut self, root: VariableId, place: &'a Expr, before: &mut TokenStream) -> Option<TokenStream> {
        let (variant, arguments) = match &place.kind {
            ExprKind::Attribute(_, id) => (quote!(Attribute), vec![self.attribute_number(*id)]),
            ExprKind::AttributeByName(_, name) => (quote!(Named), vec![quote!(#name)]),
            ExprKind::Index(operands) => (quote!(Index), vec![self.apart_from(root, &operands[1], before)]),
            ExprKind::Slice(operands) => {
                (quote!(Slice), operands[1..].iter().map(|index| self.apart_from(root, index, before)).collect())
            }
            _ => return None,
        };
        Some(quote!(Step::#variant(#(#arguments),*)))
    }

    /// A VAR argument is changed in place if it is a plain variable, and else copied in and out.
    fn perform(&mut self, call: &'a Expr) -> TokenStream {
        let (arguments, parameters): (_, Vec<_>) = match &call.kind {
            ExprKind::Call(id, arguments) => (
                arguments,
                self.schema[*id].parameters.iter().map(|&id| (self.schema[id].is_var, &self.schema[id].ty)).collect(),
            ),
            ExprKind::Builtin(_, arguments) => {
                (arguments, (0..arguments.len()).map(|position| (position == 0, &Type::Generic)).collect())
            }
            _ => {
                let failure = self.value(call).owned();
                return quote!(#failure;);
            }
        };
        let changed: Vec<_> = arguments
            .iter()
            .zip(&parameters)
            .filter(|(_, (is_var, _))| *is_var)
            .filter_map(|(argument, _)| argument.root_variable())
            .collect();
        let (mut before, mut passed, mut after) = (TokenStream::new(), Vec::new(), TokenStream::new());
        for (argument, (is_var, ty)) in arguments.iter().zip(parameters) {
            let in_place = match argument.kind {
                ExprKind::Variable(id) if is_var && changed.iter().filter(|&&other| other == id).count() == 1 => {
                    self.borrow_mutably(id)
                }
                _ => None,
            };
            passed.push(match in_place {
                Some((_, borrow)) => borrow,
                None if is_var => {
                    let (copy, value) = (self.temporary("copy"), self.converted(argument, ty).owned());
                    before.extend(quote!(let mut #copy = #value;));
                    after.extend(self.store(argument, quote!(#copy)));
                    quote!(&mut #copy)
                }
                None => match self.converted(argument, ty) {
                    value if changed.iter().any(|&id| mentions(argument, id)) => self.hoist(value.owned(), &mut before),
                    value => value.borrowed(),
                },
            });
        }
        let call = match call.kind {
            ExprKind::Call(id, _) => self.call(id, passed),
            ExprKind::Builtin(Builtin::Insert, _) => quote!(cx.insert(#(#passed),*)),
            _ => quote!(cx.remove(#(#passed),*)),
        };
        quote!(#before #call; #after)
    }
}
