//! Text in another encoding than UTF-8.

use std::io::{self, Read};
use std::{fmt, str::FromStr};

use crate::{Error, ErrorKind, Result};

/// The encoding of a file whose strings hold raw bytes of a code page. Parse it from a label such
/// as `"Shift_JIS"`, `"GBK"` or `"windows-1251"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(label: &str) -> Result<Self> {
        let unknown = || {
            let message = format!(
                "{label:?} is no known encoding; try Shift_JIS, GBK, windows-1251 or UTF-8"
            );
            Error::new(ErrorKind::NotFound, message)
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
            .map(Self)
            .ok_or_else(unknown)
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.name())
    }
}

/// A model's text, as UTF-8 or as its own single-byte code page.
pub(crate) struct Text<'a> {
    pub(super) source: &'a mut dyn Read,
    /// The encoding that a byte-order mark named.
    pub(super) mark: Option<Encoding>,
}

pub(super) type Consumer<'a, T> = &'a mut dyn FnMut(Text) -> Result<T>;

pub(super) fn first_bytes(source: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    source.take(4).read_to_end(&mut start)?;
    Ok(start)
}

pub(super) fn decoded<T>(
    source: &mut dyn Read,
    chosen: Option<Encoding>,
    consume: Consumer<T>,
) -> Result<T> {
    let start = first_bytes(source)?;
    let marked = encoding_rs::Encoding::for_bom(&start);
    let mark = marked.map(|(encoding, _)| Encoding(encoding));
    let mut source = start[marked.map_or(0, |(_, length)| length)..].chain(source);
    let Some(Encoding(encoding)) = mark
        .or(chosen)
        .filter(|encoding| encoding.0 != encoding_rs::UTF_8)
    else {
        return consume(Text {
            source: &mut source,
            mark,
        });
    };

    // Done before scanning, since the second byte of a Shift-JIS character may be a backslash.
    let decoder = Some(encoding.new_decoder_without_bom_handling());
    consume(Text {
        source: &mut Transcoder {
            source: &mut source,
            decoder,
            ready: io::Cursor::default(),
        },
        mark,
    })
}

struct Transcoder<'a> {
    source: &'a mut dyn Read,
    /// None once the source has ended.
    decoder: Option<encoding_rs::Decoder>,
    ready: io::Cursor<String>,
}

impl Read for Transcoder<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.ready.read(out)?;
            let Some(decoder) = self
                .decoder
                .as_mut()
                .filter(|_| count == 0 && !out.is_empty())
            else {
                return Ok(count);
            };

            let mut raw = [0; 8192];
            let length = self.source.read(&mut raw)?;
            let mut text =
                String::with_capacity(decoder.max_utf8_buffer_length(length).unwrap_or(0));
            if decoder
                .decode_to_string(&raw[..length], &mut text, length == 0)
                .2
            {
                let message = format!(
                    "the file holds bytes that are not {}",
                    decoder.encoding().name()
                );
                return Err(io::Error::other(Error::new(ErrorKind::Syntax, message)));
            }
            self.ready = io::Cursor::new(text);
            if length == 0 {
                self.decoder = None;
            }
        }
    }
}
