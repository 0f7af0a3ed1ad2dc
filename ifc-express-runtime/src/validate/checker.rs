//! The checks of one instance: its entity, its attributes, its inverses and its WHERE rules.

use foldhash::HashMap;

use super::causes::Findings;
use crate::dictionary::tables::{Aggregate, AttributeId, Bound, Role, Type};
use crate::dictionary::{Column, Shape, TypeFacts};
use crate::eval::{Cx, Val};
use crate::sifting::{MOST_VALUES, Sieve, Sift, Surroundings};
use crate::store::{BROKEN, Cell, Name, Record, Symbol, Tag};
use crate::{Finding, FindingKind};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    All,
    /// No rules.
    Structure,
    /// A value in no model, whose references cannot be followed and which nothing refers to.
    Detached,
}

pub(crate) struct Checker<'m> {
    pub cx: Cx<'m>,
    pub type_facts: &'static [TypeFacts],
    sift: Option<Sift>,
    /// By the kind of a record. It is empty until [`Self::survey_inverses`].
    pub(super) kinds_with_sound_inverses: Vec<bool>,
    pub scope: Scope,
    pub(super) findings: Findings,
    pub unchecked: usize,
    pub integers_for_reals: usize,
    pub first_integer_for_real: Option<Finding>,
    /// The instance under check, the segment of its values, and the place within it.
    pub this: Val,
    pub segment: u16,
    pub attribute: Option<AttributeId>,
    pub indexes: Vec<usize>,
    /// By their numbers, the rules that get fewer steps than usual.
    pub steps: HashMap<u32, i64>,
    pub has_run_out: bool,
}

impl<'m> Checker<'m> {
    pub fn new(cx: Cx<'m>, scope: Scope) -> Self {
        Self {
            type_facts: &cx.schema.index().types,
            sift: cx.code.sift(),
            kinds_with_sound_inverses: Vec::new(),
            cx,
            scope,
            findings: Findings::default(),
            unchecked: 0,
            integers_for_reals: 0,
            first_integer_for_real: None,
            this: Val::Unset,
            segment: 0,
            attribute: None,
            indexes: Vec::new(),
            steps: HashMap::default(),
            has_run_out: false,
        }
    }

    pub fn into_findings(self) -> Vec<Finding> {
        let mut findings = self.findings.fold();
        findings.extend(
            self.first_integer_for_real
                .filter(|_| self.scope != Scope::Detached),
        );
        findings
    }

    /// `finding`, placed on the instance under check.
    pub fn placed(&self, finding: Finding) -> Finding {
        let Val::Instance(position) = self.this else {
            return finding;
        };
        let record = self.cx.data.store.record(position);
        let entity = Some(self.cx.data.kind_name(record.kind).into_owned());
        Finding {
            instance: Some(record.id),
            entity,
            ..finding.at_line(record.line)
        }
    }

    #[cold]
    pub fn report(&mut self, finding: Finding) {
        self.report_after(None, finding);
    }

    /// Reports a finding that may only follow from `flaw`.
    #[cold]
    pub fn report_after(&mut self, flaw: Option<u64>, finding: Finding) {
        let finding = self.placed(finding);
        match flaw {
            Some(flaw) => self.findings.consequences.push((flaw, finding)),
            None => self.findings.plain.push(finding),
        }
    }

    #[cold]
    pub fn report_flaw(&mut self, flaw: u64, finding: Finding) {
        self.findings.causes.push((flaw, self.placed(finding)));
    }

    /// A fault of the instance as a whole.
    #[cold]
    fn misfit(&mut self, check: &str, detail: impl Into<String>) {
        self.report(Finding::error(FindingKind::Structure, detail).of_check(check));
    }

    /// `finding`, under the name of the attribute under check.
    pub fn of_attribute(&self, finding: Finding) -> Finding {
        let schema = self.cx.schema;
        let Some(id) = self.attribute else {
            return finding;
        };
        finding.of_rule(
            schema.declaration(schema.owner(id)).name,
            schema.attribute(id).name,
            None,
        )
    }

    #[cold]
    pub fn fault(&mut self, detail: impl Into<String>) {
        self.report(self.of_attribute(Finding::error(FindingKind::Structure, detail)));
    }

    pub fn check_record(&mut self, position: u32) {
        let data = self.cx.data;
        let record = data.store.record(position);
        if !record.is_instance() {
            return;
        }

        match &mut self.this {
            // This spares dropping the last value.
            Val::Instance(last) => *last = position,
            other => *other = Val::Instance(position),
        }
        self.segment = record.segment;
        self.attribute = None;

        if let Some(first) = data
            .store
            .ids
            .get(record.id)
            .filter(|&first| first != position)
        {
            self.misfit(
                "Structure.DuplicateId",
                format!(
                    "the id is already that of the instance on line {}",
                    data.store.record(first).line
                ),
            );
        }

        let Some(shape) = data.binding(record.kind).shape.as_deref() else {
            return self.check_unknown(record);
        };

        self.unchecked += usize::from(!shape.is_checked);
        if shape.is_opaque {
            return;
        }

        for fault in &shape.faults {
            self.misfit("Structure.Combination", fault);
        }

        let cells = data.store.values(record).1;
        if !shape.is_complex && cells.len() != shape.slots {
            self.misfit(
                "Structure.AttributeCount",
                format!(
                    "the instance has {} attributes; expected {}",
                    cells.len(),
                    shape.slots
                ),
            );
        }

        if let Some(mut unsure) = self.sifted(shape, record) {
            while unsure != 0 {
                let slot = unsure.trailing_zeros() as usize;
                self.check_field(&shape.fields[slot], cells[slot]);
                unsure &= unsure - 1;
            }
        } else {
            for field in &shape.fields[..shape.slots] {
                if let Some(&cell) = cells.get(field.slot as usize) {
                    self.check_field(field, cell);
                }
            }
        }

        let has_sound_inverses = self.kinds_with_sound_inverses.get(usize::from(record.kind));
        if self.scope != Scope::Detached && has_sound_inverses != Some(&true) {
            for &inverse in shape.counted_inverses.iter() {
                self.check_inverse(position, inverse);
            }
        }

        self.attribute = None;
        if self.scope != Scope::Structure {
            self.check_entity_rules(shape, position);
        }
    }

    /// A bit for each value that still needs its check, if there is generated code to tell.
    #[inline]
    fn sifted(&self, shape: &Shape, record: &Record) -> Option<u64> {
        let (sift, data) = (self.sift?, self.cx.data);
        let (segment, cells) = data.store.values(record);
        let [entity] = shape.leaves[..] else {
            return None;
        };
        if shape.is_complex || cells.len() != shape.slots || cells.len() > MOST_VALUES {
            return None;
        }
        let surroundings = Surroundings {
            data,
            segment,
            types: self.type_facts,
        };
        let all = u64::MAX.unbounded_shr((MOST_VALUES - cells.len()) as u32);
        // The sieve knows each attribute as it was first declared.
        let sure = Sieve::run(sift, entity, &surroundings, cells) & !shape.redeclared_slots;
        Some(all & !sure)
    }

    #[cold]
    fn check_unknown(&mut self, record: &Record) {
        let data = self.cx.data;
        let symbols = &data.store.symbols;

        // Reading has reported an instance that does not parse.
        if record.kind == BROKEN || data.schema.tables.is_partial {
            self.unchecked += 1;
            return;
        }

        let unknown = match symbols.name(record.kind) {
            Name::Complex(parts) => parts
                .iter()
                .map(|&(part, _)| part)
                .find(|&part| data.binding(part).shape.is_none()),
            Name::Simple(_) => None,
        };

        let name = symbols.text(unknown.unwrap_or(record.kind));
        let finding = if let Some(own) = name.strip_prefix('!') {
            self.unchecked += 1;
            let detail = format!(
                "{name} is a user-defined entity, which no schema describes, so it is not checked"
            );
            Finding::warning(FindingKind::Structure, detail)
                .of_check(&format!("UserDefinedEntity.{own}"))
        } else {
            let detail = format!("{name} is no entity of the schema {}", data.schema.name());
            Finding::error(FindingKind::Structure, detail)
                .of_check(&format!("UnknownEntity.{name}"))
        };
        self.report_flaw(record.id, finding);
    }

    fn check_field(&mut self, field: &Column, cell: Cell) {
        self.attribute = Some(field.original);
        match (field.attribute.role, cell.tag()) {
            (Role::Optional, Tag::Unset) | (Role::Derived(_), Tag::Derived) => {}
            (Role::Derived(_), _) => self.fault(format!(
                "{} is derived here, so it must be written `*`",
                field.attribute.name
            )),
            (_, Tag::Unset) => self.fault(format!(
                "{} is required, but is unset",
                field.attribute.name
            )),
            (_, Tag::Derived) => self.fault(format!(
                "{} is written `*`, but is not derived here",
                field.attribute.name
            )),
            _ if field.narrowings.is_empty() => self.check_value(cell, &field.attribute.ty, false),
            _ => self.check_redeclared(field, cell),
        }
    }

    /// The first declaration says how the value is written; each later one narrows it.
    fn check_redeclared(&mut self, field: &Column, cell: Cell) {
        let schema = self.cx.schema;
        let first = self.findings.plain.len();
        let flaws = self.findings.causes.len();
        self.check_value(cell, &schema.attribute(field.original).ty, false);

        for &narrowing in &field.narrowings {
            let is_misshapen = self.findings.plain[first..]
                .iter()
                .any(|finding| finding.kind == FindingKind::Structure);
            if is_misshapen || self.findings.causes.len() > flaws {
                return;
            }
            self.attribute = Some(narrowing);
            let before = self.findings.plain.len();
            self.check_value(cell, &schema.attribute(narrowing).ty, true);
            let later = self.findings.plain.split_off(before);
            let earlier: foldhash::HashSet<_> = self.findings.plain[first..].iter().collect();
            let new: Vec<_> = later
                .into_iter()
                .filter(|finding| !earlier.contains(finding))
                .collect();
            self.findings.plain.extend(new);
        }
    }

    /// For a check of many records: finds the kinds whose inverses need no look at each instance.
    pub fn survey_inverses(&mut self) {
        let data = self.cx.data;
        let admits_every_count = |&inverse: &AttributeId| {
            let Type::Many(aggregate) = data.schema.attribute(inverse).ty else {
                return false;
            };
            may_be_empty(aggregate)
                && matches!(aggregate.upper, Bound::At(1..))
                && data.users(inverse).has_single_users()
        };
        let is_sound = |kind: usize| {
            let shape = data.binding(kind as Symbol).shape.as_deref();
            shape.is_some_and(|shape| shape.counted_inverses.iter().all(admits_every_count))
        };
        self.kinds_with_sound_inverses = (0..data.store.symbols.len()).map(is_sound).collect();
    }

    fn check_inverse(&mut self, position: u32, inverse: AttributeId) {
        let attribute = self.cx.schema.attribute(inverse);
        if matches!(attribute.ty, Type::Many(aggregate) if may_be_empty(aggregate))
            && self.cx.data.users(inverse).of(position).is_empty()
        {
            return;
        }
        let count = self.cx.inverse_users(position, inverse).len() as i64;
        self.attribute = Some(inverse);
        let (lower, upper) = match attribute.ty {
            Type::Many(aggregate) => (self.bound(aggregate.lower), self.bound(aggregate.upper)),
            _ => (Some(1), Some(1)),
        };
        let is_too_few = lower.is_some_and(|lower| count < lower);
        if !is_too_few && upper.is_none_or(|upper| count <= upper) {
            return;
        }

        let unknown_user = if is_too_few {
            self.unknown_user(position)
        } else {
            None
        };

        if unknown_user.is_none() || !self.cx.schema.tables.is_partial {
            let expected = expected_count(lower, upper);
            let detail = format!(
                "the inverse attribute {} has {count} users; expected {expected}",
                attribute.name
            );
            self.report_after(
                unknown_user,
                self.of_attribute(Finding::error(FindingKind::Structure, detail)),
            );
        }
    }

    /// A user that seems to be missing may be this one, whose entity the schema does not describe.
    fn unknown_user(&self, position: u32) -> Option<u64> {
        let data = self.cx.data;
        let is_unknown = |&&user: &&u32| data.shape_at(user).is_none_or(|shape| shape.is_opaque);
        data.users_in_any_role()
            .of(position)
            .iter()
            .find(is_unknown)
            .map(|&user| data.store.record(user).id)
    }
}

fn may_be_empty(aggregate: &Aggregate) -> bool {
    matches!(aggregate.lower, Bound::Open | Bound::At(0))
}

pub(super) fn expected_count(lower: Option<i64>, upper: Option<i64>) -> String {
    match (lower.unwrap_or(0), upper) {
        (lower, None) => format!("at least {lower}"),
        (lower, Some(upper)) if lower == upper => lower.to_string(),
        (0, Some(upper)) => format!("at most {upper}"),
        (lower, Some(upper)) => format!("{lower} to {upper}"),
    }
}
