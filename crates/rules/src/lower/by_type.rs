//! The queries whose condition has one answer for all instances of an entity.
//!
//! The STEP schemas ask this of every instance in a file:
//!
//! ```text
//! QUERY(item <* representation_item | NOT has_one_of(item, ['S.POINT', 'S.CURVE']))
//!
//! FUNCTION has_one_of (it : GENERIC; names : SET OF STRING) : LOGICAL;
//!   RETURN (SIZEOF(names * TYPEOF(it)) = 1);
//! END_FUNCTION;
//! ```
//!
//! The function looks at nothing but the type of `it`, so it is enough to call it once for each entity. That is sound
//! because every mention of the element is counted, and each must be one that can tell only its type.

use ifc_express_schema::resolved::{
    Algorithm, AlgorithmKind, Builtin, Expr, ExprKind, SchemaSet, Type, VariableId,
};

/// Whether the condition hands its element to a function, and neither of them sees more of it than its type.
pub(super) fn asks_only_for_type(
    schema: &SchemaSet,
    element: VariableId,
    condition: &Expr,
) -> bool {
    let mut uses = Uses::default();
    let mut handed_over = 0;

    condition.contains(&mut |kind| {
        uses.count(kind, element);
        if let ExprKind::Call(id, arguments) = kind {
            let function = &schema[*id];
            let pairs = arguments.iter().zip(&function.parameters);
            handed_over += pairs
                .filter(|(argument, _)| argument.is_variable(element))
                .filter(|(_, parameter)| sees_only_type(schema, function, **parameter))
                .count();
        }
        false
    });

    handed_over > 0 && uses.all == uses.of_type + handed_over
}

/// The mentions of one variable.
#[derive(Default)]
struct Uses {
    all: usize,
    of_type: usize,
}

impl Uses {
    fn count(&mut self, kind: &ExprKind, variable: VariableId) {
        match kind {
            ExprKind::Variable(id) if *id == variable => self.all += 1,
            ExprKind::Builtin(Builtin::TypeOf | Builtin::Exists, arguments) if matches!(&arguments[..], [only] if only.is_variable(variable)) =>
            {
                self.of_type += 1;
            }
            _ => {}
        }
    }
}

fn sees_only_type(schema: &SchemaSet, function: &Algorithm, parameter: VariableId) -> bool {
    let AlgorithmKind::Function(result) = &function.kind else {
        return false;
    };

    // A bound or an inner function could mention the parameter out of sight.
    let locals = function.locals.iter().map(|(local, _)| local);
    let variables = function.parameters.iter().chain(locals);
    let mut types = variables.map(|&id| &schema[id].ty).chain([result]);
    if types.any(Type::has_computed_bounds) || schema[parameter].is_captured {
        return false;
    }

    let mut uses = Uses::default();
    function.contains(&mut |kind| {
        uses.count(kind, parameter);
        false
    });
    function.head.parent.is_none() && uses.all == uses.of_type
}
