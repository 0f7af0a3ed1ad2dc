//! The statements that change variables: assignments, and calls of procedures.

use super::builder::{Block, Builder};
use super::conversions::own_array;
use super::plan::{Argument, Change, Statement, Step, Value, method};
use ifc_express_schema::resolved::{Builtin, Expr, ExprKind, Operator, Type, VariableId};

impl<'s> Builder<'_, 's> {
    /// A value that does not read `variable`, which is about to change.
    fn apart_from(
        &mut self,
        variable: VariableId,
        expression: &'s Expr,
        block: &mut Block<'s>,
    ) -> Value<'s> {
        let value = self.value(expression);
        if expression.mentions(variable) {
            self.hoist(value, block)
        } else {
            value
        }
    }

    fn hoist(&mut self, value: Value<'s>, block: &mut Block<'s>) -> Value<'s> {
        let fixed = self.fix("value", value, block);
        self.local(fixed)
    }

    pub(super) fn assignment(&mut self, target: &'s Expr, value: &'s Expr, block: &mut Block<'s>) {
        if let Some((variable, additions)) = self.additions(target, value) {
            // Growing in place keeps a loop that collects from being quadratic.
            for [sum, addition] in additions {
                let more = self.apart_from(variable, addition, block);
                let change = if self.schema.is_nested_element(addition, sum) {
                    Change::With(method!(push(target, element)), more)
                } else {
                    Change::With(method!(add_assign(target, more)), more)
                };
                self.change(variable, change, block);
            }
            return;
        }

        let lowered = if self.is_own_variable(target) {
            self.converted_with_bounds(value, &target.ty)
        } else {
            self.converted(value, &target.ty)
        };
        // A part changes in place, so what could see it change, or could change the way to it, is evaluated before.
        let is_part = target.base().is_some();
        let reads_whole = target.root_variable().is_some_and(|id| value.mentions(id));
        let lowered = if is_part && (reads_whole || self.has_shared_variables()) {
            self.hoist(lowered, block)
        } else {
            lowered
        };
        self.store(target, lowered, block);
    }

    /// For `x := x + a + b` on an aggregate: `x`, and the operands of each addition, innermost first.
    fn additions(
        &self,
        target: &Expr,
        value: &'s Expr,
    ) -> Option<(VariableId, Vec<&'s [Expr; 2]>)> {
        let ExprKind::Variable(variable) = target.kind else {
            return None;
        };

        self.schema.aggregate(&target.ty)?;
        let sums = std::iter::successors(value.operands_of(Operator::Add), |[sum, _]| {
            sum.operands_of(Operator::Add)
        });
        let mut additions: Vec<_> = sums.collect();
        additions.reverse();
        let ([first, _], later) = additions.split_first()?;

        let is_seen_early = self.schema[variable].is_captured
            || later
                .iter()
                .any(|[_, addition]| addition.mentions(variable));
        (first.is_variable(variable) && (later.is_empty() || !is_seen_early))
            .then_some((variable, additions))
    }

    /// Whether the names in the bounds of its type are in scope.
    fn is_own_variable(&self, place: &Expr) -> bool {
        matches!(place.kind, ExprKind::Variable(id) if self.schema[id].owner == self.algorithm)
    }

    /// Where `target` is a part of a variable, `value` must not read that variable.
    fn store(&mut self, target: &'s Expr, value: Value<'s>, block: &mut Block<'s>) {
        let mut places: Vec<_> =
            std::iter::successors(Some(target), |place| place.base()).collect();
        let (Some(root), Some(variable)) = (places.pop(), target.root_variable()) else {
            unreachable!("`resolve` lets only variables be assigned")
        };
        if places.is_empty() {
            return block.push(self.write(variable, value));
        }

        let steps = places
            .into_iter()
            .rev()
            .filter_map(|place| self.step(variable, place, block))
            .collect();

        if let Some(array) = own_array(&root.ty).filter(|_| self.is_own_variable(root)) {
            let bounds = self.bounds(array).map(|bound| match bound {
                Value::Integer(_) => bound,
                _ => self.hoist(bound, block),
            });
            self.change(
                variable,
                Change::WithTwo(method!(ensure_array(variable, lower, upper)), bounds),
                block,
            );
        }
        self.change(variable, Change::Assign(steps, value), block);
    }

    fn step(
        &mut self,
        root: VariableId,
        place: &'s Expr,
        block: &mut Block<'s>,
    ) -> Option<Step<'s>> {
        Some(match &place.kind {
            ExprKind::Attribute(_, id) => Step::Attribute(*id),
            ExprKind::AttributeByName(_, name) => Step::Named(name),
            ExprKind::Index(operands) => Step::Index(self.apart_from(root, &operands[1], block)),
            ExprKind::Slice(operands) => {
                Step::Slice([1, 2].map(|at| self.apart_from(root, &operands[at], block)))
            }
            _ => return None,
        })
    }

    /// A VAR argument is changed in place if it is a plain variable, and else copied in and out.
    pub(super) fn perform(&mut self, call: &'s Expr, block: &mut Block<'s>) {
        let schema = self.schema;
        let (given, parameters): (&[Expr], Vec<(bool, &Type)>) = match &call.kind {
            ExprKind::Call(id, given) => (
                given,
                schema[*id]
                    .parameters
                    .iter()
                    .map(|&id| (schema[id].is_var, &schema[id].ty))
                    .collect(),
            ),
            ExprKind::Builtin(_, given) => (
                given,
                (0..given.len())
                    .map(|position| (position == 0, &Type::Generic))
                    .collect(),
            ),
            _ => return block.push(Statement::Evaluate(self.value(call))),
        };

        let var_arguments = given
            .iter()
            .zip(&parameters)
            .filter(|(_, (is_var, _))| *is_var);
        let changed: Vec<_> = var_arguments
            .filter_map(|(argument, _)| argument.root_variable())
            .collect();
        let is_alone = |id: VariableId| {
            !schema[id].is_captured && changed.iter().filter(|&&other| other == id).count() == 1
        };

        let mut arguments = Vec::new();
        let mut copies = Vec::new();
        for (argument, (is_var, ty)) in given.iter().zip(parameters) {
            arguments.push(match argument.kind {
                ExprKind::Variable(id) if is_var && is_alone(id) => {
                    Argument::Changed(self.variables[&id])
                }
                _ if is_var => {
                    let value = self.converted(argument, ty);
                    let copy = self.fix("copy", value, block);
                    copies.push((argument, copy));
                    Argument::Changed(copy)
                }
                _ => {
                    let value = self.converted(argument, ty);
                    let reads_changed = changed.iter().any(|&id| argument.mentions(id));
                    Argument::Value(if reads_changed {
                        self.hoist(value, block)
                    } else {
                        value
                    })
                }
            });
        }
        block.push(match call.kind {
            ExprKind::Call(id, _) => Statement::Perform(self.callee(id), arguments),
            _ => built_in_procedure(call, arguments),
        });
        for (argument, copy) in copies {
            let value = self.local(copy);
            self.store(argument, value, block);
        }
    }
}

fn built_in_procedure<'s>(call: &Expr, arguments: Vec<Argument<'s>>) -> Statement<'s> {
    let mut arguments = arguments.into_iter();
    match (
        &call.kind,
        arguments.next(),
        arguments.next(),
        arguments.next(),
    ) {
        (
            ExprKind::Builtin(Builtin::Insert, _),
            Some(Argument::Changed(list)),
            Some(Argument::Value(element)),
            Some(Argument::Value(position)),
        ) => Statement::Change(
            list,
            Change::WithTwo(
                method!(insert(list, element, position)),
                [element, position],
            ),
        ),
        (_, Some(Argument::Changed(list)), Some(Argument::Value(position)), None) => {
            Statement::Change(
                list,
                Change::With(method!(remove(list, position)), position),
            )
        }
        _ => unreachable!("`resolve` has counted the arguments of INSERT and REMOVE"),
    }
}
