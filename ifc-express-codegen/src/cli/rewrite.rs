//! `ifc-express rewrite`.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use ifc_express_runtime::{Header, ReadOptions};

use super::failure::{Failure, Result};
use super::models::{Opened, Reading};

/// Read a model and write it again, normalised
#[derive(clap::Args)]
#[command(after_help = "\
Ids, order and values are kept, faulty ones too. It needs no schema.

Example:
  ifc-express rewrite house.ifczip -o house.ifc")]
pub(super) struct Rewrite {
    /// An IFC or STEP file, zipped or not, or `-` for standard input
    model: PathBuf,
    /// The file to write, or `-` for standard output. A model there is replaced; any other file is not
    #[arg(long, short, value_name = "OUT")]
    out: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Rewrite {
    pub fn run(self) -> Result {
        if self.out.extension().is_some_and(|extension| {
            ["ifczip", "stpz", "zip"].iter().any(|zipped| extension.eq_ignore_ascii_case(zipped))
        }) {
            return Err(Failure::io(
                &self.out,
                "a model is written as plain text, so give it a name such as `.ifc` or `.stp`",
            ));
        }
        if self.would_destroy_other_file() {
            return Err(Failure::io(
                &self.out,
                "this file is no model, so it is left alone; remove it or choose another name",
            ));
        }
        let Opened { model, outcome, .. } = self.reading.open(&self.model)?;
        if self.out.as_os_str() == "-" {
            model.write(UntilClosed(io::stdout().lock()))?;
        } else {
            model.save(&self.out)?;
        }
        std::mem::forget(model);
        Ok(outcome)
    }

    fn would_destroy_other_file(&self) -> bool {
        let mut start = [0; 2];
        self.out.is_file()
            && File::open(&self.out).and_then(|mut file| file.read(&mut start)).is_ok_and(|length| length > 0)
            && (&start == b"PK" || Header::open(&self.out, &ReadOptions::new()).is_err())
    }
}

/// Drops what a closed pipe does not take.
struct UntilClosed<W>(W);

fn unless_closed<T>(result: io::Result<T>, instead: T) -> io::Result<T> {
    result.or_else(|cause| if cause.kind() == io::ErrorKind::BrokenPipe { Ok(instead) } else { Err(cause) })
}

impl<W: io::Write> io::Write for UntilClosed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(self.0.write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(self.0.flush(), ())
    }
}
