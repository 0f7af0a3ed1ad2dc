//! The checks of one value against its declared type, and that type's rules.

use foldhash::HashSet;

use super::checker::{Checker, Scope, expected_count};
use crate::dictionary::tables::{Aggregate, Body, Bound, Kind, Type, TypeId, Width};
use crate::eval::Val;
use crate::notation::quoted;
use crate::store::{Cell, Content, Segment, Span, Symbols, Tag, to_value};
use crate::{Binary, Finding, FindingKind, Logical, limits};

impl<'m> Checker<'m> {
    #[inline]
    fn cells(&self) -> &'m Segment {
        self.cx.data.store.segment(self.segment)
    }

    pub fn check_detached_value(&mut self, segment: u16, cell: Cell, ty: TypeId) {
        self.segment = segment;
        self.check_value(cell, &Type::Named(ty), false);
    }

    /// `is_narrowing` is for a redeclaration, whose value may be written as that of a select.
    #[inline]
    pub fn check_value(&mut self, cell: Cell, ty: &Type, is_narrowing: bool) {
        if !self.is_plainly_sound(cell, ty) {
            self.fits(cell, ty, is_narrowing);
        }
    }

    /// Most values are reals and references that fit a type with no rule. False leaves the verdict open.
    #[inline(always)]
    fn is_plainly_sound(&self, cell: Cell, ty: &Type) -> bool {
        let Type::Named(id) = *ty else {
            return matches!(
                (ty, cell.tag()),
                (Type::Real | Type::Number, Tag::Real) | (Type::Integer, Tag::Integer)
            );
        };

        let data = self.cx.data;
        let facts = &self.type_facts[usize::from(id)];
        !facts.is_constrained
            && match cell.narrow_reference() {
                Some(target) => data
                    .store
                    .ids
                    .get(target)
                    .and_then(|position| data.shape_at(position))
                    .is_some_and(|shape| shape.is(id)),
                None => matches!(facts.base, Type::Real) && cell.tag() == Tag::Real,
            }
    }

    /// Whether the value is of the type's kind, so that its rules have a meaning.
    fn fits(&mut self, cell: Cell, ty: &Type, is_narrowing: bool) -> bool {
        let Type::Named(id) = *ty else {
            return self.fits_base(cell, *ty, ty, is_narrowing);
        };

        let facts = self.cx.schema.facts(id);
        let fits = self.fits_base(cell, facts.base, ty, is_narrowing);
        if fits && facts.is_constrained && self.scope != Scope::Structure {
            self.cx.start(limits::RULE_STEPS);
            let value = self.cx.load(self.segment, cell, ty, &self.this);
            if self.cx.take_failure().is_none() && value.exists() {
                self.check_type_rules(id, &value, 0);
            }
        }
        fits
    }

    #[inline(always)]
    fn fits_base(&mut self, cell: Cell, base: Type, declared: &Type, is_narrowing: bool) -> bool {
        let data = self.cx.data;
        let schema = self.cx.schema;
        let fits = match (self.cells().content(cell), base) {
            // Reading has reported it.
            (Content::Faulty(_), _) => return false,
            (Content::Reference(id), Type::Named(target)) => {
                return self.check_reference(cell, id, target, declared);
            }
            (Content::Real(_), Type::Real | Type::Number)
            | (Content::Integer(_), Type::Integer | Type::Number)
            | (_, Type::Generic) => true,
            // A NUMBER is written as a real, even where it is redeclared as an INTEGER.
            (Content::Real(real), Type::Integer) => is_narrowing && real.fract() == 0.0,
            (Content::Integer(_), Type::Real) => self.note_integer_for_real(cell, is_narrowing),
            (Content::Text(text), Type::Text(width)) => {
                self.check_text(self.cells().text(text), width)
            }
            (Content::Binary(digits), Type::Bits(width)) => self.check_width(
                Binary::length_of(self.cells().text(digits).as_bytes()).unwrap_or(0),
                width,
                "bits",
            ),
            (Content::List(span), Type::Many(aggregate)) => {
                return self.check_aggregate(span, aggregate, is_narrowing);
            }
            (Content::Item(name), Type::Logical) => Symbols::logical(name).is_some(),
            (Content::Item(name), Type::Boolean) => {
                matches!(Symbols::logical(name), Some(Logical::True | Logical::False))
            }
            (Content::Item(name), Type::Named(id)) => self
                .cx
                .enumeration(id)
                .zip(data.binding(name).item)
                .is_some_and(|((items, _), item)| items.contains(&item)),
            (Content::Typed(name, inner), _) if is_narrowing || schema.is_select(base) => {
                match (data.binding(name).value_type, *declared) {
                    (None, _) if schema.tables.is_partial => return false,
                    (Some(actual), _)
                        if schema.is_select(Type::Named(actual))
                            && !schema.declaration(actual).is_renaming =>
                    {
                        false
                    }
                    (Some(actual), Type::Named(id)) if self.is_member(actual, id, is_narrowing) => {
                        return self.fits(inner, &schema.facts(actual).named, false);
                    }
                    (Some(_), _) if !schema.is_select(base) => {
                        return self.fits_narrowed(inner, base);
                    }
                    _ => false,
                }
            }
            _ => false,
        };

        if !fits {
            self.mismatch(cell, declared);
        }
        fits
    }

    fn fits_narrowed(&mut self, cell: Cell, base: Type) -> bool {
        self.fits_base(cell, base, &base, true)
    }

    /// The first declaration decides which names a file may use; a narrowing only asks what the value is.
    fn is_member(&self, actual: TypeId, declared: TypeId, is_narrowing: bool) -> bool {
        let schema = self.cx.schema;
        if is_narrowing {
            schema.memberships(actual).contains(declared.into())
        } else {
            schema.is_listed_in(actual, declared)
        }
    }

    #[inline]
    fn check_reference(&mut self, cell: Cell, id: u64, target: TypeId, declared: &Type) -> bool {
        let data = self.cx.data;
        let Some(position) = data.store.ids.get(id) else {
            if self.scope != Scope::Detached {
                let detail = format!("{} refers to #{id}, which does not exist", self.path());
                self.report_flaw(
                    id,
                    self.of_attribute(Finding::error(FindingKind::Structure, detail)),
                );
            }
            return false;
        };

        // An instance of an unknown entity has a finding of its own, and may well be the right one.
        let fits = data.shape_at(position).map(|shape| shape.is(target));
        if fits == Some(false) {
            self.mismatch(cell, declared);
        }
        fits == Some(true)
    }

    #[cold]
    fn note_integer_for_real(&mut self, cell: Cell, is_narrowing: bool) -> bool {
        if !is_narrowing {
            self.integers_for_reals += 1;
            if self.first_integer_for_real.is_none() {
                let detail = format!(
                    "{} = {} is written as an integer, but is declared a real",
                    self.path(),
                    self.show(cell)
                );
                self.first_integer_for_real = Some(self.placed(
                    Finding::warning(FindingKind::Syntax, detail).of_check("Syntax.IntegerForReal"),
                ));
            }
        }
        true
    }

    /// The attribute under check, with the indexes that lead to the value.
    fn path(&self) -> String {
        let name = self.attribute.map_or("the value", |attribute| {
            self.cx.schema.attribute(attribute).name
        });
        self.indexes.iter().fold(name.to_owned(), |path, offset| {
            format!("{path}[{}]", offset + 1)
        })
    }

    fn show(&self, cell: Cell) -> String {
        let store = &self.cx.data.store;
        match self.cells().content(cell) {
            Content::Text(text) => quoted(self.cells().text(text)),
            Content::List(span) => format!("a list of {}", span.len),
            Content::Typed(name, inner) => {
                format!("{}({})", store.symbols.text(name), self.show(inner))
            }
            Content::Reference(id) => store.ids.get(id).map_or(format!("#{id}"), |position| {
                self.cx.show(&Val::Instance(position))
            }),
            _ => to_value(self.cells(), &store.symbols, cell)
                .to_string()
                .chars()
                .take(80)
                .collect(),
        }
    }

    #[cold]
    fn mismatch(&mut self, cell: Cell, declared: &Type) {
        let schema = self.cx.schema;
        let needs_name = schema.is_select(*declared)
            && !matches!(cell.tag(), Tag::Reference | Tag::WideReference | Tag::Typed);
        let hint = if needs_name {
            ", a select, whose values are written inside the name of their type"
        } else {
            ""
        };

        self.fault(format!(
            "{} = {} is no {}{hint}",
            self.path(),
            self.show(cell),
            schema.describe(*declared)
        ));
    }

    #[inline]
    pub fn bound(&mut self, bound: Bound) -> Option<i64> {
        match bound {
            Bound::Open => None,
            Bound::At(number) => Some(number),
            Bound::Computed(_) => self.computed_bound(bound),
        }
    }

    fn computed_bound(&mut self, bound: Bound) -> Option<i64> {
        self.cx.start(limits::RULE_STEPS);
        let number = self.cx.bound(bound, &self.this);
        let Some(failure) = self.cx.take_failure() else {
            return number;
        };

        let detail = format!(
            "a bound of {} cannot be evaluated: {}",
            self.path(),
            failure.describe(None)
        );
        self.report_after(
            self.cx.flaw(),
            self.of_attribute(Finding::error(FindingKind::Undecided, detail)),
        );
        None
    }

    #[inline]
    fn check_text(&mut self, text: &str, width: &Width) -> bool {
        match *width {
            Width::Any => true,
            Width::AtMost(Bound::At(most)) if text.len() as i64 <= most => true,
            _ => self.check_width(text.chars().count(), width, "characters"),
        }
    }

    fn check_width(&mut self, length: usize, width: &Width, unit: &str) -> bool {
        let (lower, upper) = match *width {
            Width::Any => (None, None),
            Width::AtMost(bound) => (None, self.bound(bound)),
            Width::Exactly(bound) => [self.bound(bound); 2].into(),
        };
        self.check_count(length, lower, upper, unit);
        true
    }

    #[inline(always)]
    fn check_count(&mut self, count: usize, lower: Option<i64>, upper: Option<i64>, unit: &str) {
        if lower.is_some_and(|lower| (count as i64) < lower)
            || upper.is_some_and(|upper| count as i64 > upper)
        {
            self.miscount(count, lower, upper, unit);
        }
    }

    #[cold]
    fn miscount(&mut self, count: usize, lower: Option<i64>, upper: Option<i64>, unit: &str) {
        self.fault(format!(
            "{} has {count} {unit}; expected {}",
            self.path(),
            expected_count(lower, upper)
        ));
    }

    fn check_aggregate(
        &mut self,
        span: Span,
        aggregate: &'static Aggregate,
        is_narrowing: bool,
    ) -> bool {
        let cells = self.cells().cells(span);
        let mut lower = self.bound(aggregate.lower);
        let mut upper = self.bound(aggregate.upper);
        if aggregate.kind == Kind::Array {
            upper = lower
                .zip(upper)
                .map(|(lower, upper)| upper.saturating_sub(lower).saturating_add(1));
            lower = upper;
        }

        self.check_count(cells.len(), lower, upper, "elements");
        let element = &aggregate.element;
        let is_unique = (aggregate.is_unique || aggregate.kind == Kind::Set) && cells.len() > 1;

        let mut all_fit = true;
        for (offset, &cell) in cells.iter().enumerate() {
            match cell.tag() {
                _ if self.is_plainly_sound(cell, element) => {}
                Tag::Unset if aggregate.has_optional_elements => {}
                _ => {
                    self.indexes.push(offset);
                    all_fit &= self.fits(cell, element, is_narrowing);
                    self.indexes.pop();
                }
            }
        }

        if is_unique && let Some(twin) = self.first_twin(cells, element) {
            self.fault(format!(
                "{} holds {} more than once, but its elements must be unique",
                self.path(),
                self.show(twin)
            ));
        }
        all_fit
    }

    /// Values of two types of a select are distinct, whatever they hold.
    fn first_twin(&self, cells: &[Cell], element: &Type) -> Option<Cell> {
        let id = |cell| {
            if let Content::Reference(id) = self.cells().content(cell) {
                Some(id)
            } else {
                None
            }
        };

        if cells.iter().all(|&cell| id(cell).is_some()) {
            if cells.len() <= 16 {
                return (1..cells.len())
                    .find(|&at| cells[..at].iter().any(|&other| id(other) == id(cells[at])))
                    .map(|at| cells[at]);
            }
            let mut seen = HashSet::with_capacity_and_hasher(cells.len(), Default::default());
            return cells.iter().copied().find(|&cell| !seen.insert(id(cell)));
        }

        let mut seen = foldhash::HashMap::<_, Vec<Val>>::default();
        cells.iter().copied().find(|&cell| {
            self.cx.start(i64::MAX);
            let value = self.cx.load(self.segment, cell, element, &self.this);
            let key = self.cx.key(&value);
            let (None, Some(key)) = (self.cx.take_failure(), key) else {
                return false;
            };

            let earlier = seen.entry(key).or_default();
            let is_twin = earlier
                .iter()
                .any(|other| self.cx.same(&value, other).is_true());
            earlier.push(value);
            is_twin
        })
    }

    /// The rules of a type and of those that it is defined on.
    fn check_type_rules(&mut self, id: TypeId, value: &Val, depth: usize) {
        let declaration = self.cx.schema.declaration(id);
        if matches!(declaration.body, Body::Entity { .. }) || depth > 2 * limits::VALUE_NESTING {
            return;
        }

        for rule in declaration.rules {
            self.check_rule(id, rule, value, |checker| {
                format!("{} = {}", checker.path(), checker.cx.show(value))
            });
        }

        if let Some(Err(error)) = declaration
            .format
            .zip(self.cx.str(value))
            .map(|(format, text)| format.check(text))
        {
            let finding =
                Finding::warning(FindingKind::Format, format!("{}: {error}", self.path()));
            self.report(finding.of_rule(declaration.name, "Format", None));
        }

        match declaration.body {
            Body::Defined(Type::Named(underlying)) => {
                self.check_type_rules(underlying, value, depth + 1)
            }
            Body::Select(members) => self.check_nested_selects(members, value, depth),
            _ => {}
        }
    }

    /// A value may be in a select by several ways. One whose rules it keeps is enough.
    fn check_nested_selects(&mut self, members: &[TypeId], value: &Val, depth: usize) {
        let schema = self.cx.schema;
        let ways: Vec<_> = members
            .iter()
            .copied()
            .filter(|&member| self.cx.is(value, member))
            .collect();
        let is_free = |&member: &TypeId| {
            !schema.is_select(Type::Named(member)) || !schema.facts(member).is_constrained
        };
        if ways.iter().any(is_free) {
            return;
        }

        let before = self.findings.plain.len();
        let mut first = None;
        for member in ways {
            self.check_type_rules(member, value, depth + 1);
            if self.findings.plain.len() == before {
                return;
            }
            first.get_or_insert(self.findings.plain.split_off(before));
        }
        self.findings.plain.extend(first.into_iter().flatten());
    }
}
