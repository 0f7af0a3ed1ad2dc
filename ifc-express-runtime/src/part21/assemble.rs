//! Joining parsed blocks, in order, into the header and the store.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::ReadOptions;
use super::blocks::Block;
use super::departure::{Departure, Place, Tallies, Tally};
use super::header::{Header, HeaderEntity};
use super::scanner::{Workspace, is_blank};
use super::source::describe_foreign_file;
use super::statements::{Directive, ParsedBlock, parse_block};
use crate::store::{
    BROKEN, Cell, Content, Record, STRAY, Section, Segment, Store, Symbols, Tag, to_value,
};
use crate::value::write_value;
use crate::{Error, ErrorKind, Finding, FindingKind, Result, Value, limits};

const CUT_SHORT: &str = "the file is cut short: it ends before `END-ISO-10303-21;`";

/// All that a file holds, and what is wrong with its text.
#[derive(Default)]
pub(crate) struct Contents {
    pub header: Header,
    pub store: Store,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Start,
    BetweenSections,
    Header,
    Data,
    End,
}

pub(super) struct Assembler<'s> {
    symbols: &'s Mutex<Symbols>,
    /// For all that the assembling thread parses.
    pub work: Workspace<'s>,
    contents: Contents,
    state: State,
    has_ended: bool,
    has_seen_text: bool,
    /// Where the text not yet parsed starts.
    place: Place,
    tallies: Tallies,
    /// The incomplete statement that the last block ended in, and any blocks since.
    carry: Vec<u8>,
    /// The carry is parsed again only when it has doubled, which keeps a huge instance linear.
    retry_at: usize,
}

impl<'s> Assembler<'s> {
    pub fn new(symbols: &'s Mutex<Symbols>, options: &ReadOptions) -> Self {
        Self {
            symbols,
            work: Workspace::new(symbols, options.encoding),
            contents: Contents {
                header: Header::empty(),
                ..Contents::default()
            },
            state: State::Start,
            has_ended: false,
            has_seen_text: false,
            place: Place::default(),
            tallies: Tallies::default(),
            carry: Vec::new(),
            retry_at: 0,
        }
    }

    pub fn is_past_header(&self) -> bool {
        !self.contents.store.sections.is_empty() || self.has_ended
    }

    pub fn into_header(self) -> Header {
        self.contents.header
    }

    /// Adds the next block. `parsed` is what it holds if it starts between two statements.
    pub fn add(&mut self, block: &Block, parsed: Option<ParsedBlock>) -> Result<()> {
        if !std::mem::replace(&mut self.has_seen_text, true) && !starts_like_a_model(&block.text) {
            let what = describe_foreign_file(&block.text).unwrap_or("of an unknown kind");
            let message = format!(
                "the file is {what}; expected a Part 21 model, which starts with `ISO-10303-21;`"
            );
            return Err(Error::new(ErrorKind::Syntax, message));
        }

        let parsed = if self.carry.is_empty() {
            let parsed =
                parsed.unwrap_or_else(|| parse_block(&block.text, block.is_last, &mut self.work));
            self.carry.extend_from_slice(&block.text[parsed.consumed..]);
            parsed
        } else {
            self.carry.extend_from_slice(&block.text);
            if self.carry.len() > limits::INSTANCE_BYTES {
                let message = format!(
                    "one instance or remark is past the limit of {} MiB",
                    limits::INSTANCE_BYTES >> 20
                );
                return Err(Error::new(ErrorKind::Limit, message).at_line(Some(self.line(0))));
            }

            if self.carry.len() < self.retry_at && !block.is_last {
                return Ok(());
            }
            let parsed = parse_block(&self.carry, block.is_last, &mut self.work);
            self.carry.drain(..parsed.consumed);
            parsed
        };

        self.retry_at = 2 * self.carry.len();
        self.commit(parsed)
    }

    fn line(&self, line_in_block: u32) -> u32 {
        self.place
            .line
            .saturating_add(line_in_block)
            .saturating_add(1)
    }

    fn symbols(&self) -> MutexGuard<'s, Symbols> {
        self.symbols.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn commit(&mut self, mut block: ParsedBlock) -> Result<()> {
        if let Some(error) = block.fatal {
            return Err(error.at_line(Some(self.line(block.end.line))));
        }

        let mut done = 0;
        for directive in block.directives {
            self.add_records(
                &block.records[done..directive.records_before],
                &block.segment,
            );
            done = directive.records_before;
            self.add_directive(directive, &mut block.segment)?;
        }

        self.add_records(&block.records[done..], &block.segment);
        self.contents.store.segments.push(block.segment);
        for fault in block.faults {
            let place = fault.place.after(self.place);
            let finding = Finding::error(
                FindingKind::Syntax,
                format!("{} (column {})", fault.cause, place.column + 1),
            );
            self.contents.findings.push(Finding {
                instance: fault.instance,
                ..finding.at_line(self.line(fault.place.line))
            });
        }

        for (total, tally) in self.tallies.iter_mut().zip(block.tallies) {
            if let Some(tally) = tally {
                total
                    .get_or_insert(Tally {
                        first: tally.first.after(self.place),
                        count: 0,
                        ..tally
                    })
                    .count += tally.count;
            }
        }

        self.place = block.end.after(self.place);
        Ok(())
    }

    fn add_records(&mut self, records: &[Record], segment: &Segment) {
        let number = self.contents.store.segments.len() as u16;
        for record in records {
            let line = self.line(record.line);
            if self.state != State::Data {
                if let (STRAY, Content::Faulty(text), false) = (
                    record.kind,
                    segment.content(first_cell(segment, record)),
                    self.is_past_header(),
                ) {
                    self.contents.header.add_unreadable(segment.text(text));
                    continue;
                }
                if record.kind != STRAY {
                    self.fault(line, "an instance stands outside a DATA section".into());
                    self.open_data(Vec::new());
                }
            }
            self.contents.store.push(Record {
                line,
                segment: number,
                ..*record
            });
        }
    }

    fn open_data(&mut self, parameters: Vec<Value>) {
        let store = &mut self.contents.store;
        store.sections.push(Section {
            first_record: store.records.len(),
            parameters,
        });
        self.state = State::Data;
    }

    fn fault(&mut self, line: u32, cause: String) {
        self.contents
            .findings
            .push(Finding::error(FindingKind::Syntax, cause).at_line(line));
    }

    fn add_directive(&mut self, directive: Directive, segment: &mut Segment) -> Result<()> {
        let Directive {
            keyword,
            parameters,
            ..
        } = directive;
        let line = self.line(directive.line);
        let symbols = self.symbols();
        let cells = segment.cells(parameters.unwrap_or_default());

        let values: Vec<Value> = cells
            .iter()
            .map(|&cell| to_value(segment, &symbols, cell))
            .collect();
        drop(symbols);
        let before = self.state;
        let is_in_place = match keyword.as_str() {
            "ISO-10303-21" => {
                std::mem::replace(&mut self.state, State::BetweenSections) == State::Start
            }
            "HEADER" => std::mem::replace(&mut self.state, State::Header) == State::BetweenSections,
            "ENDSEC" => {
                matches!(
                    std::mem::replace(&mut self.state, State::BetweenSections),
                    State::Header | State::Data
                )
            }
            "END-ISO-10303-21" => {
                self.state = State::End;
                self.has_ended = true;
                before == State::BetweenSections
            }
            "DATA" => {
                self.open_data(values);
                before == State::BetweenSections
            }
            "ANCHOR" | "REFERENCE" | "SIGNATURE" if parameters.is_none() => {
                let message = format!(
                    "the {keyword} section of the third edition of Part 21 is not supported"
                );
                return Err(Error::new(ErrorKind::Syntax, message).at_line(Some(line)));
            }
            _ if !self.is_past_header() => {
                self.contents.header.add(HeaderEntity {
                    name: keyword.clone(),
                    values,
                    line,
                });
                before == State::Header
            }
            _ => {
                let mut text = keyword.clone().into_bytes();
                write_value(&mut text, &Value::List(values), &crate::escapes::encode);
                let cell =
                    segment.add_text(Tag::Faulty, &format!("{};", String::from_utf8_lossy(&text)));
                let values = segment.add_cells(&[cell]);
                let number = self.contents.store.segments.len() as u16;
                self.contents.store.push(Record {
                    id: 0,
                    values,
                    line,
                    kind: STRAY,
                    segment: number,
                });
                false
            }
        };

        if !is_in_place {
            self.fault(line, format!("`{keyword}` is out of place here"));
        }
        Ok(())
    }

    /// Drops the statement in which a file breaks off.
    fn salvage(&mut self) {
        let store = &mut self.contents.store;
        if let Some(&last) = store
            .records
            .last()
            .filter(|last| matches!(last.kind, BROKEN | STRAY))
            && !matches!(store.segment(last.segment).content(first_cell(store.segment(last.segment), &last)), Content::Faulty(text) if store.segment(last.segment).text(text).ends_with(';'))
        {
            store.pop();
            self.contents.findings.pop();
        }

        let detail = format!(
            "{CUT_SHORT}; its {} whole instances were read",
            store.instances
        );
        let finding = Finding::warning(FindingKind::Syntax, detail).of_check("Syntax.CutShort");
        self.contents.findings.push(finding.at_line(self.line(0)));
    }

    pub fn finish(mut self, options: &ReadOptions) -> Result<Contents> {
        if !self.has_ended && options.salvages {
            self.salvage();
        } else if !self.has_ended {
            let message = format!(
                "{CUT_SHORT}; `--salvage`, or `ReadOptions::salvage`, reads its whole instances"
            );
            return Err(Error::new(ErrorKind::Syntax, message).at_line(Some(self.line(0))));
        } else if !self.carry.is_empty() {
            self.fault(
                self.line(0),
                "a remark after the end of the model is not closed".into(),
            );
        }

        let allows_utf8 = self.contents.header.implementation_level.starts_with('4');
        let code_page = options
            .encoding
            .filter(|encoding| encoding.0 != encoding_rs::UTF_8);

        for (departure, tally) in Departure::ALL.into_iter().zip(self.tallies) {
            let is_quiet = match departure {
                Departure::LowerCaseName => !options.is_strict,
                Departure::RawUtf8 => allows_utf8 && code_page.is_none(),
                _ => false,
            };
            let (
                Some(Tally {
                    first,
                    instance,
                    count,
                }),
                false,
            ) = (tally, is_quiet)
            else {
                continue;
            };

            let others = if count > 1 {
                format!(", the first of {count}")
            } else {
                String::new()
            };
            let description = match (departure, code_page) {
                (Departure::RawUtf8, Some(encoding)) => {
                    &format!("a string holds raw {encoding}, where Part 21 wants escapes")
                }
                _ => departure.description(),
            };

            let detail = format!("{description} (column {}{others})", first.column + 1);
            let finding = Finding::warning(FindingKind::Syntax, detail)
                .of_check(departure.name())
                .at_line(first.line.saturating_add(1));
            self.contents.findings.push(Finding {
                instance,
                ..finding
            });
        }

        self.contents.findings.sort_by_key(|finding| finding.line);
        self.contents.store.symbols = std::mem::take(&mut self.symbols());
        Ok(self.contents)
    }
}

fn first_cell(segment: &Segment, record: &Record) -> Cell {
    segment
        .cells(record.values)
        .first()
        .copied()
        .unwrap_or(Cell::UNSET)
}

fn starts_like_a_model(text: &[u8]) -> bool {
    let start = &text[text.iter().take_while(|&&byte| is_blank(byte)).count()..];
    let unfolded = start
        .iter()
        .filter(|byte| !b"\r\n".contains(byte))
        .map(u8::to_ascii_uppercase);
    let is_prefix = |word: &[u8]| unfolded.clone().take(word.len()).eq(word.iter().copied());
    is_prefix(b"ISO-10303-21") || is_prefix(b"/*")
}
