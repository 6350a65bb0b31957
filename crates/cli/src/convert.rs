//! `ode convert`.

use std::path::PathBuf;

use clap::ValueEnum;
use odecad::de::{Deduplication, Encoding, Geometry, Meshes, Provider, StepSchema};
use odecad::{Content, WriteOptions};

use crate::batch;
use crate::console::{self, Bar};
use crate::context::{Context, Failure, input_name, is_standard};
use crate::meshing::Meshing;
use crate::plan::Plan;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A model in any known format, - for standard input, or a folder of models (with --to)
    pub(crate) input: PathBuf,

    /// Where to write; the extension picks the format: .ode, .odez, .brep, .brp, .rle, .bbrep, .step, .ifc, .glb,
    /// .usda, .usdz, .stl or .obj, and with the feature occt .iges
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

    /// Make everything visible, so that a mesh file has also the parts that the input hides
    #[arg(long)]
    show_hidden: bool,

    /// Leave out the parts that the input hides, as a BRep file cannot mark them
    #[arg(long, conflicts_with = "show_hidden")]
    drop_hidden: bool,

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

    /// The application protocol [default: 214]
    #[arg(long, value_name = "AP", help_heading = "STEP output")]
    step_schema: Option<SchemaName>,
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
enum SchemaName {
    /// Every CAD program reads it
    #[value(name = "214", aliases = ["ap214", "AP214"])]
    Ap214,
    /// It can hold faces that are only meshes
    #[value(name = "242", aliases = ["ap242", "AP242"])]
    Ap242,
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

impl Arguments {
    fn provider<'a>(&self, context: &'a Context) -> Result<&'a dyn Provider, Failure> {
        let provider = match &self.to {
            Some(name) => context.registry.named(name),
            None if is_standard(&self.output) => context.registry.named("brep"),
            None => context.registry.for_extension(&self.output),
        };
        let is_picture =
            self.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png"));
        let hint = if is_picture { "`ode render` draws pictures" } else { "--to names the output's format" };
        provider.map_err(|error| Failure::Usage(format!("{error}; {hint}")))
    }

    /// Refuses flags that contradict the format, and warns of those that it ignores.
    fn check_flags(&self, provider: &dyn Provider) -> Result<(), Failure> {
        let (format, capabilities) = (provider.format(), provider.capabilities());
        if let Some((version, versions)) = self.brep_version.zip(capabilities.brep_versions.as_ref())
            && !versions.contains(&version)
        {
            let (first, last) = (versions.start(), versions.end());
            return Err(Failure::Usage(format!(
                "text BRep has the versions {first} to {last}; version {version} is binary (.bbrep)"
            )));
        }
        let has_fineness = self.meshing.options().is_some();
        if has_fineness && capabilities.geometry == Geometry::ExactAndMeshes && !self.mesh {
            return Err(Failure::Usage(
                "--deflection and --angle say how to mesh; add --mesh to store a mesh".into(),
            ));
        }
        let holds_meshes = capabilities.geometry != Geometry::Exact;
        let flags = [
            ("--mesh", self.mesh, holds_meshes),
            ("--deflection or --angle", has_fineness, holds_meshes),
            ("--encoding", self.encoding.is_some(), capabilities.is_archive),
            ("--dedup", self.dedup.is_some(), capabilities.is_archive),
            ("--compress", self.compress, capabilities.is_archive),
            ("--brep-version", self.brep_version.is_some(), capabilities.brep_versions.is_some()),
            ("--step-schema", self.step_schema.is_some(), capabilities.has_step_schemas),
        ];
        for (flag, is_given, applies) in flags {
            if is_given && !applies {
                console::message(format_args!("warning: {flag} has no effect on {format} output"));
            }
        }
        Ok(())
    }

    fn write_options(&self, context: &Context) -> WriteOptions {
        let mut options = WriteOptions::default();
        options.encoding =
            if self.encoding == Some(EncodingName::Json) { Encoding::Json } else { Encoding::Capnp };
        options.deduplication = match self.dedup {
            None | Some(DedupName::Exact) => Deduplication::Exact,
            Some(DedupName::Tolerant) => Deduplication::Tolerant,
            Some(DedupName::Off) => Deduplication::Off,
        };
        options.compress = self.compress;
        options.brep_version = self.brep_version;
        options.step_schema = match self.step_schema {
            None | Some(SchemaName::Ap214) => StepSchema::Ap214,
            Some(SchemaName::Ap242) => StepSchema::Ap242,
        };
        options.mode.replace = self.force;
        options.limits = context.limits;
        options.meshes = if self.no_mesh { Meshes::Skip } else { Meshes::Keep };
        options.meshing = self.meshing.options();
        options
    }

    fn plan<'a>(&self, context: &'a Context) -> Result<Plan<'a>, Failure> {
        let provider = self.provider(context)?;
        self.check_flags(provider)?;
        let stores_meshes = self.mesh && provider.capabilities().geometry == Geometry::ExactAndMeshes;
        let is_asked =
            |extension: &&str| self.to.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(extension));
        Ok(Plan {
            provider,
            extension: provider
                .extensions()
                .iter()
                .copied()
                .find(is_asked)
                .unwrap_or(provider.extensions()[0]),
            content: if self.no_mesh { Content::WithoutMeshes } else { Content::Full },
            options: self.write_options(context),
            meshing: stores_meshes.then(|| self.meshing.options().unwrap_or_default()),
            shows_hidden: self.show_hidden,
            drops_hidden: self.drop_hidden,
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
    let mut model = context.read_quietly(input, context.read_options(plan.content))?;
    context.warn_beside(output, input_name(input), model.warnings());
    let conversion = plan.write(&mut model, input, output, Bar::new().monitor())?;
    context.warn_beside(output, output, &conversion.warnings[model.warnings().len()..]);
    // The process is about to end, and taking a large model apart would only delay that.
    std::mem::forget(model);
    Ok(context.print_beside(output, &conversion)?)
}
