//! From what the user gave to a stream of text.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use super::ReadOptions;
#[cfg(feature = "zip")]
use super::archives::{from_gzip, from_zip};
use super::blocks::too_large;
use super::encoding::{Consumer, decoded, first_bytes};
use crate::{Error, ErrorKind, Result};

/// What a file is, judged by its first bytes, as the end of "the file is ...".
pub fn describe_foreign_file(start: &[u8]) -> Option<&'static str> {
    let head = String::from_utf8_lossy(&start[..start.len().min(1024)]).to_ascii_lowercase();
    let head = head.trim_start();
    Some(match start {
        _ if head.is_empty() => "empty",
        [b'P', b'K', 3 | 5, ..] => "a zip archive",
        [0x1F, 0x8B, ..] => "compressed with gzip",
        [b'%', b'P', b'D', b'F', ..] => "a PDF document",
        _ if head.starts_with("version https://git-lfs") => {
            "a Git LFS pointer (run `git lfs pull` to fetch it)"
        }
        _ if head.starts_with('<')
            && (head.contains("<html") || head.contains("<!doctype html")) =>
        {
            "an HTML page"
        }
        _ if head.starts_with('<') && (head.contains("ifc") || head.contains("iso_10303_28")) => {
            "ifcXML"
        }
        _ if head.starts_with('<') => "XML",
        _ if head.starts_with(['{', '[']) => "JSON",
        _ if head.starts_with("iso-10303-21") => "a Part 21 model",
        _ if ["schema", "(*", "--"]
            .iter()
            .any(|word| head.starts_with(word)) =>
        {
            "an EXPRESS schema"
        }
        _ => return None,
    })
}

pub(crate) enum Input<'a> {
    Path(&'a Path),
    Bytes(&'a [u8]),
    Stream(&'a mut dyn Read),
}

/// Lets `consume` read the model's text, unzipped, as UTF-8 or as its own single-byte code page.
pub(crate) fn unpacked<T>(input: Input, options: &ReadOptions, consume: Consumer<T>) -> Result<T> {
    match input {
        Input::Path(path) => from_file(path, options, consume).map_err(|error| error.in_file(path)),
        Input::Bytes(bytes) => {
            from_seekable(io::Cursor::new(bytes), bytes.len() as u64, options, consume)
        }
        Input::Stream(stream) => {
            let mut start = first_bytes(stream)?;
            if !is_zip(&start) {
                return from_stream(
                    &start,
                    &mut start.as_slice().chain(stream),
                    options,
                    consume,
                );
            }

            // An archive's index is at its end.
            stream
                .take(options.size_limit + 1)
                .read_to_end(&mut start)?;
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

fn from_seekable<T>(
    mut source: impl Read + Seek,
    size: u64,
    options: &ReadOptions,
    consume: Consumer<T>,
) -> Result<T> {
    if size > options.size_limit {
        return Err(too_large(options.size_limit));
    }
    let start = first_bytes(&mut source)?;
    source.rewind()?;
    if is_zip(&start) {
        from_zip(source, options, consume)
    } else {
        from_stream(&start, &mut source, options, consume)
    }
}

fn from_stream<T>(
    start: &[u8],
    source: &mut dyn Read,
    options: &ReadOptions,
    consume: Consumer<T>,
) -> Result<T> {
    if start.starts_with(&[0x1F, 0x8B]) {
        from_gzip(source, options, consume)
    } else {
        decoded(source, options.encoding, consume)
    }
}

fn is_zip(start: &[u8]) -> bool {
    start == b"PK\x03\x04" || start == b"PK\x05\x06"
}

#[cfg(not(feature = "zip"))]
fn from_zip<T>(_: impl Read + Seek, _: &ReadOptions, _: Consumer<T>) -> Result<T> {
    Err(Error::new(
        ErrorKind::Syntax,
        "the file is a zip archive; turn on the feature `zip` to read it",
    ))
}

#[cfg(not(feature = "zip"))]
fn from_gzip<T>(_: &mut dyn Read, _: &ReadOptions, _: Consumer<T>) -> Result<T> {
    Err(Error::new(
        ErrorKind::Syntax,
        "the file is compressed with gzip; turn on the feature `zip` to read it",
    ))
}
