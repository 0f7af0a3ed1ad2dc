//! The WHERE rules and the derived attributes of an entity or a type, as methods of its handle.

use std::collections::BTreeMap;

use ifc_express_rules::lower::plan::{Condition, Test};
use ifc_express_rules::lower::tables::Computed;
use ifc_express_schema::resolved::{Attribute, AttributeId, Builtin, ExprKind, SchemaSet, TypeId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::handles::{Derivation, Methods};
use super::reads::Reads;
use super::routines::Rules;
use crate::emit::docs::Doc;
use crate::emit::names;

/// The paths by which the tables name the methods.
#[derive(Default)]
pub(in crate::emit) struct MethodPaths {
    /// By the numbers that the plan gives to WHERE rules.
    pub rules: Vec<TokenStream>,
    pub derivations: BTreeMap<AttributeId, TokenStream>,
}

/// A method that has no name yet.
struct Method {
    wish: String,
    doc: Doc,
    result: TokenStream,
    body: TokenStream,
}

/// Whether it can run another expression of the schema's, or go through many values.
fn may_take_long(schema: &SchemaSet, kind: &ExprKind) -> bool {
    match kind {
        ExprKind::Attribute(_, id) => {
            let is_same = |other: &&Attribute| other.original == schema[*id].original;
            let mut declarations = schema.attributes.iter().filter(is_same);
            declarations.any(|other| !other.is_explicit() || other.ty.has_computed_bounds())
        }
        ExprKind::Builtin(builtin, _) => !matches!(builtin, Builtin::SizeOf | Builtin::HiIndex),
        ExprKind::Literal(_) | ExprKind::This | ExprKind::Group(..) | ExprKind::Index(_) => false,
        _ => true,
    }
}

impl Rules<'_> {
    pub(super) fn methods(&mut self) -> (BTreeMap<TypeId, Methods>, MethodPaths) {
        let (schema, tables) = (self.emitter.schema, &self.emitter.plan.tables);
        let mut all = BTreeMap::<TypeId, Methods>::new();
        let mut paths = MethodPaths::default();
        for (number, computed) in tables.expressions.iter().enumerate() {
            if let Computed::Derived(id) = *computed {
                let owner = schema[id].owner;
                let method = self.derivation(number, id);
                let methods = all.entry(owner).or_default();
                let name = self.define(owner, method, methods);
                paths.derivations.insert(id, self.path(owner, &name));
                let is_brief = !self
                    .emitter
                    .plan
                    .source_of(number)
                    .contains(&mut |kind| may_take_long(schema, kind));
                methods.derivations.insert(
                    id,
                    Derivation {
                        method: name,
                        is_brief,
                    },
                );
            }
        }
        for (number, &(owner, _)) in tables.rules.iter().enumerate() {
            let method = self.domain_rule(number);
            let name = self.define(owner, method, all.entry(owner).or_default());
            paths.rules.push(self.path(owner, &name));
        }
        (all, paths)
    }

    fn path(&mut self, owner: TypeId, method: &Ident) -> TokenStream {
        let handle = self.handles.handle(owner);
        quote!(rules::#handle::#method)
    }

    fn define(&self, owner: TypeId, method: Method, methods: &mut Methods) -> Ident {
        let attributes = self.emitter.named_attributes(owner);
        let is_taken = |name: &str| {
            let is_accessor = |(_, public): &(_, Ident)| names::handle_accessor(public) == name;
            names::is_handle_method(name) || attributes.iter().any(is_accessor)
        };
        let name = methods.taken.fresh(&method.wish, is_taken);
        let Method {
            doc, result, body, ..
        } = method;
        methods
            .code
            .extend(quote!(#doc pub fn #name(&self) -> #result { #body }));
        name
    }

    fn domain_rule(&mut self, number: usize) -> Method {
        let plan = &self.emitter.plan;
        let (_, rule) = plan.tables.rules[number];
        let (mut scope, condition) = self.open(plan.rule(number));
        scope.name_locals(|note| condition.note_reads(note));
        let (result, body) = match &condition {
            Condition::Test(Test::MayBeTrue, truth) => (
                quote!(Logical),
                scope.with_prelude(|scope| scope.truth(truth)),
            ),
            _ => (
                quote!(bool),
                scope.with_prelude(|scope| scope.condition(&condition)),
            ),
        };
        Method {
            wish: rule.label.clone(),
            doc: Doc::default().express(&format!("{} : {};", rule.label, rule.text)),
            result,
            body,
        }
    }

    fn derivation(&mut self, number: usize, id: AttributeId) -> Method {
        let (schema, plan) = (self.emitter.schema, &self.emitter.plan);
        let (result, body) = self.expression(plan.expression(number));
        Method {
            wish: format!("derive_{}", schema[id].name),
            doc: Doc::default().express(schema.source_text(schema[id].span)),
            result,
            body,
        }
    }
}
