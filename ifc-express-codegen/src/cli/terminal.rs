//! Standard output and standard error: colour and progress on a terminal, plain text and silence elsewhere.

use std::borrow::Cow;
use std::io::{self, Write};
use std::time::Duration;

use anstyle::{AnsiColor, Style};
use ifc_express_runtime::__private::command::is_invisible_control;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::failure::{Failure, Result};
use crate::Diagnostic;

pub(super) const ERROR: Style = AnsiColor::Red.on_default().bold();
pub(super) const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(super) const STRONG: Style = Style::new().bold();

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
    result.or_else(|cause| if cause.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(cause) })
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
    let mut out = if text.contains('\u{1B}') { Results::open_styled() } else { Results::open() };
    out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(Failure::of_output)
}

pub(super) fn eprint(text: &str) {
    // There is nowhere left to report a failure of this.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

pub(super) fn error(message: &str) {
    eprint(&format!("{ERROR}error{ERROR:#}: {}\n", message.lines().map(harmless).collect::<Vec<_>>().join("\n")));
}

pub(super) fn warning(message: &str) {
    eprint(&format!("{WARNING}warning{WARNING:#}: {}\n", harmless(message)));
}

/// Text from a file, with nothing left in it that a terminal would obey.
pub(super) fn harmless(text: &str) -> Cow<'_, str> {
    if !text.contains(is_invisible_control) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_invisible_control(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown.into()
}

pub(super) fn diagnostics<'a>(all: impl IntoIterator<Item = &'a Diagnostic>) -> String {
    let renderer = annotate_snippets::Renderer::styled();
    all.into_iter().map(|diagnostic| diagnostic.render(&renderer) + "\n\n").collect()
}

/// Such as `1 error` or `2 errors`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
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
