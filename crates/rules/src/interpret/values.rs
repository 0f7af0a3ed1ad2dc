//! Evaluating a [`Value`].

use ifc_express_runtime::backend::rules::{bits, int, item, real, text};
use ifc_express_runtime::backend::{Cx, Invariants, Val};
use ifc_express_runtime::building::functions::FUNCTIONS;
use smallvec::SmallVec;

use super::program::{Loaded, Program};
use super::scope::Scope;

use crate::lower::plan::{Arithmetic, Expression, Link, Query, Search, Value};

/// The arguments of a call. Few calls have more than fit on the stack.
pub(super) type Few<T> = SmallVec<[T; 4]>;

pub(super) fn references(values: &[Val]) -> Few<&Val> {
    values.iter().collect()
}

/// A derived attribute, a bound or a constant.
#[inline]
pub(super) fn evaluate(
    program: &Program,
    cx: &Cx,
    routine: &Loaded<Expression<'static>>,
    this: &Val,
) -> Val {
    let _frame = match routine.origin.map(|origin| cx.enter(origin)) {
        Some(None) => return Val::Unset,
        frame => frame,
    };

    let scope = Scope::new(program, cx, &routine.targets, this);
    match routine.body.site {
        Some(site) => cx.remember(site, &[], &|| scope.value(&routine.body.value)),
        None => scope.value(&routine.body.value),
    }
}

impl Scope<'_, '_> {
    /// Gives `take` the value, which is not copied if a variable holds it.
    #[inline(always)]
    pub(super) fn with<T>(&self, value: &Value<'static>, take: impl FnOnce(&Val) -> T) -> T {
        let temporary;
        take(match *value {
            Value::This => self.this,
            Value::Local(local) => &self.locals[local],
            Value::Element(local) => self.binding_of(local).element,
            Value::Integer(integer) => {
                temporary = int(integer);
                &temporary
            }
            _ => {
                temporary = self.value(value);
                &temporary
            }
        })
    }

    #[inline(always)]
    pub(super) fn with_both<T>(
        &self,
        [left, right]: &[Value<'static>; 2],
        take: impl FnOnce(&Val, &Val) -> T,
    ) -> T {
        self.with(left, |left| self.with(right, |right| take(left, right)))
    }

    pub(super) fn values(&self, values: &[Value<'static>]) -> Few<Val> {
        values.iter().map(|value| self.value(value)).collect()
    }

    /// The commonest forms are apart from the rest, which need a far larger frame on the stack.
    pub(super) fn value(&self, value: &Value<'static>) -> Val {
        let cx = self.cx;
        if !cx.has_stack_left() {
            return Val::Unset;
        }

        match value {
            Value::Get(base, attribute) => self.with(base, |base| cx.get(base, attribute.0 as u16)),
            Value::Index(operands) => self.with_both(operands, |list, index| cx.index(list, index)),
            Value::Size(list) => self.with(list, |list| cx.size_of(list)),
            Value::HiIndex(list) => self.with(list, |list| cx.hi_index(list)),
            Value::Negated(_, operand) => self.with(operand, |operand| cx.neg(operand)),
            Value::Arithmetic(arithmetic, _, operands) => {
                self.with_both(operands, |left, right| match arithmetic {
                    Arithmetic::Add => cx.add(left, right),
                    Arithmetic::Subtract => cx.sub(left, right),
                    Arithmetic::Multiply => cx.mul(left, right),
                    Arithmetic::Divide => cx.div(left, right),
                })
            }
            Value::Unary(method, _, operand) => {
                self.with(operand, |operand| (method.run)(cx, operand))
            }
            Value::Binary(method, _, operands) => {
                self.with_both(operands, |left, right| (method.run)(cx, left, right))
            }
            Value::Unset => Val::Unset,
            Value::Integer(integer) => int(*integer),
            Value::Real(number) => real(*number),
            Value::Text(literal) => text(literal),
            Value::Item(position, None) => item(*position as u16),
            Value::Item(position, Some(enumeration)) => {
                Val::Item(*position as u16, enumeration.0 as u16)
            }
            Value::This => self.this.clone(),
            Value::Local(local) => self.locals[*local].clone(),
            Value::Element(local) => self.binding_of(*local).element.clone(),
            Value::Truth(truth) => self.truth(truth).into(),
            Value::Call(callee, arguments) => self.call(*callee, arguments),
            Value::Conform(operand, target) => self.with(operand, |operand| {
                cx.conform(operand, &self.targets[*target])
            }),
            Value::WithType(operand, ty) => self.value(operand).with_type(ty.0 as u16),
            Value::Population(entity) => Val::Population(entity.0 as u16),
            Value::Constant(id) => {
                evaluate(self.program, cx, self.program.constant(*id), &Val::Unset)
            }
            Value::Fail(reason) => cx.fail(reason),
            Value::Bits(digits) => bits(digits),
            Value::Shared(shared) => self.shared[shared.level].get(shared.slot),
            Value::Invariant(query, position, operand) => apart(|| {
                self.binding_of(*query)
                    .invariants
                    .get(cx, *position, &|| self.value(operand))
                    .clone()
            }),
            Value::Peek(base, attribute) => {
                apart(|| self.with(base, |base| cx.peek(base, attribute.0 as u16)))
            }
            Value::GetNamed(base, name) => {
                apart(|| self.with(base, |base| cx.get_named(base, name)))
            }
            Value::Group(base, entity) => {
                apart(|| self.with(base, |base| cx.group(base, entity.0 as u16)))
            }
            Value::Part(base, entity) => {
                apart(|| self.with(base, |base| cx.part(base, entity.0 as u16)))
            }
            Value::UsedIn(used, entity, attribute) => apart(|| {
                self.with(used, |used| {
                    cx.used_in(used, entity.0 as u16, attribute.0 as u16)
                })
            }),
            Value::Slice(operands) => apart(|| {
                let [text, first, last] = operands.each_ref().map(|operand| self.value(operand));
                cx.slice(&text, &first, &last)
            }),
            Value::Bounded(operands) => apart(|| {
                let [array, lower, upper] = operands.each_ref().map(|operand| self.value(operand));
                cx.bounded(&array, &lower, &upper)
            }),
            Value::OrElse(operands) => apart(|| {
                self.with(&operands[0], |value| {
                    value.or_else(&|| self.value(&operands[1]))
                })
            }),
            Value::List(elements) => apart(|| cx.list(&references(&self.values(elements)))),
            Value::Repeated(runs) => apart(|| {
                let runs: Vec<_> = runs
                    .iter()
                    .map(|[element, count]| (self.value(element), self.value(count)))
                    .collect();
                cx.repeated(
                    &runs
                        .iter()
                        .map(|(element, count)| (element, count))
                        .collect::<Vec<_>>(),
                )
            }),
            Value::Query(query) => self.over(query, |source, keep| cx.query(source, keep)),
            Value::Count(query) => self.over(query, |source, keep| cx.count(source, keep)),
            Value::CountTypes(subject, types) => apart(|| {
                let types: SmallVec<[_; 16]> = types.iter().map(|ty| ty.0 as u16).collect();
                self.with(subject, |subject| cx.count_types(subject, &types))
            }),
            Value::Construct(entity, arguments) => {
                apart(|| cx.construct(entity.0 as u16, &references(&self.values(arguments))))
            }
            Value::Provided(number, arguments) => {
                apart(|| FUNCTIONS[*number].call(cx, &references(&self.values(arguments))))
            }
            Value::Search(search) => self.search(search),
        }
    }

    /// Gives `run` the source and the condition of a query.
    #[inline(never)]
    pub(super) fn over<T>(
        &self,
        query: &Query<'static>,
        run: impl FnOnce(&Val, &dyn Fn(&Val, &Invariants) -> bool) -> T,
    ) -> T {
        let keep = |element: &Val, invariants: &Invariants| {
            self.with_element(query.element, element, invariants, |scope| {
                scope.holds(&query.condition)
            })
        };
        self.with(&query.source, |source| {
            if query.is_by_type {
                run(source, &self.cx.once_per_type(&keep))
            } else {
                run(source, &keep)
            }
        })
    }

    fn link(&self, link: &Link<'static>) -> impl Fn(&Val) -> Val {
        let invariants = Invariants::default();
        move |instance| {
            self.with_element(link.instance, instance, &invariants, |scope| {
                scope.value(&link.value)
            })
        }
    }

    #[inline(never)]
    fn search(&self, search: &Search<'static>) -> Val {
        let cx = self.cx;
        match search {
            Search::Reach {
                start,
                avoided,
                next,
            } => cx.reach(&self.value(start), &self.value(avoided), &self.link(next)),
            Search::Gather {
                site,
                start,
                own,
                next,
            } => cx.gather(*site, &self.value(start), &self.link(own), &self.link(next)),
            Search::Holders {
                members,
                inverse,
                population,
            } => cx.holders(
                &self.value(members),
                inverse.0 as u16,
                &self.value(population),
            ),
            Search::IsAcyclic {
                site,
                context,
                start,
                avoided,
                key,
                next,
            } => cx.is_acyclic(
                *site,
                &references(&self.values(context)),
                &self.value(start),
                &self.value(avoided),
                &self.link(key),
                &self.link(next),
            ),
        }
    }
}

/// Runs `work` in a frame of its own.
#[inline(never)]
pub(super) fn apart<T>(work: impl FnOnce() -> T) -> T {
    work()
}
