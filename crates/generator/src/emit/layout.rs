//! Tokens to text.

use proc_macro2::{Literal, TokenStream, TokenTree};

use super::docs::LINE_BREAK;
use super::line_breaks::{macro_arguments, with_generics_joined};

/// How the lines start that get a blank one before them.
const ITEM_STARTS: [&str; 6] = ["///", "#[", "impl", "fn ", "static ", "mod "];

pub(super) fn number(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}

pub(super) fn mentions(tokens: TokenStream, name: &str) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident == name,
        TokenTree::Group(group) => mentions(group.stream(), name),
        _ => false,
    })
}

pub(super) fn parse(tokens: TokenStream) -> syn::File {
    syn::parse2(tokens).expect("the generator writes valid Rust")
}

/// Items, each formatted as it is added. One tree of them all would outgrow the processor's caches.
#[derive(Default)]
pub(super) struct Items(String);

impl Items {
    pub fn push(&mut self, tokens: TokenStream) {
        for mut item in parse(tokens).items {
            let arguments = match &mut item {
                syn::Item::Macro(call) => Some(std::mem::take(&mut call.mac.tokens)),
                _ => None,
            };
            let text = prettyplease::unparse(&syn::File {
                items: vec![item],
                ..parse(TokenStream::new())
            });
            match (arguments, text.strip_suffix("();\n")) {
                (Some(arguments), Some(name)) => {
                    let start = name.lines().last().unwrap_or_default();
                    self.0 += &format!("{name}({});\n", macro_arguments(start, &arguments));
                }
                _ => self.0 += &with_generics_joined(&text),
            }
        }
    }

    /// For lines that are laid out already.
    pub fn push_text(&mut self, text: &str) {
        self.0 += text;
    }

    /// As [`Self::append`], with a blank line before them, for items that have no doc to set them apart.
    pub fn append_paragraph(&mut self, more: Self) {
        self.0.push('\n');
        self.append(more);
    }

    pub fn append(&mut self, more: Self) {
        self.0 += &more.0;
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn print_after(self, imports: TokenStream) -> String {
        let dense = prettyplease::unparse(&parse(imports)) + &self.0;
        spaced(&dense, &["pub fn ", "pub static "])
    }
}

impl FromIterator<TokenStream> for Items {
    fn from_iter<I: IntoIterator<Item = TokenStream>>(all: I) -> Self {
        let mut items = Self::default();
        for tokens in all {
            items.push(tokens);
        }
        items
    }
}

/// Users pin listings that are printed so, so its layout never changes.
pub(super) fn print(file: &syn::File) -> String {
    spaced(&prettyplease::unparse(file), &[])
}

/// With the blank lines between items that prettyplease leaves out, and a line for each of a doc's.
fn spaced(dense: &str, more_starts: &[&str]) -> String {
    let mut text = String::with_capacity(dense.len() * 21 / 20);
    let mut previous = "";
    let mut is_in_macro = false;
    for line in dense.lines() {
        let ends_item =
            previous.ends_with(['}', ';']) && !previous.trim_ascii_start().starts_with("//");
        let starts_item = ITEM_STARTS
            .iter()
            .chain(more_starts)
            .any(|start| line.trim_ascii_start().starts_with(start));
        if ends_item && starts_item {
            text.push('\n');
        }
        is_in_macro |= line.starts_with("__private::");
        let tightened = is_in_macro.then(|| tight_generics(line));
        is_in_macro &= !line.ends_with(");");
        let mut pieces = tightened.as_deref().unwrap_or(line).split(LINE_BREAK);
        text.extend([pieces.next().unwrap_or_default(), "\n"]);
        for piece in pieces {
            text.extend([
                &line[..line.len() - line.trim_ascii_start().len()],
                if piece.is_empty() { "///" } else { "/// " },
                piece,
                "\n",
            ]);
        }
        previous = line;
    }
    text
}

/// Inside a macro's call, prettyplease takes the brackets of a type for comparisons.
fn tight_generics(call: &str) -> String {
    call.replace(" < ", "<").replace(" >", ">")
}
