//! `ode render`.

use std::path::{Path, PathBuf};

use odecad::de::{Target, WriteMode};
use odecad::scene::Picture;
use odecad::{Content, Error, ErrorKind, Key, Model, RenderOptions, gp};
use serde::Serialize;

use crate::console::{Bar, STDOUT, Stdout, plain, size};
use crate::context::{Context, Failure, Report, input_name, is_standard};
use crate::meshing::Meshing;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A model in any known format, or - for standard input
    model: PathBuf,
    /// The PNG file to write, or - for standard output
    #[arg(value_parser = png_path)]
    output: PathBuf,
    /// Show these in orange, even behind other faces: elements such as Face7,Edge2 or Bracket/Face7, UIDs such as
    /// face:17, or the names of parts and faces
    #[arg(long, value_name = "ELEMENT")]
    highlight: Vec<String>,
    /// Draw also the parts that the model hides
    #[arg(long)]
    show_hidden: bool,
    /// Replace an output that exists
    #[arg(long, short)]
    force: bool,
    #[command(flatten)]
    frame: Frame,
    #[command(flatten)]
    meshing: Meshing,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Picture")]
pub(crate) struct Frame {
    /// Where to look from: iso, front, back, left, right, top, bottom, or a direction such as 1,-2,0.5
    #[arg(long, default_value = "iso", allow_hyphen_values = true, value_parser = view)]
    view: gp::Vector3,
    /// The size in pixels, as 1200x900, or one number for a square [default: 1200x900, which a diff is cut down from]
    #[arg(long, value_parser = pixels)]
    size: Option<[u32; 2]>,
}

pub(crate) fn png_path(text: &str) -> Result<PathBuf, &'static str> {
    let fits = text == "-"
        || Path::new(text).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png"));
    fits.then(|| text.into()).ok_or("pictures are PNG files, so the name must end in .png")
}

fn view(text: &str) -> Result<gp::Vector3, &'static str> {
    let numbers = || {
        text.split(',').map(|part| part.trim().parse().ok()).collect::<Option<Vec<f64>>>()?.try_into().ok()
    };
    let direction = Picture::named_view(text).or_else(|| numbers().map(gp::Vector));
    let valid = direction.filter(|&view| gp::Direction::new(view).is_ok());
    valid.ok_or("expected iso, front, back, left, right, top, bottom, or a direction such as 1,-2,0.5")
}

fn pixels(text: &str) -> Result<[u32; 2], &'static str> {
    let (width, height) = text.split_once(['x', 'X', '×', ',']).unwrap_or((text, text));
    let side = |text: &str| text.trim().parse().ok().filter(|side| (16..=8192).contains(side));
    side(width)
        .zip(side(height))
        .map(<[u32; 2]>::from)
        .ok_or("expected a size such as 1200x900, with sides from 16 to 8192")
}

impl Frame {
    pub(crate) fn standard() -> Self {
        Self { view: Picture::default().view, size: None }
    }

    fn size(&self) -> [u32; 2] {
        self.size.unwrap_or(Picture::default().size)
    }

    /// Options with this frame, and a progress bar that goes when they are dropped.
    pub(crate) fn options(&self) -> RenderOptions {
        let mut options = RenderOptions::default();
        options.picture.size = self.size();
        options.trim = self.size.is_none();
        options.picture.view = self.view;
        options.monitor = Bar::new().monitor();
        options
    }
}

pub(crate) fn write_picture(png: &[u8], path: &Path, replace: bool) -> Result<(), Error> {
    let mut mode = WriteMode::default();
    mode.replace = replace;
    let (target, name) = if is_standard(path) {
        (Target::Stream(&mut Stdout), STDOUT.as_ref())
    } else {
        (Target::Path(path), path)
    };
    let written = target.write_file(mode, |out| out.write_all(png).map_err(Error::writing));
    written.map(drop).map_err(|error| error.in_file(name))
}

#[derive(Serialize)]
struct Rendering {
    output: String,
    width: u32,
    height: u32,
    size: u64,
    triangles: u64,
    warnings: Vec<String>,
}

impl Report for Rendering {
    fn text(&self) -> String {
        format!(
            "{}: {}x{}, {} triangles, {}\n",
            plain(&self.output),
            self.width,
            self.height,
            self.triangles,
            size(self.size)
        )
    }
}

/// Each of `lists` is split at its commas, unless it is one name as a whole.
fn highlighted(model: &Model, lists: &[String]) -> Result<Vec<Key>, Failure> {
    let mut keys = Vec::new();
    for list in lists {
        let texts =
            if model.named(list).is_empty() { list.split(',').collect() } else { vec![list.as_str()] };
        for text in texts {
            match model.keys_for(text) {
                Ok(found) => keys.extend(found),
                Err(error) if error.kind() == ErrorKind::InvalidArgument => {
                    return Err(Failure::Usage(format!("--highlight: {error}")));
                }
                Err(error) => return Err(error.into()),
            }
        }
    }
    Ok(keys)
}

pub(crate) fn run(arguments: &Arguments, context: &Context) -> Result<(), Failure> {
    let Arguments { model: input, output, frame, .. } = arguments;
    let mut model = context.read_quietly(input, context.read_options(Content::Full))?;
    if arguments.show_hidden {
        model.show_all()?;
    }
    let rendering = {
        let mut options = frame.options();
        options.meshing = arguments.meshing.options().unwrap_or_default();
        options.highlight = highlighted(&model, &arguments.highlight)?;
        model.render_with(&options)?
    };
    let warnings = [model.warnings(), &rendering.warnings].concat();
    context.warn_beside(output, input_name(input), &warnings);
    write_picture(&rendering.png, output, arguments.force)?;
    let [width, height] = frame.size();
    let report = Rendering {
        output: output.display().to_string(),
        width,
        height,
        size: rendering.png.len() as u64,
        triangles: rendering.triangles,
        warnings,
    };
    Ok(context.print_beside(output, &report)?)
}
