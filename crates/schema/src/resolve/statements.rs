//! Functions, procedures and global rules: their signatures, variables and statements.

use super::resolver::{Context, Resolver};
use super::symbols::Symbol;
use super::typing::Use;
use crate::limits;
use crate::lint::Lint;
use crate::resolved::*;
use crate::source::Span;
use crate::syntax::ast;

impl<'a> Resolver<'a> {
    fn enter_algorithm(&mut self, id: AlgorithmId) -> Option<&'a ast::Algorithm<'a>> {
        self.context = Context {
            scope: self.algorithms[id.0].scope,
            this: None,
            algorithm: Some(id),
        };
        if let ast::Body::Algorithm(algorithm) = &self.algorithms[id.0].syntax.body {
            Some(algorithm)
        } else {
            None
        }
    }

    pub(super) fn define_signatures(&mut self) {
        for (id, declared) in (0..).map(ConstantId).zip(self.constants.clone()) {
            let ast::Body::Constant(ty, value) = &declared.syntax.body else {
                continue;
            };
            self.context = Context {
                scope: declared.scope,
                ..Context::default()
            };
            self.schema[id].ty = self.data_type(ty);

            // STEP builds its type names from such constants.
            if let (Type::String(_), ast::ExprKind::Literal(Literal::String(text))) =
                (&self.schema[id].ty, &value.kind)
            {
                self.constant_texts.insert(id, text.clone());
            }
        }

        for id in self.schema.algorithm_ids() {
            let Some(syntax) = self.enter_algorithm(id) else {
                continue;
            };
            let variables = syntax
                .parameters
                .iter()
                .chain(&syntax.locals)
                .map(|variable| variable.name);
            self.report_twins(
                "name",
                syntax
                    .declarations
                    .iter()
                    .map(|inner| inner.name)
                    .chain(variables),
            );
            self.schema[id].kind = match &syntax.result {
                Some(result) => AlgorithmKind::Function(self.data_type(result)),
                None if syntax.entities.is_empty() => AlgorithmKind::Procedure,
                None => AlgorithmKind::GlobalRule {
                    entities: syntax
                        .entities
                        .iter()
                        .filter_map(|&name| self.population(name))
                        .collect(),
                    rules: Vec::new(),
                },
            };
            self.schema[id].parameters = syntax
                .parameters
                .iter()
                .map(|parameter| self.declare_variable(id, parameter))
                .collect();
            self.schema[id].locals = syntax
                .locals
                .iter()
                .map(|local| (self.declare_variable(id, local), None))
                .collect();
        }
    }

    /// An entity after `FOR`. A user's rule may be for another release, and must not take the other rules with it.
    fn population(&mut self, name: ast::Name) -> Option<TypeId> {
        let before = self.problems.len();
        let entity = self.named_entity(name);

        if name.span.file as usize >= self.first_addition {
            for problem in &mut self.problems[before..] {
                problem.grade = crate::diagnostic::Grade::Mistake;
            }
        }
        entity
    }

    fn declare_variable(
        &mut self,
        owner: AlgorithmId,
        syntax: &'a ast::Variable<'a>,
    ) -> VariableId {
        let ty = self.data_type(&syntax.ty);
        let id = self.new_variable(syntax.name.text, ty, Some(owner));
        self.schema[id].is_var = syntax.is_var;
        if syntax.is_var && !matches!(self.schema[owner].kind, AlgorithmKind::Procedure) {
            self.error(
                syntax.name.span,
                "only a procedure can have a VAR parameter".to_owned(),
            );
        }
        self.scopes[self.context.scope].declare(syntax.name, Symbol::Variable(id));
        id
    }

    pub(super) fn define_bodies(&mut self) {
        for id in self.schema.algorithm_ids() {
            let Some(syntax) = self.enter_algorithm(id) else {
                continue;
            };
            for (position, local) in syntax.locals.iter().enumerate() {
                let Some(initial) = &local.initial else {
                    continue;
                };

                let variable = self.schema[id].locals[position].0;
                let value = self.expression(initial);
                self.check_value(
                    &value,
                    initial,
                    &self.schema[variable].ty.clone(),
                    "the variable",
                );
                self.typing.uses.push(Use::Write(variable));
                self.schema[id].locals[position].1 = Some(value);
            }

            let body = self.block(&syntax.body);
            let clauses = self.domain_rules(&syntax.rules);
            match &mut self.schema[id].kind {
                AlgorithmKind::GlobalRule { rules, .. } => *rules = clauses,
                AlgorithmKind::Function(_)
                    if !body
                        .iter()
                        .any(|statement| statement.diverges() || is_endless(statement)) =>
                {
                    let name = self.algorithms[id.0].syntax.name;
                    let help = "its result is then `?`; end it with a RETURN";
                    self.warn(
                        Lint::MissingReturn,
                        name.span,
                        format!("the function `{}` can end without a result", name.text),
                        Some(help.to_owned()),
                    );
                }
                _ => {}
            }
            self.schema[id].body = body.into();
        }
    }

    /// What follows a statement that diverges is checked, and then left out.
    fn block(&mut self, syntax: &'a [ast::Statement<'a>]) -> Vec<Statement> {
        let mut block = Vec::new();
        for statement in syntax.iter() {
            self.statement(statement, &mut block);
        }
        block.truncate(
            block
                .iter()
                .position(Statement::diverges)
                .map_or(block.len(), |last| last + 1),
        );
        block
    }

    fn statement(&mut self, syntax: &'a ast::Statement<'a>, block: &mut Vec<Statement>) {
        let statement = match syntax {
            ast::Statement::Alias(name, target, body) => {
                return self.alias(*name, target, body, block);
            }
            ast::Statement::Assign(target, value) => self.assignment(target, value),
            ast::Statement::Call(name, arguments) => {
                Statement::Perform(self.procedure_call(*name, arguments))
            }
            ast::Statement::If(condition, then, otherwise) => Statement::If(
                self.condition(condition, "the condition of an IF"),
                self.block(then),
                self.block(otherwise),
            ),
            ast::Statement::Case(selector, actions, otherwise) => {
                let selector = self.expression(selector);
                let mut branches = Vec::new();
                for (given, action) in actions {
                    let labels = self.expressions(given);
                    self.check_labels(&selector, &labels, given);
                    branches.push((labels, self.block(action)));
                }
                Statement::Case(selector, branches, self.block(otherwise))
            }
            ast::Statement::Repeat(repeat) => Statement::Repeat(Box::new(self.repeat(repeat))),
            ast::Statement::Return(value, remarks, span) => {
                self.return_statement(value.as_ref(), remarks, *span)
            }
            ast::Statement::Escape(span) | ast::Statement::Skip(span) if self.open_loops == 0 => {
                Statement::Perform(self.mistake(
                    *span,
                    "this stands outside any REPEAT".to_owned(),
                    None,
                ))
            }
            ast::Statement::Escape(_) => Statement::Escape,
            ast::Statement::Skip(_) => Statement::Skip,
        };
        block.push(statement);
    }

    fn assignment(&mut self, target: &'a ast::Expr<'a>, syntax: &'a ast::Expr<'a>) -> Statement {
        let first_use = self.typing.uses.len();
        let place = self.expression(target);
        let value = self.expression(syntax);
        self.check_value(&value, syntax, &place.ty, "the target");
        self.note_assignment(first_use, &place, &value);

        match self.assignable(&place, target.span) {
            Ok(()) => Statement::Assign(place, value),
            Err(failure) => Statement::Perform(failure),
        }
    }

    /// The error is what stands in for the statement.
    fn assignable(&mut self, place: &Expr, span: Span) -> Result<(), Expr> {
        let root = std::iter::successors(Some(place), |place| place.base())
            .last()
            .unwrap_or(place);

        match root.kind {
            ExprKind::Variable(id) if self.schema[id].owner.is_some() => {
                self.schema[id].is_assigned = true;
                Ok(())
            }
            ExprKind::Failure(_) => Err(root.clone()),
            ExprKind::Literal(Literal::Indeterminate) if self.is_incomplete => Err(root.clone()),
            _ => Err(self.mistake(
                span,
                "only a parameter or a local variable can be changed".to_owned(),
                None,
            )),
        }
    }

    fn procedure_call(&mut self, name: ast::Name<'a>, syntax: &'a [ast::Expr<'a>]) -> Expr {
        let first_use = self.typing.uses.len();
        let arguments = self.expressions(syntax);
        let call = self.call(name, arguments, true);
        self.check_call(&call, syntax);
        let changed: Vec<_> = match &call.kind {
            ExprKind::Call(id, arguments) => {
                let parameters = self.schema[*id].parameters.iter();
                arguments
                    .iter()
                    .zip(syntax)
                    .zip(parameters)
                    .filter(|(_, id)| self.schema[**id].is_var)
                    .map(|(argument, _)| argument)
                    .collect()
            }
            ExprKind::Builtin(_, arguments) => vec![(&arguments[0], &syntax[0])],
            _ => Vec::new(),
        };

        for variable in changed
            .iter()
            .filter_map(|(argument, _)| argument.root_variable())
        {
            self.typing.uses.insert(first_use, Use::Write(variable));
        }

        let outcome = changed
            .into_iter()
            .try_for_each(|(argument, syntax)| self.assignable(argument, syntax.span));
        outcome.err().unwrap_or(call)
    }

    fn repeat(&mut self, syntax: &'a ast::Repeat<'a>) -> Repeat {
        let counter = syntax.counter.as_ref().map(|(name, given)| {
            let range = [0, 1, 2].map(|position| {
                given
                    .get(position)
                    .map_or(Expr::literal(Literal::Integer(1)), |limit| {
                        self.loop_limit(limit)
                    })
            });
            let is_whole = [&range[0], &range[2]]
                .iter()
                .all(|limit| *self.schema.base(&limit.ty) == Type::Integer);
            (
                self.bind(
                    *name,
                    if is_whole {
                        Type::Integer
                    } else {
                        Type::Number
                    },
                ),
                range,
            )
        });

        let while_condition = syntax
            .while_condition
            .as_ref()
            .map(|test| self.condition(test, "the condition of a WHILE"));
        self.typing.uses.push(Use::LoopStart);
        let until_condition = syntax
            .until_condition
            .as_ref()
            .map(|test| self.condition(test, "the condition of an UNTIL"));
        self.open_loops += 1;
        let body = self.block(&syntax.body);
        self.open_loops -= 1;
        self.typing.uses.push(Use::LoopEnd);
        self.bindings.pop_if(|_| counter.is_some());

        Repeat {
            counter,
            while_condition,
            until_condition,
            body,
        }
    }

    fn return_statement(
        &mut self,
        value: Option<&'a ast::Expr<'a>>,
        remarks: &ast::Remarks,
        span: Span,
    ) -> Statement {
        let syntax = value;
        let value = syntax.map(|value| self.expression(value));
        let [error] = self.annotations(remarks, ["error"]);

        if let (Some(id), Some(value), Some(syntax)) = (self.context.algorithm, &value, syntax)
            && let AlgorithmKind::Function(result) = &self.schema[id].kind
        {
            self.check_value(value, syntax, &result.clone(), "the function's result");
        }

        let fault = match (
            self.context.algorithm.map(|id| &self.schema[id].kind),
            &value,
        ) {
            (Some(AlgorithmKind::Function(_)), None) => "a function must return a value",
            (Some(AlgorithmKind::Procedure), Some(_)) => "a procedure returns no value",
            (Some(AlgorithmKind::GlobalRule { .. }), _) => "a global rule cannot RETURN",
            _ => {
                return Statement::Return(
                    error
                        .map(|error| Expr {
                            kind: ExprKind::Failure(error.argument.clone()),
                            ty: Type::Generic,
                        })
                        .or(value),
                );
            }
        };
        Statement::Perform(self.mistake(span, fault.to_owned(), None))
    }

    /// The alias stands for its target, whose indexes are fixed first.
    fn alias(
        &mut self,
        name: ast::Name<'a>,
        target: &'a ast::Expr<'a>,
        body: &'a [ast::Statement<'a>],
        block: &mut Vec<Statement>,
    ) {
        let first_use = self.typing.uses.len();
        let mut place = self.expression(target);
        if let Some(variable) = place.root_variable() {
            // The body may assign through the alias.
            self.typing.uses.insert(first_use, Use::Write(variable));
        }

        if std::iter::successors(Some(&place), |place| place.base()).count()
            > limits::EXPRESSION_DEPTH
        {
            place = self.mistake(
                target.span,
                format!(
                    "this alias is past the limit of {} qualifiers",
                    limits::EXPRESSION_DEPTH
                ),
                None,
            );
        }

        if place.root_variable().is_some() {
            self.fix_indexes(&mut place, block)
        } else {
            self.fix(&mut place, name.text, block)
        }
        self.bindings.push((name.key, place));
        for statement in body.iter() {
            self.statement(statement, block);
        }
        self.bindings.pop();
    }

    fn fix_indexes(&mut self, place: &mut Expr, block: &mut Vec<Statement>) {
        let (base, indexes): (&mut Expr, &mut [Expr]) = match &mut place.kind {
            ExprKind::Attribute(base, _)
            | ExprKind::AttributeByName(base, _)
            | ExprKind::Group(base, _) => (base, &mut []),
            ExprKind::Index(operands) => operands.split_first_mut().expect("an index has a base"),
            ExprKind::Slice(operands) => operands.split_first_mut().expect("a slice has a base"),
            _ => return,
        };
        self.fix_indexes(base, block);
        for index in indexes.iter_mut() {
            self.fix(index, "index", block);
        }
    }

    fn fix(&mut self, value: &mut Expr, name: &str, block: &mut Vec<Statement>) {
        let id = self.new_variable(name, value.ty.clone(), None);
        block.push(Statement::Let(
            id,
            std::mem::replace(value, self.variable(id)),
        ));
    }
}

/// A loop that only a RETURN leaves.
fn is_endless(statement: &Statement) -> bool {
    fn escapes(statement: &Statement) -> bool {
        match statement {
            Statement::Escape => true,
            Statement::If(_, then, otherwise) => then.iter().chain(otherwise).any(escapes),
            Statement::Case(_, actions, otherwise) => actions
                .iter()
                .flat_map(|(_, block)| block)
                .chain(otherwise)
                .any(escapes),
            _ => false,
        }
    }

    let Statement::Repeat(repeat) = statement else {
        return false;
    };

    let is_true = |condition: &Expr| matches!(condition.kind, ExprKind::Literal(Literal::Logical(truth)) if truth.is_true());
    repeat.counter.is_none()
        && repeat.until_condition.is_none()
        && repeat.while_condition.iter().all(is_true)
        && !repeat.body.iter().any(escapes)
}
