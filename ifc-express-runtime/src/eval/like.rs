//! The patterns of `LIKE` (ISO 10303-11, 12.2.5).

/// Follows every way of matching at once, so no pattern takes more than length × length steps.
pub(super) fn matches(text: &str, pattern: &str) -> bool {
    let text: Vec<char> = text.chars().collect();

    // Whether the pattern so far can end after each count of characters.
    let mut reached = vec![false; text.len() + 1];
    reached[0] = true;

    let mut pattern = pattern.chars();
    while let Some(mut symbol) = pattern.next() {
        let is_negated = symbol == '!' && pattern.next().map(|next| symbol = next).is_some();
        let is_escaped = symbol == '\\' && pattern.next().map(|next| symbol = next).is_some();
        let mut next = vec![false; reached.len()];
        let mut is_open = false;
        for at in 0..reached.len() {
            is_open |= reached[at];
            match (symbol, text.get(at)) {
                ('*', _) if !is_escaped => next[at] = is_open,
                ('&', character) if !is_escaped => next[at] = is_open && character.is_none(),
                ('$', None) if !is_escaped => next[at] |= std::mem::take(&mut is_open),
                // The space that ends a word may be taken with it, or be left to the pattern.
                ('$', Some(' ')) if !is_escaped => {
                    next[at] |= is_open;
                    next[at + 1] = std::mem::take(&mut is_open);
                }
                ('$', _) if !is_escaped => {}
                (_, Some(&character)) => {
                    next[at + 1] = reached[at] && fits(character, symbol, is_escaped) != is_negated
                }
                (_, None) => {}
            }
        }
        reached = next;
    }
    reached[text.len()]
}

fn fits(character: char, symbol: char, is_escaped: bool) -> bool {
    match symbol {
        _ if is_escaped => character == symbol,
        '@' => character.is_alphabetic(),
        '^' => character.is_uppercase(),
        '#' => character.is_ascii_digit(),
        '?' => true,
        _ => character == symbol,
    }
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn each_symbol_matches_what_the_standard_says() {
        for (text, pattern, expected) in [
            (r"\AAAA", r"\\AAAA", true),
            (r"\AAAA", r"\AAAA", false),
            (r"\AAAA", r"\\A?AA", true),
            (r"\AAAA", r"\\!\\AAA", true),
            (r"\AAAA", r"\\&", true),
            (r"\AAAA", r"\$", false),
            ("The quick red fox", "$ $ $ $", true),
            ("The quick red fox", "$$$$", true),
            ("The quick red fox", "$$$", false),
            ("The quick red fox", "$ $", false),
            ("Page 407", "$*", true),
            ("a1", "@#", true),
            ("a1", "^#", false),
            ("a*", r"a\*", true),
            ("ab", "a!b", false),
            ("", "*", true),
        ] {
            assert_eq!(matches(text, pattern), expected, "{text} LIKE {pattern}");
        }
    }
}
