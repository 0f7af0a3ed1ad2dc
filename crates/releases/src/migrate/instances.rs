//! Converting one instance, and accounting for each of its values.

use ifc_express_runtime::{AttributeKind, Instance, Value};

use super::mapping::{Clause, Formula};
use super::pairing::{has_item, is_neutral, neutral_value};
use super::plans::Plan;
use super::report::{Action, Case};
use super::run::{Run, is_alike};
use super::step::Column;
use ifc_express_schema::resolved::{Role, Type};

/// What has become of one value of the source.
#[derive(Clone, Copy, PartialEq)]
enum State<'a> {
    Waiting,
    /// It is in the result, and any change to it is reported.
    Carried,
    /// The mapping says that it is taken care of.
    Used,
    /// An expression of the mapping has read it. Whether it arrived is checked at the end.
    Read,
    Lost(&'a str),
}

/// One instance on its way.
struct Work<'a> {
    instance: Instance<'a>,
    old: Vec<Value>,
    states: Vec<State<'a>>,
    new: Vec<Value>,
    /// For each new value, whether the mapping has set it, and whether it is unset for a reference that was lost.
    is_assigned: Vec<bool>,
    has_lost_reference: Vec<bool>,
}

impl<'a> Run<'a> {
    /// The error is a required attribute that has lost what it refers to.
    pub fn convert(
        &mut self,
        instance: Instance<'a>,
        plan: &Plan<'a>,
    ) -> Result<Vec<Value>, &'a str> {
        let mut work = self.start(instance, plan);
        let mut clauses = Vec::new();
        for map in &plan.maps {
            // The condition of a map with an outcome has held already.
            if map.outcome.is_some()
                || map
                    .condition
                    .as_ref()
                    .is_none_or(|condition| self.holds(condition, instance))
            {
                clauses.extend(&map.clauses);
            }
        }

        for clause in clauses.iter() {
            self.apply(&mut work, plan, clause);
        }
        for position in 0..plan.columns.len() {
            self.carry(&mut work, plan, position);
        }
        self.keep_items(&mut work, plan);
        self.report_entity(&mut work, plan);

        for clause in clauses {
            if let Clause::Assign {
                attribute,
                is_fill: true,
                value,
            } = clause
            {
                self.fill(&mut work, plan, attribute, value);
            }
        }

        for (position, column) in plan.columns.iter().enumerate() {
            let declared = &self.step.now()[column.attribute];
            if work.new[position].is_unset() && declared.is_explicit() && !declared.is_optional() {
                self.fill_required(&mut work, plan, position);
                if work.new[position].is_unset() && work.has_lost_reference[position] {
                    return Err(&declared.name);
                }
            }
        }

        self.report_sources(&mut work, plan);
        Ok(work.new)
    }

    fn start(&mut self, instance: Instance<'a>, plan: &Plan) -> Work<'a> {
        let mut values = instance.values();
        if values.len() != plan.value_count {
            let detail = format!(
                "it has {} values, where its entity has {}",
                values.len(),
                plan.value_count
            );
            self.output
                .cases
                .push(Case::of_instance(Action::Faulty, instance, detail));
            let surplus = values
                .iter()
                .skip(plan.value_count)
                .filter(|value| !value.is_unset());
            let case = |value: &Value| Case {
                old: value.clone(),
                ..Case::of_instance(Action::Dropped, instance, "it has a value too many")
            };
            self.output.cases.extend(surplus.map(case));
        }

        let mut take = |slot: usize| {
            values
                .get_mut(slot)
                .map_or(Value::Unset, |value| std::mem::replace(value, Value::Unset))
        };
        let blank = |column: &Column| {
            if self.step.now()[column.attribute].is_explicit() {
                Value::Unset
            } else {
                Value::Derived
            }
        };

        Work {
            instance,
            old: plan
                .sources
                .iter()
                .map(|source| take(source.slot))
                .collect(),
            states: vec![State::Waiting; plan.sources.len()],
            new: plan.columns.iter().map(blank).collect(),
            is_assigned: vec![false; plan.columns.len()],
            has_lost_reference: vec![false; plan.columns.len()],
        }
    }

    fn report(
        &mut self,
        work: &Work,
        action: Action,
        attribute: &str,
        old: Value,
        detail: impl Into<String>,
    ) -> &mut Case {
        self.output.cases.push(Case::of_attribute(
            action,
            work.instance,
            attribute,
            old,
            detail,
        ));
        let last = self.output.cases.len() - 1;
        &mut self.output.cases[last]
    }

    fn mark(work: &mut Work<'a>, plan: &Plan, names: &[String], state: State<'a>) {
        for (source, own) in plan.sources.iter().zip(&mut work.states) {
            if *own == State::Waiting && names.contains(&source.name) {
                *own = state;
            }
        }
    }

    /// The value of a formula as a column can hold it. What had to be left out is reported.
    fn compute(
        &mut self,
        work: &mut Work<'a>,
        plan: &Plan,
        position: usize,
        formula: &Formula,
    ) -> Value {
        let declared = &self.step.now()[plan.columns[position].attribute];
        let result = self.evaluate(
            formula,
            &Value::Reference(work.instance.id()),
            work.instance,
        );
        let fitted =
            self.fit_and_report(work, &declared.name, &result, &Type::Generic, &declared.ty);
        let held_references =
            plan.origins[position].is_some_and(|origin| !work.old[origin].references().is_empty());
        work.has_lost_reference[position] |=
            held_references || matches!(result.untyped(), Value::List(_) | Value::Reference(_));

        if fitted.is_none() && result.as_list() != Some(&[]) {
            let result = self.without_carriers(&result);
            self.report(
                work,
                Action::Dropped,
                &declared.name,
                result,
                format!("what {} gives does not fit", formula.place),
            );
        }
        fitted.unwrap_or(Value::Unset)
    }

    fn fit_and_report(
        &mut self,
        work: &Work<'a>,
        attribute: &str,
        value: &Value,
        from: &Type,
        to: &Type,
    ) -> Option<Value> {
        let before = self.output.left_out.len();
        let fitted = self.fit(work.instance, value, from, to);
        for part in self.output.left_out.split_off(before) {
            self.report(
                work,
                Action::Dropped,
                attribute,
                self.without_carriers(&part),
                "a part of it has no place in the target",
            );
        }
        fitted
    }

    fn apply(&mut self, work: &mut Work<'a>, plan: &Plan, clause: &'a Clause) {
        match clause {
            Clause::Uses(names) => Self::mark(work, plan, names, State::Used),
            Clause::Lose(names, reason) if names.is_empty() => {
                self.output
                    .cases
                    .push(Case::of_instance(Action::Dropped, work.instance, reason));
            }
            Clause::Lose(names, reason) => Self::mark(work, plan, names, State::Lost(reason)),
            Clause::Assign { is_fill: true, .. } => {}
            Clause::Assign {
                attribute, value, ..
            } => {
                let position = plan
                    .columns
                    .iter()
                    .position(|column| column.name == *attribute);
                let Some(position) =
                    position.filter(|&at| work.new[at].is_unset() && !work.is_assigned[at])
                else {
                    return;
                };
                work.is_assigned[position] = true;
                work.new[position] = self.compute(work, plan, position, value);
                self.report_assignment(work, plan, position, value);
            }
            Clause::Add(formula) => {
                let result = self.evaluate(
                    formula,
                    &Value::Reference(work.instance.id()),
                    work.instance,
                );
                let before = self.output.created.len();
                self.fit_and_report(work, "(added)", &result, &Type::Generic, &Type::Generic);
                if self.output.created.len() > before {
                    Self::mark(work, plan, &formula.reads, State::Read);
                    self.output.cases.push(Case::of_instance(
                        Action::Converted,
                        work.instance,
                        "a part of it is now in other instances",
                    ));
                }
            }
        }
    }

    fn report_assignment(
        &mut self,
        work: &mut Work<'a>,
        plan: &Plan,
        position: usize,
        formula: &Formula,
    ) {
        if work.new[position].is_unset() {
            return;
        }

        let origin = plan.origins[position].filter(|_| !plan.columns[position].is_inferred);
        if let Some(origin) = origin.filter(|&origin| work.new[position] == work.old[origin]) {
            work.states[origin] = State::Carried;
            return;
        }

        Self::mark(work, plan, &formula.reads, State::Read);
        let has_content = |(source, old): (&super::plans::SourceColumn, &Value)| {
            formula.reads.contains(&source.name) && !old.is_unset()
        };
        let is_lost = origin.is_some_and(|origin| matches!(work.states[origin], State::Lost(_)));

        if !is_lost && !plan.sources.iter().zip(&work.old).any(has_content) {
            let name = &self.step.now()[plan.columns[position].attribute].name;
            let old = origin.map_or(Value::Unset, |origin| work.old[origin].clone());
            self.report(work, Action::Converted, name, old, "the mapping sets it");
            if let Some(origin) = origin.filter(|&origin| work.states[origin] == State::Waiting) {
                work.states[origin] = State::Carried;
            }
        }
    }

    fn carry(&mut self, work: &mut Work<'a>, plan: &Plan, position: usize) {
        let old = self.step.old();
        let new = self.step.now();
        let column = &plan.columns[position];
        let declared = &new[column.attribute];
        let Some(origin) = column
            .origin
            .filter(|_| declared.is_explicit() && !work.is_assigned[position])
        else {
            return;
        };

        let Some(source) = plan.origins[position] else {
            // The source derives what the target lists.
            if let (Role::Derived(_), Ok(value)) = (
                &old[origin].role,
                work.instance.attribute(&old[origin].name),
            ) {
                work.new[position] = self
                    .fit(work.instance, &value, &old[origin].ty, &declared.ty)
                    .unwrap_or(Value::Unset);
                self.report(
                    work,
                    Action::Converted,
                    &declared.name,
                    value,
                    "it was derived, and is now written",
                );
            }
            return;
        };

        let is_spoken_for = matches!(work.states[source], State::Lost(_))
            || column.is_inferred && matches!(work.states[source], State::Used | State::Read);
        if work.old[source].is_unset() || is_spoken_for {
            return;
        }

        let was = &old[plan.sources[source].attribute];
        let before = self.output.cases.len();
        let value = std::mem::replace(&mut work.old[source], Value::Unset);

        // A redeclaration does not change how a value is written, but it does change what fits.
        let written_as = &new[declared.original].ty;
        let fitted = self.fit_and_report(work, &was.name, &value, &was.ty, &declared.ty);
        let fitted = fitted.filter(|fitted| {
            !declared.is_optional() || !self.breaks_new_type(fitted, &was.ty, &declared.ty)
        });

        match fitted.map(|fitted| self.as_declared_first(fitted, &declared.ty, written_as)) {
            Some(fitted) => {
                if column.is_inferred {
                    self.report(
                        work,
                        Action::Converted,
                        &was.name,
                        value.clone(),
                        format!("it is now {}", declared.name),
                    )
                    .is_inferred = true;
                } else if self.output.cases.len() == before && !is_same(&fitted, &value) {
                    let is_inferred = self.has_inferred_name(&value, &was.ty, &fitted);
                    let detail = format!(
                        "it is now written as {}",
                        ifc_express_schema::resolved::Printer::new(new).ty(&declared.ty)
                    );
                    self.report(work, Action::Converted, &was.name, value.clone(), detail)
                        .is_inferred = is_inferred;
                }
                work.new[position] = fitted;
                work.states[source] = State::Carried;
            }
            None => work.has_lost_reference[position] = !value.references().is_empty(),
        }
        work.old[source] = value;
    }

    fn free_holder(&self, work: &Work, plan: &Plan, holders: &[String]) -> Option<usize> {
        let position = |holder: &String| {
            plan.columns
                .iter()
                .position(|column| column.name == *holder)
        };
        holders
            .iter()
            .filter_map(position)
            .find(|&position| work.new[position].is_unset())
    }

    /// An item for which the target has no place becomes text, if the mapping names an attribute for that.
    fn keep_items(&mut self, work: &mut Work<'a>, plan: &Plan) {
        let step = self.step;
        for kept in &step.mapping.kept_items {
            let Some(source) = plan
                .sources
                .iter()
                .position(|source| source.name == kept.attribute)
            else {
                continue;
            };

            let is_waiting =
                work.states[source] == State::Waiting && !is_neutral(&work.old[source]);
            let Some(item) = work.old[source]
                .as_item()
                .filter(|_| is_waiting)
                .map(str::to_owned)
            else {
                continue;
            };

            let holder = self
                .free_holder(work, plan, &kept.holders)
                .filter(|_| item != kept.marker);
            if let Some(holder) = holder {
                let entity = if plan.is_stand_in {
                    format!("{}.", work.instance.entity_name())
                } else {
                    String::new()
                };
                work.new[holder] = Value::String(entity + &item);
            }

            if holder.is_some() || item == kept.marker {
                work.states[source] = State::Used;
            }
            let takes_marker = |column: &Column| {
                column.name == kept.attribute
                    && has_item(step.now(), &step.now()[column.attribute].ty, &kept.marker)
            };

            if let Some(position) = plan
                .columns
                .iter()
                .position(takes_marker)
                .filter(|&at| holder.is_some() && work.new[at].is_unset())
            {
                work.new[position] = Value::Enumeration(kept.marker.clone());
            }
        }
    }

    fn report_entity(&mut self, work: &mut Work<'a>, plan: &Plan) {
        if !plan.is_renamed {
            return;
        }

        let name = work.instance.entity_name();
        let mut detail = format!("it is now {}", plan.form.name());
        if plan.is_stand_in
            && !work
                .new
                .iter()
                .any(|value| value.as_str().is_some_and(|text| text.starts_with(&*name)))
        {
            let holders = &self.step.mapping.name_holders;
            match self.free_holder(work, plan, holders) {
                Some(holder) => work.new[holder] = Value::String(name.into_owned()),
                None if plan
                    .columns
                    .iter()
                    .any(|column| holders.contains(&column.name)) =>
                {
                    detail += ", which has no attribute free for its name"
                }
                None => {}
            }
        }

        self.output.cases.push(Case {
            is_inferred: plan.is_inferred,
            ..Case::of_instance(Action::Converted, work.instance, detail)
        });
    }

    fn fill(&mut self, work: &mut Work<'a>, plan: &Plan, attribute: &str, formula: &Formula) {
        let position = plan
            .columns
            .iter()
            .position(|column| column.name == attribute);
        let Some(position) = position.filter(|&position| work.new[position].is_unset()) else {
            return;
        };
        work.new[position] = self.compute(work, plan, position, formula);
        self.report_filled(work, plan, position);
    }

    fn fill_required(&mut self, work: &mut Work<'a>, plan: &Plan, position: usize) {
        // A value that the input lacks against its own schema stays a fault of the input.
        let source = plan.origins[position].filter(|&source| work.old[source].is_unset());
        if source
            .is_some_and(|source| !self.step.old()[plan.sources[source].attribute].is_optional())
            && !work.is_assigned[position]
        {
            return;
        }
        work.new[position] = self.neutral(plan.columns[position].attribute, work.instance);
        self.report_filled(work, plan, position);
    }

    pub fn neutral(
        &mut self,
        attribute: ifc_express_schema::resolved::AttributeId,
        instance: Instance,
    ) -> Value {
        if self.step.pairing.is_guid(&self.step.now()[attribute].ty) {
            return self.new_guid(instance);
        }
        neutral_value(self.step.now(), attribute).unwrap_or(Value::Unset)
    }

    fn report_filled(&mut self, work: &Work, plan: &Plan, position: usize) {
        let declared = &self.step.now()[plan.columns[position].attribute];
        let detail = match &work.new[position] {
            Value::Unset => return,
            _ if self.step.pairing.is_guid(&declared.ty) => "with a new identifier".to_owned(),
            value if value.references().is_empty() => format!("with {value}"),
            _ => "with a reference that the mapping gives".to_owned(),
        };
        self.report(work, Action::Filled, &declared.name, Value::Unset, detail);
    }

    fn report_sources(&mut self, work: &mut Work<'a>, plan: &Plan) {
        for (position, source) in plan.sources.iter().enumerate() {
            let state = work.states[position];
            if state == State::Carried
                || matches!(work.old[position], Value::Unset | Value::Derived)
            {
                continue;
            }

            let name = &self.step.old()[source.attribute].name;
            let old = std::mem::replace(&mut work.old[position], Value::Unset);
            let target = self.step.target.entity(plan.form.name());
            let heir = target.and_then(|entity| {
                entity
                    .attributes()
                    .find(|heir| heir.name().eq_ignore_ascii_case(name))
            });
            let (action, detail) = match (state, heir.map(|heir| heir.kind())) {
                (State::Used | State::Read, _) => {
                    // A value that the mapping replaces in its own attribute is not meant to live on.
                    if state == State::Read
                        && heir.is_none()
                        && !self
                            .step
                            .is_converted(&self.step.old()[source.attribute].ty)
                    {
                        self.output.claimed.push(self.output.cases.len());
                    }
                    self.output.absorbed.extend(old.references());
                    (Action::Converted, "the mapping converts it")
                }
                _ if is_neutral(&old) => (Action::Converted, "it said nothing, and is left out"),
                (State::Lost(reason), _) => (Action::Dropped, reason),
                (_, Some(AttributeKind::Explicit)) if old.references().is_empty() => {
                    (Action::Dropped, "the target does not allow this value")
                }
                (_, Some(AttributeKind::Explicit)) => (
                    Action::Dropped,
                    "what it refers to is dropped, or not allowed here",
                ),
                (_, Some(_)) => {
                    self.output.derived.push(self.output.cases.len());
                    (Action::Dropped, "it is now derived, with another value")
                }
                (_, None) => (Action::Dropped, "the target has no such attribute"),
            };
            self.report(work, action, name, old, detail);
        }
    }
}

/// As [`is_alike`], with the same names of types.
fn is_same(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::List(ones), Value::List(others)) => {
            ones.len() == others.len()
                && ones
                    .iter()
                    .zip(others)
                    .all(|(one, other)| is_same(one, other))
        }
        _ => one == other || one.type_name() == other.type_name() && is_alike(one, other),
    }
}
