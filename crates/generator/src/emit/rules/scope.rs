//! What the routine that is being printed can name: its locals, and the functions and constants of the schema.

use foldhash::HashMap;
use ifc_express_rules::lower::Sorts;
use ifc_express_rules::lower::plan::{Holding, Local, LocalId, Routine, Sort, Value};
use ifc_express_schema::resolved::{Type, TypeId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::globals::Global;
use super::handles::Handles;
use super::operand::{Form, Operand};
use super::reads::Note;
use crate::emit::Emitter;
use crate::emit::names::{self, PrivateNames};

/// Prints the body of one routine.
pub(super) struct Scope<'r, 'a> {
    pub emitter: &'a Emitter<'a>,
    pub handles: &'r mut Handles<'a>,
    pending: &'r mut Vec<Global>,
    /// The algorithm that is being printed, if it is one.
    pub routine: Option<Global>,
    /// What a `RETURN` gives.
    pub result: Sort,
    /// For each statement and closure that is open, the `let`s of invariants that go before it.
    pub preludes: Vec<TokenStream>,
    /// Which of those gets the invariants of a query, by its element.
    pub prelude_of_query: HashMap<LocalId, usize>,
    pub targets: Vec<Type>,
    pub locals: Vec<Local<'a>>,
    /// None for a local that the code does not have.
    local_names: Vec<Option<Ident>>,
    subject: Option<TypeId>,
    taken: PrivateNames,
}

/// Where in a routine a local is first and last named, counted in mentions of any local.
#[derive(Clone, Copy)]
struct Extent {
    first: usize,
    last: usize,
}

impl<'r, 'a> Scope<'r, 'a> {
    /// Gives the body too. [`Self::name_locals`] comes next.
    pub fn open<Body>(
        routine: Routine<'a, Body>,
        emitter: &'a Emitter<'a>,
        handles: &'r mut Handles<'a>,
        pending: &'r mut Vec<Global>,
    ) -> (Self, Body) {
        let scope = Self {
            emitter,
            handles,
            pending,
            routine: None,
            result: Sort::Generic,
            preludes: Vec::new(),
            prelude_of_query: HashMap::default(),
            targets: routine.targets,
            locals: routine.locals,
            local_names: Vec::new(),
            subject: routine.subject,
            taken: PrivateNames::default(),
        };
        (scope, routine.body)
    }

    /// `mentions` notes the locals in the order of the code, each first where it is bound.
    ///
    /// Two locals of one name both keep it, unless the earlier is still needed where the later starts.
    pub fn name_locals(&mut self, mentions: impl FnOnce(Note)) {
        let mut extents: Vec<Option<Extent>> = vec![None; self.locals.len()];
        let mut in_order = Vec::new();
        let mut now = 0;
        mentions(&mut |local| {
            now += 1;
            let extent = extents[local].get_or_insert_with(|| {
                in_order.push(local);
                Extent {
                    first: now,
                    last: now,
                }
            });
            extent.last = now;
        });

        self.local_names = vec![None; self.locals.len()];
        let mut needed_until = HashMap::default();
        for local in in_order {
            let Some(Extent { first, last }) = extents[local] else {
                continue;
            };
            let is_needed = |name: &str| needed_until.get(name).is_some_and(|&end| end >= first);
            let name = names::private(self.locals[local].name, is_needed);
            needed_until.insert(name.clone(), last);
            let underscore = if first == last { "_" } else { "" };
            self.local_names[local] = Some(format_ident!("{underscore}{name}"));
        }
        self.taken = needed_until.into_keys().collect();
    }

    /// One that no local has.
    pub fn new_name(&mut self, wish: &str) -> Ident {
        self.taken.fresh(wish, |_| false)
    }

    /// The name of a function or a constant, which is then printed too.
    pub fn called(&mut self, global: Global) -> &'a Ident {
        self.pending.push(global);
        self.emitter.globals.name(global)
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

    pub fn name(&self, id: LocalId) -> Ident {
        self.local_names[id]
            .clone()
            .expect("each local in the code has been noted")
    }

    pub fn type_of_local(&mut self, id: LocalId) -> TokenStream {
        self.handles.rust_type(&self.locals[id].sort)
    }

    /// A parameter or an element that is `Copy` is held by value.
    pub fn local(&self, id: LocalId) -> Operand {
        let (local, name) = (&self.locals[id], self.name(id));
        let form = match local.holding {
            Holding::MutableReference => Form::MutableReference,
            Holding::Reference | Holding::Element if !self.handles.is_copy(&local.sort) => {
                Form::Reference
            }
            _ => Form::Variable,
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

/// What holds the shared variables of one enclosing algorithm. Only a reserved word gives a local a final underscore.
pub(super) fn shared_level(level: usize) -> Ident {
    match level {
        0 => format_ident!("shared"),
        _ => format_ident!("shared_level{level}_"),
    }
}
