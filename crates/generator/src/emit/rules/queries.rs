//! Printing a [`Query`] or a [`Search`]: the values that take closures.

use ifc_express_rules::lower::plan::{Link, LocalId, Query, Search, Value};
use ifc_express_schema::resolved::AlgorithmId;
use proc_macro2::TokenStream;
use quote::quote;

use super::globals::Global;
use super::operand::{Form, method};
use super::scope::Scope;

impl Scope<'_, '_> {
    /// What `print` gives, and apart from it the `let`s for the invariants of its queries.
    fn prelude_and(
        &mut self,
        print: impl FnOnce(&mut Self) -> TokenStream,
    ) -> (TokenStream, TokenStream) {
        self.preludes.push(TokenStream::new());
        let printed = print(self);
        (self.preludes.pop().unwrap_or_default(), printed)
    }

    /// For a statement, or the body of a function.
    pub fn with_prelude(&mut self, print: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        let (prelude, printed) = self.prelude_and(print);
        quote!(#prelude #printed)
    }

    /// For an expression that may be evaluated many times, such as the body of a closure.
    pub fn enclosed(&mut self, print: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        match self.prelude_and(print) {
            (prelude, printed) if prelude.is_empty() => printed,
            (prelude, printed) => quote!({ #prelude #printed }),
        }
    }

    /// A method of the source, with the condition as a closure.
    pub fn query(&mut self, name: &str, query: &Query) -> TokenStream {
        let list = self.locals[query.element].sort.clone().list();
        let source = self.operand(&query.source).receiver_as(&list, self.handles);
        self.prelude_of_query
            .insert(query.element, self.preludes.len() - 1);
        let element = self.element(query.element);
        let condition = self.enclosed(|scope| scope.condition(&query.condition));
        let keep = if query.is_by_type {
            let ty = self.type_of_local(query.element);
            quote!(once_per_entity(|#element: &#ty| #condition))
        } else {
            quote!(|#element| #condition)
        };
        method(source, name, [keep])
    }

    /// The parameter of a closure, which is given a reference.
    fn element(&self, local: LocalId) -> TokenStream {
        let name = self.name(local);
        match self.local(local).form {
            Form::Variable => quote!(&#name),
            _ => quote!(#name),
        }
    }

    /// A reference to a value that the query with this element evaluates once.
    pub fn invariant(&mut self, element: LocalId, value: &Value) -> TokenStream {
        let name = self.new_name(&self.description_of(value));
        let definition = self.enclosed(|scope| scope.whole_handle(value));
        self.preludes[self.prelude_of_query[&element]]
            .extend(quote!(let #name = Once::new(|| #definition);));
        quote!(#name.get())
    }

    /// A name for a variable that holds the value.
    fn description_of(&self, value: &Value) -> String {
        let schema = self.emitter.schema;
        match value {
            Value::Get(_, attribute) => schema[*attribute].name.clone(),
            Value::GetNamed(_, name) => (*name).to_owned(),
            Value::Call(callee, _) => schema[callee.id].head.name.clone(),
            Value::Group(_, entity) | Value::Part(_, entity) | Value::Construct(entity, _) => {
                schema.name_of(*entity).to_owned()
            }
            Value::Index(operands) => format!("one_of_{}", self.description_of(&operands[0])),
            Value::Local(local) | Value::Element(local) => self.locals[*local].name.to_owned(),
            Value::Invariant(.., inner) | Value::Conform(inner, _) => self.description_of(inner),
            Value::UsedIn(..) => "users".to_owned(),
            Value::Size(_) | Value::Count(_) | Value::CountTypes(..) => "count".to_owned(),
            Value::Query(_) | Value::List(_) => "elements".to_owned(),
            Value::Truth(_) => "holds".to_owned(),
            _ => "fixed".to_owned(),
        }
    }

    /// A handle of its own, for a place where nothing says which type is wanted.
    fn whole_handle(&mut self, value: &Value) -> TokenStream {
        let operand = self.operand(value);
        let sort = operand.sort.clone();
        operand.owned_with_type(&sort, self.handles)
    }

    fn link(&mut self, link: &Link) -> TokenStream {
        let instance = self.element(link.instance);
        let ty = self.type_of_local(link.instance);
        let value = self.enclosed(|scope| scope.whole_handle(&link.value));
        quote!(|#instance: &#ty| #value)
    }

    pub fn search(&mut self, search: &Search) -> TokenStream {
        let globals = &self.emitter.globals;
        // The site of a search is the function that it stands in for.
        let routine = |site: &u32| globals.position(Global::Algorithm(AlgorithmId(*site as usize)));
        match search {
            Search::Reach {
                start,
                avoided,
                next,
            } => method(
                self.receiver(start),
                "reach",
                [self.argument(avoided), self.link(next)],
            ),
            Search::Gather {
                site,
                start,
                own,
                next,
            } => method(
                self.receiver(start),
                "gather",
                [routine(site), self.link(own), self.link(next)],
            ),
            Search::Holders {
                members,
                inverse,
                population,
            } => {
                let inverse = self.emitter.attribute_number(*inverse);
                method(
                    self.receiver(members),
                    "holders",
                    [inverse, self.argument(population)],
                )
            }
            Search::IsAcyclic {
                site,
                context,
                start,
                avoided,
                key,
                next,
            } => {
                let context = self.references(context);
                let arguments = [
                    routine(site),
                    quote!(&#context),
                    self.argument(avoided),
                    self.link(key),
                    self.link(next),
                ];
                method(self.receiver(start), "is_acyclic", arguments)
            }
        }
    }
}
