//! What remarks add to EXPRESS, such as `@default`, `@properties` and `@message`.

use ifc_express_runtime::Logical;

use super::resolver::Resolver;
use crate::lint::Lint;
use crate::resolved::*;
use crate::syntax::ast::{self, Annotation};
use crate::syntax::{normalize, parse_expression};

/// A literal, perhaps with a minus before it.
pub(super) fn signed_literal(expression: &ast::Expr) -> Option<Literal> {
    match &expression.kind {
        ast::ExprKind::Literal(literal) => Some(literal.clone()),
        ast::ExprKind::Prefix(Prefix::Minus, operand) => match signed_literal(operand)? {
            Literal::Integer(integer) => Some(Literal::Integer(-integer)),
            Literal::Real(real) => Some(Literal::Real(-real)),
            _ => None,
        },
        _ => None,
    }
}

pub(super) fn truth_named(key: &str) -> Option<Logical> {
    [
        ("true", Logical::True),
        ("false", Logical::False),
        ("unknown", Logical::Unknown),
    ]
    .into_iter()
    .find_map(|(name, truth)| (name == key).then_some(truth))
}

impl Resolver<'_> {
    pub(super) fn annotate(&mut self, modules: &[&ast::SchemaDeclaration]) {
        for (module, syntax) in modules.iter().enumerate() {
            let [partial, agreement] = self.annotations(&syntax.remarks, ["partial", "agreement"]);
            self.schema.modules[module].is_partial = partial.is_some();
            self.schema.modules[module].is_agreement = agreement.is_some();
        }

        for id in self.schema.type_ids() {
            let syntax = self.types[id.0].syntax;
            if let ast::Body::Entity(_) = syntax.body {
                let [opaque, properties] =
                    self.annotations(&syntax.remarks, ["opaque", "properties"]);
                (
                    self.entity_mut(id).is_opaque,
                    self.entity_mut(id).is_property_set,
                ) = (opaque.is_some(), properties.is_some());
            } else if let [Some(default)] = self.annotations(&syntax.remarks, ["default"]) {
                self.schema[id].default = self.default_value(default, &Type::Named(id));
            }
        }

        for (id, syntax) in (0..).map(AttributeId).zip(self.attributes.clone()) {
            let [default, name] = self.annotations(
                &syntax.remarks,
                [
                    if self.schema[id].is_explicit() {
                        "default"
                    } else {
                        ""
                    },
                    "name",
                ],
            );
            self.schema[id].default = default
                .and_then(|default| self.default_value(default, &self.schema[id].ty.clone()));
            self.schema[id].published_name = name.and_then(|name| self.published_name(name));
        }

        for (id, declared) in self.schema.algorithm_ids().zip(self.algorithms.clone()) {
            if !matches!(self.schema[id].kind, AlgorithmKind::GlobalRule { .. }) {
                self.annotations(&declared.syntax.remarks, []);
            }
        }

        for declared in [&self.constants[..], &self.subtype_constraints].concat() {
            self.annotations(&declared.syntax.remarks, []);
        }

        for id in self.schema.type_ids() {
            self.check_property_set(id);
        }
    }

    /// The message of a clause of a global rule, and whether it only warns. The rule's own serve where it has none.
    pub(super) fn reporting(&mut self, clause: &ast::Remarks) -> (Option<String>, bool) {
        let Some(rule) = self
            .context
            .algorithm
            .map(|id| &self.algorithms[id.0].syntax.remarks)
        else {
            self.annotations(clause, []);
            return (None, false);
        };

        let [message, severity] = self.annotations(clause, ["message", "severity"]);
        let [rule_message, rule_severity] = self.annotations(rule, ["message", "severity"]);
        let severity = severity.or(rule_severity);
        let is =
            |word: &str| severity.is_some_and(|given| given.argument.eq_ignore_ascii_case(word));
        if let Some(given) = severity.filter(|_| !is("warning") && !is("error")) {
            self.error(
                given.span,
                "`@severity` takes `error` or `warning`".to_owned(),
            );
        }

        let unquoted = |text: &str| {
            text.strip_prefix('\'')
                .and_then(|text| text.strip_suffix('\''))
                .unwrap_or(text)
                .to_owned()
        };
        (
            message
                .or(rule_message)
                .map(|given| unquoted(&given.argument)),
            is("warning"),
        )
    }

    /// The annotations of these names. Any other is out of place.
    pub(super) fn annotations<'r, const N: usize>(
        &mut self,
        remarks: &'r ast::Remarks,
        names: [&str; N],
    ) -> [Option<&'r Annotation>; N] {
        let mut found = [None; N];
        for annotation in &remarks.annotations {
            match names.iter().position(|&name| name == annotation.name) {
                Some(position) if found[position].is_none() => found[position] = Some(annotation),
                Some(_) => self.error(
                    annotation.span,
                    format!("`@{}` is given twice", annotation.name),
                ),
                None => self.warn(
                    Lint::MisplacedAnnotation,
                    annotation.span,
                    format!(
                        "`@{}` does not apply to this kind of declaration",
                        annotation.name
                    ),
                    None,
                ),
            }
        }
        found
    }

    fn published_name(&mut self, annotation: &Annotation) -> Option<String> {
        let name = &annotation.argument;
        if !name.starts_with(|first: char| first.is_ascii_alphabetic())
            || !name
                .chars()
                .all(|other| other.is_ascii_alphanumeric() || other == '_')
        {
            self.error(
                annotation.span,
                "`@name` takes one word of letters, digits and underscores".to_owned(),
            );
            return None;
        }
        Some(name.clone())
    }

    fn default_value(&mut self, annotation: &Annotation, ty: &Type) -> Option<DefaultValue> {
        let text = &annotation.argument;
        let normalized = normalize(&annotation.argument, 0).ok();
        let value = normalized
            .as_ref()
            .and_then(|normalized| self.fit(&parse_expression(text, normalized)?, ty));

        if value.is_none() && *ty != Type::Generic {
            let printer = Printer::new(&self.schema);
            let underlying = Some(self.schema.base(ty))
                .filter(|&base| base != ty)
                .map(|base| format!(", which is {}", printer.ty(base)));
            self.error(
                annotation.span,
                format!(
                    "the default `{text}` is no value of {}{}",
                    printer.ty(ty),
                    underlying.unwrap_or_default()
                ),
            );
        }
        value
    }

    fn fit(&self, value: &ast::Expr, ty: &Type) -> Option<DefaultValue> {
        let is_within = |count: usize, lower, upper| {
            !matches!(lower, Bound::At(lower) if (count as i64) < lower)
                && !matches!(upper, Bound::At(upper) if count as i64 > upper)
        };
        let has_width = |count, width: &Option<Width>| {
            width.is_none_or(|width| {
                is_within(
                    count,
                    if width.is_fixed {
                        width.length
                    } else {
                        Bound::Open
                    },
                    width.length,
                )
            })
        };

        let literal = match (&value.kind, self.schema.base(ty)) {
            (ast::ExprKind::Name(name) | ast::ExprKind::Attribute(_, name), &Type::Named(id)) => {
                let Body::Enumeration(items) = &self.schema[id].body else {
                    return None;
                };
                return items
                    .all
                    .iter()
                    .position(|item| item.name.eq_ignore_ascii_case(name.key))
                    .map(DefaultValue::Item);
            }
            (ast::ExprKind::Aggregate(elements), Type::Aggregate(aggregate)) => {
                let (lower, upper) = match (aggregate.kind, aggregate.lower, aggregate.upper) {
                    (AggregateKind::Array, Bound::At(lower), Bound::At(upper)) => {
                        [Bound::At(upper.saturating_sub(lower).saturating_add(1)); 2].into()
                    }
                    (_, lower, upper) => (lower, upper),
                };

                let values = elements.iter().map(|(element, count)| {
                    self.fit(element, &aggregate.element)
                        .filter(|_| count.is_none())
                });
                return values
                    .collect::<Option<_>>()
                    .filter(|_| is_within(elements.len(), lower, upper))
                    .map(DefaultValue::List);
            }
            (ast::ExprKind::Name(name), _) => Literal::Logical(truth_named(name.key)?),
            _ => signed_literal(value)?,
        };

        let fits = match (&literal, self.schema.base(ty)) {
            (&Literal::Integer(integer), Type::Real | Type::Number) => {
                return Some(DefaultValue::Literal(Literal::Real(integer as f64)));
            }
            (Literal::Integer(_), Type::Integer)
            | (Literal::Real(_), Type::Real | Type::Number)
            | (Literal::Logical(_), Type::Logical) => true,
            (Literal::Logical(truth), Type::Boolean) => *truth != Logical::Unknown,
            (Literal::String(text), Type::String(width)) => has_width(text.chars().count(), width),
            (Literal::Binary(bits), Type::Binary(width)) => has_width(bits.len(), width),
            _ => false,
        };
        fits.then_some(DefaultValue::Literal(literal))
    }

    /// A property set has a default value, and holds its nested sets by value.
    fn check_property_set(&mut self, id: TypeId) {
        let schema = &self.schema;
        let properties = |id| {
            schema
                .entity(id)
                .filter(|entity| entity.is_property_set)
                .into_iter()
                .flat_map(|entity| &entity.attributes)
                .filter(|&&id| schema[id].is_explicit())
        };

        let nested_set = |&attribute: &AttributeId| schema.nested_set(attribute);

        // One that does not fit is already reported.
        let has_default = |id: &AttributeId| {
            self.attributes[id.0]
                .remarks
                .annotations
                .iter()
                .any(|annotation| annotation.name == "default")
        };

        let mut faults = Vec::new();
        for attribute in properties(id) {
            let Attribute { name, ty, span, .. } = &schema[*attribute];
            let inner = nested_set(attribute);
            if reachable(inner, |id| properties(id).filter_map(nested_set).collect()).contains(&id)
            {
                faults.push((
                    *span,
                    format!("through `{name}` this property set holds itself"),
                ));
            } else if inner.is_none()
                && !has_default(attribute)
                && !schema[*attribute].is_optional()
                && *ty != Type::Generic
            {
                faults.push((
                    *span,
                    format!("the property `{name}` needs a `@default`, or must be OPTIONAL"),
                ));
            }
        }

        for (span, message) in faults {
            self.error(span, message);
        }
    }
}
