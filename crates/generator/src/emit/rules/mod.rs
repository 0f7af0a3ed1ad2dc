//! The routines of a plan as Rust functions.
//!
//! Each is printed when something first asks for it, so a subset gets only what it calls.

mod conditions;
mod statements;
mod values;

use std::collections::{BTreeMap, VecDeque};

use foldhash::{HashMap, HashSet};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

pub(super) use conditions::logical;

use super::Emitter;
use super::docs::Doc;
use super::layout::{Items, mentions, number};
use super::names::PrivateNames;
use ifc_express_rules::lower::plan::{Expression, Holding, Local, LocalId, Routine};
use ifc_express_rules::lower::tables::Computed;
use ifc_express_schema::resolved::{
    AlgorithmId, AlgorithmKind, ConstantId, Printer, SchemaSet, Type, TypeId,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Named {
    Algorithm(AlgorithmId),
    Constant(ConstantId),
}

/// Named constants for the numbers that rules pass to the runtime.
#[derive(Default)]
struct Numbers {
    names: BTreeMap<usize, Ident>,
    taken: PrivateNames,
}

impl Numbers {
    fn name(&mut self, number: usize, wish: &str) -> &Ident {
        self.names
            .entry(number)
            .or_insert_with(|| self.taken.fresh_constant(wish))
    }

    fn module(&self, name: &str, doc: &str) -> Option<TokenStream> {
        let module = format_ident!("{name}");
        let names = self.names.values();
        let numbers = self.names.keys().copied().map(number);
        (!self.names.is_empty())
            .then(|| quote!(#[doc = #doc] mod #module { #(pub const #names: u16 = #numbers;)* }))
    }
}

/// What the routine that is being printed has.
#[derive(Default)]
struct Frame<'a> {
    locals: Vec<(Local<'a>, Ident)>,
    /// The name of the invariants of each query that has some, by its element.
    invariants: HashMap<LocalId, Ident>,
    targets: Vec<Type>,
    taken: PrivateNames,
}

pub(super) struct Rules<'a> {
    emitter: &'a Emitter<'a>,
    schema: &'a SchemaSet,
    code: Items,
    taken: PrivateNames,
    names: HashMap<Named, Ident>,
    pending: VecDeque<Named>,
    type_numbers: Numbers,
    item_numbers: Numbers,
    frame: Frame<'a>,
}

impl<'a> Rules<'a> {
    pub fn new(emitter: &'a Emitter<'a>) -> Self {
        let schema = emitter.schema;
        let algorithms = schema
            .algorithm_ids()
            .map(|id| (Named::Algorithm(id), &schema[id].head));
        let constants = schema
            .constants
            .iter()
            .zip(0..)
            .map(|(constant, id)| (Named::Constant(ConstantId(id)), &constant.head));

        // Variables are named later, and must not hide these.
        let mut taken = PrivateNames::default();
        let mut names = HashMap::default();
        for (named, head) in algorithms.chain(constants) {
            let prefix = head
                .parent
                .map(|parent| format!("{}_", schema[parent].head.name))
                .unwrap_or_default();
            names.insert(named, taken.fresh(&(prefix + &head.name), |_| false));
        }

        Self {
            emitter,
            schema,
            code: Items::default(),
            taken,
            names,
            pending: VecDeque::new(),
            type_numbers: Numbers::default(),
            item_numbers: Numbers::default(),
            frame: Frame::default(),
        }
    }

    fn type_number(&mut self, id: TypeId) -> TokenStream {
        let name = self.type_numbers.name(id.0, self.schema.name_of(id));
        quote!(ty::#name)
    }

    fn item_number(&mut self, position: usize) -> TokenStream {
        let name = self
            .item_numbers
            .name(position, &self.emitter.plan.tables.items[position]);
        quote!(items::#name)
    }

    fn name_of(&mut self, named: Named) -> Ident {
        self.pending.push_back(named);
        self.names[&named].clone()
    }

    fn temporary(&mut self, wish: &str) -> Ident {
        self.frame
            .taken
            .fresh(wish, |name| self.taken.contains(name))
    }

    /// Names the locals of a routine. Gives its body, and the line that enters it or else returns `nothing`.
    fn open<Body>(
        &mut self,
        routine: Routine<'a, Body>,
        nothing: TokenStream,
    ) -> (Body, Option<TokenStream>) {
        self.frame = Frame {
            targets: routine.targets,
            ..Frame::default()
        };

        for local in routine.locals {
            let name = self.temporary(local.name);
            self.frame.locals.push((local, name));
        }

        let enter = routine.origin.map(|(name, line)| {
            let line = number(line as usize);
            quote!(let Some(_frame) = cx.enter(&(#name, #line)) else { return #nothing };)
        });
        (routine.body, enter)
    }

    /// The pattern that binds a local.
    fn pattern(&self, id: LocalId) -> TokenStream {
        let (local, name) = &self.frame.locals[id];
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

    fn define_on_self(
        &mut self,
        wish: &str,
        doc: Doc,
        result: TokenStream,
        body: TokenStream,
    ) -> Ident {
        let name = self.taken.fresh(wish, |_| false);
        let cx = parameter_for("cx", &body);
        let this = parameter_for("this", &body);
        self.code
            .push(quote!(#doc fn #name(#cx: &Cx, #this: &Val) -> #result { #body }));
        name
    }

    fn domain_rule(&mut self, number: usize) -> Ident {
        let plan = &self.emitter.plan;
        let (owner, rule) = plan.tables.rules[number];
        let owner = self.schema.name_of(owner);
        let doc = Doc::default().express(&format!("{owner}.{} : {};", rule.label, rule.text));
        let (condition, _) = self.open(plan.rule(number), TokenStream::new());
        let body = self.condition(&condition);
        self.define_on_self(&format!("{owner}_{}", rule.label), doc, quote!(bool), body)
    }

    fn evaluation(&mut self, routine: Routine<'a, Expression<'a>>) -> TokenStream {
        let (expression, enter) = self.open(routine, quote!(Val::Unset));
        let body = remembered(expression.site, &[], self.value(&expression.value).owned());
        quote!(#enter #body)
    }

    fn expression(&mut self, number: usize) -> Ident {
        let plan = &self.emitter.plan;
        let (wish, source) = match plan.tables.expressions[number] {
            Computed::Derived(id) => {
                let attribute = &self.schema[id];
                (
                    format!(
                        "{}_{}",
                        self.schema.name_of(attribute.owner),
                        attribute.name
                    ),
                    self.schema.source_text(attribute.span).to_owned(),
                )
            }
            Computed::Bound(id, _) => (
                format!("bound_{}", id.0),
                Printer::new(self.schema).expression(&self.schema[id]),
            ),
        };

        let body = self.evaluation(plan.expression(number));
        self.define_on_self(&wish, Doc::default().express(&source), quote!(Val), body)
    }

    /// A function over a slice of arguments, for a user's call.
    pub fn adapter(&mut self, id: AlgorithmId) -> Ident {
        let name = self
            .taken
            .fresh(&format!("call_{}", self.schema[id].head.name), |_| false);
        let (call, _) = self.open(self.emitter.plan.outside_call(id), TokenStream::new());
        let parameters = (0..self.frame.locals.len())
            .map(|local| self.pattern(local))
            .collect::<Vec<_>>();
        let call = self.value(&call).owned();

        self.code.push(quote! {
            pub(super) fn #name(cx: &Cx, arguments: &[Val]) -> Val {
                let [#(#parameters),*] = arguments else { return Val::Unset };
                #call
            }
        });
        name
    }

    fn constant(&mut self, id: ConstantId) -> TokenStream {
        let body = self.evaluation(self.emitter.plan.constant(id));
        let doc = Doc::default().express(self.schema.source_text(self.schema[id].head.span));
        let name = &self.names[&Named::Constant(id)];
        let cx = parameter_for("cx", &body);
        quote!(#doc fn #name(#cx: &Cx) -> Val { #body })
    }

    fn algorithm(&mut self, id: AlgorithmId) -> TokenStream {
        let kind = &self.schema[id].kind;
        let nothing = if matches!(kind, AlgorithmKind::Function(_)) {
            quote!(Val::Unset)
        } else {
            TokenStream::new()
        };
        let (algorithm, enter) = self.open(self.emitter.plan.algorithm(id), nothing);
        let names: Vec<_> = (0..algorithm.parameters)
            .map(|parameter| self.pattern(parameter))
            .collect();
        let own_level = algorithm
            .shares
            .then(|| shared_level(algorithm.levels))
            .map(|level| quote!(let #level = &Captured::default();));
        let statements = remembered(algorithm.site, &names, self.body(&algorithm.statements));
        let clauses = self.clauses(&algorithm.clauses);
        let body = quote!(#enter #own_level #statements #clauses);

        let cx = parameter_for("cx", &body);
        let levels = (0..algorithm.levels).map(shared_level);
        let is_changed = |(local, _): &(Local, _)| local.holding == Holding::MutableReference;
        let types = self.frame.locals.iter().map(|local| {
            if is_changed(local) {
                quote!(&mut Val)
            } else {
                quote!(&Val)
            }
        });
        let parameters = quote!(#cx: &Cx #(, #levels: &Captured)* #(, #names: #types)*);
        let name = &self.names[&Named::Algorithm(id)];
        let doc = Doc::default().express(self.schema.source_text(self.schema[id].head.span));
        match kind {
            AlgorithmKind::Function(_) => quote!(#doc fn #name(#parameters) -> Val { #body }),
            AlgorithmKind::Procedure => quote!(#doc fn #name(#parameters) { #body }),
            AlgorithmKind::GlobalRule { .. } => {
                let clause = parameter_for("clause", &body);
                quote!(#doc fn #name(#parameters, #clause: usize) -> bool { #body })
            }
        }
    }

    /// All that the tables number and what that calls, and if `is_whole`, also what nothing calls.
    pub fn finish(mut self, is_whole: bool) -> Items {
        let tables = &self.emitter.plan.tables;
        let rules: Vec<_> = (0..tables.rules.len())
            .map(|number| self.domain_rule(number))
            .collect();
        let expressions: Vec<_> = (0..tables.expressions.len())
            .map(|number| self.expression(number))
            .collect();

        let global_rules: Vec<_> = tables
            .global_rules
            .iter()
            .map(|rule| self.name_of(Named::Algorithm(rule.id)))
            .collect();
        let mut done = HashSet::default();
        self.define_pending(&mut done, &TokenStream::new());

        if is_whole {
            self.pending
                .extend(self.schema.algorithm_ids().map(Named::Algorithm));
            self.pending
                .extend((0..self.schema.constants.len()).map(|id| Named::Constant(ConstantId(id))));
            self.define_pending(
                &mut done,
                &quote!(#[allow(dead_code, reason = "nothing in the schema uses it")]),
            );
        }

        let types = self
            .type_numbers
            .module("ty", " Positions in the table of declarations.");
        let items = self
            .item_numbers
            .module("items", " Positions in the table of enumeration items.");
        self.code.push(quote! {
            pub(super) static CODE: Compiled = Compiled {
                rules: &[#(#rules),*],
                expressions: &[#(#expressions),*],
                global_rules: &[#(#global_rules),*],
            };
            #types
            #items
        });
        self.code
    }

    fn define_pending(&mut self, done: &mut HashSet<Named>, attribute: &TokenStream) {
        while let Some(named) = self.pending.pop_front() {
            if done.insert(named) {
                let function = match named {
                    Named::Algorithm(id) => self.algorithm(id),
                    Named::Constant(id) => self.constant(id),
                };
                self.code.push(quote!(#attribute #function));
            }
        }
    }
}

fn remembered(site: Option<u32>, inputs: &[TokenStream], body: TokenStream) -> TokenStream {
    match site.map(|site| number(site as usize)) {
        Some(site) => quote!(cx.remember(#site, &[#(#inputs),*], &|| { #body })),
        None => body,
    }
}

/// What holds the shared variables of one enclosing algorithm.
fn shared_level(level: usize) -> Ident {
    format_ident!("_shared_{level}")
}

/// `name`, with an underscore before it if `body` does not use it.
fn parameter_for(name: &str, body: &TokenStream) -> Ident {
    format_ident!(
        "{}{name}",
        if mentions(body.clone(), name) {
            ""
        } else {
            "_"
        }
    )
}
