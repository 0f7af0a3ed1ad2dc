//! The statements of one block, read without knowing which section they stand in.

use super::departure::{Departure, Place, Tallies};
use super::folds::{Folds, unfold};
use super::literals::text_of;
use super::scanner::{Fault, Scan, Scanner, Stop, Workspace, is_blank};
use crate::store::{BROKEN, Name, Record, STRAY, Segment, Span, Tag};
use crate::{Error, ErrorKind};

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
///
/// Most files have no fault and no line end inside a token. A block with either is read again, without its line ends.
pub(super) fn parse_block(text: &[u8], is_last: bool, work: &mut Workspace) -> ParsedBlock {
    let mut block = parse_plainly(text, is_last, work).unwrap_or_else(|| {
        work.segment.clear();
        let (unfolded, folds) = unfold(text);
        parse_with_recovery(
            text,
            &folds,
            is_last,
            Scanner::new(&unfolded, Some(&folds), work),
        )
    });
    block.segment = work.segment.take();
    block
}

fn parse_plainly(text: &[u8], is_last: bool, work: &mut Workspace) -> Option<ParsedBlock> {
    let mut scanner = Scanner::new(text, None, work);
    let mut block = ParsedBlock {
        records: Vec::with_capacity(text.len() / 48),
        ..ParsedBlock::default()
    };
    while scanner.peek_statement().is_ok() {
        if scanner.statement(&mut block).is_err() || !scanner.faults.is_empty() {
            return None;
        }
    }

    let is_sure = !scanner.has_folded_remark && (scanner.at == text.len() || !is_last);
    is_sure.then(|| ParsedBlock {
        consumed: scanner.at,
        end: scanner.place(),
        tallies: scanner.tallies,
        ..block
    })
}

fn parse_with_recovery(
    original: &[u8],
    folds: &Folds,
    is_last: bool,
    mut scanner: Scanner,
) -> ParsedBlock {
    let mut block = ParsedBlock {
        records: Vec::with_capacity(original.len() / 48),
        ..ParsedBlock::default()
    };

    while scanner.peek().is_ok() {
        let start = scanner.at;
        let mark = scanner.work.segment.mark();
        let faults = scanner.faults.len();
        let tallies = scanner.tallies;
        scanner.runaway_string = None;
        let Err(stop) = scanner.statement(&mut block) else {
            continue;
        };

        let stopped_at = std::mem::replace(&mut scanner.at, start);
        scanner.work.segment.rewind(mark);
        scanner.faults.truncate(faults);
        scanner.tallies = tallies;
        let (mut at, mut cause) = match stop {
            Stop::Fault(cause) => (stopped_at, cause.into()),
            Stop::Incomplete if is_last => {
                (start, "a string, a remark or a list is not closed".into())
            }
            Stop::Incomplete => break,
            Stop::Fatal(error) => {
                block.fatal = Some(error);
                break;
            }
        };

        let from = folds.original(start);
        let Some(end) = next_statement(original, from).or(is_last.then_some(original.len())) else {
            break;
        };
        let resume_at = folds.unfolded(end);
        if let Some(string) = scanner
            .runaway_string
            .take()
            .filter(|string| string.start < resume_at && string.end >= resume_at)
        {
            at = string.start;
            cause = format!("the string that opens here is not closed; {APOSTROPHE_ADVICE}");
        } else if at > start && scanner.text[at - 1] == b'\'' {
            cause += &format!("; {APOSTROPHE_ADVICE}");
        }
        scanner.faults.push(Fault {
            place: folds.place(at),
            instance: scanner.instance,
            cause,
        });
        block
            .records
            .push(scanner.keep_as_text(&original[from..end]));
        scanner.at = resume_at;
    }
    ParsedBlock {
        consumed: folds.original(scanner.at),
        end: scanner.place(),
        faults: scanner.faults,
        tallies: scanner.tallies,
        ..block
    }
}

const APOSTROPHE_ADVICE: &str = "an apostrophe inside a string is written twice, as `''`";

impl Scanner<'_, '_> {
    #[inline]
    fn statement(&mut self, block: &mut ParsedBlock) -> Scan<()> {
        let line = self.place().line;
        self.instance = None;
        self.work.stack.clear();
        if self.text[self.at] != b'#' {
            let directive = self.directive(block.records.len())?;
            block.directives.push(directive);
            return Ok(());
        }

        let (id, end) = self
            .id()
            .ok_or_else(|| Stop::Fault("expected an id from 0 to 2^64 - 1 after `#`".into()))?;
        self.at = end;
        self.expect(b'=', "`=`")?;
        self.instance = Some(id);
        let next = self.peek()?;

        let kind = if next == b'(' {
            let parts = self.complex_parts()?;
            self.work.intern(parts)?
        } else if next == b'&' && self.text[self.at..].starts_with(b"&SCOPE") {
            let message = "the `&SCOPE` form of the first edition of Part 21 is not supported";
            return Err(Stop::Fatal(Error::new(ErrorKind::Syntax, message)));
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
        let mut previous: &[u8] = &[];
        let mut is_sorted = true;
        while self.peek()? != b')' || parts.is_empty() {
            let start = self.at;
            let name = self.keyword()?;
            let spelling = &self.text[start..self.at];
            is_sorted &= previous
                .iter()
                .map(u8::to_ascii_uppercase)
                .le(spelling.iter().map(u8::to_ascii_uppercase));
            previous = spelling;
            let first = self.work.stack.len();
            self.parameters(0)?;
            parts.push((name, (self.work.stack.len() - first) as u32));
        }

        if !is_sorted {
            self.depart(Departure::UnsortedParts);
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

        let length = rest
            .iter()
            .take_while(|byte| byte.is_ascii_alphanumeric() || b"_-!".contains(byte))
            .count();
        let line = self.place().line;
        let keyword = text_of(&rest[..length]).to_ascii_uppercase();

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
        Ok(Directive {
            records_before,
            line,
            keyword,
            parameters,
        })
    }

    /// Keeps the statement at the cursor as it is written, so that writing loses nothing.
    fn keep_as_text(&mut self, text: &[u8]) -> Record {
        let cell = self
            .work
            .segment
            .add_text(Tag::Faulty, &text_of(text.trim_ascii_end()));
        let values = self.work.segment.add_cells(&[cell]);
        let kind = if self.instance.is_some() {
            BROKEN
        } else {
            STRAY
        };

        Record {
            id: self.instance.unwrap_or(0),
            values,
            line: self.place().line,
            kind,
            segment: 0,
        }
    }
}

/// Whether `text` starts with `#1=`.
pub(super) fn starts_instance(text: &[u8]) -> bool {
    let Some(rest) = text.strip_prefix(b"#") else {
        return false;
    };
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    digits > 0 && rest[digits..].trim_ascii_start().starts_with(b"=")
}

/// Where reading can go on after the broken statement at `start`. Quotes are not trusted, since
/// one too few is a common fault.
fn next_statement(text: &[u8], start: usize) -> Option<usize> {
    const KEYWORDS: [&[u8]; 6] = [
        b"ENDSEC;",
        b"DATA;",
        b"DATA(",
        b"HEADER;",
        b"END-ISO-10303-21",
        b"FILE_",
    ];

    let mut after_boundary = false;
    (start + 1..text.len()).find(|&at| {
        let rest = &text[at..];
        let is_keyword = |keyword: &&[u8]| {
            rest.get(..keyword.len())
                .is_some_and(|word| word.eq_ignore_ascii_case(keyword))
        };
        let is_start = after_boundary && (starts_instance(rest) || KEYWORDS.iter().any(is_keyword));
        after_boundary = matches!(rest[0], b';' | b'\n' | b'\r')
            || rest[0] == b'/' && text[at - 1] == b'*'
            || after_boundary && is_blank(rest[0]);
        is_start
    })
}
