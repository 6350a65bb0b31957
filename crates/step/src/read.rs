//! Reading a file, and those that it refers to.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use ahash::AHashMap;
use brepgraph::Graph;
use fileio::{Error, ErrorKind, Limits, Monitor, Result, some_of};
use part21::annex::{self, Annex};
use part21::{Encoding, Exchange};
use shapefix::Repairs;

use crate::assembly::{Assembly, Component, Product};
use crate::external;
use crate::file::File;
use crate::schema::Kind;
use crate::translate::Translation;
use crate::uids::Claims;
use crate::{container, replica, shapes};

/// How deeply files may refer to files. Each level is a level of an assembly, of which real ones have a dozen.
const DEEPEST_FILE: usize = 64;

/// How to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The encoding of names that are not ASCII. By default it is UTF-8 where that fits, and is guessed elsewhere.
    pub encoding: Option<Encoding>,
    /// Whether parts may be in files outside the folder of the top file.
    pub allow_outside: bool,
    /// How much to accept. `bytes` holds for all the files together.
    pub limits: Limits,
    /// Cancellation, and for each file the progress of the stages `"parsing"` and `"building"`.
    pub monitor: Monitor,
}

/// The result of [`read`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Imported {
    /// Products and occurrences, with their names, colours, layers, materials and visibility. Lengths are in
    /// millimetres; a root that was designed in another unit has that as its [`Units`](brepgraph::Units).
    pub graph: Graph,
    /// The application protocol, such as `AP214`, if the header names one that is known.
    pub protocol: Option<&'static str>,
    /// What was left out or guessed.
    pub warnings: Vec<String>,
    /// What had to be added or mended to make valid shapes.
    pub repairs: Repairs,
    /// How many faces and whole shapes could not be built. Each is named in a warning.
    pub unbuilt: usize,
}

/// Reads the STEP file whose content is `bytes`, which may be gzip or zip. If it lies at `path`, the parts that it has
/// in other files are read too.
///
/// What cannot be read of a file that is otherwise sound is left out, with a warning.
///
/// # Errors
/// The file is cut off or is no STEP, an assembly holds itself, it is over the limits, or nothing of its shapes could
/// be read. The error has the line.
#[doc(alias = "STEPControl_Reader", alias = "STEPCAFControl_Reader")]
pub fn read(bytes: &[u8], path: Option<&Path>, options: &ReadOptions) -> Result<Imported> {
    let path = path.and_then(fileio::in_canonical_folder);
    let mut reader = Reader {
        options,
        top_folder: path.as_deref().and_then(Path::parent).map(Path::to_owned),
        open: Vec::from_iter(path.clone()),
        known: AHashMap::new(),
        bytes: 0,
        assembly: Assembly::default(),
        repairs: Repairs::default(),
        unbuilt: 0,
    };
    let mut warnings = Vec::new();
    let text = reader.unpack(bytes, &mut warnings)?;
    let exchange = reader.parse(&text)?;
    let protocol = protocol(&exchange)?;
    if let Some(graph) = restore_replica(&exchange, &text, options, &mut warnings)? {
        return Ok(Imported { graph, protocol, warnings, repairs: Repairs::default(), unbuilt: 0 });
    }

    let file = File::new(&exchange, text.len(), &options.limits);
    let claims = Claims::read(&file);
    if !claims.faulty.is_empty() {
        warnings
            .push(format!("UIDs that cannot be read were replaced by new ones: {}", some_of(&claims.faulty)));
    }
    let roots = reader.translate(&file, &claims, path.as_deref(), &mut warnings)?;
    if !roots.iter().any(|&root| reader.assembly.products[root].has_shapes) {
        warnings.push("it holds no shapes".into());
    }
    let Reader { mut assembly, repairs, unbuilt, .. } = reader;
    assembly.next_serial = (!claims.by_id.is_empty()).then_some(claims.next_serial);
    // Making the graph takes the most memory.
    drop(file);
    drop(exchange);
    drop(text);
    let graph = assembly.into_graph(&roots, &options.limits, &mut warnings)?;
    options.monitor.check()?;
    Ok(Imported { graph, protocol, warnings, repairs, unbuilt })
}

/// The model that ODE wrote the file from, if the file has its [replica] and is as it was written.
fn restore_replica(
    exchange: &Exchange<Kind>,
    text: &[u8],
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Option<Graph>> {
    let trouble = match annex::find(text, replica::TITLE) {
        Annex::Absent => return Ok(None),
        Annex::Outdated => "it was changed after ODE wrote it".to_owned(),
        Annex::Sealed(content) => {
            let file = File::new(exchange, text.len(), &options.limits);
            match replica::restore(&file, &content, &options.limits, &options.monitor) {
                Ok(graph) => return Ok(Some(graph)),
                Err(error) if matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::LimitExceeded) => {
                    return Err(error);
                }
                Err(error) => format!("the replica of the model at its end is damaged ({error})"),
            }
        }
    };
    warnings.push(format!("{trouble}, so its elements may be numbered anew, and a few may have new UIDs"));
    Ok(None)
}

struct Reader<'a> {
    options: &'a ReadOptions,
    top_folder: Option<PathBuf>,
    /// The files that are being read, the top one first.
    open: Vec<PathBuf>,
    known: AHashMap<PathBuf, OtherFile>,
    bytes: u64,
    assembly: Assembly,
    repairs: Repairs,
    unbuilt: usize,
}

/// What came of a file that another refers to.
#[derive(Clone)]
enum OtherFile {
    Read { roots: Vec<usize> },
    Unread { cause: String },
}

impl Reader<'_> {
    fn unpack<'b>(&mut self, bytes: &'b [u8], warnings: &mut Vec<String>) -> Result<Cow<'b, [u8]>> {
        let text = container::unpack(bytes, &self.options.limits, warnings)?;
        self.bytes += text.len() as u64;
        self.options.limits.check_bytes(self.bytes).map(|()| text)
    }

    fn parse<'t>(&self, text: &'t [u8]) -> Result<Exchange<'t, Kind>> {
        let ReadOptions { encoding, limits, monitor, .. } = self.options;
        let mut options = part21::Options::default();
        (options.encoding, options.limits, options.monitor) = (*encoding, *limits, monitor.clone());
        Exchange::parse(text, &options, Kind::of)
    }

    /// Adds the products of a file that another refers to, and gives its roots. Its UIDs are those of another model.
    fn read_file(&mut self, path: &Path, warnings: &mut Vec<String>) -> Result<Vec<usize>> {
        let bytes = fileio::read_file(path, &self.options.limits)?;
        let text = self.unpack(&bytes, warnings)?;
        let exchange = self.parse(&text)?;
        protocol(&exchange)?;
        let file = File::new(&exchange, text.len(), &self.options.limits);
        self.translate(&file, &Claims::default(), Some(path), warnings)
    }

    /// Adds the products of `file`, and gives its roots.
    fn translate(
        &mut self,
        file: &File,
        claims: &Claims,
        path: Option<&Path>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<usize>> {
        let ReadOptions { limits, monitor, .. } = self.options;
        let mut translation = Translation::new(file, claims, monitor)?;
        file.check_charges(limits)?;
        let mut file_names = external::file_names(file);
        let mut products = vec![0; translation.structure.parts.len()];
        let mut notes = Vec::new();
        for index in translation.bottom_up(file)? {
            let mut product = translation.product(index, &products);
            let part = &translation.structure.parts[index];
            // The definition of a document has no representation, and one that has shapes here needs no others.
            let is_placeholder = part.items.is_empty()
                && part.placements.is_empty()
                && (!part.representations.is_empty() || part.source.kind() == Kind::Definition);
            if let Some(name) = file_names.remove(&part.source).filter(|_| is_placeholder) {
                match self.read_other(&name, path, &mut notes)? {
                    OtherFile::Read { roots } => self.adopt(&mut product, &roots),
                    OtherFile::Unread { cause } => notes.push(format!(
                        "the part {} is in the file {}, and was left empty: {cause}",
                        part.source,
                        fileio::quote(name)
                    )),
                }
            }
            let products_so_far = &self.assembly.products;
            product.has_shapes = !product.shapes.is_empty()
                || product.components.iter().any(|component| products_so_far[component.product].has_shapes);
            products[index] = self.assembly.products.len();
            self.assembly.products.push(product);
        }

        let mut roots = Vec::from_iter(translation.structure.roots.iter().map(|&root| products[root]));
        let has_shapes = |root: &usize| self.assembly.products[*root].has_shapes;
        if roots.iter().any(has_shapes) {
            // The others are documents, materials and the like.
            roots.retain(has_shapes);
        } else if let Some(fault) = translation.warnings.first_fault() {
            return Err(file.exchange.locate(fault));
        }
        self.assembly.elements.append(&mut translation.elements);
        self.repairs.merge(&translation.repairs);
        self.unbuilt += translation.warnings.count(shapes::FACE) + translation.warnings.count(shapes::SHAPE);
        warnings.extend(translation.warnings.into_sentences(file));
        warnings.extend(notes);
        Ok(roots)
    }

    /// Reads the file that the one at `referrer` calls `name`.
    fn read_other(
        &mut self,
        name: &str,
        referrer: Option<&Path>,
        warnings: &mut Vec<String>,
    ) -> Result<OtherFile> {
        let unread = |cause: &str| Ok(OtherFile::Unread { cause: cause.into() });
        let boundary = self.top_folder.as_deref().filter(|_| !self.options.allow_outside);
        let path = match fileio::find_beside(name, referrer.and_then(Path::parent), boundary) {
            Ok(path) => path,
            Err(absence) => return unread(&absence.to_string()),
        };
        if let Some(known) = self.known.get(&path) {
            return Ok(known.clone());
        }
        if self.open.contains(&path) {
            return unread("that file holds this very assembly");
        }
        if self.open.len() >= DEEPEST_FILE {
            return Err(Error::new(
                ErrorKind::LimitExceeded,
                format_args!("files refer to files more than {DEEPEST_FILE} deep"),
            ));
        }
        self.open.push(path.clone());
        let mut own_warnings = Vec::new();
        let roots = self.read_file(&path, &mut own_warnings);
        self.open.pop();
        let outcome = match roots {
            Ok(roots) => {
                warnings.extend(
                    own_warnings.iter().map(|warning| format!("in {}: {warning}", fileio::quote(name))),
                );
                OtherFile::Read { roots }
            }
            Err(error) if matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::LimitExceeded) => {
                return Err(error.in_file(path));
            }
            Err(error) => OtherFile::Unread { cause: error.to_string() },
        };
        Ok(self.known.entry(path).or_insert(outcome).clone())
    }

    /// Gives `placeholder` the contents of another file, whose top products are `roots`.
    fn adopt(&self, placeholder: &mut Product, roots: &[usize]) {
        if let [only] = *roots {
            let own = std::mem::replace(placeholder, self.assembly.products[only].clone());
            placeholder.label.overlay(&own.label);
            return;
        }
        let in_place = |&product: &usize| Component {
            product,
            transform: gp::Transform::IDENTITY,
            label: Default::default(),
        };
        placeholder.components = roots.iter().map(in_place).collect();
    }
}

/// The application protocol that the header names. IFC has the same syntax, and is refused.
fn protocol(exchange: &Exchange<Kind>) -> Result<Option<&'static str>> {
    let names = exchange.header("FILE_SCHEMA").and_then(|mut header| header.list(|name| name.text()).ok());
    let name = names.unwrap_or_default().concat().to_uppercase();
    if name.starts_with("IFC") {
        return Err(Error::new(
            ErrorKind::UnknownFormat,
            "it cannot be read: it is an IFC building model, not a STEP part",
        ));
    }
    let known = [
        ("AP242", "AP242"),
        ("AUTOMOTIVE_DESIGN", "AP214"),
        ("AP214", "AP214"),
        ("AP203", "AP203"),
        ("CONFIG_CONTROL", "AP203"),
    ];
    Ok(known.into_iter().find(|(word, _)| name.contains(word)).map(|(_, protocol)| protocol))
}
