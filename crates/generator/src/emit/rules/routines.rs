//! The signature of each kind of routine, and the table through which the runtime finds them.

use std::collections::BTreeMap;

use foldhash::HashSet;
use ifc_express_rules::lower::plan::{Condition, Holding, Routine, Sort, Test};
use ifc_express_rules::lower::tables::Computed;
use ifc_express_schema::resolved::{AlgorithmId, AlgorithmKind, ConstantId, Printer, TypeId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::handles::Handles;
use super::scope::{Global, Globals, Scope, shared_level};
use crate::emit::Emitter;
use crate::emit::docs::Doc;
use crate::emit::layout::{Items, mentions, number};
use crate::emit::names::{self, PrivateNames};

/// The methods of one handle.
#[derive(Default)]
struct Methods {
    code: TokenStream,
    taken: PrivateNames,
}

pub(in crate::emit) struct Rules<'a> {
    emitter: &'a Emitter<'a>,
    handles: Handles<'a>,
    globals: Globals,
    methods: BTreeMap<TypeId, Methods>,
    functions: Items,
}

/// The two modules that hold a schema's rules.
pub(in crate::emit) struct RuleModules {
    pub handles: Items,
    pub rules: Items,
}

impl<'a> Rules<'a> {
    pub fn new(emitter: &'a Emitter<'a>) -> Self {
        Self {
            emitter,
            handles: Handles::new(emitter),
            globals: Globals::new(emitter.schema),
            methods: BTreeMap::new(),
            functions: Items::default(),
        }
    }

    fn open<Body>(&mut self, routine: Routine<'a, Body>) -> (Scope<'_, 'a>, Body) {
        Scope::open(routine, self.emitter, &mut self.handles, &mut self.globals)
    }

    /// Adds a method to the handle of `owner`, and gives its path.
    fn define_method(
        &mut self,
        owner: TypeId,
        wish: &str,
        doc: Doc,
        result: TokenStream,
        body: TokenStream,
    ) -> TokenStream {
        let attributes = self.emitter.named_attributes(owner);
        let is_taken = |name: &str| {
            names::is_handle_method(name) || attributes.iter().any(|(_, accessor)| accessor == name)
        };

        let methods = self.methods.entry(owner).or_default();
        let name = methods.taken.fresh(wish, is_taken);
        methods
            .code
            .extend(quote!(#doc fn #name(&self) -> #result { #body }));

        let handle = self.handles.handle(owner);
        quote!(#handle::#name)
    }

    /// Gives its entry in the table.
    fn domain_rule(&mut self, number: usize) -> TokenStream {
        let plan = &self.emitter.plan;
        let (owner, rule) = plan.tables.rules[number];
        let doc = Doc::default().express(&format!("{} : {};", rule.label, rule.text));

        let (mut scope, condition) = self.open(plan.rule(number));
        let (result, body) = match &condition {
            Condition::Test(Test::MayBeTrue, truth) => (quote!(Logical), scope.truth(truth)),
            _ => (quote!(bool), scope.condition(&condition)),
        };

        let method = self.define_method(owner, &rule.label, doc, result, body);
        quote!(&Rule(#method))
    }

    /// A derived attribute or a bound. Gives its entry in the table.
    fn expression(&mut self, number: usize) -> TokenStream {
        let Emitter { schema, plan, .. } = self.emitter;
        let routine = plan.expression(number);
        let origin = origin_of(&routine);

        let (mut scope, expression) = self.open(routine);
        let body = scope.owned_as(&expression.value, &expression.sort);
        let result = self.handles.rust_type(&expression.sort);

        let function = match plan.tables.expressions[number] {
            Computed::Derived(id) => {
                let attribute = &schema[id];
                let doc = Doc::default().express(schema.source_text(attribute.span));
                self.define_method(
                    attribute.owner,
                    &format!("derive_{}", attribute.name),
                    doc,
                    result,
                    body,
                )
            }
            Computed::Bound(id, _) => {
                let doc = Doc::default().express(&Printer::new(schema).expression(&schema[id]));
                let name = self
                    .globals
                    .taken
                    .fresh(&format!("bound_{}", id.0), |_| false);
                let this = parameter_for("this", &body);
                self.functions
                    .push(quote!(#doc fn #name(#this: &Generic) -> #result { #body }));
                quote!(#name)
            }
        };
        quote!(&Derivation(#function, #origin))
    }

    /// A function over a slice of arguments, for a user's call.
    pub fn adapter(&mut self, id: AlgorithmId) -> Ident {
        let wish = format!("call_{}", self.emitter.schema[id].head.name);
        let name = self.globals.taken.fresh(&wish, |_| false);

        let (mut scope, call) = self.open(self.emitter.plan.outside_call(id));
        let parameters: Vec<_> = (0..scope.locals.len())
            .map(|local| scope.pattern(local))
            .collect();
        let call = scope.receiver(&call);

        self.functions.push(quote! {
            pub(super) fn #name(cx: &Cx, arguments: &[Val]) -> Val {
                run(cx, arguments, |arguments| match arguments {
                    [#(#parameters),*] => #call.to_val(),
                    _ => Val::Unset,
                })
            }
        });
        name
    }

    fn constant(&mut self, id: ConstantId) -> TokenStream {
        let Emitter { schema, plan, .. } = self.emitter;
        let routine = plan.constant(id);
        let enter = entering(&routine, quote!(unset()));

        let (mut scope, constant) = self.open(routine);
        let value = scope.owned_as(&constant.value, &constant.sort);
        let result = self.handles.rust_type(&constant.sort);
        let body = remembered(constant.site, &[], &result, value);

        let doc = Doc::default().express(schema.source_text(schema[id].head.span));
        let name = self.globals.name(Global::Constant(id));
        quote!(#doc fn #name() -> #result { #enter #body })
    }

    fn algorithm(&mut self, id: AlgorithmId) -> TokenStream {
        let Emitter { schema, plan, .. } = self.emitter;
        let kind = &schema[id].kind;
        let result = Sort::of_result(schema, kind);
        let result_type = self.handles.rust_type(&result);

        let routine = plan.algorithm(id);
        let nothing = matches!(kind, AlgorithmKind::Function(_)).then(|| quote!(unset()));
        let enter = entering(&routine, nothing.unwrap_or_default());

        let (mut scope, algorithm) = self.open(routine);
        scope.result = result;

        let mut parameters: Vec<_> = (0..algorithm.levels)
            .map(shared_level)
            .map(|level| quote!(#level: &Shared))
            .collect();
        let mut inputs = Vec::new();
        for parameter in 0..algorithm.parameters {
            let name = scope.pattern(parameter);
            let ty = scope.type_of_local(parameter);
            let mutability =
                (scope.locals[parameter].holding == Holding::MutableReference).then(|| quote!(mut));

            parameters.push(quote!(#name: &#mutability #ty));
            inputs.push(name);
        }

        let own_level = algorithm.shares.then(|| shared_level(algorithm.levels));
        let own_level = own_level.map(|level| quote!(let #level = &Shared::default();));
        let statements = remembered(
            algorithm.site,
            &inputs,
            &result_type,
            scope.body(&algorithm.statements),
        );
        let clauses = scope.clauses(&algorithm.clauses);
        let body = quote!(#enter #own_level #statements #clauses);

        let result = match kind {
            AlgorithmKind::Function(_) => Some(result_type),
            AlgorithmKind::Procedure => None,
            AlgorithmKind::GlobalRule { .. } => {
                let clause = parameter_for("clause", &body);
                parameters.push(quote!(#clause: usize));
                Some(quote!(bool))
            }
        };

        let doc = Doc::default().express(schema.source_text(schema[id].head.span));
        let name = self.globals.name(Global::Algorithm(id));
        let result = result.map(|ty| quote!(-> #ty));
        quote!(#doc fn #name(#(#parameters),*) #result { #body })
    }

    fn define_pending(&mut self, done: &mut HashSet<Global>, attribute: &TokenStream) {
        while let Some(global) = self.globals.pending.pop_front() {
            if done.insert(global) {
                let function = match global {
                    Global::Algorithm(id) => self.algorithm(id),
                    Global::Constant(id) => self.constant(id),
                };
                self.functions.push(quote!(#attribute #function));
            }
        }
    }

    /// All that the tables number and what that calls, and if `is_whole`, also what nothing calls.
    pub fn finish(mut self, is_whole: bool) -> RuleModules {
        let Emitter { schema, plan, .. } = self.emitter;
        let tables = &plan.tables;

        let expressions: Vec<_> = (0..tables.expressions.len())
            .map(|number| self.expression(number))
            .collect();
        let rules: Vec<_> = (0..tables.rules.len())
            .map(|number| self.domain_rule(number))
            .collect();
        let global_rules: Vec<_> = tables
            .global_rules
            .iter()
            .map(|rule| self.globals.called(Global::Algorithm(rule.id)))
            .collect();

        let mut done = HashSet::default();
        self.define_pending(&mut done, &TokenStream::new());
        if is_whole {
            self.globals
                .pending
                .extend(schema.algorithm_ids().map(Global::Algorithm));
            self.globals.pending.extend(
                (0..schema.constants.len())
                    .map(ConstantId)
                    .map(Global::Constant),
            );
            self.define_pending(
                &mut done,
                &quote!(#[allow(dead_code, reason = "nothing in the schema uses it")]),
            );
        }

        let mut code = Items::default();
        for (owner, Methods { code: methods, .. }) in self.methods {
            let handle = self.handles.handle(owner);
            code.push(quote!(impl #handle { #methods }));
        }
        code.append(self.functions);
        code.push(quote! {
            pub(super) static CODE: Rules = Rules {
                rules: &[#(#rules),*],
                expressions: &[#(#expressions),*],
                global_rules: &[#(#global_rules),*],
            };
        });

        RuleModules {
            handles: self.handles.finish(),
            rules: code,
        }
    }
}

/// Where a failure in the routine is placed, as the runtime takes it.
fn origin_of<Body>(routine: &Routine<Body>) -> Option<TokenStream> {
    let (name, line) = routine.origin.as_ref()?;
    let line = number(*line as usize);
    Some(quote!(&(#name, #line)))
}

/// The line that counts the call towards the limits, or else returns `nothing`.
fn entering<Body>(routine: &Routine<Body>, nothing: TokenStream) -> Option<TokenStream> {
    origin_of(routine)
        .map(|origin| quote!(let Some(_call) = enter(#origin) else { return #nothing };))
}

fn remembered(
    site: Option<u32>,
    inputs: &[TokenStream],
    result: &TokenStream,
    body: TokenStream,
) -> TokenStream {
    match site.map(|site| number(site as usize)) {
        Some(site) => quote! {
            let evaluate = || -> #result { #body };
            remember(#site, &[#(#inputs),*], evaluate)
        },
        None => body,
    }
}

/// `name`, with an underscore before it if `body` does not use it.
fn parameter_for(name: &str, body: &TokenStream) -> Ident {
    if mentions(body.clone(), name) {
        format_ident!("{name}")
    } else {
        format_ident!("_{name}")
    }
}
