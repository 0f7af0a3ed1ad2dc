//! Calls of functions, procedures and entity constructors.

use ifc_express_runtime::building::functions::{FUNCTIONS, Gives};

use super::resolver::Resolver;
use super::symbols::Symbol;
use crate::resolved::*;
use crate::syntax::ast::Name;

/// A call, and what its callee demands of it.
struct Call {
    expression: Expr,
    /// The numbers of arguments that it may have.
    counts: [usize; 2],
    /// None for what cannot be called at all, such as a rule or a defined type.
    is_procedure: Option<bool>,
}

impl<'a> Resolver<'a> {
    /// A call of a function or an entity constructor, or if `is_statement`, of a procedure.
    pub(super) fn call(
        &mut self,
        name: Name<'a>,
        arguments: Vec<Expr>,
        is_statement: bool,
    ) -> Expr {
        let builtin = Builtin::ALL
            .iter()
            .copied()
            .find(|builtin| builtin.name().eq_ignore_ascii_case(name.key));
        let is_callable = |symbol| {
            matches!(symbol, Symbol::Algorithm(_))
                || matches!(symbol, Symbol::Type(_)) && builtin.is_none()
        };

        let what = if is_statement {
            "procedure"
        } else {
            "function"
        };
        let count = arguments.len();
        let is_in_addition = name.span.file as usize >= self.first_addition;
        let provided = FUNCTIONS
            .iter()
            .position(|function| is_in_addition && function.name == name.key);

        let call = match (self.look_up(name, is_callable), builtin, provided) {
            (Some(Symbol::Algorithm(id)), ..) => self.algorithm_call(id, arguments),
            (Some(Symbol::Type(id)), ..) => self.constructor_call(id, arguments),
            (Some(_), ..) => return Expr::indeterminate(),
            (None, Some(builtin), _) => self.builtin_call(builtin, arguments),
            (None, None, Some(number)) => provided_call(number, arguments),
            (None, None, None) => {
                let mut candidates = self.visible_names(is_callable);
                candidates.extend(Builtin::ALL.iter().map(|builtin| builtin.name()));
                if is_in_addition {
                    candidates.extend(FUNCTIONS.iter().map(|function| function.name));
                }
                return self.unknown(name, what, candidates);
            }
        };

        if call.is_procedure != Some(is_statement) {
            return self.mistake(name.span, format!("`{}` is no {what}", name.text), None);
        }
        if !call.counts.contains(&count) {
            let wanted = call.counts[0];
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!(
                "`{}` takes {wanted} argument{plural}, not {count}",
                name.text
            );
            return self.mistake(name.span, message, self.usage(name, &call.expression));
        }
        call.expression
    }

    fn usage(&self, name: Name, call: &Expr) -> Option<String> {
        let parameters: Vec<_> = match call.kind {
            ExprKind::Call(id, _) => self.schema[id]
                .parameters
                .iter()
                .map(|&parameter| self.schema[parameter].name.as_str())
                .collect(),
            ExprKind::Construct(id, _) => {
                let own =
                    self.schema.entity(id)?.own_attributes().filter(|&id| {
                        self.schema[id].is_explicit() && self.schema[id].original == id
                    });
                own.map(|attribute| self.schema[attribute].name.as_str())
                    .collect()
            }
            ExprKind::Provided(number, _) => FUNCTIONS[number].parameters.to_vec(),
            ExprKind::Builtin(builtin, _) => ["a", "b", "c"][..builtin.arity()].to_vec(),
            _ => return None,
        };

        Some(format!(
            "call it as `{}({})`",
            name.text,
            parameters.join(", ")
        ))
    }

    fn algorithm_call(&self, id: AlgorithmId, arguments: Vec<Expr>) -> Call {
        let algorithm = &self.schema[id];
        let (is_procedure, ty) = match &algorithm.kind {
            AlgorithmKind::Function(result) => (Some(false), result.clone()),
            AlgorithmKind::Procedure => (Some(true), Type::Generic),
            _ => (None, Type::Generic),
        };

        let kind = ExprKind::Call(id, arguments);
        Call {
            counts: [algorithm.parameters.len(); 2],
            is_procedure,
            expression: Expr { kind, ty },
        }
    }

    /// A constructor takes the entity's own attributes, or all that it has.
    fn constructor_call(&self, id: TypeId, arguments: Vec<Expr>) -> Call {
        let entity = self.schema.entity(id);
        let slots: Vec<_> = entity
            .into_iter()
            .flat_map(|entity| self.schema.slots(entity))
            .collect();
        let own = slots
            .iter()
            .filter(|&&slot| self.schema[self.schema[slot].original].owner == id)
            .count();

        // Where a supertype is missing, nobody knows how many attributes there are.
        let counts = if self.orphans.contains(&id) {
            [arguments.len(); 2]
        } else {
            [own, slots.len()]
        };

        let kind = ExprKind::Construct(id, arguments);
        let ty = Type::Named(id);
        Call {
            counts,
            is_procedure: entity.map(|_| false),
            expression: Expr { kind, ty },
        }
    }

    fn builtin_call(&mut self, builtin: Builtin, arguments: Vec<Expr>) -> Call {
        let ty = self.result_of(builtin, &arguments);
        let kind = ExprKind::Builtin(builtin, arguments);

        Call {
            counts: [builtin.arity(); 2],
            is_procedure: Some(builtin.is_procedure()),
            expression: Expr { kind, ty },
        }
    }
}

/// A call of one of the functions that the runtime provides to added rules.
fn provided_call(number: usize, arguments: Vec<Expr>) -> Call {
    let function = &FUNCTIONS[number];
    let ty = match function.gives {
        Gives::Truth => Type::Boolean,
        Gives::Real => Type::Real,
        Gives::Text => Type::String(None),
        Gives::List => Type::aggregate(AggregateKind::List, Type::Generic),
        Gives::Anything => Type::Generic,
    };

    let kind = ExprKind::Provided(number, arguments);
    Call {
        counts: [function.parameters.len(); 2],
        is_procedure: Some(false),
        expression: Expr { kind, ty },
    }
}
