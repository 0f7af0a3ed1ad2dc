//! Doc comments, in which whatever a schema says stays text.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use ifc_express_schema::markup::markdown_text;
use ifc_express_schema::resolved::DomainRule;

/// Stands between the lines of a doc until it is printed. Docs are most of the output, and an attribute
/// for each line would double the time to generate it.
pub(super) const LINE_BREAK: char = '\u{1F}';

/// The paragraphs of a doc comment.
#[derive(Default)]
pub(super) struct Doc(Vec<String>);

impl Doc {
    /// Starts with the schema's own remark, so that it is the summary, and goes on with `ours`.
    pub fn with_remark(remark: &str, ours: impl AsRef<str>) -> Self {
        Self::default().remark(remark).markdown(ours)
    }

    /// Markdown of our own.
    pub fn markdown(mut self, paragraph: impl AsRef<str>) -> Self {
        self.0
            .extend(Some(paragraph.as_ref().to_owned()).filter(|paragraph| !paragraph.is_empty()));
        self
    }

    pub fn remark(self, remark: &str) -> Self {
        self.markdown(
            remark
                .lines()
                .map(|line| markdown_text(line.trim()))
                .collect::<Vec<_>>()
                .join("\n")
                .trim(),
        )
    }

    pub fn express(self, source: &str) -> Self {
        let fence = "`".repeat(
            source
                .split(|character| character != '`')
                .map(str::len)
                .max()
                .unwrap_or(0)
                .max(2)
                + 1,
        );
        self.markdown(format!("{fence}text\n{source}\n{fence}"))
    }

    pub fn rules(self, rules: &[DomainRule]) -> Self {
        let heading = self.markdown(if rules.is_empty() { "" } else { "# Rules" });
        rules.iter().fold(heading, |doc, rule| {
            doc.remark(&rule.doc)
                .express(&format!("{} : {};", rule.label, rule.text))
        })
    }
}

impl ToTokens for Doc {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        // rustc refuses a comment that changes the direction of text.
        let is_unfit = |character: char| {
            character.is_control()
                || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
        };

        let mut text = String::from(" ");
        for (number, line) in self.0.join("\n\n").lines().enumerate() {
            text.extend((number > 0).then_some(LINE_BREAK));
            if line.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
                text += line.trim_end();
            } else {
                text += line.replace('\t', "    ").replace(is_unfit, " ").trim_end();
            }
        }

        // A raw string need not be escaped here and unescaped by syn.
        let raw = (!text.contains("\"#"))
            .then(|| format!("r#\"{text}\"#").parse().ok())
            .flatten();
        let text = raw.unwrap_or_else(|| Literal::string(&text));
        tokens.extend((!self.0.is_empty()).then(|| quote!(#[doc = #text])));
    }
}
