//! The statements of a mapping. Its expressions and functions are only passed on, to the parser of EXPRESS.

use super::syntax::{Clause, FormulaName, Name, Outcome, Parsed, Statement};
use super::tokens::{Token, tokens};
use super::translation::Translation;
use ifc_express_schema::Problem;

type Result<T> = std::result::Result<T, Problem>;

const DECLARATIONS: [&str; 3] = ["FUNCTION", "PROCEDURE", "CONSTANT"];

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    position: usize,
    translation: Translation<'a>,
}

pub(super) fn parse(text: &str, file: u32) -> Result<(Parsed, Translation<'_>)> {
    let mut parser = Parser {
        tokens: tokens(text, file)?,
        position: 0,
        translation: Translation::new(text, file),
    };
    parser.header()?;

    let mut parsed = Parsed::default();
    while !parser.peek().text.is_empty() {
        let start = parser.peek().span;
        match DECLARATIONS
            .into_iter()
            .find(|keyword| parser.peek().is(keyword))
        {
            Some(keyword) => parser.declaration(keyword)?,
            None => parsed.statements.push(parser.statement()?),
        }
        parsed
            .extents
            .push(start.to(parser.tokens[parser.position - 1].span));
    }

    parser.translation.finish();
    parsed.constructors = std::mem::take(&mut parser.translation.constructors);
    Ok((parsed, parser.translation))
}

/// The names of the two schemas, if the mapping starts with them.
pub(in crate::migrate) fn header_of(text: &str) -> Option<[String; 2]> {
    let mut parser = Parser {
        tokens: tokens(text, 0).ok()?,
        position: 0,
        translation: Translation::new(text, 0),
    };
    Some(parser.header().ok()??.map(|name| name.text))
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.position]
    }

    fn take(&mut self, word: &str) -> bool {
        let is_there = self.peek().is(word);
        self.position += usize::from(is_there);
        is_there
    }

    fn unexpected(&self, expected: &str) -> Problem {
        let found = match self.peek().text {
            "" => "the end of the file".to_owned(),
            text => format!("`{text:.40}`"),
        };
        Problem::error(
            self.peek().span,
            format!("expected {expected}, found {found}"),
        )
    }

    fn expect(&mut self, word: &str) -> Result<()> {
        if self.take(word) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{word}`")))
        }
    }

    fn name(&mut self) -> Result<Name> {
        let token = self.peek();
        if !token.is_name() {
            return Err(self.unexpected("a name"));
        }
        self.position += 1;
        Ok(Name {
            text: token.text.to_owned(),
            span: token.span,
        })
    }

    fn list<T>(&mut self, element: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut elements = vec![element(self)?];
        while self.take(",") {
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    fn reason(&mut self) -> Result<String> {
        let quoted = self
            .peek()
            .text
            .strip_prefix('\'')
            .and_then(|text| text.strip_suffix('\''));
        let text = quoted.ok_or_else(|| self.unexpected("a reason, as a string"))?;
        self.position += 1;
        Ok(text
            .replace("''", "'")
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" "))
    }

    /// `Name`, `Name.Name`, or either with `*` for a name.
    fn path(&mut self) -> Result<String> {
        let mut parts = Vec::new();
        while parts.is_empty() || self.take(".") {
            parts.push(if self.take("*") {
                "*".to_owned()
            } else {
                self.name()?.text
            });
        }
        Ok(parts.join("."))
    }

    fn header(&mut self) -> Result<Option<[Name; 2]>> {
        if !self.take("MAPPING") {
            return Ok(None);
        }
        self.expect("FROM")?;
        let from = self.name()?;
        self.expect("TO")?;
        let to = self.name()?;
        self.expect(";")?;
        Ok(Some([from, to]))
    }

    fn declaration(&mut self, keyword: &str) -> Result<()> {
        let start = self.position;
        let end = format!("END_{keyword}");
        let mut depth = 0;
        while depth > 0 || self.position == start {
            if self.peek().text.is_empty() {
                return Err(Problem::error(
                    self.tokens[start].span,
                    format!("this has no `{end}`"),
                ));
            }
            depth += i32::from(self.peek().is(keyword)) - i32::from(self.peek().is(&end));
            self.position += 1;
        }

        self.expect(";")?;
        self.translation
            .add_tokens(&self.tokens[start..self.position], false)
    }

    fn formula(&mut self, sources: &[Name]) -> Result<FormulaName> {
        let start = self.position;
        while !["", ";", "BECAUSE", "END_MAP"]
            .iter()
            .any(|end| self.peek().is(end))
        {
            self.position += 1;
        }
        if self.position == start {
            return Err(self.unexpected("an expression"));
        }
        self.translation
            .add_formula(sources, &self.tokens[start..self.position])
    }

    fn condition(&mut self, sources: &[Name]) -> Result<Option<FormulaName>> {
        self.take("WHEN").then(|| self.formula(sources)).transpose()
    }

    fn statement(&mut self) -> Result<Statement> {
        let statement = if self.take("MAP") {
            self.map()?
        } else if self.take("DROP") {
            let sources = self.list(Self::name)?;
            let condition = self.condition(&sources)?;
            self.expect("BECAUSE")?;
            Statement::Map {
                sources,
                outcome: Outcome::Drop(self.reason()?),
                condition,
                clauses: Vec::new(),
            }
        } else if self.take("ABSORB") {
            let sources = self.list(Self::name)?;
            let condition = self.condition(&sources)?;
            Statement::Map {
                sources,
                outcome: Outcome::Absorb,
                condition,
                clauses: Vec::new(),
            }
        } else if self.take("CONVERT") {
            let sources = self.list(Self::name)?;
            self.expect(":=")?;
            Statement::Convert {
                value: self.formula(&sources)?,
                sources,
            }
        } else if self.take("ITEM") {
            let enumeration = self.name()?;
            self.expect(".")?;
            let old = self.name()?;
            self.expect("AS")?;
            Statement::Item {
                enumeration,
                old,
                new: self.name()?,
            }
        } else if self.take("KEEP") {
            self.keep()?
        } else if self.take("NOTE") {
            Statement::Note {
                paths: self.list(Self::path)?,
                text: self.reason()?,
            }
        } else {
            return Err(self.unexpected(
                "`MAP`, `DROP`, `ABSORB`, `CONVERT`, `ITEM`, `KEEP`, `NOTE` or `FUNCTION`",
            ));
        };

        self.expect(";")?;
        Ok(statement)
    }

    fn keep(&mut self) -> Result<Statement> {
        if self.take("ENTITY") {
            self.expect("IN")?;
            return Ok(Statement::KeepEntity {
                holders: self.list(Self::name)?,
            });
        }

        let attribute = self.name()?;
        self.expect("AS")?;
        let marker = self.name()?;
        self.expect("IN")?;
        Ok(Statement::KeepItem {
            attribute,
            marker,
            holders: self.list(Self::name)?,
        })
    }

    fn map(&mut self) -> Result<Statement> {
        let sources = self.list(Self::name)?;
        let outcome = if self.take("AS") {
            Outcome::As(self.name()?)
        } else {
            Outcome::Unsaid
        };
        let condition = self.condition(&sources)?;
        self.expect(";")?;

        let mut clauses = Vec::new();
        while !self.take("END_MAP") {
            clauses.push(self.clause(&sources)?);
            self.expect(";")?;
        }

        Ok(Statement::Map {
            sources,
            outcome,
            condition,
            clauses,
        })
    }

    fn clause(&mut self, sources: &[Name]) -> Result<Clause> {
        // An attribute may have the name of one of our keywords.
        let is_assignment = |parser: &Self| {
            parser
                .tokens
                .get(parser.position + 1)
                .is_some_and(|next| next.is(":="))
        };

        let mut is_fill = false;
        if !is_assignment(self) {
            if self.take("USES") {
                return Ok(Clause::Uses(self.list(Self::name)?));
            } else if self.take("LOSE") {
                let attributes = if self.peek().is("BECAUSE") {
                    Vec::new()
                } else {
                    self.list(Self::name)?
                };
                self.expect("BECAUSE")?;
                return Ok(Clause::Lose(attributes, self.reason()?));
            } else if self.take("ADD") {
                return Ok(Clause::Add(self.formula(sources)?));
            } else if !self.take("FILL") {
                return Err(
                    self.unexpected("an assignment, `FILL`, `USES`, `LOSE`, `ADD` or `END_MAP`")
                );
            }
            is_fill = true;
        }

        let attribute = self.name()?;
        self.expect(":=")?;
        Ok(Clause::Assign {
            attribute,
            is_fill,
            value: self.formula(sources)?,
        })
    }
}
