//! The checks of one instance: its entity, its attributes, its inverses and its WHERE rules.

use foldhash::HashMap;

use crate::eval::{Cx, Exhaustion, Val};
use crate::schema::tables::{Aggregate, AttributeId, Bound, Role, Rule, Type, TypeId};
use crate::schema::{Field, Shape, TypeFacts};
use crate::store::{BROKEN, Cell, Name, Record, Tag};
use crate::{Finding, FindingKind, limits};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    All,
    /// No rules.
    Structure,
    /// A value in no model, whose references cannot be followed and which nothing refers to.
    Detached,
}

/// A rule that runs out of steps gets a quarter as many on the next instance, down to this, so
/// that one endless rule does not cost the whole limit on each of a million instances.
const FEWEST_STEPS: i64 = 20_000;

pub(super) struct Checker<'m> {
    pub cx: Cx<'m>,
    pub type_facts: &'static [TypeFacts],
    pub scope: Scope,
    pub findings: Vec<Finding>,
    pub unchecked: usize,
    pub integers_for_reals: usize,
    pub first_integer_for_real: Option<Finding>,
    /// The instance under check, the segment of its values, and the place within it.
    pub this: Val,
    pub segment: u16,
    pub attribute: Option<AttributeId>,
    pub indexes: Vec<usize>,
    reduced_steps: HashMap<*const Rule, i64>,
}

impl<'m> Checker<'m> {
    pub fn new(cx: Cx<'m>, scope: Scope) -> Self {
        Self {
            type_facts: &cx.schema.index().types,
            cx,
            scope,
            findings: Vec::new(),
            unchecked: 0,
            integers_for_reals: 0,
            first_integer_for_real: None,
            this: Val::Unset,
            segment: 0,
            attribute: None,
            indexes: Vec::new(),
            reduced_steps: HashMap::default(),
        }
    }

    /// `finding`, placed on the instance under check.
    pub fn placed(&self, finding: Finding) -> Finding {
        let Val::Instance(position) = self.this else { return finding };
        let record = self.cx.model.store.record(position);
        let entity = Some(self.cx.model.kind_name(record.kind).into_owned());
        Finding { instance: Some(record.id), entity, ..finding.at_line(record.line) }
    }

    #[cold]
    pub fn report(&mut self, finding: Finding) {
        self.findings.push(self.placed(finding));
    }

    /// `finding`, under the name of the attribute under check.
    pub fn of_attribute(&self, finding: Finding) -> Finding {
        let schema = self.cx.schema;
        self.attribute.into_iter().fold(finding, |finding, id| {
            finding.of_rule(schema.declaration(schema.owner(id)).name, schema.attribute(id).name, None)
        })
    }

    #[cold]
    pub fn fault(&mut self, detail: impl Into<String>) {
        self.report(self.of_attribute(Finding::error(FindingKind::Structure, detail)));
    }

    pub fn check_record(&mut self, position: u32) {
        let model = self.cx.model;
        let record = model.store.record(position);
        if !record.is_instance() {
            return;
        }
        (self.this, self.segment, self.attribute) = (Val::Instance(position), record.segment, None);
        if let Some(first) = model.store.ids.get(record.id).filter(|&first| first != position) {
            self.fault(format!("the id is already that of the instance on line {}", model.store.record(first).line));
        }
        let Some(shape) = model.binding(record.kind).shape.as_deref() else { return self.check_unknown(record) };
        self.unchecked += usize::from(!shape.is_checked);
        if shape.is_opaque {
            return;
        }
        for fault in &shape.faults {
            self.fault(fault);
        }
        let cells = model.store.values(record).1;
        if !shape.is_complex && cells.len() != shape.slots {
            self.fault(format!("the instance has {} attributes; expected {}", cells.len(), shape.slots));
        }
        for field in &shape.fields[..shape.slots] {
            if let Some(&cell) = cells.get(field.slot as usize) {
                self.check_field(field, cell);
            }
        }
        if self.scope != Scope::Detached {
            shape.counted_inverses.iter().for_each(|&inverse| self.check_inverse(position, inverse));
        }
        self.attribute = None;
        if self.scope != Scope::Structure {
            self.check_entity_rules(shape);
        }
    }

    #[cold]
    fn check_unknown(&mut self, record: &Record) {
        let (model, symbols) = (self.cx.model, &self.cx.model.store.symbols);
        // Reading has reported an instance that does not parse.
        if record.kind == BROKEN || model.schema.tables.is_partial {
            self.unchecked += 1;
            return;
        }
        let unknown = match symbols.name(record.kind) {
            Name::Complex(parts) => {
                parts.iter().map(|&(part, _)| part).find(|&part| model.binding(part).shape.is_none())
            }
            Name::Simple(_) => None,
        };
        self.fault(format!(
            "{} is no entity of the schema {}",
            symbols.text(unknown.unwrap_or(record.kind)),
            model.schema.name()
        ));
    }

    #[inline]
    fn check_field(&mut self, field: &Field, cell: Cell) {
        self.attribute = Some(field.original);
        match (field.attribute.role, cell.tag()) {
            (Role::Optional, Tag::Unset) | (Role::Derived(_), Tag::Derived) => {}
            (Role::Derived(_), _) => {
                self.fault(format!("{} is derived here, so it must be written `*`", field.attribute.name))
            }
            (_, Tag::Unset) => self.fault(format!("{} is required, but is unset", field.attribute.name)),
            (_, Tag::Derived) => {
                self.fault(format!("{} is written `*`, but is not derived here", field.attribute.name))
            }
            _ if field.narrowings.is_empty() => self.check_value(cell, &field.attribute.ty, false),
            _ => self.check_redeclared(field, cell),
        }
    }

    /// The first declaration says how the value is written; each later one narrows it.
    fn check_redeclared(&mut self, field: &Field, cell: Cell) {
        let (schema, first) = (self.cx.schema, self.findings.len());
        self.check_value(cell, &schema.attribute(field.original).ty, false);
        for &narrowing in &field.narrowings {
            if self.findings[first..].iter().any(|finding| finding.kind == FindingKind::Structure) {
                return;
            }
            self.attribute = Some(narrowing);
            let before = self.findings.len();
            self.check_value(cell, &schema.attribute(narrowing).ty, true);
            let later = self.findings.split_off(before);
            let earlier: foldhash::HashSet<_> = self.findings[first..].iter().collect();
            let new: Vec<_> = later.into_iter().filter(|finding| !earlier.contains(finding)).collect();
            self.findings.extend(new);
        }
    }

    #[inline]
    fn check_inverse(&mut self, position: u32, inverse: AttributeId) {
        let attribute = self.cx.schema.attribute(inverse);
        let users = self.cx.model.users(inverse).range(position).len();
        if users == 0 && matches!(attribute.ty, Type::Many(Aggregate { lower: Bound::Open | Bound::At(0), .. })) {
            return;
        }
        let count = self.cx.inverse_users(position, inverse).len() as i64;
        self.attribute = Some(inverse);
        let (lower, upper) = match attribute.ty {
            Type::Many(aggregate) => (self.bound(aggregate.lower), self.bound(aggregate.upper)),
            _ => (Some(1), Some(1)),
        };
        let is_too_few = lower.is_some_and(|lower| count < lower) && !self.may_have_unknown_user(position);
        if is_too_few || upper.is_some_and(|upper| count > upper) {
            let expected = expected_count(lower, upper);
            self.fault(format!("the inverse attribute {} has {count} users; expected {expected}", attribute.name));
        }
    }

    /// Under a partial schema, a user that seems to be missing may be of an entity that the schema lacks.
    fn may_have_unknown_user(&self, position: u32) -> bool {
        let model = self.cx.model;
        let is_unknown = |&user: &u32| model.shape_at(user).is_none_or(|shape| shape.is_opaque);
        model.schema.tables.is_partial && model.users_in_any_role().of(position).iter().any(is_unknown)
    }

    fn check_entity_rules(&mut self, shape: &Shape) {
        let this = self.this.clone();
        for &(entity, rule) in &shape.rules {
            if !self.holds(entity, rule, &this) {
                let witness = self
                    .cx
                    .take_witness()
                    .map(|position| format!("first by {}", self.cx.show(&Val::Instance(position))));
                let detail = self.show_paths(rule.shows).chain(witness).collect::<Vec<_>>().join(", ");
                self.violate(entity, rule, detail);
            }
        }
    }

    /// False only if the rule is violated. A rule that cannot be evaluated is reported here.
    #[inline]
    pub fn holds(&mut self, scope: TypeId, rule: &'static Rule, subject: &Val) -> bool {
        let reduced =
            if self.reduced_steps.is_empty() { None } else { self.reduced_steps.get(&&raw const *rule).copied() };
        let steps = reduced.unwrap_or(limits::RULE_STEPS);
        self.cx.start(steps);
        let holds = (rule.holds)(&self.cx, subject);
        let Some((reason, cause)) = self.cx.take_failure_with_cause() else { return holds };
        if cause == Exhaustion::OutOfSteps {
            self.reduced_steps.insert(rule, (steps / 4).max(FEWEST_STEPS));
        }
        let scope = self.cx.schema.declaration(scope).name;
        self.report(Finding::error(FindingKind::Undecided, reason).of_rule(scope, rule.label, Some(rule.text)));
        true
    }

    pub fn violate(&mut self, scope: TypeId, rule: &Rule, detail: String) {
        let scope = self.cx.schema.declaration(scope).name;
        self.report(Finding::error(FindingKind::Where, detail).of_rule(scope, rule.label, Some(rule.text)));
    }

    #[cold]
    fn show_paths(&self, paths: &str) -> impl Iterator<Item = String> {
        let shown = paths.split_whitespace().map(|path| {
            let value = path.split('.').fold(self.this.clone(), |value, name| self.cx.get_named(&value, name));
            let shown = format!("{path} = {}", self.cx.show(&value));
            self.cx.take_failure().is_none().then_some(shown)
        });
        shown.flatten()
    }
}

pub(super) fn expected_count(lower: Option<i64>, upper: Option<i64>) -> String {
    match (lower.unwrap_or(0), upper) {
        (lower, None) => format!("at least {lower}"),
        (lower, Some(upper)) if lower == upper => lower.to_string(),
        (0, Some(upper)) => format!("at most {upper}"),
        (lower, Some(upper)) => format!("{lower} to {upper}"),
    }
}
