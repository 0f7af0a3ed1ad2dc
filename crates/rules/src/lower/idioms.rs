//! The recursive functions that one search of the graph can stand in for. They are known by their shape alone.
//!
//! The STEP schemas ask questions about a graph by recursion, in functions like this one:
//!
//! ```text
//! FUNCTION users_of (item : part; visited : SET OF part) : SET OF part;
//!   LOCAL direct : BAG OF part := USEDIN(item, ''); found : SET OF part := []; END_LOCAL;
//!   REPEAT i := 1 TO HIINDEX(direct);
//!     IF NOT (direct[i] IN visited + item) THEN
//!       found := found + direct[i] + users_of(direct[i], visited + item);
//!     END_IF;
//!   END_REPEAT;
//!   RETURN (found);
//! END_FUNCTION;
//! ```
//!
//! It walks every path, and a graph can have exponentially many. Its result, however, is just the set of all that
//! `USEDIN` leads to, which a search finds by visiting each instance once. That is [`Idiom::Reach`], with
//! `USEDIN(item, '')` as its `next`.
//!
//! This is sound because a function is recognised only if its whole outline matches, and if `next` depends on nothing
//! but the instance at hand. A function that differs in any step is run as it is written. At run time a search also
//! gives way to the function wherever it meets a value that it cannot be sure about.

use ifc_express_runtime::Logical;

use super::conditions::emptiness;
use super::outline::{Each, Outline, Step};
use ifc_express_schema::resolved::{
    AggregateKind, AlgorithmId, AlgorithmKind, Expr, ExprKind, Literal, Operator, Prefix,
    SchemaSet, Type, VariableId,
};

/// An expression that depends on one instance, which is in this variable.
#[derive(Clone, Copy)]
pub(super) struct Over<'s>(pub VariableId, pub &'s Expr);

pub(super) enum Idiom<'s> {
    /// `f(item, visited)`: the set of all that `next` leads to.
    Reach { next: Over<'s> },
    /// `f(item)`: the set of what `own` gives for the item, and for all that `next` leads to.
    Gather { own: Over<'s>, next: Over<'s> },
    /// `f(item, other)`: whether such a gathering overlaps `wanted`, which depends on `other` alone.
    Meet {
        own: Over<'s>,
        next: Over<'s>,
        wanted: &'s Expr,
    },
    /// `f(relation, visited, ..)`: whether no path along `next` repeats a key, or has one that is visited.
    Acyclic { key: Over<'s>, next: Over<'s> },
}

pub(super) fn recognise(schema: &SchemaSet, id: AlgorithmId) -> Option<Idiom<'_>> {
    let function = Function::new(schema, id)?;
    function
        .reach()
        .or_else(|| function.gather())
        .or_else(|| function.meet())
        .or_else(|| function.acyclic())
}

struct Function<'s> {
    schema: &'s SchemaSet,
    id: AlgorithmId,
    parameters: &'s [VariableId],
    outline: Outline<'s>,
}

fn is_empty_aggregate(value: &Expr) -> bool {
    value.elements().is_some_and(|elements| elements.is_empty())
}

fn returns(steps: &[Step], truth: Logical) -> bool {
    matches!(steps, [Step::Return(value)] if value.kind == ExprKind::Literal(Literal::Logical(truth)))
}

fn negated(condition: &Expr) -> Option<&Expr> {
    if let ExprKind::Prefix(Prefix::Not, operand) = &condition.kind {
        Some(operand)
    } else {
        None
    }
}

/// Whether the steps only add the element of the loop to `result`.
fn collects(each: &Each, steps: &[Step], result: VariableId) -> bool {
    let [Step::Set(variable, sum)] = steps else {
        return false;
    };
    *variable == result
        && sum
            .operands_of(Operator::Add)
            .is_some_and(|[left, right]| left.is_variable(result) && each.is_element(right))
}

impl<'s> Function<'s> {
    fn new(schema: &'s SchemaSet, id: AlgorithmId) -> Option<Self> {
        let parameters = &schema[id].parameters;
        let takes_instance = schema[*parameters.first()?]
            .ty
            .named()
            .is_some_and(|ty| schema.entity(ty).is_some() || schema.is_select(ty));
        if schema[id].head.parent.is_some()
            || !takes_instance
            || schema.aggregate(&schema[parameters[0]].ty).is_some()
        {
            return None;
        }

        Some(Self {
            schema,
            id,
            parameters,
            outline: Outline::of(schema, id)?,
        })
    }

    fn over_first(&self, expression: &'s Expr) -> Option<Over<'s>> {
        let first = self.parameters[0];
        self.outline
            .depends_only_on(expression, &|part| part.is_variable(first))
            .then_some(Over(first, expression))
    }

    fn recursion(&self, call: &'s Expr) -> Option<&'s [Expr]> {
        match &call.kind {
            ExprKind::Call(id, arguments) if *id == self.id => Some(arguments),
            _ => None,
        }
    }

    /// The variable and the steps between, if it starts a set empty, and returns it as one.
    fn collected_set(&self) -> Option<(VariableId, &[Step<'s>])> {
        let [Step::Set(result, start), between @ .., Step::Return(end)] = &self.outline.steps[..]
        else {
            return None;
        };

        let is_set =
            |ty: &Type| matches!(ty, Type::Aggregate(set) if set.kind == AggregateKind::Set);
        let returns_set =
            matches!(&self.schema[self.id].kind, AlgorithmKind::Function(ty) if is_set(ty));
        let fits = returns_set
            && is_set(&self.schema[*result].ty)
            && is_empty_aggregate(start)
            && end.is_variable(*result);
        fits.then_some((*result, between))
    }

    /// Whether the expression is the second parameter with `more` added.
    fn is_visited_with(&self, expression: &'s Expr, is_more: impl Fn(&Expr) -> bool) -> bool {
        let sum = self.outline.meaning(expression).operands_of(Operator::Add);
        sum.is_some_and(|[left, right]| left.is_variable(self.parameters[1]) && is_more(right))
    }

    fn reach(&self) -> Option<Idiom<'s>> {
        let (&[item, _], (result, [Step::Each(each, body)])) =
            (self.parameters, self.collected_set()?)
        else {
            return None;
        };
        let [Step::When(is_new, then)] = &body[..] else {
            return None;
        };
        let [Step::Set(variable, sum)] = then[..] else {
            return None;
        };

        let [element, visited] = negated(is_new)?.operands_of(Operator::In)?;
        let [so_far, call] = sum.operands_of(Operator::Add)?;
        let [before, added] = so_far.operands_of(Operator::Add)?;
        let [next_item, next_visited] = self.recursion(call)? else {
            return None;
        };

        let fits = variable == result
            && before.is_variable(result)
            && [element, added, next_item]
                .iter()
                .all(|part| each.is_element(part))
            && [visited, next_visited]
                .iter()
                .all(|part| self.is_visited_with(part, |more| more.is_variable(item)));

        fits.then_some(Idiom::Reach {
            next: self.over_first(each.source)?,
        })
    }

    fn gather(&self) -> Option<Idiom<'s>> {
        let (&[item], (result, [Step::Each(own, own_body), Step::Each(reached, body)])) =
            (self.parameters, self.collected_set()?)
        else {
            return None;
        };
        let ([Step::Each(theirs, their_body)], ExprKind::Call(reach, arguments)) =
            (&body[..], &reached.source.kind)
        else {
            return None;
        };

        let Idiom::Reach { next } = Function::new(self.schema, *reach)?.reach()? else {
            return None;
        };
        let (ExprKind::Builtin(builtin, ours), ExprKind::Builtin(same, others)) =
            (&own.source.kind, &theirs.source.kind)
        else {
            return None;
        };

        let fits = arguments[0].is_variable(item)
            && is_empty_aggregate(&arguments[1])
            && builtin == same
            && ours[0].is_variable(item)
            && reached.is_element(&others[0])
            && ours[1..] == others[1..]
            && !ours[1..].iter().any(|argument| argument.mentions(item))
            && collects(own, own_body, result)
            && collects(theirs, their_body, result);

        fits.then_some(Idiom::Gather {
            own: self.over_first(own.source)?,
            next,
        })
    }

    fn meet(&self) -> Option<Idiom<'s>> {
        let (
            &[_, other],
            [
                Step::When(overlaps, found),
                Step::Each(each, body),
                end @ ..,
            ],
        ) = (self.parameters, &self.outline.steps[..])
        else {
            return None;
        };

        let ((common, false), [Step::When(call, found_deeper)]) = (emptiness(overlaps)?, &body[..])
        else {
            return None;
        };

        let [own, wanted] = common.operands_of(Operator::Multiply)?;
        let [next_item, same_other] = self.recursion(call)? else {
            return None;
        };

        let fits = returns(found, Logical::True)
            && returns(found_deeper, Logical::True)
            && returns(end, Logical::False)
            && each.is_element(next_item)
            && same_other.is_variable(other)
            && self.gives_plain_truth()
            && self
                .outline
                .depends_only_on(wanted, &|part| part.is_variable(other));

        fits.then_some(Idiom::Meet {
            own: self.over_first(own)?,
            next: self.over_first(each.source)?,
            wanted,
        })
    }

    fn gives_plain_truth(&self) -> bool {
        matches!(
            self.schema[self.id].kind,
            AlgorithmKind::Function(Type::Boolean | Type::Logical)
        )
    }

    /// The key, if the step returns FALSE where that is among the visited.
    fn refused_key(&self, step: &Step<'s>) -> Option<&'s Expr> {
        let visited = self.parameters[1];
        match step {
            Step::When(is_visited, then) => {
                let [key, all] = is_visited.operands_of(Operator::In)?;
                (all.is_variable(visited) && returns(then, Logical::False)).then_some(key)
            }
            Step::Each(each, body) => {
                let [Step::When(is_same, then)] = &body[..] else {
                    return None;
                };
                let [key, element] = is_same.operands_of(Operator::Same)?;
                (each.source.is_variable(visited)
                    && each.is_element(element)
                    && returns(then, Logical::False))
                .then_some(key)
            }
            _ => None,
        }
    }

    fn acyclic(&self) -> Option<Idiom<'s>> {
        let ([_, _, context @ ..], [refusal, Step::Each(each, body), end @ ..]) =
            (self.parameters, &self.outline.steps[..])
        else {
            return None;
        };

        let key = self.refused_key(refusal)?;
        let [Step::When(is_cyclic, then)] = &body[..] else {
            return None;
        };
        let [next_relation, next_visited, next_context @ ..] =
            self.recursion(negated(is_cyclic)?)?
        else {
            return None;
        };

        let is_given = |part: &Expr| {
            part == key || context.iter().any(|&parameter| part.is_variable(parameter))
        };
        let fits = returns(then, Logical::False)
            && returns(end, Logical::True)
            && each.is_element(next_relation)
            && self.is_visited_with(next_visited, |more| more == key)
            && next_context
                .iter()
                .zip(context)
                .all(|(argument, &parameter)| argument.is_variable(parameter))
            && self.gives_plain_truth()
            && self.outline.depends_only_on(each.source, &is_given);

        fits.then_some(Idiom::Acyclic {
            key: self.over_first(key)?,
            next: Over(self.parameters[0], each.source),
        })
    }
}
