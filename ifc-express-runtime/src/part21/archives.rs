//! Models inside zip archives and gzip streams.

use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};

use super::ReadOptions;
use super::blocks::too_large;
use super::encoding::{Consumer, decoded};
use crate::limits::ZIP_RATIO;
use crate::{Error, ErrorKind, Result};

fn damaged(what: &str, cause: &dyn fmt::Display) -> Error {
    Error::new(
        ErrorKind::Syntax,
        format!("the {what} cannot be read: {cause}"),
    )
}

fn check_ratio(what: &str, packed: u64, unpacked: u64) -> Result<()> {
    if unpacked <= packed.saturating_mul(ZIP_RATIO).max(64 << 20) {
        return Ok(());
    }
    let message = format!(
        "the {what} unpacks to {unpacked} bytes or more, past the limit of {ZIP_RATIO} times its size"
    );
    Err(Error::new(ErrorKind::Limit, message))
}

/// The files of an archive, by index and name, without those in which macOS keeps the attributes of others.
pub(super) fn files_in(
    archive: &mut zip::ZipArchive<impl Read + Seek>,
) -> Result<Vec<(usize, String)>> {
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let entry = archive
            .by_index_raw(index)
            .map_err(|error| damaged("zip archive", &error))?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        let is_of_macos = name
            .split('/')
            .any(|part| part.eq_ignore_ascii_case("__MACOSX") || part.starts_with("._"));
        if !entry.is_dir() && !is_of_macos {
            files.push((index, name));
        }
    }
    Ok(files)
}

/// The index of the one model in an archive.
pub(super) fn model_entry(archive: &mut zip::ZipArchive<impl Read + Seek>) -> Result<usize> {
    let mut files = files_in(archive)?;
    if files.len() > 1 {
        let endings = [".ifc", ".stp", ".step", ".p21"];
        files.retain(|(_, name)| {
            endings
                .iter()
                .any(|ending| name.to_lowercase().ends_with(ending))
        });
    }

    let [(index, _)] = files[..] else {
        let message = format!(
            "the zip archive holds {} models (.ifc, .stp, .step or .p21); expected one",
            files.len()
        );
        return Err(Error::new(ErrorKind::Syntax, message));
    };
    Ok(index)
}

pub(super) fn from_zip<T>(
    source: impl Read + Seek,
    options: &ReadOptions,
    consume: Consumer<T>,
) -> Result<T> {
    const WHAT: &str = "zip archive";
    let mut archive = zip::ZipArchive::new(source).map_err(|error| damaged(WHAT, &error))?;
    let index = model_entry(&mut archive)?;

    let entry = archive
        .by_index(index)
        .map_err(|error| damaged(WHAT, &error))?;
    let size = entry.size();
    if size > options.size_limit {
        return Err(too_large(options.size_limit));
    }
    check_ratio(WHAT, entry.compressed_size(), size)?;

    // An archive that understates its size gets no further than it stated.
    decoded(&mut entry.take(size + 1), options.encoding, consume).map_err(|error| {
        if error.kind() == ErrorKind::Io {
            damaged(WHAT, &error)
        } else {
            error
        }
    })
}

pub(super) fn from_gzip<T>(
    source: &mut dyn Read,
    options: &ReadOptions,
    consume: Consumer<T>,
) -> Result<T> {
    let decoder = flate2::bufread::GzDecoder::new(BufReader::new(source.take(u64::MAX)));
    decoded(
        &mut Gunzip {
            decoder: Some(decoder),
            unpacked: 0,
            salvages: options.salvages,
        },
        options.encoding,
        consume,
    )
}

/// A gzip stream does not state its size, so the limit is held while it is read.
struct Gunzip<'a> {
    /// For the member at hand; none after the last. What is left of the `Take` tells how much has been read.
    decoder: Option<flate2::bufread::GzDecoder<BufReader<io::Take<&'a mut dyn Read>>>>,
    unpacked: u64,
    salvages: bool,
}

impl Gunzip<'_> {
    /// Reads on through the members of the stream. What follows the last is padding, which gzip passes over too.
    fn read_members(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let count = decoder.read(out)?;
            if count > 0 || out.is_empty() {
                return Ok(count);
            }

            let has_next = decoder.get_mut().fill_buf()?.first() == Some(&0x1f);
            let rest = self
                .decoder
                .take()
                .filter(|_| has_next)
                .map(flate2::bufread::GzDecoder::into_inner);
            self.decoder = rest.map(flate2::bufread::GzDecoder::new);
        }
        Ok(0)
    }
}

impl Read for Gunzip<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        const WHAT: &str = "gzip stream";
        let count = match self.read_members(out) {
            Err(cause) if self.salvages && cause.kind() == io::ErrorKind::UnexpectedEof => 0,
            other => other.map_err(|cause| io::Error::other(damaged(WHAT, &cause)))?,
        };
        self.unpacked += count as u64;
        let Some(decoder) = &self.decoder else {
            return Ok(count);
        };

        let packed = u64::MAX - decoder.get_ref().get_ref().limit();
        check_ratio(WHAT, packed, self.unpacked)
            .map(|()| count)
            .map_err(io::Error::other)
    }
}

type Producer<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// Many programs cannot read the form for entries past 4 GiB, so only one that `may_be_huge` gets it.
pub(super) fn to_zip(
    file: &mut File,
    entry: &str,
    may_be_huge: bool,
    produce: Producer,
) -> io::Result<()> {
    let mut archive = zip::ZipWriter::new(file);
    archive.start_file(
        entry,
        zip::write::SimpleFileOptions::default().large_file(may_be_huge),
    )?;
    produce(&mut archive)?;
    Ok(archive.finish().map(drop)?)
}

pub(super) fn to_gzip(file: &mut File, produce: Producer) -> io::Result<()> {
    let mut encoder = flate2::write::GzEncoder::new(file, flate2::Compression::default());
    produce(&mut encoder)?;
    encoder.finish().map(drop)
}
