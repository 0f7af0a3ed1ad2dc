//! A cursor over one block of text: white space, remarks, names and nested values.
//!
//! A file is cut into blocks, and each block is scanned by itself. For `IFCPOINT((1.,2.))` the scanner pushes a cell for
//! each number onto a stack. At a closing bracket it moves the cells of that list into the block's segment, and pushes
//! one cell that points to them. So no value needs an allocation of its own.
//!
//! A block may end in the middle of a statement. The scanner then stops with [`Stop::Incomplete`] and does not guess,
//! so where the file is cut never changes what is read.

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;

use super::Encoding;
use super::common_values::common_value;
use super::departure::{Departure, Place, Tallies, Tally};
use super::folds::Folds;
use super::words::{RecentNames, Window};
use crate::store::{Cell, Name, Segment, Symbol, Symbols};
use crate::{Error, limits};

/// Why a statement was not read to its end.
pub(super) enum Stop {
    /// The block ends inside it.
    Incomplete,
    /// It does not parse, for this reason.
    Fault(Box<str>),
    /// Reading cannot go on.
    Fatal(Error),
}

pub(super) type Scan<T> = Result<T, Stop>;

/// A fault in the text that costs at most one instance.
pub(super) struct Fault {
    pub place: Place,
    pub instance: Option<u64>,
    pub cause: String,
}

/// What a thread keeps from one block to the next.
pub(super) struct Workspace<'s> {
    shared: &'s Mutex<Symbols>,
    /// Names as they are spelt, and whether they hold lower case.
    spellings: HashMap<Box<[u8]>, (Symbol, bool)>,
    recent: RecentNames,
    pub segment: Segment,
    /// The elements of the lists that are open.
    pub stack: Vec<Cell>,
    /// What `\S\` stands for where no `\P` says.
    pub code_page: Option<&'static encoding_rs::Encoding>,
}

impl<'s> Workspace<'s> {
    pub fn new(shared: &'s Mutex<Symbols>, encoding: Option<Encoding>) -> Self {
        Self {
            code_page: encoding
                .map(|encoding| encoding.0)
                .filter(|encoding| encoding.is_single_byte()),
            shared,
            spellings: HashMap::default(),
            recent: RecentNames::new(),
            segment: Segment::default(),
            stack: Vec::new(),
        }
    }

    pub fn intern(&self, name: Name) -> Scan<Symbol> {
        self.shared
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .intern(name)
            .map_err(Stop::Fatal)
    }
}

pub(super) struct Scanner<'a, 's> {
    pub text: &'a [u8],
    /// As much of it as is UTF-8, so that strings need no check of their own.
    pub valid: &'a str,
    pub at: usize,
    line: u32,
    line_start: usize,
    /// Where the lines started, if the text is without its line ends.
    folds: Option<&'a Folds>,
    /// Whether a line end may hide the end of a remark.
    pub has_folded_remark: bool,
    /// The first string of the statement that holds what looks like the end of one.
    pub runaway_string: Option<std::ops::Range<usize>>,
    pub work: &'a mut Workspace<'s>,
    pub instance: Option<u64>,
    pub faults: Vec<Fault>,
    pub tallies: Tallies,
    /// The last search for `*/`, from where to where, so that recovery does not repeat it.
    remark_end: (usize, usize),
}

static IS_NAME_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

#[inline(always)]
fn starts_token(byte: u8) -> bool {
    byte > b' ' && byte != b'/' && byte != b'\\'
}

#[cold]
fn nested_too_deeply() -> Stop {
    Stop::Fault(
        format!(
            "values nest past the limit of {} levels",
            limits::VALUE_NESTING
        )
        .into(),
    )
}

pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | 0 | 0x1A)
}

impl<'a, 's> Scanner<'a, 's> {
    pub fn new(text: &'a [u8], folds: Option<&'a Folds>, work: &'a mut Workspace<'s>) -> Self {
        let valid = simdutf8::compat::from_utf8(text)
            .or_else(|error| str::from_utf8(&text[..error.valid_up_to()]))
            .unwrap_or_default();
        Self {
            text,
            valid,
            at: 0,
            line: 0,
            line_start: 0,
            work,
            instance: None,
            folds,
            has_folded_remark: false,
            runaway_string: None,
            faults: Vec::new(),
            tallies: Tallies::default(),
            remark_end: (usize::MAX, 0),
        }
    }

    #[inline]
    pub fn place(&self) -> Place {
        match self.folds {
            Some(folds) => folds.place(self.at),
            None => Place {
                line: self.line,
                column: self.at - self.line_start,
            },
        }
    }

    #[inline]
    pub fn is_recovering(&self) -> bool {
        self.folds.is_some()
    }

    #[cold]
    pub fn depart(&mut self, departure: Departure) {
        let tally = Tally {
            first: self.place(),
            instance: self.instance,
            count: 0,
        };
        self.tallies[departure as usize].get_or_insert(tally).count += 1;
    }

    #[cold]
    pub fn unexpected(&self, expected: &str) -> Stop {
        match self.text.get(self.at) {
            None => Stop::Incomplete,
            Some(&byte @ b' '..=b'~') => {
                Stop::Fault(format!("expected {expected}, found `{}`", char::from(byte)).into())
            }
            Some(byte) => {
                Stop::Fault(format!("expected {expected}, found the byte 0x{byte:02X}").into())
            }
        }
    }

    /// Moves to `end`, counting the lines on the way.
    #[inline]
    pub fn advance_to(&mut self, end: usize) {
        for at in self.at..end {
            let byte = self.text[at];
            if byte == b'\n' || byte == b'\r' && self.text.get(at + 1) != Some(&b'\n') {
                self.line = self.line.saturating_add(1);
                self.line_start = at + 1;
            }
        }
        self.at = end;
    }

    /// The first byte of the next token.
    #[inline(always)]
    pub fn peek(&mut self) -> Scan<u8> {
        match self.text.get(self.at) {
            Some(&byte) if starts_token(byte) => Ok(byte),
            Some(b' ')
                if self
                    .text
                    .get(self.at + 1)
                    .is_some_and(|&next| starts_token(next)) =>
            {
                self.at += 1;
                Ok(self.text[self.at])
            }
            _ => self.skip_blanks().ok_or(Stop::Incomplete),
        }
    }

    /// As [`Self::peek`] between two statements, where the next most often starts the next line.
    #[inline(always)]
    pub fn peek_statement(&mut self) -> Scan<u8> {
        let line_end = match self.text[self.at..] {
            [b'\n', b'#', ..] => 1,
            [b'\r', b'\n', b'#', ..] => 2,
            _ => return self.peek(),
        };

        self.at += line_end;
        self.line_start = self.at;
        self.line = self.line.saturating_add(1);
        Ok(b'#')
    }

    fn skip_blanks(&mut self) -> Option<u8> {
        loop {
            match *self.text.get(self.at)? {
                b' ' => self.at += 1,
                b'\r' if self.text.get(self.at + 1) == Some(&b'\n') => self.at += 1,
                b'\n' => {
                    (self.at, self.line_start, self.line) =
                        (self.at + 1, self.at + 1, self.line.saturating_add(1))
                }
                b'/' if *self.text.get(self.at + 1)? == b'*' => self.skip_remark()?,
                // The print control directives of clause 13.
                b'\\' if matches!(self.text.get(self.at + 1..self.at + 3)?, br"N\" | br"F\") => {
                    self.at += 3
                }
                byte if is_blank(byte) => self.advance_to(self.at + 1),
                byte => return Some(byte),
            }
        }
    }

    #[cold]
    fn skip_remark(&mut self) -> Option<()> {
        let from = self.at + 2;
        if !(self.remark_end.0..=self.remark_end.1).contains(&from) {
            let found = memchr::memmem::find(&self.text[from..], b"*/");
            self.remark_end = (from, found.map_or(self.text.len(), |offset| from + offset));
            let remark = &self.text[from..self.remark_end.1];
            let is_folded_end = |star: usize| {
                remark[star + 1..]
                    .iter()
                    .find(|byte| !b"\r\n".contains(byte))
                    == Some(&b'/')
            };
            self.has_folded_remark |= memchr::memchr_iter(b'*', remark).any(is_folded_end);
        }
        (self.remark_end.1 < self.text.len()).then(|| self.advance_to(self.remark_end.1 + 2))
    }

    #[inline(always)]
    pub fn expect(&mut self, byte: u8, expected: &str) -> Scan<()> {
        if self.peek()? != byte {
            return Err(self.unexpected(expected));
        }
        self.at += 1;
        Ok(())
    }

    /// The end of the run of letters, digits and underscores from `from`.
    #[inline]
    pub fn name_end(&self, from: usize) -> usize {
        let rest = &self.text[from..];
        from + rest
            .iter()
            .position(|&byte| !IS_NAME_BYTE[usize::from(byte)])
            .unwrap_or(rest.len())
    }

    /// Interns the name from the cursor to `end`, and moves past it.
    #[inline]
    pub fn name_to(&mut self, end: usize) -> Scan<Symbol> {
        let spelling = &self.text[self.at..end];
        let (symbol, has_lower_case) = match self.work.spellings.get(spelling) {
            Some(&known) => known,
            None => self.new_spelling(spelling)?,
        };

        if has_lower_case {
            self.depart(Departure::LowerCaseName);
        } else if spelling[0].is_ascii_uppercase()
            && let Some(window) = self
                .text
                .get(end)
                .and_then(|&next| Window::up_to(next, &self.text[self.at..]))
            && window.length == spelling.len()
        {
            self.work.recent.insert(window, symbol);
        }

        self.at = end;
        Ok(symbol)
    }

    #[cold]
    fn new_spelling(&mut self, spelling: &[u8]) -> Scan<(Symbol, bool)> {
        let name = String::from_utf8_lossy(spelling).to_ascii_uppercase();
        let has_lower_case = name.as_bytes() != spelling;
        let known = (self.work.intern(Name::Simple(name.into()))?, has_lower_case);
        self.work.spellings.insert(spelling.into(), known);
        Ok(known)
    }

    /// A name that was read lately, stands at `start` and is followed by `terminator`, with its end.
    #[inline(always)]
    pub fn recent_name(&self, start: usize, terminator: u8) -> Option<(Symbol, usize)> {
        let window = Window::up_to(terminator, &self.text[start..])?;
        Some((self.work.recent.get(&window)?, start + window.length))
    }

    #[inline(always)]
    pub fn keyword(&mut self) -> Scan<Symbol> {
        let Some((symbol, end)) = self.recent_name(self.at, b'(') else {
            return self.uncommon_keyword();
        };
        self.at = end;
        Ok(symbol)
    }

    fn uncommon_keyword(&mut self) -> Scan<Symbol> {
        if !matches!(self.peek()?, b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!') {
            return Err(self.unexpected("the name of an entity"));
        }
        self.name_to(self.name_end(self.at + 1))
    }

    /// Reads `(a, b, ...)` onto the stack.
    #[inline(always)]
    pub fn parameters(&mut self, depth: usize) -> Scan<()> {
        if depth > limits::VALUE_NESTING {
            return Err(nested_too_deeply());
        }

        self.expect(b'(', "`(`")?;
        if self.peek()? == b')' {
            self.at += 1;
            return Ok(());
        }

        while !self.common_values() {
            let value = self.value(depth)?;
            self.work.stack.push(value);

            let separator = self.peek()?;
            if separator != b',' && separator != b')' {
                return Err(self.unexpected("`,` or `)`"));
            }

            self.at += 1;
            if separator == b')' {
                break;
            }
        }
        Ok(())
    }

    /// Reads values onto the stack for as long as they have a common form, and says whether that closed the list.
    #[inline(always)]
    fn common_values(&mut self) -> bool {
        let (text, stack) = (self.text, &mut self.work.stack);
        let mut at = self.at;
        let mut is_closed = false;

        while !is_closed && let Some(value) = text[at..].first_chunk().and_then(common_value) {
            stack.push(value.cell);
            at += value.length;
            is_closed = value.is_last;
        }

        self.at = at;
        is_closed
    }

    fn list(&mut self, depth: usize) -> Scan<Cell> {
        let first = self.work.stack.len();
        self.parameters(depth + 1)?;

        let list = self.work.segment.add_list(&self.work.stack[first..]);
        self.work.stack.truncate(first);
        Ok(list)
    }

    #[inline(always)]
    fn value(&mut self, depth: usize) -> Scan<Cell> {
        match self.peek()? {
            b'#' => self.reference(),
            b'$' => {
                self.at += 1;
                Ok(Cell::UNSET)
            }
            b'*' => {
                self.at += 1;
                Ok(Cell::DERIVED)
            }
            b'(' => self.list(depth),
            b'0'..=b'9' | b'-' | b'+' => self.number(),
            b'\'' => self.string(),
            b'.' => self.item(),
            b'"' => self.binary(),
            b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!' => self.typed(depth),
            _ => self.faulty(),
        }
    }

    fn typed(&mut self, depth: usize) -> Scan<Cell> {
        let opens = |end: usize| {
            matches!(
                self.text[end..].iter().find(|&&byte| !is_blank(byte)),
                Some(b'(' | b'/')
            )
        };
        if self.recent_name(self.at, b'(').is_none() && !opens(self.name_end(self.at + 1)) {
            return self.faulty();
        }

        let name = self.keyword()?;
        let first = self.work.stack.len();
        self.parameters(depth + 1)?;
        let [value] = self.work.stack[first..] else {
            return Err(Stop::Fault("a typed value holds exactly one value".into()));
        };

        self.work.stack.truncate(first);
        Ok(self.work.segment.add_typed(name, value))
    }
}
