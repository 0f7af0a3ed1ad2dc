//! Text to syntax tree. Only this module sees pest.

pub mod ast;
mod builder;
mod declarations;
mod expressions;
mod normalize;
mod recovery;
mod remarks;
mod statements;

use pest::Parser;

pub use normalize::{Normalized, normalize};

use crate::diagnostic::Problem;
use crate::limits;
use builder::{Builder, Pair};
use grammar::{Grammar, Rule};
use normalize::is_word_byte;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "syntax/express.pest"]
    pub(super) struct Grammar;
}

/// The schemas of one file. What does not parse is reported and skipped.
pub fn parse<'s>(
    source: &'s str,
    normalized: &'s Normalized,
    file: u32,
    problems: &mut Vec<Problem>,
) -> Vec<ast::SchemaDeclaration<'s>> {
    let mut parser = FileParser {
        builder: Builder::new(source, normalized, file),
        schemas: Vec::new(),
        is_in_schema: false,
    };
    let text = normalized.text.as_str();

    let mut at = 0;
    loop {
        at = text.len() - text[at..].trim_start().len();
        if at == text.len() || parser.builder.problems.len() >= limits::SYNTAX_ERRORS {
            break;
        }
        parser.builder.offset = at;
        at += match Grammar::parse(Rule::item, &text[at..])
            .ok()
            .and_then(|mut pairs| pairs.next())
        {
            Some(item) => parser.add(item),
            None => parser.skip_broken_item(),
        };
    }

    parser.finish(at == text.len());
    problems.append(&mut parser.builder.problems);
    parser.schemas
}

/// The names of the schemas that a file declares and of those that it imports, in lower case, without parsing it.
pub fn schema_names(source: &str) -> [Vec<String>; 2] {
    let text = normalize(source, 0).unwrap_or_default().text;
    ["SCHEMA", "FROM"].map(|keyword| {
        let name_after = |at: usize| {
            let (before, after) = (&text.as_bytes()[..at], &text[at + keyword.len()..]);
            let is_whole_word =
                !before.last().is_some_and(|&byte| is_word_byte(byte)) && after.starts_with(' ');
            recovery::words(after)
                .next()
                .filter(|_| is_whole_word)
                .map(|(_, name)| name.to_owned())
        };
        memchr::memmem::find_iter(text.as_bytes(), keyword)
            .filter_map(name_after)
            .collect()
    })
}

/// The argument of `@default`, or none if it is no expression.
pub fn parse_expression<'s>(source: &'s str, normalized: &'s Normalized) -> Option<ast::Expr<'s>> {
    let mut builder = Builder::new(source, normalized, 0);
    let expression = builder.expression(
        Grammar::parse(Rule::default_text, &normalized.text)
            .ok()?
            .next()?,
    );
    builder.problems.is_empty().then_some(expression)
}

struct FileParser<'s> {
    builder: Builder<'s>,
    schemas: Vec<ast::SchemaDeclaration<'s>>,
    is_in_schema: bool,
}

impl<'s> FileParser<'s> {
    /// Gives the length of the item.
    fn add(&mut self, item: Pair<'s>) -> usize {
        let length = item.as_span().end();
        let span = self.builder.span(&item);
        match (
            item.as_rule(),
            self.schemas.last_mut().filter(|_| self.is_in_schema),
        ) {
            (Rule::schema_head, open) => {
                if let Some(open) = open {
                    self.builder.error(
                        span,
                        format!(
                            "expected `END_SCHEMA;` for `{}` before this",
                            open.name.text
                        ),
                    );
                }
                let schema = self.builder.schema_head(item);
                self.open(schema);
            }
            (Rule::schema_end, Some(_)) => self.is_in_schema = false,
            (Rule::interface, Some(schema)) => schema.interfaces.push(self.builder.interface(item)),
            (_, Some(schema)) => self.builder.declarations(item, &mut schema.declarations),
            (_, None) => {
                self.builder.error(
                    span,
                    "this stands outside any schema; expected `SCHEMA name;` before it",
                );
                self.open_nameless();
                return 0;
            }
        }
        length
    }

    fn open(&mut self, schema: ast::SchemaDeclaration<'s>) {
        self.schemas.push(schema);
        self.is_in_schema = true;
    }

    /// Stands in for a schema whose head is missing, so that its other mistakes are found too.
    fn open_nameless(&mut self) {
        let name = ast::Name {
            text: "",
            key: "",
            span: self.builder.span_of(0, 0),
        };
        let (remarks, interfaces, declarations) = Default::default();
        self.open(ast::SchemaDeclaration {
            name,
            remarks,
            interfaces,
            declarations,
            is_damaged: true,
        });
    }

    /// Gives the length of what it skips.
    fn skip_broken_item(&mut self) -> usize {
        let (length, name) = self.builder.report_broken_item(self.is_in_schema);
        if !self.is_in_schema {
            self.open_nameless();
        }

        match (self.schemas.last_mut(), name) {
            (Some(schema), Some(name)) => {
                let body = ast::Body::Broken {
                    is_type: self.builder.normalized.text[self.builder.offset..]
                        .starts_with("type"),
                };
                schema.declarations.push(ast::Declaration {
                    name,
                    remarks: ast::Remarks::default(),
                    body,
                    span: name.span,
                });
            }
            (Some(schema), None) => schema.is_damaged = true,
            (None, _) => {}
        }
        length
    }

    fn finish(&mut self, is_whole: bool) {
        self.builder.offset = 0;
        let end = self.builder.normalized.text.trim_end().len();
        let span = self.builder.span_of(end.saturating_sub(1), end);
        match self.schemas.last_mut() {
            Some(last) if !is_whole => last.is_damaged = true,
            _ if !self.builder.problems.is_empty() => {}
            None => self.builder.error(span, "the file holds no schema"),
            Some(_) if self.is_in_schema => self
                .builder
                .error(span, "the file ends here; expected `END_SCHEMA;`"),
            Some(_) => self.builder.place_other_remarks(&mut self.schemas),
        }
    }
}
