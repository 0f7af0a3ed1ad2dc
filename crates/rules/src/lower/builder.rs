//! The state of the routine that is being lowered: its locals, and how each variable is read and changed.

use foldhash::HashMap;

use super::plan::{
    Callee, Change, Holding, Local, LocalId, Routine, Shared, Sort, Statement, Value,
};
use super::value_sorts::Sorts;
use super::whole::Plan;
use ifc_express_schema::resolved::{AlgorithmId, Expr, SchemaSet, Type, TypeId, VariableId};

pub(super) type Block<'s> = Vec<Statement<'s>>;

pub(super) struct Builder<'p, 's> {
    pub plan: &'p Plan<'s>,
    pub schema: &'s SchemaSet,
    pub algorithm: Option<AlgorithmId>,
    /// The entity or the type that `SELF` is of.
    pub subject: Option<TypeId>,
    /// The UNTIL of the innermost loop, which a SKIP must still test.
    pub until: Option<&'s Expr>,
    /// The element that the outermost loop has come to, where a violation is to name it.
    pub suspect: Option<&'s Expr>,
    pub queries: Vec<OpenQuery>,
    pub targets: Vec<Type>,
    pub variables: HashMap<VariableId, LocalId>,
    locals: Vec<Local<'s>>,
}

impl<'p, 's> Builder<'p, 's> {
    pub fn new(plan: &'p Plan<'s>, algorithm: Option<AlgorithmId>) -> Self {
        Self {
            plan,
            schema: plan.schema,
            algorithm,
            subject: None,
            until: None,
            suspect: None,
            queries: Vec::new(),
            targets: Vec::new(),
            variables: HashMap::default(),
            locals: Vec::new(),
        }
    }

    pub fn finish<Body>(self, origin: Option<(String, u32)>, body: Body) -> Routine<'s, Body> {
        Routine {
            origin,
            subject: self.subject,
            locals: self.locals,
            targets: self.targets,
            body,
        }
    }

    pub fn sort_of(&self, value: &Value) -> Sort {
        Sorts {
            schema: self.schema,
            subject: self.subject,
            locals: &self.locals,
            targets: &self.targets,
        }
        .of(value)
    }

    pub fn new_local(&mut self, name: &'s str, sort: Sort, holding: Holding) -> LocalId {
        self.locals.push(Local {
            name,
            sort,
            holding,
        });
        self.locals.len() - 1
    }

    pub fn declare(&mut self, id: VariableId, holding: Holding) -> LocalId {
        self.declare_as(id, Sort::of(self.schema, &self.schema[id].ty), holding)
    }

    pub fn declare_as(&mut self, id: VariableId, sort: Sort, holding: Holding) -> LocalId {
        let local = self.new_local(&self.schema[id].name, sort, holding);
        self.variables.insert(id, local);
        local
    }

    /// Evaluates `value` now, into a new local.
    pub fn fix(&mut self, name: &'s str, value: Value<'s>, block: &mut Block<'s>) -> LocalId {
        let local = self.new_local(name, self.sort_of(&value), Holding::Owned);
        block.push(Statement::Let(local, value));
        local
    }

    pub fn local(&self, id: LocalId) -> Value<'s> {
        if self.locals[id].holding == Holding::Element {
            Value::Element(id)
        } else {
            Value::Local(id)
        }
    }

    /// Whether a call can change a variable that is in scope here.
    pub fn has_shared_variables(&self) -> bool {
        self.algorithm
            .is_some_and(|id| self.plan.sharing.contains(&id) || self.plan.sharing_levels(id) > 0)
    }

    pub fn shared(&self, id: VariableId) -> Option<Shared> {
        let owner = self.schema[id]
            .owner
            .filter(|_| self.schema[id].is_captured)?;
        let algorithm = &self.schema[owner];
        let first = algorithm
            .parameters
            .first()
            .or(algorithm.locals.first().map(|(first, _)| first))?;
        Some(Shared {
            level: self.plan.sharing_levels(owner),
            slot: id.0 - first.0,
            variable: id,
        })
    }

    pub fn read(&self, id: VariableId) -> Value<'s> {
        match (self.shared(id), self.variables.get(&id)) {
            (Some(shared), _) if self.algorithm.is_some() => Value::Shared(shared),
            (None, Some(&local)) => self.local(local),
            // It has no value yet, as when the initial value of an earlier local reads it.
            _ => Value::Unset,
        }
    }

    pub fn write(&self, id: VariableId, value: Value<'s>) -> Statement<'s> {
        match self.shared(id) {
            Some(shared) => Statement::Share(shared, value),
            None => Statement::Set(self.variables[&id], value),
        }
    }

    /// Changes a variable in place, or a copy of it if it is shared.
    pub fn change(&mut self, id: VariableId, change: Change<'s>, block: &mut Block<'s>) {
        let Some(shared) = self.shared(id) else {
            return block.push(Statement::Change(self.variables[&id], change));
        };
        let copy = self.fix("copy", Value::Shared(shared), block);
        block.push(Statement::Change(copy, change));
        block.push(Statement::Share(shared, self.local(copy)));
    }

    pub fn callee(&self, id: AlgorithmId) -> Callee {
        Callee {
            id,
            levels: self.plan.sharing_levels(id),
            has_levels: self.algorithm.is_some(),
        }
    }
}

/// A query whose condition is being lowered.
pub(super) struct OpenQuery {
    pub(super) variable: VariableId,
    pub(super) element: LocalId,
    pub(super) invariants: usize,
}
