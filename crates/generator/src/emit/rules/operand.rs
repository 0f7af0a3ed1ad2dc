//! A printed value, and how it is borrowed, copied or converted to suit the place where it stands.

use ifc_express_rules::lower::plan::Sort;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::brackets::{after_prefix, before_dot};
use super::handles::Handles;
use crate::emit::names;

pub(super) struct Operand {
    pub tokens: TokenStream,
    pub form: Form,
    pub sort: Sort,
}

/// What Rust makes of the tokens of an operand.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// No handle of its sort: a literal, an item, a `bool` or a `Logical`.
    Plain,
    Temporary,
    /// A variable that owns its handle.
    Variable,
    Reference,
    MutableReference,
    /// `self` in a rule of a defined type or an enumeration: a reference to a handle that wraps one of its sort.
    Wrapper,
}

impl Operand {
    /// For a parameter that takes any operand.
    pub fn argument(self, handles: &Handles) -> TokenStream {
        match self.form {
            Form::Plain | Form::Temporary | Form::Reference | Form::Wrapper => self.tokens,
            _ if handles.is_copy(&self.sort) => self.place(),
            Form::Variable | Form::MutableReference => self.reference(),
        }
    }

    /// For a parameter that takes a reference to any operand.
    pub fn reference(self) -> TokenStream {
        match self.form {
            Form::Reference | Form::Wrapper => self.tokens,
            _ => {
                let place = after_prefix(self.place());
                quote!(&#place)
            }
        }
    }

    /// The value and no reference to it, as it stands on the left of `=` or `==`.
    pub fn place(self) -> TokenStream {
        let tokens = self.tokens;
        match self.form {
            Form::Reference | Form::MutableReference | Form::Wrapper => quote!(*#tokens),
            Form::Plain | Form::Temporary | Form::Variable => tokens,
        }
    }

    /// What stands before the dot of a method that every handle has.
    pub fn receiver(self, handles: &mut Handles) -> TokenStream {
        let sort = self.sort.clone();
        self.receiver_as(&sort, handles)
    }

    /// What stands before the dot of a method that the handle of `sort` has.
    pub fn receiver_as(self, sort: &Sort, handles: &mut Handles) -> TokenStream {
        // A subtype is cast too, since it may have an accessor of the same name for a redeclared attribute.
        if self.form != Form::Plain && handles.have_same_type(&self.sort, sort) {
            before_dot(self.tokens)
        } else {
            self.converted(sort, handles)
        }
    }

    /// What an arithmetic operator needs on its left: a number, or another handle of this sort or a reference to one.
    pub fn exactly(self, sort: &Sort, handles: &mut Handles) -> TokenStream {
        if !self.is_exactly(sort, handles) {
            self.converted(sort, handles)
        } else if handles.is_copy(sort) {
            self.place()
        } else {
            self.argument(handles)
        }
    }

    /// A handle of its own, for a place where Rust knows that `sort` is wanted.
    pub fn owned_as(self, sort: &Sort, handles: &mut Handles) -> TokenStream {
        match self.form {
            Form::Plain if matches!(sort, Sort::Item(_)) && handles.is_copy(sort) => {
                call(quote!(Item::of), [self.tokens])
            }
            Form::Plain => self.converted(sort, handles),
            _ if !self.is_exactly(sort, handles) => method(self.tokens, "cast", []),
            Form::Temporary => self.tokens,
            _ if handles.is_copy(sort) => self.place(),
            _ => method(self.tokens, "copy", []),
        }
    }

    /// As [`Self::owned_as`], for a place where nothing else says which type is wanted.
    pub fn owned_with_type(self, sort: &Sort, handles: &mut Handles) -> TokenStream {
        if self.is_exactly(sort, handles) {
            self.owned_as(sort, handles)
        } else {
            self.converted(sort, handles)
        }
    }

    /// Whether it is a handle of the Rust type of `sort`, or a reference to one.
    pub fn is_exactly(&self, sort: &Sort, handles: &Handles) -> bool {
        handles.have_same_type(&self.sort, sort)
            && !matches!(self.form, Form::Plain | Form::Wrapper)
    }

    /// Whether Rust turns a reference to it into one to the handle of `sort` by itself.
    pub fn dereferences_to(&self, sort: &Sort, handles: &Handles) -> bool {
        match (&self.sort, sort) {
            _ if self.form == Form::Plain => false,
            (Sort::Declared(own), Sort::Declared(wanted)) => {
                handles.lineage(*own).any(|id| id == *wanted)
            }
            (own, wanted) => handles.have_same_type(own, wanted),
        }
    }

    fn converted(self, sort: &Sort, handles: &mut Handles) -> TokenStream {
        let ty = handles.rust_type(sort);
        let tokens = self.tokens;
        match self.form {
            Form::Plain => {
                let path = as_path(ty);
                quote!(#path::of(#tokens))
            }
            _ => {
                let receiver = before_dot(tokens);
                quote!(#receiver.cast::<#ty>())
            }
        }
    }
}

/// A type as an expression names it: `List::<Real>` for `List<Real>`.
pub(super) fn as_path(ty: TokenStream) -> TokenStream {
    let mut tokens = ty.into_iter();
    let name = tokens.next();
    let parameters: TokenStream = tokens.collect();
    if parameters.is_empty() {
        quote!(#name)
    } else {
        quote!(#name::#parameters)
    }
}

/// A call of a method of a handle.
pub(super) fn method(
    receiver: TokenStream,
    name: &str,
    arguments: impl IntoIterator<Item = TokenStream>,
) -> TokenStream {
    debug_assert!(
        names::is_handle_method(name),
        "an accessor could hide `{name}`"
    );
    let receiver = before_dot(receiver);
    let name = format_ident!("{name}");
    call(quote!(#receiver.#name), arguments)
}

pub(super) fn call<T: ToTokens>(
    function: impl ToTokens,
    arguments: impl IntoIterator<Item = T>,
) -> TokenStream {
    let arguments = arguments.into_iter();
    quote!(#function(#(#arguments),*))
}
