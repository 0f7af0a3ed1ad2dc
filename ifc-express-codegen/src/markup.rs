//! A user's text inside HTML, SVG and Markdown, where it must stay text.

use ifc_express_runtime::__private::command::is_invisible_control;

pub(crate) fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(|character: char| is_invisible_control(character) && character != '\n', " ")
}

/// Inline code in Markdown, whatever `text` holds.
pub(crate) fn code(text: &str) -> String {
    let text = text.replace(is_invisible_control, " ");
    let ticks = "`".repeat(text.split(|character| character != '`').map(str::len).max().unwrap_or(0) + 1);
    let padding = if ticks.len() > 1 || text.is_empty() { " " } else { "" };
    format!("{ticks}{padding}{text}{padding}{ticks}")
}

/// One line of prose as Markdown with no markup: no link, list, heading, code or HTML.
pub(crate) fn markdown_text(line: &str) -> String {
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
        escaped.push(if is_invisible_control(character) && character != '\t' { ' ' } else { character });
    }
    escaped
}
