//! Functions, procedures and global rules: their variables, and what of them is remembered.

use super::builder::{Block, Builder};
use super::plan::{self, Holding, Routine, Value};
use ifc_express_schema::resolved::{
    AlgorithmId, AlgorithmKind, AttributeId, Builtin, Expr, ExprKind, Statement, VariableId,
};

/// What makes a result worth remembering.
fn is_costly(kind: &ExprKind) -> bool {
    matches!(
        kind,
        ExprKind::Call(..) | ExprKind::Query(..) | ExprKind::Builtin(Builtin::UsedIn, _)
    )
}

/// A parameter, and one of its attributes.
type Path = (VariableId, AttributeId);

impl<'s> Builder<'_, 's> {
    pub(super) fn algorithm(mut self, id: AlgorithmId) -> Routine<'s, plan::Algorithm<'s>> {
        let schema = self.schema;
        let algorithm = &schema[id];
        for &parameter in &algorithm.parameters {
            self.declare(
                parameter,
                if schema[parameter].is_var {
                    Holding::MutableReference
                } else {
                    Holding::Reference
                },
            );
        }
        let is_function = matches!(algorithm.kind, AlgorithmKind::Function(_));
        let is_pure = is_function && algorithm.head.parent.is_none();
        let may_optimise = is_pure && !self.plan.is_plain && !self.plan.sharing.contains(&id);

        let mut statements = Vec::new();
        let has_search = may_optimise && self.try_search_first(id, &mut statements);
        let shortcut = statements.len();
        self.declare_variables(id, &mut statements);
        let remembered = if may_optimise {
            self.remember_start(id, &mut statements)
        } else {
            0
        };
        for statement in algorithm.body[remembered..].iter() {
            self.statement(statement, &mut statements);
        }
        if !algorithm.body.iter().any(Statement::diverges) {
            self.copy_out(&mut statements);
            statements.extend(is_function.then_some(plan::Statement::Return(Some(Value::Unset))));
        }

        let has_loop = algorithm
            .body
            .iter()
            .flat_map(Statement::with_nested)
            .any(|inner| matches!(inner, Statement::Repeat(_)));
        let is_remembered = may_optimise
            && !has_search
            && !self.plan.verdicts.contains(&id)
            && !algorithm.parameters.is_empty()
            && (has_loop || algorithm.contains(&mut is_costly));
        let body = plan::Algorithm {
            parameters: algorithm.parameters.len(),
            levels: self.plan.sharing_levels(id),
            shares: self.plan.sharing.contains(&id),
            site: is_remembered.then_some(2 * id.0 as u32),
            shortcut,
            statements,
            clauses: algorithm
                .rules()
                .iter()
                .map(|rule| self.clause(&rule.condition))
                .collect(),
        };

        let origin = body.clauses.is_empty().then(|| {
            (
                algorithm.head.name.clone(),
                schema.line_of(algorithm.head.span),
            )
        });
        self.finish(origin, body)
    }

    fn declare_variables(&mut self, id: AlgorithmId, block: &mut Block<'s>) {
        let schema = self.schema;
        for (position, &parameter) in schema[id].parameters.iter().enumerate() {
            let variable = &schema[parameter];
            if variable.is_captured || variable.is_assigned && !variable.is_var {
                let given = self.local(position);
                self.initialise(parameter, given, block);
            }
        }

        for (local, initial) in &schema[id].locals {
            let value = initial.as_ref().map_or(Value::Unset, |initial| {
                self.converted_with_bounds(initial, &schema[*local].ty)
            });
            self.initialise(*local, value, block);
        }
    }

    fn initialise(&mut self, variable: VariableId, value: Value<'s>, block: &mut Block<'s>) {
        block.push(match self.shared(variable) {
            Some(shared) => plan::Statement::Share(shared, value),
            None => plan::Statement::Let(self.declare(variable, Holding::Owned), value),
        });
    }

    /// A VAR parameter that inner algorithms share goes back to the caller at the end.
    pub(super) fn copy_out(&mut self, block: &mut Block<'s>) {
        let schema = self.schema;
        for (position, &parameter) in self
            .algorithm
            .iter()
            .flat_map(|&id| &schema[id].parameters)
            .enumerate()
            .collect::<Vec<_>>()
        {
            if let Some(shared) = self.shared(parameter).filter(|_| schema[parameter].is_var) {
                block.push(plan::Statement::Set(position, Value::Shared(shared)));
            }
        }
    }

    /// Lowers the first statements, if they depend on just one attribute of a parameter, so that they run once for
    /// all instances that share its value. Says how many there are.
    fn remember_start(&mut self, id: AlgorithmId, block: &mut Block<'s>) -> usize {
        let algorithm = &self.schema[id];
        let mut path = None;
        let mut initial_values = algorithm.locals.iter().flat_map(|(_, initial)| initial);
        if !initial_values.all(|initial| self.reads_only(initial, &mut path)) {
            return 0;
        }
        let mut count = 0;
        for statement in algorithm.body.iter() {
            let mut wider = path;
            let may_leave = |inner: &Statement| {
                matches!(
                    inner,
                    Statement::Return(_) | Statement::Let(..) | Statement::Perform(_)
                )
            };

            if statement.with_nested().into_iter().any(may_leave)
                || !statement
                    .all_expressions()
                    .into_iter()
                    .all(|expression| self.reads_only(expression, &mut wider))
            {
                break;
            }
            path = wider;
            count += 1;
        }

        let start = &algorithm.body[..count];
        let scans_users = start.iter().any(|first| {
            first.contains(&mut |kind| matches!(kind, ExprKind::Builtin(Builtin::UsedIn, _)))
        });
        let has_bounds =
            |(local, _): &(VariableId, _)| self.schema[*local].ty.has_computed_bounds();
        let Some((parameter, attribute)) =
            path.filter(|_| scans_users && !algorithm.locals.iter().any(has_bounds))
        else {
            return 0;
        };

        let given = Value::Peek(Box::new(self.read(parameter)), attribute);
        let input = self.fix("input", given, block);
        let statements = self.block(start);
        let assigned: Vec<_> = start
            .iter()
            .flat_map(Statement::assigned_variables)
            .collect();
        let locals = algorithm
            .locals
            .iter()
            .filter(|(local, _)| assigned.contains(local));
        let outputs = locals.map(|(local, _)| self.variables[local]).collect();
        block.push(plan::Statement::Remembered {
            site: 2 * id.0 as u32 + 1,
            input,
            outputs,
            statements,
        });
        count
    }

    /// Whether the expression reads the parameters only along `path`, which the first such reading sets.
    fn reads_only(&self, expression: &Expr, path: &mut Option<Path>) -> bool {
        let parameter = |value: &Expr| match value.kind {
            ExprKind::Variable(id)
                if self
                    .algorithm
                    .is_some_and(|own| self.schema[own].parameters.contains(&id)) =>
            {
                Some(id)
            }
            _ => None,
        };

        if let ExprKind::Attribute(base, attribute) = &expression.kind
            && let Some(id) = parameter(base)
        {
            return !self.schema[id].is_assigned
                && *path.get_or_insert((id, *attribute)) == (id, *attribute);
        }

        parameter(expression).is_none()
            && expression
                .operands()
                .into_iter()
                .all(|operand| self.reads_only(operand, path))
    }
}
