//! Reading. The two forms hold the same records, so one parser serves both through [`input::Input`].

mod binary;
mod geometry;
mod input;
mod locations;
mod mesh;
mod root;
pub(crate) mod tables;
mod text;
mod topology;

use std::path::Path;

use fileio::{Error, ErrorKind, Limits, Monitor, Result, Stage};
use topods::{Handle, Shape};

use self::input::Input;
use self::mesh::Derived;
use self::topology::Tables;
use crate::Format;

/// How to read a BRep file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How much to accept.
    pub limits: Limits,
    /// Progress and cancellation.
    pub monitor: Monitor,
}

/// What a BRep file held.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BrepFile {
    /// The shape; `None` for a null shape.
    pub shape: Option<Shape>,
    /// The form and version of the file.
    pub format: Format,
    /// What was odd about the file, though it could be read.
    pub warnings: Vec<String>,
}

/// Reads the BRep file at `path`.
#[doc(alias = "BRepTools::Read", alias = "BinTools::Read")]
pub fn read_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<BrepFile> {
    let path = path.as_ref();
    read(&fileio::read_file(path, &options.limits)?, options).map_err(|error| error.in_file(path))
}

/// Reads a BRep file from memory. No bytes at all are a null shape, as FreeCAD writes one.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<BrepFile> {
    options.limits.check_bytes(bytes.len() as u64)?;
    let unpacked = fileio::gunzip(bytes, &options.limits)?;
    if unpacked.is_empty() {
        let warnings = vec!["the file is empty, which is read as a null shape".into()];
        return Ok(BrepFile { shape: None, format: Format::TEXT, warnings });
    }
    let bytes = &*fileio::decode_text(&unpacked);
    let Some(Header { form, version, end }) = Header::find(bytes) else {
        return Err(Header::missing(bytes));
    };
    let format = form.with_version(version).map_err(|error| error.at(text::line_at(bytes, end)))?;
    match format.is_binary() {
        true => Reader::new(binary::Binary::new(bytes, end), format, options).read(),
        false => Reader::new(text::Text::new(bytes, end), format, options).read(),
    }
}

/// The form of the BRep file that starts with `head`, in its newest version.
pub fn detect(head: &[u8]) -> Option<Format> {
    Header::find(head).map(|header| header.form)
}

struct Header {
    form: Format,
    version: u32,
    /// The offset at which the header's line ends.
    end: usize,
}

impl Header {
    fn missing(bytes: &[u8]) -> Error {
        let near = memchr::memmem::find(bytes, b"CASCADE");
        let cause = match (fileio::Foreign::detect(bytes), near) {
            (Some(what), _) => format!("this is not a BRep file: it is {what}"),
            (None, Some(at)) => {
                let start = memchr::memrchr(b'\n', &bytes[..at]).map_or(0, |end| end + 1);
                format!(
                    "expected a header such as \"CASCADE Topology V3\", but found {}",
                    fileio::quote(&bytes[start..])
                )
            }
            (None, None) => {
                "this is not a BRep file, or it is cut off: no line starts with \"CASCADE Topology V\"".into()
            }
        };
        let place =
            text::line_at(bytes, near.filter(|_| fileio::Foreign::detect(bytes).is_none()).unwrap_or(0));
        Error::new(ErrorKind::UnknownFormat, cause).at(place)
    }

    fn find(bytes: &[u8]) -> Option<Self> {
        if fileio::Foreign::detect(bytes) == Some(fileio::Foreign::OcafDocument) {
            return None;
        }
        let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
        memchr::memmem::find_iter(bytes, b"CASCADE").find_map(|at| {
            let before = bytes[at.saturating_sub(256)..at].rsplit(is_break).next()?;
            let line = bytes[at..bytes.len().min(at + 256)].split(is_break).next()?;
            let form = match before.trim_ascii() {
                b"" => Format::TEXT,
                b"Open" => Format::BINARY,
                _ => return None,
            };
            let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).skip(1);
            words.next().filter(|word| word == b"Topology")?;
            let digits = words.next()?.strip_prefix(b"V")?.split(|byte| !byte.is_ascii_digit()).next()?;
            Some(Self { form, version: str::from_utf8(digits).ok()?.parse().ok()?, end: at + line.len() })
        })
    }
}

struct Reader<'a, I> {
    input: I,
    format: Format,
    limits: &'a Limits,
    stage: Stage<'a>,
    /// How many bytes were left at the last report of progress.
    reported: usize,
}

impl<'a, I: Input> Reader<'a, I> {
    fn new(input: I, format: Format, options: &'a ReadOptions) -> Self {
        let reported = input.remaining();
        Self {
            input,
            format,
            limits: &options.limits,
            stage: options.monitor.stage("reading", reported as u64),
            reported,
        }
    }

    fn read(mut self) -> Result<BrepFile> {
        let (format, mut tables) = (self.format, Tables::new(self.format));
        let mut locations = locations::Table::new(self.limits, self.input.remaining());
        self.section("Locations", |input, _| locations.read(input))?;
        tables.locations = locations.finish();
        tables.curves2d = self.handles("Curve2ds", |input| geometry::curve(input, 0))?;
        tables.curves = self.handles("Curves", |input| geometry::curve(input, 0))?;
        tables.polygons = self.meshes("Polygon3D", mesh::polygon)?;
        tables.polygons_on_triangulations =
            self.meshes("PolygonOnTriangulations", mesh::polygon_on_triangulation)?;
        tables.surfaces = self.handles("Surfaces", |input| geometry::surface(input, 0))?;
        tables.triangulations = self.meshes("Triangulations", |input| mesh::triangulation(input, format))?;
        let limits = self.limits;
        self.section("TShapes", |input, total| tables.read_shape(input, total, limits))?;
        let shape = tables
            .read_root(&mut self.input)
            .map_err(|error| error.at("the root shape").at(self.input.place()))?;
        self.stage.advance(self.reported as u64)?;
        Ok(BrepFile { shape, format, warnings: tables.warnings() })
    }

    fn handles<T>(
        &mut self,
        name: &str,
        mut record: impl FnMut(&mut I) -> Result<T>,
    ) -> Result<Vec<Handle<T>>> {
        let mut handles = Vec::new();
        self.section(name, |input, _| record(input).map(|value| handles.push(Handle::new(value))))?;
        Ok(handles)
    }

    /// Like `handles`, for a section whose records may be damaged.
    fn meshes<T>(
        &mut self,
        name: &str,
        mut record: impl FnMut(&mut I) -> Result<Derived<T>>,
    ) -> Result<Vec<Derived<T>>> {
        let mut meshes = Vec::new();
        let mut has_damage = false;
        self.section(name, |input, total| {
            let mut mesh = record(input)?;
            if let Derived::Damaged(error) = mesh {
                let mut error = error.at(format_args!("{name} record {} of {total}", meshes.len() + 1));
                // Finding a line takes a pass over the file, so only the first record gets one.
                if !std::mem::replace(&mut has_damage, true) {
                    error = error.at(input.place());
                }
                mesh = Derived::Damaged(error);
            }
            meshes.push(mesh);
            Ok(())
        })?;
        Ok(meshes)
    }

    /// Reads a section's title, and calls `record` for each of its records with their number.
    fn section(&mut self, name: &str, mut record: impl FnMut(&mut I, usize) -> Result<()>) -> Result<()> {
        let total = self.title(name).map_err(|error| error.at(self.input.place()))?;
        for number in 1..=total {
            record(&mut self.input, total).map_err(|error| {
                error.at(format_args!("{}, {name} record {number} of {total}", self.input.place()))
            })?;
            let done = self.reported - self.input.remaining();
            if done >= 1 << 18 {
                self.reported -= done;
                self.stage.advance(done as u64)?;
            }
        }
        Ok(())
    }

    fn title(&mut self, name: &str) -> Result<usize> {
        let total = self.input.title(name)?;
        self.input.expect_room(total, 1, format_args!("{name} records"))?;
        self.limits.check_objects(total as u64)?;
        Ok(total)
    }
}
