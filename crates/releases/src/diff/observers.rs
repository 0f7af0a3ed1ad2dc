//! What the rules, bounds, inverses and UNIQUE clauses of a schema can see, through any chain of functions and derived
//! attributes. A change that allows every old value still breaks data if one of them can tell the difference.
//!
//! Say that `corners : LIST OF point` becomes a `BAG`. Every old file still has the right structure. But if a rule reads
//! `corners[1]`, its verdict may change, and if rules only take `SIZEOF(corners)`, it cannot. The first is noted as
//! [`Observation::Whole`], and the second as [`Observation::Attribute`].
//!
//! The search starts from all that gives a verdict, and follows each call and each derived attribute once. It errs only
//! to the safe side: where it cannot tell how a value is used, it notes that all of it is seen.

use std::collections::{HashMap, HashSet};

use ifc_express_schema::resolved::*;

/// One thing that a verdict on a file can depend on. An attribute stands here by its first declaration.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Observation {
    Algorithm(AlgorithmId),
    Constant(ConstantId),
    /// Its value, or at least its size and its elements.
    Attribute(AttributeId),
    /// Its value with the order, the indexes and the kind of an aggregate.
    Whole(AttributeId),
    /// It is found by its name, so another of that name can take its place.
    ByName(AttributeId),
    /// Values of the type, as a whole.
    ValuesOf(TypeId),
    /// Whether a value is of the type.
    Membership(TypeId),
    /// All the types of a value that is declared so, or with none, of any value.
    AllTypes(Option<TypeId>),
    /// Anything about the type of an attribute's values, or with none, of values from anywhere.
    TypeOf(Option<AttributeId>),
    /// Whether two values are of one type.
    SameType,
    /// Whether a value is an integer or a real, a boolean or a logical.
    SimpleType,
    /// The order of the items of a type, or with none, of any type.
    Order(Option<TypeId>),
    /// The declared bounds of an attribute, or with none, of any value.
    Bounds(Option<AttributeId>),
    /// The name and the owner of any attribute.
    RoleNames,
}

pub(super) struct Observers<'a> {
    schema: &'a SchemaSet,
    seen: HashSet<Observation>,
    pending: Vec<Observation>,
    by_name: HashMap<String, Vec<AttributeId>>,
    declarations: HashMap<AttributeId, Vec<AttributeId>>,
    /// The explicit attribute over whose elements a query's variable runs.
    query_sources: HashMap<VariableId, AttributeId>,
    /// The attributes that a comparison of instances by value reaches.
    compared: HashSet<AttributeId>,
}

impl<'a> Observers<'a> {
    pub fn of(schema: &'a SchemaSet) -> Self {
        let mut observers = Self {
            schema,
            seen: HashSet::new(),
            pending: Vec::new(),
            by_name: HashMap::new(),
            declarations: HashMap::new(),
            query_sources: HashMap::new(),
            compared: HashSet::new(),
        };

        for (attribute, id) in schema.attributes.iter().zip((0..).map(AttributeId)) {
            observers
                .by_name
                .entry(attribute.name.to_ascii_lowercase())
                .or_default()
                .push(attribute.original);
            observers
                .declarations
                .entry(attribute.original)
                .or_default()
                .push(id);
        }

        observers.start();
        while let Some(observation) = observers.pending.pop() {
            observers.follow(observation);
        }
        observers
    }

    pub fn see(&self, observation: Observation) -> bool {
        self.seen.contains(&observation)
    }

    /// Whether they read any attribute of this name.
    pub fn read_name(&self, name: &str) -> bool {
        self.by_name
            .get(&name.to_ascii_lowercase())
            .into_iter()
            .flatten()
            .any(|&id| self.see(Observation::Attribute(id)))
    }

    pub fn read_any_bounds(&self) -> bool {
        self.seen
            .iter()
            .any(|observation| matches!(observation, Observation::Bounds(_)))
    }

    /// Whether `TYPEOF` can be given the values of this attribute, or with none, of any.
    pub fn take_type_of(&self, attribute: Option<AttributeId>) -> bool {
        self.seen
            .iter()
            .any(|observation| matches!(*observation, Observation::TypeOf(of) if of.zip(attribute).is_none_or(|(a, b)| a == b)))
    }

    pub fn list_any_types(&self) -> bool {
        self.seen
            .iter()
            .any(|observation| matches!(observation, Observation::AllTypes(_)))
    }

    /// Whether they list all the types of some value that is of this type.
    pub fn list_types_of(&self, ty: TypeId) -> bool {
        let kinds = |id| -> HashSet<_> {
            let alternatives = self.schema.alternatives(id).into_iter();
            let concrete =
                alternatives.flat_map(|alternative| self.schema.descendants(alternative));
            concrete
                .flat_map(|id| self.schema.definition_chain(id))
                .collect()
        };

        let ours = std::cell::LazyCell::new(|| kinds(ty));
        self.seen.iter().any(|observation| match *observation {
            Observation::AllTypes(declared) => {
                declared.is_none_or(|declared| !kinds(declared).is_disjoint(&ours))
            }
            _ => false,
        })
    }

    /// Whether they ask if a value is of this type, or of a select over it.
    pub fn ask_for(&self, ty: TypeId) -> bool {
        self.seen
            .iter()
            .any(|observation| matches!(*observation, Observation::Membership(asked) if self.schema.with_members(asked).contains(&ty)))
    }

    pub fn compare_items_of(&self, enumeration: TypeId) -> bool {
        let holds_it = |declared| {
            let mut alternatives = self.schema.alternatives(declared).into_iter();
            alternatives.any(|member| {
                self.schema
                    .definition_chain(member)
                    .any(|id| id == enumeration)
            })
        };
        self.seen
            .iter()
            .any(|observation| matches!(*observation, Observation::Order(declared) if declared.is_none_or(holds_it)))
    }

    fn note(&mut self, observation: Observation) {
        if self.seen.insert(observation) {
            self.pending.push(observation);
        }
    }

    fn start(&mut self) {
        let schema = self.schema;
        for id in schema.type_ids() {
            for rule in &schema[id].rules {
                self.note(Observation::ValuesOf(id));
                self.visit(&rule.condition);
            }
            let unique = schema
                .entity(id)
                .into_iter()
                .flat_map(|entity| &entity.unique);
            for &id in unique.flat_map(|rule| &rule.attributes) {
                self.note(Observation::Whole(schema[id].original));
            }

            if let Body::Defined(underlying) = &schema[id].body {
                self.visit_bounds(underlying);
                if self.compares_aggregates(underlying) {
                    self.note(Observation::ValuesOf(id));
                }
            }
        }

        for attribute in &schema.attributes {
            self.visit_bounds(&attribute.ty);
            if self.compares_aggregates(&attribute.ty) {
                self.note(Observation::Whole(attribute.original));
            }
            if let (true, Role::Inverse { entity, .. }) = (counts_users(attribute), &attribute.role)
            {
                self.note(Observation::Membership(*entity));
            }
        }

        for id in schema
            .algorithm_ids()
            .filter(|&id| !schema[id].rules().is_empty())
        {
            self.note(Observation::Algorithm(id));
        }
    }

    /// Whether a value of the type must hold no aggregate twice. Comparing two aggregates sees their order.
    fn compares_aggregates(&self, ty: &Type) -> bool {
        let Type::Aggregate(aggregate) = ty else {
            return false;
        };
        aggregate.forbids_repeats() && self.may_be_aggregate(&aggregate.element)
            || self.compares_aggregates(&aggregate.element)
    }

    fn may_be_aggregate(&self, ty: &Type) -> bool {
        let is_aggregate = |ty: &Type| self.schema.aggregate(ty).is_some();
        let members = if let Type::Named(id) = *ty {
            self.schema.alternatives(id)
        } else {
            Vec::new()
        };
        is_aggregate(ty)
            || members
                .into_iter()
                .any(|member| is_aggregate(&Type::Named(member)))
    }

    /// Comparing two instances by value compares all their attributes, and those of the instances in them.
    fn note_compared(&mut self, ty: &Type) {
        let schema = self.schema;
        let mut pending: Vec<_> = ty.named().into_iter().collect();
        while let Some(id) = pending.pop() {
            let entities = schema
                .alternatives(id)
                .into_iter()
                .flat_map(|member| schema.descendants(member));
            for &attribute in entities
                .filter_map(|id| schema.entity(id))
                .flat_map(|entity| &entity.attributes)
            {
                if schema[attribute].is_explicit() && self.compared.insert(attribute) {
                    self.note(Observation::Whole(schema[attribute].original));
                    pending.extend(schema[attribute].ty.named());
                }
            }
        }
    }

    fn follow(&mut self, observation: Observation) {
        let schema = self.schema;
        match observation {
            Observation::Algorithm(id) => {
                let algorithm = &schema[id];
                let variables = algorithm
                    .parameters
                    .iter()
                    .chain(algorithm.locals.iter().map(|(local, _)| local));
                for &variable in variables {
                    self.visit_type(&schema[variable].ty);
                }

                if let AlgorithmKind::Function(result) = &algorithm.kind {
                    self.visit_type(result);
                }
                let initial = algorithm.locals.iter().flat_map(|(_, initial)| initial);
                let body = algorithm.body.iter().flat_map(Statement::all_expressions);
                let clauses = algorithm.rules().iter().map(|rule| &*rule.condition);
                for expression in initial.chain(body).chain(clauses) {
                    self.visit(expression);
                }
            }
            Observation::Constant(id) => {
                self.visit_type(&schema[id].ty);
                self.visit(&schema[id].value);
            }
            Observation::Whole(id) | Observation::ByName(id) | Observation::Attribute(id) => {
                self.note(Observation::Attribute(id));
                for declaration in self.declarations.get(&id).cloned().unwrap_or_default() {
                    self.visit_type(&schema[declaration].ty);
                    match &schema[declaration].role {
                        Role::Derived(value) => self.visit(value),
                        Role::Inverse { entity, .. } => self.note(Observation::Membership(*entity)),
                        Role::Explicit { .. } => {}
                    }
                }
            }
            Observation::ValuesOf(id) => match &schema[id].body {
                Body::Defined(underlying) => self.visit_type(underlying),
                Body::Select(members) => {
                    for &member in members.all.iter() {
                        self.note(Observation::ValuesOf(member));
                    }
                }
                Body::Entity(_) | Body::Enumeration(_) => {}
            },
            _ => {}
        }
    }

    fn visit_type(&mut self, ty: &Type) {
        self.visit_bounds(ty);
        if let Some(id) = ty.named() {
            self.note(Observation::ValuesOf(id));
        }
    }

    fn visit_bounds(&mut self, ty: &Type) {
        for bound in ty.bounds() {
            if let Bound::Computed(id) = bound {
                self.visit(&self.schema[id]);
            }
        }
    }

    /// The explicit attribute that a value is, or is an element of.
    fn source_of(&self, value: &Expr) -> Option<AttributeId> {
        match &value.kind {
            ExprKind::Attribute(_, id) => {
                Some(self.schema[*id].original).filter(|&id| self.schema[id].is_explicit())
            }
            ExprKind::Index(operands) => self.source_of(&operands[0]),
            ExprKind::Query(_, operands) => self.source_of(&operands[0]),
            ExprKind::Variable(id) => self.query_sources.get(id).copied(),
            _ => None,
        }
    }

    fn enter_query(&mut self, variable: VariableId, source: &Expr) {
        self.query_sources.extend(
            self.source_of(source)
                .map(|attribute| (variable, attribute)),
        );
    }

    /// For the argument of `TYPEOF`.
    fn visit_typed(&mut self, value: &Expr) {
        let is_instance = |id| {
            self.schema
                .alternatives(id)
                .iter()
                .all(|&member| self.schema.entity(member).is_some())
        };
        if !value.ty.named().is_some_and(is_instance) {
            self.note(Observation::TypeOf(self.source_of(value)));
        }
        self.visit(value);
    }

    /// For a value of which only the size and the elements matter.
    fn visit_loosely(&mut self, expression: &Expr) {
        match &expression.kind {
            ExprKind::Attribute(base, id) => {
                self.note(Observation::Attribute(self.schema[*id].original));
                self.visit(base);
            }
            ExprKind::Query(variable, operands) => {
                self.enter_query(*variable, &operands[0]);
                self.visit_loosely(&operands[0]);
                self.visit(&operands[1]);
            }
            _ => self.visit(expression),
        }
    }

    fn visit(&mut self, expression: &Expr) {
        match &expression.kind {
            ExprKind::Call(id, _) => self.note(Observation::Algorithm(*id)),
            ExprKind::Constant(id) => self.note(Observation::Constant(*id)),
            ExprKind::Attribute(base, id) => {
                self.note(Observation::Whole(self.schema[*id].original));
                let owner = self.schema[*id].owner;
                if !base
                    .ty
                    .named()
                    .is_some_and(|declared| self.schema.is_kind_of(declared, owner))
                {
                    self.note(Observation::Membership(owner));
                }
            }
            ExprKind::AttributeByName(_, name) => {
                for id in self
                    .by_name
                    .get(&name.to_ascii_lowercase())
                    .cloned()
                    .unwrap_or_default()
                {
                    self.note(Observation::Whole(id));
                    self.note(Observation::ByName(id));
                    self.note(Observation::Membership(self.schema[id].owner));
                }
            }
            ExprKind::Group(base, _) if base.kind == ExprKind::This => {}
            ExprKind::Group(_, id)
            | ExprKind::Population(id)
            | ExprKind::TypeName(_, id)
            | ExprKind::RoleName(_, id, _) => self.note(Observation::Membership(*id)),
            ExprKind::Construct(id, _) => {
                let attributes = self
                    .schema
                    .entity(*id)
                    .into_iter()
                    .flat_map(|entity| self.schema.slots(entity));
                for attribute in attributes {
                    self.note(Observation::Whole(self.schema[attribute].original));
                }
            }
            ExprKind::Query(variable, operands) => self.enter_query(*variable, &operands[0]),
            ExprKind::Interval(operands, _) => self.note_order(&operands[..]),
            ExprKind::Binary(operator, operands) => return self.visit_binary(*operator, operands),
            ExprKind::Builtin(builtin, arguments) => {
                return self.visit_builtin(*builtin, arguments);
            }
            _ => {}
        }

        for operand in expression.operands() {
            self.visit(operand);
        }
    }

    fn note_order(&mut self, operands: &[Expr]) {
        let is_simple = |operand: &Expr| {
            !matches!(
                self.schema.base(&operand.ty),
                Type::Named(_) | Type::Generic
            )
        };
        if !operands.iter().any(is_simple) {
            for operand in operands.iter() {
                self.note(Observation::Order(operand.ty.named()));
            }
        }
    }

    fn visit_binary(&mut self, operator: Operator, operands: &[Expr; 2]) {
        let [left, right] = operands;
        let typed = operands
            .each_ref()
            .map(|operand| operand.argument_of(Builtin::TypeOf));

        match (operator, typed) {
            (Operator::In, [_, Some(value)]) if left.text().is_some() => {
                return self.visit_type_test(value, &[left]);
            }
            (Operator::Multiply, [_, Some(value)]) | (Operator::Multiply, [Some(value), _]) => {
                let names = operands.iter().find_map(Expr::elements);
                if let Some(names) =
                    names.filter(|names| names.iter().all(|name| name.text().is_some()))
                {
                    return self.visit_type_test(value, &names);
                }
            }
            (Operator::Equal | Operator::NotEqual, [Some(one), Some(other)]) => {
                self.note(Observation::SameType);
                for value in [one, other] {
                    self.visit_typed(value);
                }
                return;
            }
            (Operator::Equal | Operator::NotEqual, _) => self.note_compared(&left.ty),
            (Operator::In, _) if !self.may_be_aggregate(&left.ty) => {
                self.visit(left);
                return self.visit_loosely(right);
            }
            (
                Operator::Less
                | Operator::Greater
                | Operator::LessOrEqual
                | Operator::GreaterOrEqual,
                _,
            ) => self.note_order(operands),
            (Operator::Div | Operator::Mod | Operator::Power, _) => {
                self.note(Observation::SimpleType)
            }
            _ => {}
        }
        for operand in operands.iter() {
            self.visit(operand);
        }
    }

    fn visit_type_test(&mut self, value: &Expr, names: &[&Expr]) {
        for name in names {
            match name.kind {
                ExprKind::TypeName(_, id) => self.note(Observation::Membership(id)),
                _ if name.text().is_some_and(|text| text.contains('.')) => {}
                _ => self.note(Observation::SimpleType),
            }
        }
        self.visit_typed(value);
    }

    fn visit_builtin(&mut self, builtin: Builtin, arguments: &[Expr]) {
        match (builtin, arguments) {
            (Builtin::SizeOf | Builtin::Exists, [value]) => return self.visit_loosely(value),
            (Builtin::TypeOf, [value]) => {
                self.note(Observation::AllTypes(value.ty.named()));
                return self.visit_typed(value);
            }
            (Builtin::HiBound | Builtin::LoBound, [value]) => {
                let attribute = if let ExprKind::Attribute(_, id) = value.kind {
                    Some(id)
                } else {
                    None
                };
                let declared = attribute.filter(|&id| self.schema[id].is_explicit());
                self.note(Observation::Bounds(
                    declared.map(|id| self.schema[id].original),
                ));
            }
            (Builtin::Format | Builtin::Odd, _) => self.note(Observation::SimpleType),
            (Builtin::ValueIn | Builtin::ValueUnique, [values, ..]) => {
                self.note_compared(&values.ty)
            }
            (Builtin::RolesOf, _) => self.note(Observation::RoleNames),
            (Builtin::UsedIn, [_, role]) if role.text().is_none() => {
                self.note(Observation::RoleNames)
            }
            _ => {}
        }
        for argument in arguments.iter() {
            self.visit(argument);
        }
    }
}

/// Whether it is an inverse that some number of users would break.
pub(super) fn counts_users(attribute: &Attribute) -> bool {
    matches!(attribute.role, Role::Inverse { .. })
        && !matches!(
            user_counts(attribute),
            [Bound::Open | Bound::At(0), Bound::Open]
        )
}

pub(super) fn user_counts(inverse: &Attribute) -> [Bound; 2] {
    if let Type::Aggregate(aggregate) = &inverse.ty {
        sizes(aggregate)
    } else {
        [Bound::At(1); 2]
    }
}

/// The least and the greatest number of elements.
pub(super) fn sizes(aggregate: &Aggregate) -> [Bound; 2] {
    match (aggregate.kind, aggregate.lower, aggregate.upper) {
        (AggregateKind::Array, Bound::At(lower), Bound::At(upper)) => {
            [Bound::At(upper.saturating_sub(lower).saturating_add(1)); 2]
        }
        (_, lower, upper) => [lower, upper],
    }
}
