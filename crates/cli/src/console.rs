//! Standard output for results, standard error for everything else.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use odecad::{Error, ErrorKind, Monitor};

/// Standard output. When its reader has gone, as `head` does, the rest is dropped without complaint.
pub(crate) struct Stdout;

fn unless_closed<T>(result: io::Result<T>, instead: T) -> io::Result<T> {
    result.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(instead) } else { Err(error) })
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(io::stdout().write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(io::stdout().flush(), ())
    }
}

pub(crate) const STDOUT: &str = "standard output";

pub(crate) fn result(text: &str) -> Result<(), Error> {
    Stdout
        .write_all(text.as_bytes())
        .and_then(|()| Stdout.flush())
        .map_err(|error| Error::writing(error).in_file(STDOUT))
}

/// `text` with its control characters escaped, so that it stays one line and cannot steer a terminal.
pub(crate) fn plain(text: impl Display) -> String {
    let escape = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() };
    text.to_string().chars().map(escape).collect()
}

/// Writes `text` to standard error as it is.
pub(crate) fn aside(text: &str) {
    // If standard error is closed too, there is nowhere left to say so.
    let _ = io::stderr().write_all(text.as_bytes());
}

pub(crate) fn message(text: impl Display) {
    aside(&(plain(text) + "\n"));
}

pub(crate) fn error(error: &Error) {
    let hint = match error.kind() {
        ErrorKind::AlreadyExists => "; use --force to replace it",
        ErrorKind::LimitExceeded if error.cause().contains("over the limit") => {
            "; if you trust the file, raise it with --limits"
        }
        _ => "",
    };
    message(format_args!("error: {error}{hint}"));
}

pub(crate) fn warnings(file: &Path, warnings: &[String]) {
    warnings.iter().for_each(|warning| message(format_args!("warning: {}: {warning}", file.display())));
}

pub(crate) fn size(bytes: u64) -> String {
    match bytes as f64 {
        small if small < 1e3 => format!("{bytes} B"),
        kilo if kilo < 999_950.0 => format!("{:.1} kB", kilo / 1e3),
        mega if mega < 999_950e3 => format!("{:.1} MB", mega / 1e6),
        giga => format!("{:.1} GB", giga / 1e9),
    }
}

/// Rows of cells as aligned lines. The columns from `first_number` on are aligned to the right.
pub(crate) fn table(rows: &[Vec<String>], first_number: usize) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let cell = |(column, (text, &width)): (usize, (&String, &usize))| match column < first_number {
        true => format!("{text:<width$}"),
        false => format!("{text:>width$}"),
    };
    let line =
        |row: &Vec<String>| row.iter().zip(&widths).enumerate().map(cell).collect::<Vec<_>>().join("  ");
    rows.iter().map(|row| line(row).trim_end().to_owned() + "\n").collect()
}

/// A progress bar on standard error, drawn only on a terminal, and gone when its last clone is dropped.
pub(crate) struct Bar(pub(crate) ProgressBar);

impl Bar {
    pub(crate) fn new() -> Self {
        Self::styled("{msg:9} {bar:40} {percent:>3}%", 0)
    }

    pub(crate) fn of_files(count: usize) -> Self {
        Self::styled("{bar:40} {pos}/{len} files", count as u64)
    }

    fn styled(template: &str, length: u64) -> Self {
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        Self(ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear))
    }

    pub(crate) fn monitor(self) -> Monitor {
        if self.0.is_hidden() {
            return Monitor::default();
        }
        Monitor::default().observed(move |progress| {
            self.0.set_length(progress.total);
            self.0.set_position(progress.done);
            self.0.set_message(progress.stage);
        })
    }
}
