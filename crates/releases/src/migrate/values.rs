//! Making a value fit a type of the target.

use std::rc::Rc;

use foldhash::HashSet;
use ifc_express_runtime::backend::check_value;
use ifc_express_runtime::{Instance, Value};

use super::pairing::has_item;
use super::plans::Fate;
use super::run::Run;
use ifc_express_schema::resolved::{Aggregate, Bound, Type, TypeId, Width};

/// Conversions and copies inside one another. Only a circle in the data or the mapping gets this deep.
const DEEPEST_CONVERSION: usize = 16;

impl<'a> Run<'a> {
    /// `value`, which `owner` holds and the source declares as `from`, as a value of `to`. None if no part of it fits.
    pub fn fit(
        &mut self,
        owner: Instance<'a>,
        value: &Value,
        from: &Type,
        to: &Type,
    ) -> Option<Value> {
        let mark = self.output.mark();
        let fitted = self.fit_whole(owner, value, from, to).or_else(|| {
            self.output.rewind(mark);
            self.fit_part(owner, value, from, to)
        });
        if fitted.is_none() {
            self.output.rewind(mark);
        }
        fitted
    }

    fn fit_whole(
        &mut self,
        owner: Instance<'a>,
        value: &Value,
        from: &Type,
        to: &Type,
    ) -> Option<Value> {
        match value {
            Value::Unset | Value::Derived => Some(Value::Unset),
            Value::Faulty(_) => Some(value.clone()),
            Value::Typed(name, inner) => match self.step.pairing.by_name.get(name) {
                Some(&id) if self.step.old().entity(id).is_some() => {
                    self.construct(owner, id, inner.as_list()?, to)
                }
                Some(&id) => self.fit(owner, inner, &Type::Named(id), to),
                None => Some(value.clone()),
            },
            _ => {
                let mark = self.output.mark();
                self.fit_directly(owner, value, from, to).or_else(|| {
                    self.output.rewind(mark);
                    self.fit_converted(owner, value, from, to)
                })
            }
        }
    }

    /// The last resorts: the start of a long text, the first of a list, and a value that was a fault in the source too.
    fn fit_part(
        &mut self,
        owner: Instance<'a>,
        value: &Value,
        from: &Type,
        to: &Type,
    ) -> Option<Value> {
        let old = self.step.old();
        let new = self.step.now();
        match (value, new.base(to)) {
            (Value::Typed(..), _) => None,
            _ if self.is_faulty(value, from) => Some(value.clone()),
            (
                Value::String(text),
                Type::String(Some(Width {
                    length: Bound::At(length),
                    is_fixed: false,
                })),
            ) => {
                let (end, _) = text.char_indices().nth(usize::try_from(*length).ok()?)?;
                self.output.left_out.push(text[end..].into());
                Some(text[..end].into())
            }
            (Value::List(elements), base) if !matches!(base, Type::Aggregate(_)) => {
                let element = old
                    .aggregate(from)
                    .map_or(&Type::Generic, |aggregate| &aggregate.element);
                let mut candidates = elements.iter().enumerate();
                let (taken, fitted) = candidates
                    .find_map(|(at, value)| Some((at, self.fit(owner, value, element, to)?)))?;
                self.output
                    .left_out
                    .extend([&elements[..taken], &elements[taken + 1..]].concat());
                Some(fitted)
            }
            _ => None,
        }
    }

    /// Whether the source itself does not allow the value. It is then left for validation to report, as it was before.
    fn is_faulty(&self, value: &Value, from: &Type) -> bool {
        let old = self.step.old();
        match (value, old.base(from)) {
            (_, Type::Generic) => false,
            (&Value::Reference(id), base) => self.model.instance(id).is_some_and(|target| {
                matches!(self.fate(target), Fate::Becomes(_))
                    && !matches!(base, Type::Named(id) if target.is(id.0 as u16))
            }),
            (
                Value::String(text),
                Type::String(Some(Width {
                    length: Bound::At(length),
                    is_fixed,
                })),
            ) => {
                let count = text.chars().count() as i64;
                count > *length || *is_fixed && count < *length
            }
            (Value::Enumeration(item), Type::Named(_)) => !has_item(old, from, item),
            (Value::Enumeration(_), Type::Boolean) => value.as_bool().is_none(),
            (Value::Enumeration(_), Type::Logical) => value.as_logical().is_none(),
            (Value::Real(real), Type::Integer) => real.fract() != 0.0,
            (Value::String(_), Type::String(_))
            | (Value::Binary(_), Type::Binary(_))
            | (Value::List(_), Type::Aggregate(_))
            | (Value::Integer(_) | Value::Real(_), Type::Integer | Type::Real | Type::Number) => {
                false
            }
            _ => true,
        }
    }

    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth >= DEEPEST_CONVERSION {
            return None;
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    /// What the mapping's `CONVERT`s make of a value, in their order.
    fn conversions_of(
        &self,
        value: &Value,
        from: &Type,
    ) -> (Value, Vec<&'a super::mapping::Formula>) {
        let step = self.step;
        match (value, from) {
            (&Value::Reference(id), _) => {
                let instance = self
                    .model
                    .instance(id)
                    .filter(|&instance| !matches!(self.fate(instance), Fate::Dropped(_)));
                let entity = instance.and_then(|instance| {
                    step.pairing
                        .by_name
                        .get(&instance.entity_name().to_ascii_uppercase())
                });
                (
                    value.clone(),
                    entity
                        .map(|&entity| step.conversions_for(entity))
                        .unwrap_or_default(),
                )
            }
            (_, &Type::Named(id)) => (
                Value::typed(step.old().name_of(id), value.clone()),
                step.conversions_for(id),
            ),
            _ => (Value::Unset, Vec::new()),
        }
    }

    fn fit_converted(
        &mut self,
        owner: Instance<'a>,
        value: &Value,
        from: &Type,
        to: &Type,
    ) -> Option<Value> {
        let (argument, conversions) = self.conversions_of(value, from);
        for conversion in conversions {
            let result = self.evaluate(conversion, &argument, owner);
            if result.is_unset() || result == argument {
                continue;
            }
            if let Some(fitted) = self.nested(|run| run.fit(owner, &result, &Type::Generic, to)) {
                self.output.absorbed.extend(value.as_reference());
                return Some(fitted);
            }
        }
        None
    }

    fn fit_directly(
        &mut self,
        owner: Instance<'a>,
        value: &Value,
        from: &Type,
        to: &Type,
    ) -> Option<Value> {
        let new = self.step.now();
        match (value, new.base(to)) {
            (_, Type::Aggregate(aggregate)) => self.fit_aggregate(owner, value, from, aggregate),
            (Value::List(elements), Type::Generic) => {
                let anything = Type::aggregate(
                    ifc_express_schema::resolved::AggregateKind::List,
                    Type::Generic,
                );
                if elements.is_empty() {
                    Some(value.clone())
                } else {
                    self.fit_directly(owner, value, from, &anything)
                }
            }
            (&Value::Reference(id), base) => self.can_refer_to(id, base).then(|| value.clone()),
            (_, Type::Generic) => Some(value.clone()),
            (_, &Type::Named(id)) if new.is_select(id) => self.fit_select(owner, value, from, id),
            (Value::Enumeration(item), Type::Named(_)) => self.fit_item(item, from, to),
            (Value::String(text), Type::Named(_)) => {
                has_item(new, to, text).then(|| Value::Enumeration(text.to_ascii_uppercase()))
            }
            (Value::Enumeration(item), Type::String(_)) if value.as_logical().is_none() => {
                Some(item.as_str().into())
            }
            (Value::Enumeration(_), Type::Boolean) => value.as_bool().map(Value::from),
            (Value::Enumeration(_), Type::Logical) => value.as_logical().map(Value::from),
            (&Value::Integer(integer), Type::Real) => Some(Value::Real(integer as f64)),
            (&Value::Real(real), Type::Integer) => {
                (real as i64 as f64 == real).then_some(Value::Integer(real as i64))
            }
            (
                Value::String(text),
                Type::String(Some(Width {
                    length: Bound::At(length),
                    ..
                })),
            ) => (text.len() as i64 <= *length || text.chars().count() as i64 <= *length)
                .then(|| value.clone()),
            (Value::Integer(_), Type::Integer | Type::Number)
            | (Value::Real(_), Type::Real | Type::Number)
            | (Value::String(_), Type::String(_))
            | (Value::Binary(_), Type::Binary(_)) => Some(value.clone()),
            _ => None,
        }
    }

    /// A reference that led nowhere, or to what the schema does not describe, stays as it is.
    pub fn can_refer_to(&self, id: u64, to: &Type) -> bool {
        match (self.model.instance(id).map(|target| self.fate(target)), to) {
            (Some(Fate::Becomes(plan)), Type::Named(wanted)) => plan.form.is(wanted.0 as u16),
            (Some(Fate::Becomes(_)), other) => *other == Type::Generic,
            (Some(Fate::Absorbed { .. } | Fate::Dropped(_)), _) => false,
            (Some(Fate::Unconverted) | None, _) => true,
        }
    }

    fn fit_item(&self, item: &str, from: &Type, to: &Type) -> Option<Value> {
        let step = self.step;
        let fits = |name: &&str| has_item(step.now(), to, name);
        let key = from
            .named()
            .and_then(|id| step.old().definition_chain(id).last())
            .map(|id| (id, item.to_owned()));
        let [mapped, inferred] = [&step.mapping.items, &step.pairing.item_names]
            .map(|names| names.get(key.as_ref()?).map(String::as_str));

        [mapped, Some(item), inferred]
            .into_iter()
            .flatten()
            .find(fits)
            .map(|name| Value::Enumeration(name.to_owned()))
    }

    /// Whether the value owes its new item, or the new name of its type, to an inferred rename.
    pub fn has_inferred_name(&self, old: &Value, from: &Type, new: &Value) -> bool {
        let step = self.step;
        let own_type = old
            .type_name()
            .and_then(|name| step.pairing.by_name.get(name).copied());
        let renamed_type = own_type
            .and_then(|id| step.pairing.counterpart(id))
            .map(|id| step.now().name_of(id));
        let has_new_type = renamed_type
            .zip(new.type_name())
            .is_some_and(|(renamed, name)| renamed.eq_ignore_ascii_case(name));
        let key = own_type
            .or(from.named())
            .zip(old.as_item().map(str::to_owned));
        let has_new_item = key.is_some_and(|key| {
            !step.mapping.items.contains_key(&key) && step.pairing.item_names.contains_key(&key)
        });

        let mut elements = old
            .as_list()
            .unwrap_or_default()
            .iter()
            .zip(new.as_list().unwrap_or_default());
        has_new_type && old.type_name() != new.type_name()
            || has_new_item
            || elements.any(|(old, new)| self.has_inferred_name(old, from, new))
    }

    pub fn value_members(&mut self, select: TypeId) -> Rc<[TypeId]> {
        let new = self.step.now();
        let members = || {
            new.alternatives(select)
                .into_iter()
                .filter(|&id| new.entity(id).is_none())
                .collect()
        };
        self.value_members
            .entry(select)
            .or_insert_with(members)
            .clone()
    }

    pub fn wrapped(
        &mut self,
        owner: Instance<'a>,
        value: &Value,
        from: &Type,
        member: TypeId,
    ) -> Option<Value> {
        let inner =
            self.nested(|run| run.fit_directly(owner, value, from, &Type::Named(member)))?;
        Some(Value::typed(self.step.now().name_of(member), inner))
    }

    /// Under the name of its own type or one that this is defined on, or else of the only member that can hold it.
    fn fit_select(
        &mut self,
        owner: Instance<'a>,
        value: &Value,
        from: &Type,
        select: TypeId,
    ) -> Option<Value> {
        let members = self.value_members(select);
        let wrappers = self.step.wrappers(from, &members);
        if !wrappers.is_empty() {
            return wrappers
                .into_iter()
                .find_map(|member| self.wrapped(owner, value, from, member));
        }

        let new = self.step.now();
        let mark = self.output.mark();
        let is_of_its_kind = |&member: &TypeId| match (value, new.base(&Type::Named(member))) {
            (Value::List(_), base) => matches!(base, Type::Aggregate(_)),
            (Value::Enumeration(_), base) => {
                matches!(base, Type::Named(_) | Type::Boolean | Type::Logical)
            }
            (_, base) => !matches!(base, Type::Aggregate(_) | Type::Named(_)),
        };

        let mut holders: Vec<_> = members.iter().copied().filter(is_of_its_kind).collect();
        holders.retain(|&member| self.wrapped(owner, value, from, member).is_some());
        self.output.rewind(mark);

        if holders.len() > 1 {
            let kind = std::mem::discriminant(self.step.old().base(from));
            holders
                .retain(|&member| std::mem::discriminant(new.base(&Type::Named(member))) == kind);
        }

        let [only] = holders[..] else { return None };
        self.wrapped(owner, value, from, only)
    }

    /// Whether the value breaks a rule of a type that it did not have before.
    pub fn breaks_new_type(&self, value: &Value, from: &Type, to: &Type) -> bool {
        let (step, &Type::Named(id)) = (self.step, to) else {
            return false;
        };
        let has_rules = step.now().entity(id).is_none()
            && step
                .now()
                .definition_chain(id)
                .any(|id| !step.now()[id].rules.is_empty());
        has_rules
            && !step.now().is_select(id)
            && from.named().and_then(|from| step.pairing.counterpart(from)) != Some(id)
            && check_value(step.target, id.0 as u16, value.clone()).is_err()
    }

    /// Where a subtype narrows a select to one of its members, a file still names that member.
    pub fn as_declared_first(&self, value: Value, narrowed: &Type, first: &Type) -> Value {
        let new = self.step.now();
        match (
            value,
            narrowed,
            new.aggregate(narrowed).zip(new.aggregate(first)),
        ) {
            (value, ..) if narrowed == first => value,
            (Value::List(elements), _, Some((narrowed, first))) => elements
                .into_iter()
                .map(|element| self.as_declared_first(element, &narrowed.element, &first.element))
                .collect(),
            (value @ (Value::Unset | Value::Reference(_) | Value::Typed(..)), ..) => value,
            (value, &Type::Named(id), _)
                if first.named().is_some_and(|first| new.is_select(first)) =>
            {
                Value::typed(new.name_of(id), value)
            }
            (value, ..) => value,
        }
    }

    fn fit_aggregate(
        &mut self,
        owner: Instance<'a>,
        value: &Value,
        from: &Type,
        to: &Aggregate,
    ) -> Option<Value> {
        let source = self.step.old().aggregate(from);
        let (given, element_type) = match value {
            Value::List(elements) => (
                &elements[..],
                source.map_or(&Type::Generic, |source| &source.element),
            ),
            _ if source.is_some() => return None,
            single => (std::slice::from_ref(single), from),
        };

        let mut elements = Vec::with_capacity(given.len());
        for element in given {
            if element.is_unset() && source.is_some_and(|source| !source.has_optional_elements) {
                elements.push(Value::Unset);
            } else {
                self.add_element(owner, element, element_type, to, &mut elements);
            }
        }

        // What breaks the bounds of the source, or repeats against them, stays a fault of the input.
        let (fewest, most) = to.size_range();
        let was_too_long = source.is_some_and(|source| given.len() > source.size_range().1);
        let was_too_short = source.is_some_and(|source| given.len() < source.size_range().0);

        if to.forbids_repeats()
            && elements.len() > 1
            && !(source.is_some_and(Aggregate::forbids_repeats) && elements == given)
        {
            let mut seen = HashSet::default();
            let (first, repeats) = elements
                .into_iter()
                .partition(|element: &Value| seen.insert(element.to_string()));
            elements = first;
            if source.is_some_and(|source| !source.forbids_repeats()) {
                self.output.left_out.extend::<Vec<_>>(repeats);
            }
        }

        if elements.len() > most && !was_too_long {
            self.output.left_out.extend(elements.drain(most..));
        }

        if to.has_optional_elements && elements.len() < fewest && fewest <= 1 << 16 {
            elements.resize(fewest, Value::Unset);
        }

        let is_enough = elements.len() >= fewest || was_too_short && elements.len() == given.len();
        (is_enough && (!elements.is_empty() || value.as_list().is_some()))
            .then_some(Value::List(elements))
    }

    /// An element that converts to several gives them all.
    fn add_element(
        &mut self,
        owner: Instance<'a>,
        element: &Value,
        from: &Type,
        to: &Aggregate,
        all: &mut Vec<Value>,
    ) {
        let is_flat = self.step.now().aggregate(&to.element).is_none();
        if let (Value::List(inner), true) = (element, is_flat && *from == Type::Generic) {
            for element in inner.iter() {
                self.add_element(owner, element, from, to, all);
            }
            return;
        }
        if element.is_unset() && !to.has_optional_elements {
            return;
        }

        let is_absorbed = |id| {
            self.model
                .instance(id)
                .is_some_and(|target| matches!(self.fate(target), Fate::Absorbed { .. }))
        };

        if is_flat && element.as_reference().is_some_and(is_absorbed) {
            let several = Type::aggregate(
                ifc_express_schema::resolved::AggregateKind::List,
                to.element.clone(),
            );
            match self.fit_converted(owner, element, from, &several) {
                Some(Value::List(elements)) => all.extend(elements),
                _ => self.output.left_out.push(element.clone()),
            }
            return;
        }

        match self.fit(owner, element, from, &to.element) {
            Some(fitted) => all.push(fitted),
            None => self.output.left_out.push(element.clone()),
        }
    }
}
