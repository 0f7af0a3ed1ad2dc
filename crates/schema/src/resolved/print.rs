//! Resolved types, expressions and statements as EXPRESS again, in one layout.

use foldhash::{HashMap, HashSet};
use ifc_express_runtime::building::functions::FUNCTIONS;

use super::*;

pub struct Printer<'a> {
    schema: &'a SchemaSet,
    /// Present if what is no change must print alike: case, the names of variables, the schema's own name.
    canonical: Option<&'a Renames>,
    /// The entities with several supertypes, where a canonical form needs them.
    joins: Vec<&'a Entity>,
    /// Present for snapshots: in lower case, the names that several schemas of the set declare.
    twins: Option<HashSet<String>>,
}

/// The names that declarations have in another release.
#[derive(Default)]
pub struct Renames {
    pub types: HashMap<TypeId, String>,
    pub attributes: HashMap<AttributeId, String>,
    pub algorithms: HashMap<AlgorithmId, String>,
    pub constants: HashMap<ConstantId, String>,
}

/// The variables met so far; a canonical form numbers them.
type Variables = Vec<VariableId>;

fn joined<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    print: impl FnMut(T) -> String,
) -> String {
    items
        .into_iter()
        .map(print)
        .collect::<Vec<_>>()
        .join(separator)
}

impl<'a> Printer<'a> {
    pub fn new(schema: &'a SchemaSet) -> Self {
        Self {
            schema,
            canonical: None,
            joins: Vec::new(),
            twins: None,
        }
    }

    /// Prints alike only what means the same: an item has its type, and a name that several schemas declare has its
    /// schema. A string that names a type is `SCHEMA + '.WALL'`, so that a new release's name changes no rule.
    pub fn for_snapshots(schema: &'a SchemaSet) -> Self {
        let types = schema.types.iter().map(|declared| &declared.head);
        let algorithms = schema.algorithms.iter().map(|declared| &declared.head);
        let constants = schema.constants.iter().map(|declared| &declared.head);
        let mut seen = HashSet::default();
        let twins = types
            .chain(algorithms)
            .chain(constants)
            .filter(|head| head.parent.is_none())
            .map(|head| head.name.to_ascii_lowercase())
            .filter(|name| !seen.insert(name.clone()));
        Self {
            twins: Some(twins.collect()),
            ..Self::new(schema)
        }
    }

    pub fn canonical(schema: &'a SchemaSet, renames: &'a Renames) -> Self {
        let joins = schema
            .type_ids()
            .filter_map(|id| schema.entity(id))
            .filter(|entity| entity.supertypes.len() > 1);
        Self {
            schema,
            canonical: Some(renames),
            joins: joins.collect(),
            twins: None,
        }
    }

    fn spell(&self, name: &str, renamed: impl Fn(&Renames) -> Option<&String>) -> String {
        self.canonical.map_or_else(
            || name.to_owned(),
            |renames| {
                renamed(renames)
                    .map_or(name, String::as_str)
                    .to_ascii_lowercase()
            },
        )
    }

    fn has_twin(&self, head: &Head) -> bool {
        let twins = self.twins.as_ref();
        twins.is_some_and(|twins| twins.contains(&head.name.to_ascii_lowercase()))
    }

    /// As [`Self::spell`], for the name of a declaration.
    fn declared(&self, head: &Head, renamed: impl Fn(&Renames) -> Option<&String>) -> String {
        let name = self.spell(&head.name, renamed);
        if self.has_twin(head) {
            format!("{}.{name}", self.schema[head.module].name)
        } else {
            name
        }
    }

    pub fn type_name(&self, id: TypeId) -> String {
        self.declared(&self.schema[id].head, |renames| renames.types.get(&id))
    }

    pub fn attribute_name(&self, id: AttributeId) -> String {
        self.spell(&self.schema[id].name, |renames| {
            renames.attributes.get(&self.schema[id].original)
        })
    }

    /// With its owner, where some entity inherits another attribute of that name too.
    pub fn distinct_name(&self, id: AttributeId) -> String {
        let attribute = &self.schema[id];
        let has_twin = |entity: &&Entity| {
            let is_twin = |other: &Attribute| {
                other.original != attribute.original
                    && other.name.eq_ignore_ascii_case(&attribute.name)
            };
            entity.lineage.contains(&attribute.owner)
                && entity
                    .attributes
                    .iter()
                    .any(|&other| is_twin(&self.schema[other]))
        };

        if self.joins.iter().any(has_twin) {
            return format!(
                "{}.{}",
                self.type_name(self.schema[attribute.original].owner),
                self.attribute_name(id)
            );
        }

        self.attribute_name(id)
    }

    fn variable(&self, id: VariableId, seen: &mut Variables) -> String {
        if self.canonical.is_none() {
            return self.schema[id].name.clone();
        }
        seen.extend((!seen.contains(&id)).then_some(id));
        format!("${}", seen.iter().take_while(|&&other| other != id).count())
    }

    pub fn ty(&self, ty: &Type) -> String {
        self.type_in(ty, &mut Vec::new())
    }

    /// With `OPTIONAL` before it, if the attribute is.
    pub fn attribute_type(&self, id: AttributeId) -> String {
        format!(
            "{}{}",
            if self.schema[id].is_optional() {
                "OPTIONAL "
            } else {
                ""
            },
            self.ty(&self.schema[id].ty)
        )
    }

    /// Such as `[1:?]`.
    pub fn bounds(&self, aggregate: &Aggregate) -> String {
        self.bounds_in(aggregate, &mut Vec::new())
    }

    fn bounds_in(&self, aggregate: &Aggregate, seen: &mut Variables) -> String {
        format!(
            "[{}:{}]",
            self.bound(aggregate.lower, "0", seen),
            self.bound(aggregate.upper, "?", seen)
        )
    }

    fn bound(&self, bound: Bound, open: &str, seen: &mut Variables) -> String {
        match bound {
            Bound::Open => open.to_owned(),
            Bound::At(number) => number.to_string(),
            Bound::Computed(id) => self.expression_in(&self.schema[id], seen),
        }
    }

    fn type_in(&self, ty: &Type, seen: &mut Variables) -> String {
        let mut sized = |keyword: &str, width: &Option<Width>| match width {
            Some(width) => format!(
                "{keyword}({}){}",
                self.bound(width.length, "?", seen),
                if width.is_fixed { " FIXED" } else { "" }
            ),
            None => keyword.to_owned(),
        };

        match ty {
            Type::String(width) => sized("STRING", width),
            Type::Binary(width) => sized("BINARY", width),
            Type::Named(id) => self.type_name(*id),
            Type::Aggregate(aggregate) => format!(
                "{} {} OF {}{}{}",
                aggregate.kind.keyword(),
                self.bounds_in(aggregate, seen),
                if aggregate.has_optional_elements {
                    "OPTIONAL "
                } else {
                    ""
                },
                if aggregate.is_unique { "UNIQUE " } else { "" },
                self.type_in(&aggregate.element, seen),
            ),
            Type::Integer => "INTEGER".to_owned(),
            Type::Real => "REAL".to_owned(),
            Type::Number => "NUMBER".to_owned(),
            Type::Boolean => "BOOLEAN".to_owned(),
            Type::Logical => "LOGICAL".to_owned(),
            Type::Generic => "GENERIC".to_owned(),
        }
    }

    /// In a canonical form the order of the terms is no matter.
    pub fn subtypes(&self, subtypes: &Subtypes) -> String {
        let list = |mut terms: Vec<String>, separator| {
            terms.sort_by(|a, b| {
                if self.canonical.is_some() {
                    a.cmp(b)
                } else {
                    std::cmp::Ordering::Equal
                }
            });
            terms.join(separator)
        };

        let all = |terms: &[Subtypes]| terms.iter().map(|term| self.subtypes(term)).collect();
        match subtypes {
            Subtypes::Only(id) => self.type_name(*id),
            Subtypes::OneOf(terms) => format!("ONEOF ({})", list(all(terms), ", ")),
            Subtypes::And(terms) => format!("({})", list(all(terms), " AND ")),
            Subtypes::AndOr(terms) => format!("({})", list(all(terms), " ANDOR ")),
            Subtypes::TotalOver(ids) => {
                format!(
                    "TOTAL_OVER ({})",
                    list(ids.iter().map(|&id| self.type_name(id)).collect(), ", ")
                )
            }
        }
    }

    pub fn literal(&self, literal: &Literal) -> String {
        match literal {
            Literal::Indeterminate => "?".to_owned(),
            Literal::Logical(truth) => truth.to_string(),
            Literal::Integer(integer) => integer.to_string(),
            Literal::Real(real) => format!("{real:?}"),
            Literal::Binary(bits) => format!("%{bits}"),
            Literal::String(text) => {
                let is_ours = |name: &str| {
                    self.schema
                        .modules
                        .iter()
                        .any(|module| module.name.eq_ignore_ascii_case(name))
                };

                match text
                    .split_once('.')
                    .filter(|(schema, _)| self.canonical.is_some() && is_ours(schema))
                {
                    // It names nothing, unlike a type name or a role name with the same text.
                    Some((_, rest)) => format!("<?{}>", rest.to_ascii_lowercase()),
                    None => format!("'{}'", text.replace('\'', "''")),
                }
            }
        }
    }

    pub fn default_value(&self, value: &DefaultValue, ty: &Type) -> String {
        match (value, self.schema.base(ty)) {
            (DefaultValue::Literal(literal), _) => self.literal(literal),
            (DefaultValue::Item(position), &Type::Named(id)) => match &self.schema[id].body {
                Body::Enumeration(items) => self.spell(&items.all[*position].name, |_| None),
                _ => String::new(),
            },
            (DefaultValue::List(values), Type::Aggregate(aggregate)) => {
                format!(
                    "[{}]",
                    joined(values, ", ", |value| self
                        .default_value(value, &aggregate.element))
                )
            }
            _ => String::new(),
        }
    }

    pub fn expression(&self, expression: &Expr) -> String {
        self.expression_in(expression, &mut Vec::new())
    }

    fn operand(&self, operand: &Expr, seen: &mut Variables) -> String {
        let text = self.expression_in(operand, seen);
        if matches!(operand.kind, ExprKind::Binary(..) | ExprKind::Prefix(..)) {
            format!("({text})")
        } else {
            text
        }
    }

    /// Where a model's own text is compared, a string counts as it is written, even if it looks like a type's name.
    fn texts_against_data(&self, expression: &Expr) -> Vec<String> {
        let ExprKind::Binary(_, operands) = &expression.kind else {
            return Vec::new();
        };
        let is_data = |operand: &Expr| {
            let is_stored = |id: &AttributeId| self.schema[*id].is_explicit();
            matches!(&operand.kind, ExprKind::Attribute(_, id) if is_stored(id))
                || matches!(operand.kind, ExprKind::This | ExprKind::AttributeByName(..))
        };
        if !operands.iter().any(is_data) {
            return Vec::new();
        }

        let written = operands
            .iter()
            .flat_map(|operand| operand.elements().unwrap_or_else(|| vec![operand]));
        written
            .filter_map(Expr::text)
            .filter(|text| text.contains('.'))
            .map(str::to_owned)
            .collect()
    }

    fn expression_in(&self, expression: &Expr, seen: &mut Variables) -> String {
        let printed = self.spelled_out(expression, seen);
        let texts = if self.canonical.is_some() {
            self.texts_against_data(expression)
        } else {
            Vec::new()
        };
        if texts.is_empty() {
            printed
        } else {
            format!("{printed} {texts:?}")
        }
    }

    fn spelled_out(&self, expression: &Expr, seen: &mut Variables) -> String {
        let is_canonical = self.canonical.is_some();
        let mut call = |name: &str, arguments: &[Expr]| {
            format!(
                "{name}({})",
                joined(arguments, ", ", |argument| self
                    .expression_in(argument, seen))
            )
        };

        match &expression.kind {
            ExprKind::Call(id, arguments) => call(
                &self.declared(&self.schema[*id].head, |renames| renames.algorithms.get(id)),
                arguments,
            ),
            ExprKind::Builtin(builtin, arguments) => call(builtin.name(), arguments),
            ExprKind::Provided(number, arguments) => call(FUNCTIONS[*number].name, arguments),
            ExprKind::Construct(id, arguments) => call(&self.type_name(*id), arguments),
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::TypeName(_, id) if is_canonical => format!("<{}>", self.type_name(*id)),
            ExprKind::RoleName(_, id, attribute) if is_canonical => {
                format!(
                    "<{}.{}>",
                    self.type_name(*id),
                    self.attribute_name(*attribute)
                )
            }
            ExprKind::TypeName(text, id) | ExprKind::RoleName(text, id, _) => {
                let hides_schema = self.twins.is_some() && !self.has_twin(&self.schema[*id].head);
                match text.split_once('.').filter(|_| hides_schema) {
                    Some((_, name)) => format!("SCHEMA + '.{name}'"),
                    None => format!("'{text}'"),
                }
            }
            ExprKind::Item(name, Some(id)) if self.twins.is_some() => {
                format!("{}.{name}", self.type_name(*id))
            }
            ExprKind::Item(name, _) => name.clone(),
            ExprKind::This => "SELF".to_owned(),
            ExprKind::Variable(id) => self.variable(*id, seen),
            ExprKind::Constant(id) => {
                self.declared(&self.schema[*id].head, |renames| renames.constants.get(id))
            }
            ExprKind::Population(id) => self.type_name(*id),
            ExprKind::Attribute(base, id)
                if matches!(base.kind, ExprKind::This | ExprKind::Group(..)) && is_canonical =>
            {
                self.qualified(base, self.distinct_name(*id), seen)
            }
            ExprKind::Attribute(base, id) => self.qualified(base, self.attribute_name(*id), seen),
            ExprKind::AttributeByName(base, name) => {
                self.qualified(base, self.spell(name, |_| None), seen)
            }
            ExprKind::Group(base, id) => {
                format!("{}\\{}", self.operand(base, seen), self.type_name(*id))
            }
            ExprKind::Index(operands) => {
                format!(
                    "{}[{}]",
                    self.operand(&operands[0], seen),
                    self.expression_in(&operands[1], seen)
                )
            }
            ExprKind::Slice(operands) => {
                let [base, first, last] = operands
                    .each_ref()
                    .map(|operand| self.operand(operand, seen));
                format!("{base}[{first}:{last}]")
            }
            ExprKind::Prefix(prefix, operand) => {
                format!(
                    "{}{}",
                    if *prefix == Prefix::Not { "NOT " } else { "-" },
                    self.operand(operand, seen)
                )
            }
            ExprKind::Binary(operator, operands) => joined(
                operands.iter(),
                &format!(" {} ", operator.symbol()),
                |operand| self.operand(operand, seen),
            ),
            ExprKind::Interval(operands, inclusive) => {
                let [low, item, high] = operands
                    .each_ref()
                    .map(|operand| self.operand(operand, seen));
                let [first, second] =
                    inclusive.map(|is_inclusive| if is_inclusive { "<=" } else { "<" });
                format!("{{{low} {first} {item} {second} {high}}}")
            }
            ExprKind::Aggregate(elements) => {
                let run = |(element, count): &(Expr, Option<Expr>)| {
                    joined([element].into_iter().chain(count), " : ", |part| {
                        self.expression_in(part, seen)
                    })
                };
                format!("[{}]", joined(elements, ", ", run))
            }
            ExprKind::Query(variable, operands) => {
                let variable = self.variable(*variable, seen);
                format!(
                    "QUERY({variable} <* {})",
                    joined(operands.iter(), " | ", |operand| self
                        .expression_in(operand, seen))
                )
            }
            ExprKind::Failure(reason) => format!("? (* {} *)", self.spell(reason, |_| None)),
        }
    }

    fn qualified(&self, base: &Expr, name: String, seen: &mut Variables) -> String {
        match &base.kind {
            ExprKind::This if self.canonical.is_none() => name,
            // Which supertype declares an attribute of SELF is no part of a rule's meaning.
            ExprKind::Group(inner, _)
                if self.canonical.is_some() && matches!(inner.kind, ExprKind::This) =>
            {
                format!("SELF.{name}")
            }
            _ => format!("{}.{name}", self.operand(base, seen)),
        }
    }

    /// The parameters and the result, or the entities of a global rule.
    pub fn signature(&self, id: AlgorithmId) -> String {
        self.signature_in(&self.schema[id], &mut Vec::new())
    }

    fn signature_in(&self, algorithm: &Algorithm, seen: &mut Variables) -> String {
        let parameters = joined(&algorithm.parameters, "; ", |&id| {
            let variable = &self.schema[id];
            format!(
                "{}{} : {}",
                if variable.is_var { "VAR " } else { "" },
                self.variable(id, seen),
                self.type_in(&variable.ty, seen)
            )
        });

        match &algorithm.kind {
            AlgorithmKind::Function(result) => {
                format!("({parameters}) : {}", self.type_in(result, seen))
            }
            AlgorithmKind::Procedure => format!("({parameters})"),
            AlgorithmKind::GlobalRule { entities, .. } => {
                format!("FOR ({})", joined(entities, ", ", |&id| self.type_name(id)))
            }
        }
    }

    /// The locals and the statements, with those of the algorithms and constants inside, and then `clause`.
    pub fn body(&self, id: AlgorithmId, clause: Option<&DomainRule>) -> String {
        let algorithm = &self.schema[id];
        let seen = &mut self.schema[id].parameters.clone();
        let mut text = joined(&algorithm.locals, "", |(local, initial)| {
            let initial = initial
                .as_ref()
                .map(|initial| self.expression_in(initial, seen))
                .unwrap_or_default();
            format!(
                "{} : {} := {initial}; ",
                self.variable(*local, seen),
                self.type_in(&self.schema[*local].ty, seen)
            )
        });

        text += &self.block(&algorithm.body, seen);
        for inner in self
            .schema
            .algorithm_ids()
            .filter(|&inner| self.schema[inner].head.parent == Some(id))
        {
            text += &format!("{{{} {}}}", self.signature(inner), self.body(inner, None));
        }

        for constant in self
            .schema
            .constants
            .iter()
            .filter(|constant| constant.head.parent == Some(id))
        {
            text += &format!(
                "{{{} := {}}}",
                self.ty(&constant.ty),
                self.expression(&constant.value)
            );
        }

        text + &clause
            .map(|clause| self.expression_in(&clause.condition, seen))
            .unwrap_or_default()
    }

    fn block(&self, block: &[Statement], seen: &mut Variables) -> String {
        joined(block, "", |statement| {
            self.statement(statement, seen) + "; "
        })
    }

    fn statement(&self, statement: &Statement, seen: &mut Variables) -> String {
        match statement {
            Statement::Assign(target, value) => joined([target, value], " := ", |side| {
                self.expression_in(side, seen)
            }),
            Statement::Let(id, value) => format!(
                "{} := {}",
                self.variable(*id, seen),
                self.expression_in(value, seen)
            ),
            Statement::Perform(call) => self.expression_in(call, seen),
            Statement::If(condition, then, otherwise) => {
                format!(
                    "IF {} THEN {}ELSE {}END_IF",
                    self.expression_in(condition, seen),
                    self.block(then, seen),
                    self.block(otherwise, seen)
                )
            }
            Statement::Case(selector, actions, otherwise) => {
                let selector = self.expression_in(selector, seen);
                let actions = joined(actions, "", |(labels, block)| {
                    format!(
                        "{} : BEGIN {}END; ",
                        joined(labels, ", ", |label| self.expression_in(label, seen)),
                        self.block(block, seen)
                    )
                });
                format!(
                    "CASE {selector} OF {actions}OTHERWISE : {}END_CASE",
                    self.block(otherwise, seen)
                )
            }
            Statement::Repeat(repeat) => {
                let counter = joined(&repeat.counter, "", |(id, range)| {
                    format!(
                        "{} := {}",
                        self.variable(*id, seen),
                        joined(range, " TO ", |limit| self.expression_in(limit, seen))
                    )
                });
                let [first, last] = [&repeat.while_condition, &repeat.until_condition]
                    .map(|test| joined(test, "", |test| self.expression_in(test, seen)));
                format!(
                    "REPEAT {counter} WHILE {first} UNTIL {last}; {}END_REPEAT",
                    self.block(&repeat.body, seen)
                )
            }
            Statement::Return(value) => {
                format!(
                    "RETURN ({})",
                    joined(value, "", |value| self.expression_in(value, seen))
                )
            }
            Statement::Escape => "ESCAPE".to_owned(),
            Statement::Skip => "SKIP".to_owned(),
        }
    }
}
