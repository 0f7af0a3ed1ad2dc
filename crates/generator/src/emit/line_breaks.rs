//! Where we break lines otherwise than prettyplease does.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// That of prettyplease.
const WIDTH: usize = 89;
const MOST_TO_FILL: usize = 24;
const INDENT: &str = "    ";

/// Puts type arguments back on the line of their name. A long line reads better than `is::<` above `Wall` above `>()`.
pub(super) fn with_generics_joined(text: &str) -> String {
    let mut joined = String::with_capacity(text.len());
    let mut depth = 0;
    for line in text.lines() {
        let mut code = if depth > 0 { line.trim_start() } else { line };
        if depth > 0 && code.starts_with('>') {
            depth -= 1;
            joined.truncate(joined.trim_end_matches([',', ' ']).len());
        }
        if code.ends_with('<') && !code.trim_start().starts_with("//") {
            depth += 1;
        } else if depth == 0 {
            joined.extend([std::mem::take(&mut code), "\n"]);
        }
        joined += code;
        if code.ends_with(',') {
            joined.push(' ');
        }
    }
    joined
}

/// The macros with a list to which other declarations add: a subtype adds itself to its supertype's, and to a select's.
const WITH_SHARED_LISTS: [&str; 2] = ["__private::select!", "__private::subtypes_with_traits!"];

/// The arguments of a macro whose call starts with `start`: on one line if they fit, and else as rustfmt would.
///
/// prettyplease fills lines with them, so that one more name moves all that follow, and two branches that each add one
/// conflict.
pub(super) fn macro_arguments(start: &str, arguments: &TokenStream) -> String {
    if WITH_SHARED_LISTS.contains(&start) {
        let inner = INDENT.repeat(2);
        let tall = |list: &TokenStream| match one_to_a_line(list, &inner, &on_one_line) {
            lines if lines.is_empty() => lines,
            lines => format!("{lines}\n{INDENT}"),
        };
        return one_to_a_line(arguments, INDENT, &|part| spelled(part, &tall)) + "\n";
    }

    let flat = on_one_line(arguments);
    if start.len() + flat.len() + "();".len() <= WIDTH {
        return flat;
    }
    one_to_a_line(arguments, INDENT, &within_width) + "\n"
}

/// Each part between commas on a line of its own. No comma is added at the end, which a macro need not accept.
fn one_to_a_line(
    list: &TokenStream,
    indent: &str,
    spell: &dyn Fn(&TokenStream) -> String,
) -> String {
    let tokens: Vec<_> = list.clone().into_iter().collect();
    let is_comma =
        |token: &TokenTree| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ',');
    let mut text = String::new();
    for part in tokens.split_inclusive(is_comma) {
        let part: TokenStream = part.iter().cloned().collect();
        text += &format!("\n{indent}{}", spell(&part));
    }
    text
}

/// One argument, with its lists broken if it is too long for its line.
fn within_width(argument: &TokenStream) -> String {
    let line = on_one_line(argument);
    if INDENT.len() + line.len() <= WIDTH {
        return line;
    }
    spelled(argument, &|list| {
        format!("{}\n{INDENT}", broken(list, &INDENT.repeat(2)))
    })
}

/// A short list fills lines, since little can move in it.
fn broken(list: &TokenStream, indent: &str) -> String {
    let tall = one_to_a_line(list, indent, &on_one_line);
    let elements: Vec<_> = tall.lines().skip(1).map(str::trim_start).collect();
    if elements.len() > MOST_TO_FILL {
        return tall;
    }
    let mut lines: Vec<String> = Vec::new();
    for element in elements {
        match lines.last_mut() {
            Some(line) if line.len() + element.len() < WIDTH => *line += &format!(" {element}"),
            _ => lines.push(format!("\n{indent}{element}")),
        }
    }
    lines.concat()
}

fn on_one_line(tokens: &TokenStream) -> String {
    spelled(tokens, &on_one_line)
}

/// The tokens with the usual spaces between them. `inside` spells what stands in brackets.
fn spelled(tokens: &TokenStream, inside: &dyn Fn(&TokenStream) -> String) -> String {
    let mut text = String::new();
    let mut wants_space = false;
    let mut is_in_operator = false;
    for token in tokens.clone() {
        let (word, is_tight_before, is_tight_after) = match &token {
            TokenTree::Group(group) => match (group.delimiter(), inside(&group.stream())) {
                (Delimiter::Parenthesis, inner) => (format!("({inner})"), true, false),
                (Delimiter::Bracket, inner) => (format!("[{inner}]"), false, false),
                (Delimiter::Brace, inner) => (format!("{{ {inner} }}"), false, false),
                (Delimiter::None, inner) => (inner, false, false),
            },
            TokenTree::Punct(mark) => {
                let is_joint = mark.spacing() == Spacing::Joint;
                let character = mark.as_char();
                let is_path = character == ':' && is_in_operator;
                is_in_operator = is_joint;
                let is_tight_after = is_joint || is_path || matches!(character, '<' | '&');
                (
                    character.to_string(),
                    ",:;<>".contains(character),
                    is_tight_after,
                )
            }
            word => (word.to_string(), false, false),
        };
        if wants_space && !is_tight_before {
            text.push(' ');
        }
        text += &word;
        wants_space = !is_tight_after;
    }
    text
}

#[cfg(test)]
mod tests {
    use quote::{format_ident, quote};

    use super::*;

    #[test]
    fn nested_type_arguments_come_back_to_one_line() {
        let split =
            "/// a <\nx.cast::<\n    Pair<\n        A,\n        B,\n    >,\n>()\n    .y()\n";
        assert_eq!(
            with_generics_joined(split),
            "/// a <\nx.cast::<Pair<A, B>>()\n    .y()\n"
        );
    }

    #[test]
    fn short_arguments_stay_on_their_line() {
        let arguments = quote!(Wall<'m>(Vec<Id<A>>) = id::Wall, values [A = id::A, B]);
        assert_eq!(
            macro_arguments("any!", &arguments),
            "Wall<'m>(Vec<Id<A>>) = id::Wall, values [A = id::A, B]"
        );
    }

    #[test]
    fn a_short_list_fills_lines_and_a_long_one_has_a_line_for_each_name() {
        let lines_for = |count: usize| {
            let names = (0..count).map(|number| format_ident!("Subtype{number:02}"));
            let text = macro_arguments("any!", &quote!(Wall, subtypes [#(#names),*]));
            text.lines().filter(|line| line.contains("Subtype")).count()
        };
        assert_eq!([14, 25].map(lines_for), [2, 25]);
    }
}
