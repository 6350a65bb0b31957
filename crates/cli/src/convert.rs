//! `ode convert`.

use std::path::{Path, PathBuf};

use brepmesh::MeshOptions;
use clap::ValueEnum;
use de::{
    Content, Deduplication, Encoding, Error, ErrorKind, Loaded, Meshes, Monitor, Provider, Target,
    WriteOptions,
};
use serde::Serialize;

use crate::batch;
use crate::console::{self, Bar, STDOUT, Stdout, plain, size};
use crate::context::{Context, Failure, Report, input_name, is_standard};
use crate::info::Savings;
use crate::meshing::Meshing;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A model in any known format, - for standard input, or a folder of models (with --to)
    pub(crate) input: PathBuf,

    /// Where to write; the extension picks the format: .ode, .odez, .brep, .brp, .rle, .bbrep, .step, .iges, .glb, .stl or .obj
    ///
    /// With -, text BRep goes to standard output unless --to says otherwise, and --json prints to standard error.
    pub(crate) output: PathBuf,

    /// The output's format, named by its extension
    #[arg(long, value_name = "FORMAT")]
    to: Option<String>,

    /// Replace an output that exists
    #[arg(long, short)]
    force: bool,

    /// Leave out triangulations and polygons, except on faces that have no surface
    #[arg(long)]
    no_mesh: bool,
    /// Store a mesh of every face in the archive or the BRep file
    #[arg(long, conflicts_with = "no_mesh")]
    mesh: bool,

    /// How an archive's files are encoded [default: capnp]
    #[arg(long, help_heading = "ODE output")]
    encoding: Option<EncodingName>,

    /// Which equal geometry an archive stores once [default: exact]
    #[arg(long, help_heading = "ODE output")]
    dedup: Option<DedupName>,

    /// Compress an archive's files; nothing is lost
    #[arg(long, help_heading = "ODE output")]
    compress: bool,

    /// The version to write: 1 to 3 for text, 1 to 4 for binary [default: the newest]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=4), help_heading = "BRep output")]
    brep_version: Option<u32>,
    #[command(flatten)]
    meshing: Meshing,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum EncodingName {
    /// Small and fast
    Capnp,
    /// Readable and diffable
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
enum DedupName {
    /// What agrees bit for bit
    Exact,
    /// Also what agrees within 1e-12
    Tolerant,
    /// Nothing
    Off,
}

/// The output's format and options.
pub(crate) struct Plan<'a> {
    pub(crate) provider: &'a dyn Provider,
    /// For the outputs of a folder.
    pub(crate) extension: &'a str,
    pub(crate) content: Content,
    options: WriteOptions,
    /// How to mesh before writing, if at all.
    meshing: Option<MeshOptions>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Conversion {
    input: String,
    output: String,
    pub(crate) input_size: u64,
    pub(crate) output_size: u64,
    deduplication: Option<Savings>,
    pub(crate) warnings: Vec<String>,
}

pub(crate) fn comparison(before: u64, after: u64) -> String {
    let change = match after as f64 / before as f64 {
        ratio if ratio <= 1.0 => format!(", {:.0}% smaller", (100.0 * (1.0 - ratio)).floor()),
        ratio if ratio.is_finite() => format!(", {ratio:.1} times the size"),
        _ => String::new(),
    };
    format!("{} to {}{change}", size(before), size(after))
}

impl Report for Conversion {
    fn text(&self) -> String {
        format!(
            "{} -> {}: {}\n",
            plain(&self.input),
            plain(&self.output),
            comparison(self.input_size, self.output_size)
        )
    }
}

impl Arguments {
    fn plan<'a>(&self, context: &'a Context) -> Result<Plan<'a>, Failure> {
        let provider = match &self.to {
            Some(name) => context.registry.named(name),
            None if is_standard(&self.output) => context.registry.named("brep"),
            None => context.registry.for_extension(&self.output),
        };
        let is_picture = self.output.extension().is_some_and(|it| it.eq_ignore_ascii_case("png"));
        let hint = if is_picture { "`ode render` draws pictures" } else { "--to names the output's format" };
        let provider = provider.map_err(|error| Failure::Usage(format!("{error}; {hint}")))?;
        let (format, for_ode) = (provider.format(), provider.format().starts_with("ode"));
        if format == "brep" && self.brep_version == Some(4) {
            return Err(Failure::Usage(
                "text BRep has the versions 1 to 3; version 4 is binary (.bbrep)".into(),
            ));
        }
        let (only_meshes, can_hold_meshes) =
            (["glb", "stl", "obj"].contains(&format), for_ode || format.ends_with("brep"));
        let fineness = self.meshing.options();
        if fineness.is_some() && can_hold_meshes && !self.mesh {
            return Err(Failure::Usage(
                "--deflection and --angle say how to mesh; add --mesh to store a mesh".into(),
            ));
        }
        let flags = [
            ("--mesh", self.mesh, can_hold_meshes || only_meshes),
            ("--deflection or --angle", fineness.is_some(), can_hold_meshes || only_meshes),
            ("--encoding", self.encoding.is_some(), for_ode),
            ("--dedup", self.dedup.is_some(), for_ode),
            ("--compress", self.compress, for_ode),
            ("--brep-version", self.brep_version.is_some(), format.ends_with("brep")),
        ];
        for (flag, ..) in flags.into_iter().filter(|&(_, given, applies)| given && !applies) {
            console::message(format_args!("warning: {flag} has no effect on {format} output"));
        }

        let mut options = WriteOptions::default();
        options.encoding =
            if self.encoding == Some(EncodingName::Json) { Encoding::Json } else { Encoding::Capnp };
        options.deduplication = match self.dedup {
            None | Some(DedupName::Exact) => Deduplication::Exact,
            Some(DedupName::Tolerant) => Deduplication::Tolerant,
            Some(DedupName::Off) => Deduplication::Off,
        };
        (options.compress, options.brep_version) = (self.compress, self.brep_version);
        (options.mode.replace, options.limits) = (self.force, context.limits);
        options.meshes = if self.no_mesh { Meshes::Skip } else { Meshes::Keep };
        let meshing = (self.mesh && can_hold_meshes).then(|| fineness.unwrap_or_default());
        options.meshing = fineness;
        let is_asked = |it: &&str| self.to.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(it));
        let extension =
            provider.extensions().iter().copied().find(is_asked).unwrap_or(provider.extensions()[0]);
        Ok(Plan {
            extension,
            provider,
            meshing,
            content: if self.no_mesh { Content::WithoutMeshes } else { Content::Full },
            options,
        })
    }
}

impl Plan<'_> {
    /// Fails before a long read if the write would be refused. The write checks again, under its lock.
    pub(crate) fn check_vacant(&self, output: &Path) -> Result<(), Error> {
        let taken = !self.options.mode.replace && !is_standard(output) && output.exists();
        if taken {
            Err(Error::new(ErrorKind::AlreadyExists, "it already exists").in_file(output))
        } else {
            Ok(())
        }
    }

    pub(crate) fn write(
        &self,
        loaded: &mut Loaded,
        input: &Path,
        output: &Path,
        monitor: Monitor,
    ) -> Result<Conversion, Error> {
        let mut options = self.options.clone();
        options.monitor = monitor;
        let unmeshed =
            self.meshing.as_ref().map_or(Ok(Vec::new()), |meshing| loaded.document.model.mesh(meshing));
        let unmeshed = unmeshed.map_err(|error| error.in_file(input))?;
        let (target, name) = if is_standard(output) {
            (Target::Stream(&mut Stdout), STDOUT.as_ref())
        } else {
            (Target::Path(output), output)
        };
        let blame = |error: Error| {
            if error.kind() == ErrorKind::InvalidShape { error.in_file(input) } else { error.in_file(name) }
        };
        let written = self.provider.write(&loaded.document, target, &options).map_err(blame)?;
        Ok(Conversion {
            input: input.display().to_string(),
            output: output.display().to_string(),
            input_size: loaded.size,
            output_size: written.size,
            deduplication: written.manifest.as_ref().map(Savings::of),
            warnings: [&loaded.warnings[..], &unmeshed, &written.warnings].concat(),
        })
    }
}

pub(crate) fn run(arguments: &Arguments, context: &Context) -> Result<(), Failure> {
    let Arguments { input, output, .. } = arguments;
    if batch::is_folder_of_models(input) {
        if arguments.to.is_some() {
            return batch::run(input, output, &arguments.plan(context)?, context);
        }
        if context.registry.for_extension(output).is_err() && !input.join("manifest.json").exists() {
            return Err(Failure::Usage(format!(
                "{} is not an archive; to convert the models in it, add --to",
                input.display()
            )));
        }
    }
    let plan = arguments.plan(context)?;
    plan.check_vacant(output)?;
    let mut loaded = context.read_quietly(input, context.read_options(plan.content))?;
    context.warn_beside(output, input_name(input), &loaded.warnings);
    let conversion = plan.write(&mut loaded, input, output, Bar::new().monitor())?;
    context.warn_beside(output, output, &conversion.warnings[loaded.warnings.len()..]);
    // The process is about to end, and taking a large model apart would only delay that.
    std::mem::forget(loaded);
    Ok(context.print_beside(output, &conversion)?)
}
