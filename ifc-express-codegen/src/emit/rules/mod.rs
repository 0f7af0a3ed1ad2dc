//! Rules, derived attributes, constants and algorithms as Rust functions.
//!
//! Each is compiled when something first asks for it, so a subset gets only what it calls.

mod conditions;
mod conversions;
mod expressions;
mod queries;
mod statements;
mod variables;

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

pub(super) use conditions::truth;

use super::docs::Doc;
use super::layout::{Items, mentions, number};
use super::names::PrivateNames;
use crate::schema::*;
use conditions::Test;
use variables::Frame;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Callee {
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
    fn name(&mut self, number: usize, wish: impl FnOnce() -> String) -> &Ident {
        self.names.entry(number).or_insert_with(|| self.taken.fresh_constant(&wish()))
    }

    fn module(&self, name: &str, doc: &str) -> Option<TokenStream> {
        let (module, names, numbers) =
            (format_ident!("{name}"), self.names.values(), self.names.keys().copied().map(number));
        (!self.names.is_empty()).then(|| quote!(#[doc = #doc] mod #module { #(pub const #names: u16 = #numbers;)* }))
    }
}

pub(super) struct Rules<'a> {
    schema: &'a SchemaSet,
    /// The items of all enumerations, in upper case and sorted.
    items: Vec<String>,
    code: Items,
    taken: PrivateNames,
    callees: HashMap<Callee, Ident>,
    pending: VecDeque<Callee>,
    type_numbers: Numbers,
    attribute_numbers: Numbers,
    item_numbers: Numbers,
    /// The algorithms with variables that those inside them use.
    captured: BTreeSet<AlgorithmId>,
    remembered: usize,
    frame: Frame<'a>,
}

impl<'a> Rules<'a> {
    pub fn new(schema: &'a SchemaSet) -> Self {
        let enumerations = schema
            .types
            .iter()
            .filter_map(|ty| if let Body::Enumeration(items) = &ty.body { Some(&items.all) } else { None });
        let items: BTreeSet<_> = enumerations.flatten().map(|item| item.name.to_ascii_uppercase()).collect();
        let captured = schema
            .variables
            .iter()
            .filter(|variable| variable.is_captured)
            .filter_map(|variable| variable.owner)
            .collect();
        let (code, taken, callees, pending, type_numbers, attribute_numbers, item_numbers, frame) = Default::default();
        let mut rules = Self {
            schema,
            items: items.into_iter().collect(),
            code,
            taken,
            callees,
            pending,
            type_numbers,
            attribute_numbers,
            item_numbers,
            captured,
            remembered: 0,
            frame,
        };
        // Variables are named later, and must not hide these.
        let algorithms = schema.algorithm_ids().map(|id| (Callee::Algorithm(id), &schema[id].head));
        for (callee, head) in algorithms.chain(
            schema.constants.iter().zip(0..).map(|(constant, id)| (Callee::Constant(ConstantId(id)), &constant.head)),
        ) {
            let wish = head
                .parent
                .map_or_else(|| head.name.clone(), |parent| format!("{}_{}", schema[parent].head.name, head.name));
            rules.callees.insert(callee, rules.taken.fresh(&wish, |_| false));
        }
        rules
    }

    pub fn items(&self) -> &[String] {
        &self.items
    }

    pub fn item_position(&self, name: &str) -> usize {
        let name = name.to_ascii_uppercase();
        self.items.partition_point(|item| *item < name)
    }

    fn type_number(&mut self, id: TypeId) -> TokenStream {
        let name = self.type_numbers.name(id.0, || self.schema.name_of(id).to_owned());
        quote!(ty::#name)
    }

    fn attribute_number(&mut self, id: AttributeId) -> TokenStream {
        let name = self
            .attribute_numbers
            .name(id.0, || format!("{}_{}", self.schema.name_of(self.schema[id].owner), self.schema[id].name));
        quote!(attr::#name)
    }

    fn item_number(&mut self, item: &str) -> TokenStream {
        let position = self.item_position(item);
        let name = self.item_numbers.name(position, || item.to_owned());
        quote!(items::#name)
    }

    fn callee(&mut self, callee: Callee) -> Ident {
        self.pending.push_back(callee);
        self.callees[&callee].clone()
    }

    pub fn algorithm(&mut self, id: AlgorithmId) -> Ident {
        self.callee(Callee::Algorithm(id))
    }

    /// Adds a function of `SELF`.
    fn define_on_self(
        &mut self,
        wish: &str,
        doc: Doc,
        result: TokenStream,
        body: impl FnOnce(&mut Self) -> TokenStream,
    ) -> Ident {
        self.frame = Frame::default();
        let (name, body) = (self.taken.fresh(wish, |_| false), body(self));
        let [cx, this] = ["cx", "this"].map(|parameter| parameter_for(parameter, &body));
        self.code.push(quote!(#doc pub(super) fn #name(#cx: &Cx, #this: &Val) -> #result { #body }));
        name
    }

    pub fn domain_rule(&mut self, owner: TypeId, rule: &'a DomainRule) -> Ident {
        let (owner, label) = (self.schema.name_of(owner), &rule.label);
        let doc = Doc::default().express(&format!("{owner}.{label} : {};", rule.text));
        self.define_on_self(&format!("{owner}_{label}"), doc, quote!(bool), |rules| {
            rules.condition(&rule.condition, Test::NotFalse)
        })
    }

    pub fn derived(&mut self, id: AttributeId, value: &'a Expr) -> Ident {
        let attribute = &self.schema[id];
        let doc = Doc::default().express(self.schema.source_text(attribute.span));
        self.define_on_self(
            &format!("{}_{}", self.schema.name_of(attribute.owner), attribute.name),
            doc,
            quote!(Val),
            |rules| {
                let body = rules.converted_with_bounds(value, &attribute.ty).owned();
                if value.contains(&mut is_costly) { rules.remember(&[quote!(this)], body) } else { body }
            },
        )
    }

    pub fn bound(&mut self, id: BoundId) -> Ident {
        let bound = &self.schema[id];
        let doc = Doc::default().express(&Printer::new(self.schema).expression(bound));
        self.define_on_self(&format!("bound_{}", id.0), doc, quote!(Val), |rules| rules.value(bound).owned())
    }

    /// A function over a slice of arguments, for a user's call.
    pub fn adapter(&mut self, id: AlgorithmId) -> Ident {
        self.frame = Frame::default();
        let (name, function) =
            (self.taken.fresh(&format!("call_{}", self.schema[id].head.name), |_| false), self.algorithm(id));
        let arguments = self.schema[id].parameters.iter().zip((0..).map(number)).map(|(&parameter, position)| {
            let argument = expressions::Operand::Place(quote!(arguments[#position]));
            self.convert(argument, &Type::Generic, &self.schema[parameter].ty).borrowed()
        });
        let body = quote!(#function(cx #(, #arguments)*));
        let arguments = parameter_for("arguments", &body);
        self.code.push(quote!(pub(super) fn #name(cx: &Cx, #arguments: &[Val]) -> Val { #body }));
        name
    }

    fn remember(&mut self, arguments: &[TokenStream], body: TokenStream) -> TokenStream {
        self.remembered += 1;
        let key = number(self.remembered);
        quote!(cx.remember(#key, &[#(#arguments),*], &|| { #body }))
    }

    fn constant(&mut self, id: ConstantId) -> TokenStream {
        self.frame = Frame::default();
        let (constant, name) = (&self.schema[id], self.callees[&Callee::Constant(id)].clone());
        let mut body = self.converted_with_bounds(&constant.value, &constant.ty).owned();
        if !matches!(constant.value.kind, ExprKind::Literal(_)) {
            let remembered = self.remember(&[], body);
            body = quote!(let Some(_frame) = cx.enter() else { return Val::Unset }; #remembered);
        }
        let (doc, cx) =
            (Doc::default().express(self.schema.source_text(constant.head.span)), parameter_for("cx", &body));
        quote!(#doc fn #name(#cx: &Cx) -> Val { #body })
    }

    /// All that was asked for, and if `is_whole`, also what nothing calls.
    pub fn finish(mut self, is_whole: bool) -> Items {
        let mut done = std::collections::HashSet::new();
        for attribute in [quote!(), quote!(#[allow(dead_code, reason = "nothing in the schema uses it")])] {
            while let Some(callee) = self.pending.pop_front() {
                if done.insert(callee) {
                    let function = match callee {
                        Callee::Algorithm(id) => self.define_algorithm(id),
                        Callee::Constant(id) => self.constant(id),
                    };
                    self.code.push(quote!(#attribute #function));
                }
            }
            let constants = (0..self.schema.constants.len()).map(|id| Callee::Constant(ConstantId(id)));
            self.pending
                .extend(self.schema.algorithm_ids().map(Callee::Algorithm).chain(constants).filter(|_| is_whole));
        }
        let numbers = [
            self.type_numbers.module("ty", " Positions in the table of declarations."),
            self.attribute_numbers.module("attr", " Positions in the table of attributes."),
            self.item_numbers.module("items", " Positions in the table of enumeration items."),
        ];
        self.code.push(quote!(#(#numbers)*));
        self.code
    }
}

/// What makes a result worth remembering.
fn is_costly(kind: &ExprKind) -> bool {
    matches!(kind, ExprKind::Call(..) | ExprKind::Builtin(Builtin::UsedIn, _))
}

/// `name`, with an underscore before it if `body` does not use it.
fn parameter_for(name: &str, body: &TokenStream) -> Ident {
    format_ident!("{}{name}", if mentions(body.clone(), name) { "" } else { "_" })
}
