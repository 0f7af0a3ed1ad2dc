//! The routines that are no methods: algorithms, constants and bounds.
//!
//! A function or a procedure is printed twice. In `algorithms` stands what the schema says and nothing else. In `call`
//! stands the way to it, which counts the call towards the limits and may know the result already.

use std::collections::{BTreeMap, BTreeSet};

use ifc_express_rules::lower::plan::{Algorithm, Expression, Holding, LocalId, Routine, Sort};
use ifc_express_rules::lower::tables::Computed;
use ifc_express_schema::resolved::{AlgorithmId, AlgorithmKind, ConstantId, Printer};
use proc_macro2::TokenStream;
use quote::quote;

use super::actions::{Action, block_of};
use super::globals::Global;
use super::operand::{Form, call};
use super::reads::{Note, Reads, note_each};
use super::reshaping::reshaped;
use super::routines::Rules;
use super::scope::{Scope, shared_level};
use crate::emit::docs::Doc;
use crate::emit::layout::{Items, mentions};

/// The items of three modules.
#[derive(Default)]
pub(super) struct Functions {
    pub algorithms: Items,
    pub calls: Items,
    pub constants: Items,
}

impl<'a> Rules<'a> {
    /// All that the tables or users call and what that calls, and for a whole schema also what nothing calls.
    pub(super) fn functions(&mut self) -> BTreeMap<Global, Functions> {
        let emitter = self.emitter;
        let public: BTreeSet<_> = emitter.public_functions().map(|(id, _)| id).collect();
        let global_rules = emitter.plan.tables.global_rules.iter().map(|rule| rule.id);
        let entries = public.iter().copied().chain(global_rules);
        self.pending.extend(entries.map(Global::Algorithm));
        if emitter.subset.is_whole() {
            self.pending.extend(emitter.globals.all());
        }

        let mut printed = self.bounds();
        while let Some(global) = self.pending.pop() {
            printed.entry(global).or_insert_with(|| match global {
                Global::Algorithm(id) => self.algorithm(id, public.contains(&id)),
                Global::Constant(id) => self.constant(id),
                Global::Bound(_) => unreachable!("all bounds are printed first"),
            });
        }

        printed
    }

    /// The type and the body of a derivation, a bound or a constant.
    pub(super) fn expression(
        &mut self,
        routine: Routine<'a, Expression<'a>>,
    ) -> (TokenStream, TokenStream) {
        let (mut scope, Expression { sort, value, .. }) = self.open(routine);
        scope.name_locals(|note| value.note_reads(note));
        let body = scope.with_prelude(|scope| scope.owned_as(&value, &sort));
        (self.handles.rust_type(&sort), body)
    }

    fn bounds(&mut self) -> BTreeMap<Global, Functions> {
        let emitter = self.emitter;
        let mut printed = BTreeMap::<_, Functions>::new();
        for (number, computed) in emitter.plan.tables.expressions.iter().enumerate() {
            let Computed::Bound(id, ..) = *computed else {
                continue;
            };
            let (result, body) = self.expression(emitter.plan.expression(number));
            let source = Printer::new(emitter.schema).expression(&emitter.schema[id]);
            let doc = Doc::default().express(&source);
            let name = emitter.globals.name(Global::Bound(number));
            let this = if mentions(body.clone(), "this") {
                quote!(this)
            } else {
                quote!(_)
            };
            let function = quote!(#doc pub fn #name(#this: &Generic) -> #result { #body });
            let mut functions = Functions::default();
            functions.algorithms.push(function);
            printed.insert(Global::Bound(number), functions);
        }
        printed
    }

    fn constant(&mut self, id: ConstantId) -> Functions {
        let (emitter, global) = (self.emitter, Global::Constant(id));
        let routine = emitter.plan.constant(id);
        let is_remembered = routine.body.site.is_some();
        let (result, mut body) = self.expression(routine);
        if is_remembered {
            let position = emitter.globals.position(global);
            body = quote!(remember(#position, &[], || { #body }));
        }
        let doc = Doc::default().express(emitter.schema.source_text(emitter.schema[id].head.span));
        let name = emitter.globals.name(global);
        let mut functions = Functions::default();
        functions
            .constants
            .push(quote!(#doc pub fn #name() -> #result { #body }));
        functions
    }

    fn algorithm(&mut self, id: AlgorithmId, is_public: bool) -> Functions {
        let emitter = self.emitter;
        let declared = &emitter.schema[id];
        let (mut scope, mut algorithm) = self.open(emitter.plan.algorithm(id));
        scope.routine = Some(Global::Algorithm(id));
        scope.result = Sort::of_result(emitter.schema, &declared.kind);

        let statements = algorithm.statements.split_off(algorithm.shortcut);
        let labels = declared.rules().iter().map(|rule| rule.label.as_str());
        let clauses = labels.zip(std::mem::take(&mut algorithm.clauses)).collect();
        let body = reshaped(statements, clauses, &scope.locals);

        let mut functions = Functions::default();
        functions
            .algorithms
            .push(scope.as_written(id, &algorithm, &body));
        if !matches!(declared.kind, AlgorithmKind::GlobalRule { .. }) {
            functions.calls.push(scope.way_to(id, algorithm));
        }
        if is_public {
            functions.calls.push(self.adapter(id));
        }
        functions
    }

    /// A function over a slice of arguments, for a user's call.
    fn adapter(&mut self, id: AlgorithmId) -> TokenStream {
        let emitter = self.emitter;
        let count = emitter.schema[id].parameters.len();
        let (mut scope, call) = self.open(emitter.plan.outside_call(id));
        scope.name_locals(|note| {
            note_each(0..count, note);
            call.note_reads(note);
        });
        let parameters: Vec<_> = (0..count).map(|local| scope.name(local)).collect();
        let call = scope.receiver(&call);
        let name = emitter.globals.adapter(id);
        quote! {
            pub fn #name(cx: &Cx, arguments: &[Val]) -> Val {
                for_user(cx, arguments, |[#(#parameters),*]| #call.to_val())
            }
        }
    }
}

fn note_all(parameters: usize, block: &[Action], note: Note) {
    note_each(0..parameters, note);
    for action in block {
        action.note_mentions(note);
    }
}

impl Scope<'_, '_> {
    /// The function in `algorithms`.
    fn as_written(
        &mut self,
        id: AlgorithmId,
        algorithm: &Algorithm,
        body: &[Action],
    ) -> TokenStream {
        self.name_locals(|note| note_all(algorithm.parameters, body, note));
        let schema = self.emitter.schema;
        let doc = Doc::default().express(schema.source_text(schema[id].head.span));
        let signature = self.signature(id, algorithm);
        let own_level = algorithm.shares.then(|| {
            let level = shared_level(algorithm.levels);
            quote!(let #level = &Shared::default();)
        });
        let body = self.body(body);
        quote!(#doc #signature { #own_level #body })
    }

    /// The function in `call`. The statements of `algorithm` are those of its shortcut.
    fn way_to(&mut self, id: AlgorithmId, mut algorithm: Algorithm) -> TokenStream {
        let shortcut = block_of(std::mem::take(&mut algorithm.statements));
        let parameters = 0..algorithm.parameters;
        self.name_locals(|note| {
            note_all(algorithm.parameters, &shortcut, note);
            note_each(parameters.clone(), note);
        });

        let globals = &self.emitter.globals;
        let name = globals.name(Global::Algorithm(id));
        let position = globals.position(Global::Algorithm(id));
        let levels = (0..algorithm.levels).map(shared_level);
        let arguments = levels.chain(parameters.clone().map(|local| self.name(local)));
        let as_written = call(quote!(algorithms::#name), arguments);
        let body = if algorithm.site.is_some() {
            let inputs = parameters.map(|local| self.local(local).reference());
            quote!(remember(#position, &[#(#inputs),*], || #as_written))
        } else if matches!(self.emitter.schema[id].kind, AlgorithmKind::Procedure) {
            quote!(perform(#position, || #as_written);)
        } else {
            let shortcut = self.block(&shortcut);
            quote!(call(#position, || { #shortcut #as_written }))
        };
        let signature = self.signature(id, &algorithm);
        quote!(#[inline] #signature { #body })
    }

    fn signature(&mut self, id: AlgorithmId, algorithm: &Algorithm) -> TokenStream {
        let declared = &self.emitter.schema[id];
        let levels = (0..algorithm.levels).map(shared_level);
        let mut parameters: Vec<_> = levels.map(|level| quote!(#level: &Shared)).collect();
        parameters.extend((0..algorithm.parameters).map(|local| self.parameter(local)));
        let result = match declared.kind {
            AlgorithmKind::Function(_) => Some(self.handles.rust_type(&self.result)),
            AlgorithmKind::Procedure => None,
            AlgorithmKind::GlobalRule { .. } => {
                let has_several = declared.rules().len() > 1;
                parameters.push(if has_several {
                    quote!(clause: &str)
                } else {
                    quote!(_clause: &str)
                });
                Some(quote!(bool))
            }
        };
        let result = result.map(|ty| quote!(-> #ty));
        let name = self.emitter.globals.name(Global::Algorithm(id));
        quote!(pub fn #name(#(#parameters),*) #result)
    }

    fn parameter(&mut self, local: LocalId) -> TokenStream {
        let (name, ty) = (self.name(local), self.type_of_local(local));
        match (self.locals[local].holding, self.local(local).form) {
            (Holding::MutableReference, _) => quote!(#name: &mut #ty),
            (_, Form::Reference) => quote!(#name: &#ty),
            _ => quote!(#name: #ty),
        }
    }
}
