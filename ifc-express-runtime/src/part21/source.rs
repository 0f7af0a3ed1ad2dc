//! From what the user gave to a stream of text: zip archives and encodings.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::{fmt, str::FromStr};

use super::blocks::too_large;
use crate::{Error, ErrorKind, ReadOptions, Result};

/// The encoding of a file whose strings hold raw bytes of a code page. Parse it from a label such
/// as `"Shift_JIS"`, `"GBK"` or `"windows-1251"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(label: &str) -> Result<Self> {
        let unknown = || {
            let message = format!("{label:?} is no known encoding; try Shift_JIS, GBK, windows-1251 or UTF-8");
            Error::new(ErrorKind::NotFound, message)
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Self).ok_or_else(unknown)
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.name())
    }
}

/// What a file is, judged by its first bytes, as the end of "the file is ...".
pub fn describe_foreign_file(start: &[u8]) -> Option<&'static str> {
    let head = String::from_utf8_lossy(&start[..start.len().min(1024)]).to_ascii_lowercase();
    let head = head.trim_start();
    Some(match start {
        _ if head.is_empty() => "empty",
        [b'P', b'K', 3 | 5, ..] => "a zip archive",
        [0x1F, 0x8B, ..] => "compressed with gzip",
        [b'%', b'P', b'D', b'F', ..] => "a PDF document",
        _ if head.starts_with("version https://git-lfs") => "a Git LFS pointer (run `git lfs pull` to fetch it)",
        _ if head.starts_with('<') && (head.contains("<html") || head.contains("<!doctype html")) => "an HTML page",
        _ if head.starts_with('<') && (head.contains("ifc") || head.contains("iso_10303_28")) => "ifcXML",
        _ if head.starts_with('<') => "XML",
        _ if head.starts_with(['{', '[']) => "JSON",
        _ if head.starts_with("iso-10303-21") => "a Part 21 model",
        _ if ["schema", "(*", "--"].iter().any(|word| head.starts_with(word)) => "an EXPRESS schema",
        _ => return None,
    })
}

pub(crate) enum Input<'a> {
    Path(&'a Path),
    Bytes(&'a [u8]),
    Stream(&'a mut dyn Read),
}

type Consumer<'a, T> = &'a mut dyn FnMut(&mut dyn Read) -> Result<T>;

/// Lets `consume` read the model's text, unzipped, as UTF-8 or as its own single-byte code page.
pub(crate) fn unpacked<T>(input: Input, options: &ReadOptions, consume: Consumer<T>) -> Result<T> {
    match input {
        Input::Path(path) => from_file(path, options, consume).map_err(|error| error.in_file(path)),
        Input::Bytes(bytes) => from_seekable(io::Cursor::new(bytes), bytes.len() as u64, options, consume),
        Input::Stream(stream) => {
            let mut start = first_bytes(stream)?;
            if !is_zip(&start) {
                return decoded(&mut start.as_slice().chain(stream), options, consume);
            }
            // An archive's index is at its end.
            stream.take(options.size_limit + 1).read_to_end(&mut start)?;
            unpacked(Input::Bytes(&start), options, consume)
        }
    }
}

fn from_file<T>(path: &Path, options: &ReadOptions, consume: Consumer<T>) -> Result<T> {
    let metadata = path.metadata()?;
    if metadata.is_dir() {
        return Err(Error::new(ErrorKind::Io, "this is a folder, not a model"));
    }
    let mut file = File::open(path)?;
    if metadata.is_file() {
        from_seekable(file, metadata.len(), options, consume)
    } else {
        unpacked(Input::Stream(&mut file), options, consume)
    }
}

fn from_seekable<T>(mut source: impl Read + Seek, size: u64, options: &ReadOptions, consume: Consumer<T>) -> Result<T> {
    if size > options.size_limit {
        return Err(too_large(options.size_limit));
    }
    let start = first_bytes(&mut source)?;
    source.rewind()?;
    if is_zip(&start) { from_zip(source, options, consume) } else { decoded(&mut source, options, consume) }
}

fn first_bytes(source: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    source.take(4).read_to_end(&mut start)?;
    Ok(start)
}

fn is_zip(start: &[u8]) -> bool {
    start == b"PK\x03\x04" || start == b"PK\x05\x06"
}

#[cfg(not(feature = "zip"))]
fn from_zip<T>(_: impl Read + Seek, _: &ReadOptions, _: Consumer<T>) -> Result<T> {
    Err(Error::new(ErrorKind::Syntax, "the file is a zip archive; turn on the feature `zip` to read it"))
}

#[cfg(feature = "zip")]
fn from_zip<T>(source: impl Read + Seek, options: &ReadOptions, consume: Consumer<T>) -> Result<T> {
    use crate::limits::ZIP_RATIO;

    let damaged =
        |cause: &dyn fmt::Display| Error::new(ErrorKind::Syntax, format!("the zip archive cannot be read: {cause}"));
    let mut archive = zip::ZipArchive::new(source).map_err(|error| damaged(&error))?;
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(|error| damaged(&error))?;
        let name = String::from_utf8_lossy(entry.name_raw()).to_lowercase();
        if !entry.is_dir() && !name.starts_with("__macosx/") {
            files.push((index, name));
        }
    }
    if files.len() > 1 {
        files.retain(|(_, name)| [".ifc", ".stp", ".step", ".p21"].iter().any(|ending| name.ends_with(ending)));
    }
    let [(index, _)] = files[..] else {
        let message = format!("the zip archive holds {} models (.ifc, .stp, .step or .p21); expected one", files.len());
        return Err(Error::new(ErrorKind::Syntax, message));
    };
    let entry = archive.by_index(index).map_err(|error| damaged(&error))?;
    let size = entry.size();
    if size > options.size_limit {
        return Err(too_large(options.size_limit));
    }
    if size > entry.compressed_size().saturating_mul(ZIP_RATIO).max(64 << 20) {
        let message = format!("the zip archive unpacks to {size} bytes, past the limit of {ZIP_RATIO} times its size");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    // An archive that understates its size gets no further than it stated.
    decoded(&mut entry.take(size + 1), options, consume)
        .map_err(|error| if error.kind() == ErrorKind::Io { damaged(&error) } else { error })
}

fn decoded<T>(source: &mut dyn Read, options: &ReadOptions, consume: Consumer<T>) -> Result<T> {
    let start = first_bytes(source)?;
    let (encoding, mark) = match encoding_rs::Encoding::for_bom(&start) {
        Some(marked) => marked,
        None => (options.encoding.map_or(encoding_rs::UTF_8, |encoding| encoding.0), 0),
    };
    let mut source = start[mark..].chain(source);
    if encoding == encoding_rs::UTF_8 {
        return consume(&mut source);
    }
    // Done before scanning, since the second byte of a Shift-JIS character may be a backslash.
    consume(&mut Transcoder {
        source: &mut source,
        decoder: Some(encoding.new_decoder_without_bom_handling()),
        ready: io::Cursor::default(),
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
            let Some(decoder) = self.decoder.as_mut().filter(|_| count == 0 && !out.is_empty()) else {
                return Ok(count);
            };
            let mut raw = [0; 8192];
            let length = self.source.read(&mut raw)?;
            let mut text = String::with_capacity(decoder.max_utf8_buffer_length(length).unwrap_or(0));
            if decoder.decode_to_string(&raw[..length], &mut text, length == 0).2 {
                let message = format!("the file holds bytes that are not {}", decoder.encoding().name());
                return Err(io::Error::other(Error::new(ErrorKind::Syntax, message)));
            }
            self.ready = io::Cursor::new(text);
            if length == 0 {
                self.decoder = None;
            }
        }
    }
}
