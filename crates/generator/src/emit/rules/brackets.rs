//! Putting an operand in brackets where Rust needs them, and only there.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::quote;

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Block,
    Or,
    And,
    Comparison,
    Xor,
    Sum,
    Product,
    Prefix,
    /// A name, a literal or a call.
    Atom,
}

impl Precedence {
    /// That of the loosest operator outside all brackets. Rules have no other operators than these.
    fn of(expression: &TokenStream) -> Self {
        let mut loosest = Self::Atom;
        let mut follows_operand = false;

        for token in without_type_arguments(expression) {
            let precedence = match &token {
                TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Self::Block,
                TokenTree::Literal(literal)
                    if !follows_operand && literal.to_string().starts_with('-') =>
                {
                    Self::Prefix
                }
                TokenTree::Punct(mark) => match mark.as_char() {
                    '|' => Self::Or,
                    '&' if mark.spacing() == Spacing::Joint => Self::And,
                    '!' | '-' | '&' | '*' if !follows_operand => Self::Prefix,
                    '=' | '<' | '>' => Self::Comparison,
                    '^' => Self::Xor,
                    '+' | '-' => Self::Sum,
                    '*' | '/' => Self::Product,
                    _ => Self::Atom,
                },
                _ => Self::Atom,
            };

            loosest = loosest.min(precedence);
            follows_operand = !matches!(token, TokenTree::Punct(_));
        }
        loosest
    }

    /// The expression, for a place that needs at least this precedence.
    pub fn operand(self, expression: TokenStream) -> TokenStream {
        if Self::of(&expression) < self {
            quote!((#expression))
        } else {
            expression
        }
    }
}

/// The tokens outside each `::<..>`, whose angle brackets are no comparisons.
fn without_type_arguments(expression: &TokenStream) -> impl Iterator<Item = TokenTree> {
    let mut depth = 0;
    let mut previous = None;
    expression.clone().into_iter().filter(move |token| {
        let mark = match token {
            TokenTree::Punct(mark) => Some(mark.as_char()),
            _ => None,
        };
        let was_inside = depth > 0;
        match mark {
            Some('<') if was_inside || previous == Some(':') => depth += 1,
            Some('>') if was_inside => depth -= 1,
            _ => {}
        }
        previous = mark;
        !was_inside && depth == 0
    })
}

/// The expression, to stand before a dot.
pub(super) fn before_dot(expression: TokenStream) -> TokenStream {
    Precedence::Atom.operand(expression)
}

/// The expression, to stand after `!`, `-` or `&`.
pub(super) fn after_prefix(expression: TokenStream) -> TokenStream {
    Precedence::Prefix.operand(expression)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_loosest_operator_outside_brackets_decides() {
        let cases = [
            (quote!(a.b(c || d).is::<E>()), Precedence::Atom),
            (quote!(!a.b()), Precedence::Prefix),
            (quote!(&a * -2.0), Precedence::Product),
            (quote!(a * b - c), Precedence::Sum),
            (quote!(!a ^ b), Precedence::Xor),
            (quote!(a.cast::<List<B>>().c() < -1), Precedence::Comparison),
            (quote!(*a != b + 1), Precedence::Comparison),
            (quote!(a && (b || c)), Precedence::And),
            (quote!(a && b || c), Precedence::Or),
            (quote!({ a }), Precedence::Block),
        ];

        for (expression, expected) in cases {
            assert_eq!(Precedence::of(&expression), expected, "{expression}");
        }
    }
}
