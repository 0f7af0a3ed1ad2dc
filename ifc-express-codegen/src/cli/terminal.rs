//! Standard output and standard error: colour and progress on a terminal, plain text and silence elsewhere.

use std::io::{self, Write};
use std::time::Duration;

pub(super) use ifc_express_reports::styles::{ERROR, GOOD, STRONG, WARNING};
pub(super) use ifc_express_schema::markup::{counted, harmless};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::failure::{Failure, Result};
use ifc_express_schema::Diagnostic;

/// Standard output. A reader that has closed the pipe has all that it wants, so that is no failure.
pub(super) struct Results(Box<dyn Write>);

impl Results {
    /// For text with no styles. Taking those out is slow, and would take a control character out of JSON too.
    pub fn open() -> io::BufWriter<Self> {
        io::BufWriter::with_capacity(1 << 16, Self(Box::new(io::stdout().lock())))
    }

    pub fn open_styled() -> io::BufWriter<Self> {
        io::BufWriter::with_capacity(1 << 16, Self(Box::new(anstream::stdout().lock())))
    }
}

fn unless_closed(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|cause| {
        if cause.kind() == io::ErrorKind::BrokenPipe {
            Ok(())
        } else {
            Err(cause)
        }
    })
}

impl Write for Results {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(self.0.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(self.0.flush())
    }
}

pub(super) fn print(text: &str) -> Result<()> {
    let mut out = if text.contains('\u{1B}') {
        Results::open_styled()
    } else {
        Results::open()
    };
    out.write_all(text.as_bytes())
        .and_then(|()| out.flush())
        .map_err(Failure::of_output)
}

pub(super) fn eprint(text: &str) {
    // There is nowhere left to report a failure of this.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

pub(super) fn error(message: &str) {
    eprint(&format!(
        "{ERROR}error{ERROR:#}: {}\n",
        message.lines().map(harmless).collect::<Vec<_>>().join("\n")
    ));
}

pub(super) fn warning_in_lines(message: &str) {
    eprint(&format!(
        "{WARNING}warning{WARNING:#}: {}\n",
        message.lines().map(harmless).collect::<Vec<_>>().join("\n")
    ));
}

pub(super) fn warning(message: &str) {
    eprint(&format!(
        "{WARNING}warning{WARNING:#}: {}\n",
        harmless(message)
    ));
}

pub(super) fn diagnostics<'a>(all: impl IntoIterator<Item = &'a Diagnostic>) -> String {
    all.into_iter()
        .map(|diagnostic| diagnostic.styled() + "\n\n")
        .collect()
}

/// A spinner that goes when it is dropped. It draws only on a terminal.
pub(super) fn progress(task: String) -> ProgressBar {
    let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr())
        .with_prefix(harmless(&task).into_owned())
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.set_style(
            ProgressStyle::with_template("{spinner} {prefix} ({elapsed}) {wide_msg}")
                .unwrap_or_else(|_| ProgressStyle::default_spinner()),
        );
        bar.enable_steady_tick(Duration::from_millis(120));
    }
    bar
}
