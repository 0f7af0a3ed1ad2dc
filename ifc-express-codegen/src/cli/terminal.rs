//! Standard output and standard error: colour and progress on a terminal, plain text and silence elsewhere.

use std::borrow::Cow;
use std::io::{self, Write};
use std::time::Duration;

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::failure::{Failure, Result};
use crate::Diagnostic;

pub(super) const ERROR: Style = AnsiColor::Red.on_default().bold();
pub(super) const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(super) const STRONG: Style = Style::new().bold();

/// A reader that has closed the pipe has all that it wants, so that is no failure.
pub(super) fn print(text: &str) -> Result<()> {
    // Taking styles out is slow, and would take a control character out of JSON too.
    let mut out: Box<dyn Write> =
        if text.contains('\u{1B}') { Box::new(anstream::stdout()) } else { Box::new(io::stdout()) };
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::cannot_run(format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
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
    if !text.contains(char::is_control) {
        return text.into();
    }
    text.chars()
        .map(
            |character| {
                if character.is_control() { character.escape_default().to_string() } else { character.to_string() }
            },
        )
        .collect()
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
