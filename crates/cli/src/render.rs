//! `ode render`.

use std::path::{Path, PathBuf};

use brepgraph::{Color, Graph};
use de::{Content, Error, Model, Target, WriteMode};
use scene::{Panel, Picture, Scene};
use serde::Serialize;

use crate::console::{STDOUT, Stdout, plain, size};
use crate::context::{Context, Failure, Report, input_name, is_standard};
use crate::meshing::Meshing;
use crate::pick::Pick;

const HIGHLIGHT: Color = Color([1.0, 0.42, 0.05, 1.0]);

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A model in any known format, or - for standard input
    model: PathBuf,
    /// The PNG file to write, or - for standard output
    #[arg(value_parser = png_path)]
    output: PathBuf,
    /// Show these in orange, even where they are hidden: elements such as Face7,Edge2, or UIDs such as face:17
    #[arg(long, value_name = "ELEMENT", value_delimiter = ',')]
    highlight: Vec<Pick>,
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
    /// The size in pixels, as 1200x900, or one number for a square
    #[arg(long, default_value = "1200x900", value_parser = pixels)]
    size: [u32; 2],
}

pub(crate) fn png_path(text: &str) -> Result<PathBuf, &'static str> {
    let fits = text == "-" || Path::new(text).extension().is_some_and(|it| it.eq_ignore_ascii_case("png"));
    fits.then(|| text.into()).ok_or("pictures are PNG files, so the name must end in .png")
}

fn view(text: &str) -> Result<gp::Vector3, &'static str> {
    let numbers =
        || text.split(',').map(|it| it.trim().parse().ok()).collect::<Option<Vec<f64>>>()?.try_into().ok();
    let direction = match &*text.to_lowercase() {
        "iso" | "isometric" => Some([1.0, -1.0, 1.0]),
        "front" => Some([0.0, -1.0, 0.0]),
        "back" | "rear" => Some([0.0, 1.0, 0.0]),
        "left" => Some([-1.0, 0.0, 0.0]),
        "right" => Some([1.0, 0.0, 0.0]),
        "top" => Some([0.0, 0.0, 1.0]),
        "bottom" => Some([0.0, 0.0, -1.0]),
        _ => numbers(),
    };
    let valid = direction.map(gp::Vector).filter(|&it| gp::Direction::new(it).is_ok());
    valid.ok_or("expected iso, front, back, left, right, top, bottom, or a direction such as 1,-2,0.5")
}

fn pixels(text: &str) -> Result<[u32; 2], &'static str> {
    let (width, height) = text.split_once(['x', 'X', '×', ',']).unwrap_or((text, text));
    let side = |text: &str| text.trim().parse().ok().filter(|it| (16..=8192).contains(it));
    side(width)
        .zip(side(height))
        .map(<[u32; 2]>::from)
        .ok_or("expected a size such as 1200x900, with sides from 16 to 8192")
}

impl Frame {
    /// Returns the size of the file.
    pub(crate) fn write(&self, panels: &[Panel], path: &Path, replace: bool) -> Result<u64, Error> {
        let (mut picture, mut mode) = (Picture::default(), WriteMode::default());
        (picture.size, picture.view, mode.replace) = (self.size, self.view, replace);
        let (target, name) = if is_standard(path) {
            (Target::Stream(&mut Stdout), STDOUT.as_ref())
        } else {
            (Target::Path(path), path)
        };
        let written =
            target.write_file(mode, |out| out.write_all(&picture.png(panels)?).map_err(Error::writing));
        written.map(|((), size)| size).map_err(|error| error.in_file(name))
    }
}

/// Meshes a model that was read from `path`. It comes back with the warnings.
pub(crate) fn meshed(
    model: &Model,
    path: &Path,
    meshing: Option<&Meshing>,
) -> Result<(Graph, Vec<String>), Error> {
    // A stored mesh that is coarser than the default would show its facets.
    let options = meshing.and_then(Meshing::options).unwrap_or_default();
    model.to_meshed_graph(Some(&options)).map_err(|error| error.in_file(path))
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

pub(crate) fn run(arguments: &Arguments, context: &Context) -> Result<(), Failure> {
    let Arguments { model, output, frame, .. } = arguments;
    let loaded = context.read_quietly(model, context.read_options(Content::Full))?;
    let (graph, mesh_warnings) = meshed(&loaded.document.model, model, Some(&arguments.meshing))?;
    let mut warnings = [loaded.warnings, mesh_warnings].concat();
    let scene = Scene::new(&graph);
    if scene.triangle_count() == 0 && !scene.has_free_edges() {
        warnings.push("it has no faces or edges, so the picture is empty".into());
    }
    context.warn_beside(output, input_name(model), &warnings);
    let mut panel = Panel::new(&scene);
    for pick in &arguments.highlight {
        pick.shapes(&graph)
            .map_err(|error| error.in_file(model))?
            .iter()
            .for_each(|shape| panel.highlight(shape, HIGHLIGHT));
    }
    let ([width, height], size) = (frame.size, frame.write(&[panel], output, arguments.force)?);
    let report = Rendering {
        output: output.display().to_string(),
        width,
        height,
        size,
        triangles: scene.triangle_count(),
        warnings,
    };
    Ok(context.print_beside(output, &report)?)
}
