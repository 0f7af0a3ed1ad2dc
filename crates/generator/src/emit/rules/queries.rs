//! Printing a [`Query`] or a [`Search`]: the values that take closures.

use ifc_express_rules::lower::plan::{Link, LocalId, Query, Search, Value};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::operand::method;
use super::scope::Scope;
use crate::emit::layout::number;

impl Scope<'_, '_> {
    /// A method of the source, with the condition as a closure. Its invariants are defined before it.
    pub fn query(&mut self, name: &str, query: &Query) -> TokenStream {
        let list = self.locals[query.element].sort.clone().list();
        let source = self.operand(&query.source).receiver_as(&list, self.handles);

        let element = self.pattern(query.element);
        let condition = self.condition(&query.condition);
        let call = method(source, name, [quote!(|#element| #condition)]);

        match self.invariants.remove(&query.element) {
            Some(definitions) => quote!({ #definitions #call }),
            None => call,
        }
    }

    /// A value that the query with this element evaluates once.
    pub fn invariant(&mut self, element: LocalId, value: &Value) -> TokenStream {
        let name = self.new_name("fixed");
        let definition = self.whole_handle(value);

        self.invariants
            .entry(element)
            .or_default()
            .extend(quote!(let #name = Once::new(|| #definition);));
        quote!(#name.get())
    }

    /// A handle of its own, for a place where nothing says which type is wanted.
    fn whole_handle(&mut self, value: &Value) -> TokenStream {
        let operand = self.operand(value);
        let sort = operand.sort.clone();

        operand.owned_with_type(&sort, self.handles)
    }

    fn link(&mut self, link: &Link) -> TokenStream {
        let instance = self.pattern(link.instance);
        let ty = self.type_of_local(link.instance);
        let value = self.whole_handle(&link.value);

        quote!(|#instance: &#ty| #value)
    }

    pub fn search(&mut self, search: &Search) -> TokenStream {
        let site_number = |site: &u32| number(*site as usize).into_token_stream();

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
                [site_number(site), self.link(own), self.link(next)],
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
                let arguments = [
                    site_number(site),
                    self.references(context),
                    self.argument(avoided),
                    self.link(key),
                    self.link(next),
                ];
                method(self.receiver(start), "is_acyclic", arguments)
            }
        }
    }
}
