//! The flags that say how STEP is read.

use clap::ValueEnum;
use odecad::ReadOptions;
use odecad::de::{Reader, TextEncoding};

#[derive(clap::Args)]
pub(crate) struct StepInput {
    /// Whose reader to use [default: ode, and occt too if that finds the file damaged or cannot build a face, and the
    /// build has it]
    #[arg(long, global = true, help_heading = "STEP input")]
    reader: Option<ReaderName>,

    /// The encoding of names, such as gbk, shift_jis or windows-1251 [default: UTF-8, or else a guess]
    #[arg(long, global = true, value_name = "NAME", help_heading = "STEP input")]
    text_encoding: Option<TextEncoding>,

    /// Read the parts of a STEP or FreeCAD assembly also from files outside the folder of the top file
    #[arg(long, global = true, help_heading = "Global options")]
    allow_outside: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum ReaderName {
    /// ODE's own
    Ode,
    /// Open CASCADE's, in a build with the feature occt
    Occt,
}

impl StepInput {
    pub(crate) fn apply_to(&self, options: &mut ReadOptions) {
        options.reader = match self.reader {
            None => Reader::Auto,
            Some(ReaderName::Ode) => Reader::Ode,
            Some(ReaderName::Occt) => Reader::Occt,
        };
        options.text_encoding = self.text_encoding;
        options.allow_outside = self.allow_outside;
    }
}
