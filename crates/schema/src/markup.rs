//! A user's text on a terminal and inside HTML, SVG and Markdown, where it must stay text.

use std::borrow::Cow;

use ifc_express_runtime::tooling::is_invisible_control;

/// Text from a file, with nothing left in it that a terminal would obey.
pub fn harmless(text: &str) -> Cow<'_, str> {
    if !text.contains(is_invisible_control) {
        return text.into();
    }

    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_invisible_control(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown.into()
}

/// Such as `1 error` or `2 errors`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Text inside an element or an attribute of HTML or XML.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(
            |character: char| {
                is_invisible_control(character) && character != '\n'
                    || matches!(character, '\u{FFFE}' | '\u{FFFF}')
            },
            " ",
        )
}

/// Inline code in Markdown, whatever `text` holds.
pub fn code(text: &str) -> String {
    let text = text.replace(is_invisible_control, " ");
    let ticks = "`".repeat(
        text.split(|character| character != '`')
            .map(str::len)
            .max()
            .unwrap_or(0)
            + 1,
    );

    let padding = if ticks.len() > 1 || text.is_empty() {
        " "
    } else {
        ""
    };
    format!("{ticks}{padding}{text}{padding}{ticks}")
}

/// One line of prose as Markdown with no markup: no link, list, heading, code or HTML.
pub fn markdown_text(line: &str) -> String {
    let digits = line.bytes().take_while(u8::is_ascii_digit).count();
    let mut escaped = String::with_capacity(line.len());
    for (at, character) in line.char_indices() {
        let is_markup = match character {
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '~' | '&' | '#' => true,
            '-' | '+' | '=' => at == 0,
            '.' | ')' => at == digits && at > 0,
            ':' => at == 0 || line[at..].starts_with("://"),
            _ => false,
        };

        if is_markup {
            escaped.push('\\');
        }
        escaped.push(if is_invisible_control(character) && character != '\t' {
            ' '
        } else {
            character
        });
    }
    escaped
}
