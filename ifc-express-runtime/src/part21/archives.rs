//! Models inside zip archives and gzip streams.

use std::fmt;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};

use super::ReadOptions;
use super::blocks::too_large;
use super::encoding::{Consumer, decoded};
use crate::limits::ZIP_RATIO;
use crate::{Error, ErrorKind, Result};

fn damaged(what: &str, cause: &dyn fmt::Display) -> Error {
    Error::new(ErrorKind::Syntax, format!("the {what} cannot be read: {cause}"))
}

fn check_ratio(what: &str, packed: u64, unpacked: u64) -> Result<()> {
    if unpacked <= packed.saturating_mul(ZIP_RATIO).max(64 << 20) {
        return Ok(());
    }
    let message =
        format!("the {what} unpacks to {unpacked} bytes or more, past the limit of {ZIP_RATIO} times its size");
    Err(Error::new(ErrorKind::Limit, message))
}

pub(super) fn from_zip<T>(source: impl Read + Seek, options: &ReadOptions, consume: Consumer<T>) -> Result<T> {
    const WHAT: &str = "zip archive";
    let mut archive = zip::ZipArchive::new(source).map_err(|error| damaged(WHAT, &error))?;
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(|error| damaged(WHAT, &error))?;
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
    let entry = archive.by_index(index).map_err(|error| damaged(WHAT, &error))?;
    let size = entry.size();
    if size > options.size_limit {
        return Err(too_large(options.size_limit));
    }
    check_ratio(WHAT, entry.compressed_size(), size)?;
    // An archive that understates its size gets no further than it stated.
    decoded(&mut entry.take(size + 1), options.encoding, consume)
        .map_err(|error| if error.kind() == ErrorKind::Io { damaged(WHAT, &error) } else { error })
}

pub(super) fn from_gzip<T>(source: &mut dyn Read, options: &ReadOptions, consume: Consumer<T>) -> Result<T> {
    let decoder = flate2::bufread::MultiGzDecoder::new(BufReader::new(source.take(u64::MAX)));
    decoded(&mut Gunzip { decoder, unpacked: 0, salvages: options.salvages }, options.encoding, consume)
}

/// A gzip stream does not state its size, so the limit is held while it is read.
struct Gunzip<'a> {
    /// What is left of the `Take` tells how much has been read.
    decoder: flate2::bufread::MultiGzDecoder<BufReader<io::Take<&'a mut dyn Read>>>,
    unpacked: u64,
    salvages: bool,
}

impl Read for Gunzip<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        const WHAT: &str = "gzip stream";
        let count = match self.decoder.read(out) {
            Err(cause) if self.salvages && cause.kind() == io::ErrorKind::UnexpectedEof => 0,
            other => other.map_err(|cause| io::Error::other(damaged(WHAT, &cause)))?,
        };
        self.unpacked += count as u64;
        let packed = u64::MAX - self.decoder.get_ref().get_ref().limit();
        check_ratio(WHAT, packed, self.unpacked).map(|()| count).map_err(io::Error::other)
    }
}

type Producer<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// Many programs cannot read the form for entries past 4 GiB, so only one that `may_be_huge` gets it.
pub(super) fn to_zip(file: &mut File, entry: &str, may_be_huge: bool, produce: Producer) -> io::Result<()> {
    let mut archive = zip::ZipWriter::new(file);
    archive.start_file(entry, zip::write::SimpleFileOptions::default().large_file(may_be_huge))?;
    produce(&mut archive)?;
    Ok(archive.finish().map(drop)?)
}

pub(super) fn to_gzip(file: &mut File, produce: Producer) -> io::Result<()> {
    let mut encoder = flate2::write::GzEncoder::new(file, flate2::Compression::default());
    produce(&mut encoder)?;
    encoder.finish().map(drop)
}
