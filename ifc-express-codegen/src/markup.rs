//! Text inside HTML and SVG.

pub(crate) fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(|character: char| character.is_control() && character != '\n', " ")
}
