//! The statements of one block, read without knowing which section they stand in.

use super::departure::{Departure, Place, Tallies};
use super::literals::text_of;
use super::scanner::{Fault, Scan, Scanner, Stop, Workspace, is_blank};
use crate::Error;
use crate::store::{BROKEN, Name, Record, STRAY, Segment, Span, Tag};

/// A statement that is no instance: `DATA;`, or a header entity.
pub(super) struct Directive {
    /// How many records of the block come before it.
    pub records_before: usize,
    pub line: u32,
    pub keyword: String,
    pub parameters: Option<Span>,
}

#[derive(Default)]
pub(super) struct ParsedBlock {
    pub segment: Segment,
    /// With lines relative to the block.
    pub records: Vec<Record>,
    pub directives: Vec<Directive>,
    pub faults: Vec<Fault>,
    pub tallies: Tallies,
    /// The bytes read as whole statements. The rest belongs with the next block.
    pub consumed: usize,
    pub end: Place,
    pub fatal: Option<Error>,
}

/// Reads `text`, which starts between two statements.
pub(super) fn parse_block(text: &[u8], is_last: bool, work: &mut Workspace) -> ParsedBlock {
    let mut scanner = Scanner::new(text, work);
    let mut block = ParsedBlock { records: Vec::with_capacity(text.len() / 48), ..ParsedBlock::default() };
    while scanner.peek().is_ok() {
        let start = (scanner.at, scanner.line, scanner.line_start);
        let (mark, faults) = (scanner.work.segment.mark(), scanner.faults.len());
        let Err(stop) = scanner.statement(&mut block) else { continue };

        let place = scanner.place();
        (scanner.at, scanner.line, scanner.line_start) = start;
        scanner.work.segment.rewind(mark);
        scanner.faults.truncate(faults);
        let (place, cause) = match stop {
            Stop::Fault(cause) => (place, cause.into()),
            Stop::Incomplete if is_last => (scanner.place(), "a string, a remark or a list is not closed".into()),
            Stop::Incomplete => break,
            Stop::Fatal(error) => {
                block.fatal = Some(error);
                break;
            }
        };
        let Some(end) = next_statement(text, scanner.at).or(is_last.then_some(text.len())) else { break };
        scanner.faults.push(Fault { place, instance: scanner.instance, cause });
        block.records.push(scanner.keep_as_text(end));
    }
    (block.consumed, block.end) = (scanner.at, scanner.place());
    (block.faults, block.tallies) = (scanner.faults, scanner.tallies);
    block.segment = work.segment.take();
    block
}

impl Scanner<'_, '_> {
    #[inline]
    fn statement(&mut self, block: &mut ParsedBlock) -> Scan<()> {
        let line = self.line;
        self.instance = None;
        self.work.stack.clear();
        if self.text[self.at] != b'#' {
            let directive = self.directive(block.records.len())?;
            block.directives.push(directive);
            return Ok(());
        }
        let (id, end) = self.id().ok_or_else(|| Stop::Fault("expected an id from 0 to 2^64 - 1 after `#`".into()))?;
        self.at = end;
        self.expect(b'=', "`=`")?;
        self.instance = Some(id);
        let kind = if self.peek()? == b'(' {
            let parts = self.complex_parts()?;
            self.work.intern(parts)?
        } else {
            let kind = self.keyword()?;
            self.parameters(0)?;
            kind
        };
        self.expect(b';', "`;`")?;
        block.records.push(Record {
            id,
            values: self.work.segment.add_cells(&self.work.stack),
            line,
            kind,
            segment: 0,
        });
        Ok(())
    }

    fn complex_parts(&mut self) -> Scan<Name> {
        self.at += 1;
        let mut parts = Vec::new();
        while parts.is_empty() || self.peek()? != b')' {
            let (name, first) = (self.keyword()?, self.work.stack.len());
            self.parameters(0)?;
            parts.push((name, (self.work.stack.len() - first) as u32));
        }
        self.at += 1;
        Ok(Name::Complex(parts.into()))
    }

    #[cold]
    fn directive(&mut self, records_before: usize) -> Scan<Directive> {
        let rest = &self.text[self.at..];
        if !rest[0].is_ascii_alphabetic() && rest[0] != b'!' {
            return Err(self.unexpected("an instance, such as `#1=NAME(...);`"));
        }
        let length = rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"_-!".contains(byte)).count();
        let (line, keyword) = (self.line, text_of(&rest[..length]).to_ascii_uppercase());
        if keyword.as_bytes() != &rest[..length] {
            self.depart(Departure::LowerCaseName);
        }
        self.at += length;
        let mut parameters = None;
        if self.peek()? == b'(' {
            self.parameters(0)?;
            parameters = Some(self.work.segment.add_cells(&self.work.stack));
        }
        self.expect(b';', "`;`")?;
        Ok(Directive { records_before, line, keyword, parameters })
    }

    /// Keeps the text up to `end` as it is, so that writing loses nothing.
    fn keep_as_text(&mut self, end: usize) -> Record {
        let cell = self.work.segment.add_text(Tag::Faulty, &text_of(self.text[self.at..end].trim_ascii_end()));
        let values = self.work.segment.add_cells(&[cell]);
        let kind = if self.instance.is_some() { BROKEN } else { STRAY };
        let record = Record { id: self.instance.unwrap_or(0), values, line: self.line, kind, segment: 0 };
        self.advance_to(end);
        record
    }
}

/// Whether `text` starts with `#1=`.
pub(super) fn starts_instance(text: &[u8]) -> bool {
    let Some(rest) = text.strip_prefix(b"#") else { return false };
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    digits > 0 && rest[digits..].trim_ascii_start().starts_with(b"=")
}

/// Where reading can go on after the broken statement at `start`. Quotes are not trusted, since
/// one too few is a common fault.
fn next_statement(text: &[u8], start: usize) -> Option<usize> {
    const KEYWORDS: [&[u8]; 6] = [b"ENDSEC;", b"DATA;", b"DATA(", b"HEADER;", b"END-ISO-10303-21", b"FILE_"];
    let mut after_boundary = false;
    (start + 1..text.len()).find(|&at| {
        let rest = &text[at..];
        let is_keyword =
            |keyword: &&[u8]| rest.get(..keyword.len()).is_some_and(|word| word.eq_ignore_ascii_case(keyword));
        let is_start = after_boundary && (starts_instance(rest) || KEYWORDS.iter().any(is_keyword));
        after_boundary = matches!(rest[0], b';' | b'\n' | b'\r')
            || rest[0] == b'/' && text[at - 1] == b'*'
            || after_boundary && is_blank(rest[0]);
        is_start
    })
}
