//! What the routine that is being printed can name: its locals, and the functions and constants of the schema.

use std::collections::VecDeque;

use foldhash::HashMap;
use ifc_express_rules::lower::Sorts;
use ifc_express_rules::lower::plan::{Holding, Local, LocalId, Routine, Sort, Value};
use ifc_express_schema::resolved::{AlgorithmId, ConstantId, SchemaSet, Type, TypeId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::handles::Handles;
use super::operand::{Form, Operand};
use crate::emit::Emitter;
use crate::emit::names::PrivateNames;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Global {
    Algorithm(AlgorithmId),
    Constant(ConstantId),
}

/// The functions for a schema's algorithms and constants.
pub(super) struct Globals {
    pub taken: PrivateNames,
    names: HashMap<Global, Ident>,
    /// Those that something calls, and that may not have been printed yet.
    pub pending: VecDeque<Global>,
}

impl Globals {
    pub fn new(schema: &SchemaSet) -> Self {
        let algorithms = schema
            .algorithm_ids()
            .map(|id| (Global::Algorithm(id), &schema[id].head));
        let constants = (0..schema.constants.len())
            .map(ConstantId)
            .map(|id| (Global::Constant(id), &schema[id].head));

        // Variables are named later, and must not hide these.
        let mut taken = PrivateNames::default();
        let mut names = HashMap::default();
        for (global, head) in algorithms.chain(constants) {
            let prefix = head
                .parent
                .map(|parent| format!("{}_", schema[parent].head.name))
                .unwrap_or_default();
            names.insert(global, taken.fresh(&(prefix + &head.name), |_| false));
        }

        Self {
            taken,
            names,
            pending: VecDeque::new(),
        }
    }

    pub fn name(&self, global: Global) -> Ident {
        self.names[&global].clone()
    }

    /// As [`Self::name`], and has the function printed.
    pub fn called(&mut self, global: Global) -> Ident {
        self.pending.push_back(global);
        self.name(global)
    }
}

/// Prints the body of one routine.
pub(super) struct Scope<'r, 'a> {
    pub emitter: &'a Emitter<'a>,
    pub handles: &'r mut Handles<'a>,
    pub globals: &'r mut Globals,
    /// What a `RETURN` gives.
    pub result: Sort,
    /// The definitions of the invariants that each open query has so far, by its element.
    pub invariants: HashMap<LocalId, TokenStream>,
    pub targets: Vec<Type>,
    pub locals: Vec<Local<'a>>,
    local_names: Vec<Ident>,
    subject: Option<TypeId>,
    taken: PrivateNames,
}

impl<'r, 'a> Scope<'r, 'a> {
    /// Names the locals of a routine, and gives its body.
    pub fn open<Body>(
        routine: Routine<'a, Body>,
        emitter: &'a Emitter<'a>,
        handles: &'r mut Handles<'a>,
        globals: &'r mut Globals,
    ) -> (Self, Body) {
        let mut scope = Self {
            emitter,
            handles,
            globals,
            result: Sort::Generic,
            invariants: HashMap::default(),
            targets: routine.targets,
            locals: Vec::new(),
            local_names: Vec::new(),
            subject: routine.subject,
            taken: PrivateNames::default(),
        };

        scope.local_names = routine
            .locals
            .iter()
            .map(|local| scope.new_name(local.name))
            .collect();
        scope.locals = routine.locals;
        (scope, routine.body)
    }

    pub fn new_name(&mut self, wish: &str) -> Ident {
        self.taken
            .fresh(wish, |name| self.globals.taken.contains(name))
    }

    pub fn sort_of(&self, value: &Value) -> Sort {
        let schema = self.emitter.schema;
        Sorts {
            schema,
            subject: self.subject,
            locals: &self.locals,
            targets: &self.targets,
        }
        .of(value)
    }

    /// The pattern that binds a local.
    pub fn pattern(&self, id: LocalId) -> TokenStream {
        let (local, name) = (&self.locals[id], &self.local_names[id]);
        let name = if local.is_used {
            name.clone()
        } else {
            format_ident!("_{name}")
        };

        if local.is_changed && local.holding == Holding::Owned {
            quote!(mut #name)
        } else {
            quote!(#name)
        }
    }

    pub fn type_of_local(&mut self, id: LocalId) -> TokenStream {
        self.handles.rust_type(&self.locals[id].sort)
    }

    pub fn local(&self, id: LocalId) -> Operand {
        let (local, name) = (&self.locals[id], &self.local_names[id]);
        let form = match local.holding {
            Holding::Owned => Form::Variable,
            Holding::Reference | Holding::Element => Form::Reference,
            Holding::MutableReference => Form::MutableReference,
        };

        Operand {
            tokens: quote!(#name),
            form,
            sort: local.sort.clone(),
        }
    }

    /// `SELF`. Only a bound has it as a parameter, since that is no method.
    pub fn this(&self) -> Operand {
        let sort = self.sort_of(&Value::This);
        let (tokens, form) = match self.subject {
            None => (quote!(this), Form::Reference),
            Some(id) if sort == Sort::Declared(id) => (quote!(self), Form::Reference),
            Some(_) => (quote!(self), Form::Wrapper),
        };

        Operand { tokens, form, sort }
    }
}

/// What holds the shared variables of one enclosing algorithm.
pub(super) fn shared_level(level: usize) -> Ident {
    format_ident!("_shared_{level}")
}
