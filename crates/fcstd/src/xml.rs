//! `Document.xml` and `GuiDocument.xml`, which have the same layout.
//!
//! ```text
//! Document ─┬─ Properties ── Property ── a value
//!           ├─ Objects ───── Object (its type)
//!           └─ ObjectData ── Object ─┬─ Extensions ── Extension
//!                                    └─ Properties ── Property ── a value ── its items
//! ```
//!
//! The second has `ViewProviderData` and `ViewProvider` in place of `ObjectData` and `Object`. The text is read as a
//! stream, and only what `property` wants is kept. Entities that a file declares are never expanded.

use std::borrow::Cow;

use fileio::{Error, ErrorKind, Limits, Result, quote};
use gp::Vector;
use indexmap::IndexMap;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::property::{self, Link, Material, Placement, Properties, Value};

#[derive(Debug, Default)]
pub(crate) struct Record {
    /// The name of its class in FreeCAD, such as `Part::Box`.
    pub(crate) type_name: String,
    pub(crate) extensions: Vec<String>,
    pub(crate) properties: Properties,
}

#[derive(Debug, Default)]
pub(crate) struct Records {
    pub(crate) program_version: Option<String>,
    /// Those of the document itself.
    pub(crate) properties: Properties,
    /// By their internal names.
    pub(crate) objects: IndexMap<String, Record>,
}

/// What an open element is. An object is given by its index, and the document itself by `None`.
#[derive(Clone, Copy)]
enum Place {
    Document,
    Declarations,
    Data,
    Object(usize),
    Extensions(usize),
    Properties(Option<usize>),
    Property(Option<usize>, &'static str),
    Value(Option<usize>, &'static str),
    Elsewhere,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::CorruptedData, cause)
}

pub(crate) fn parse(bytes: &[u8], limits: &Limits) -> Result<Records> {
    let bytes = fileio::decode_text(bytes);
    let line_at = |offset: usize| 1 + bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count();
    let text = str::from_utf8(&bytes).map_err(|error| {
        damaged("the text is not UTF-8").at(format_args!("line {}", line_at(error.valid_up_to())))
    })?;
    let mut parser = Parser { reader: Reader::from_str(text), records: Records::default(), limits };
    match parser.read_all() {
        Ok(()) => Ok(parser.records),
        Err(error) => {
            let offset = match parser.reader.error_position() {
                0 => parser.reader.buffer_position(),
                offset => offset,
            };
            Err(error.at(format_args!("line {}", line_at(offset as usize))))
        }
    }
}

struct Parser<'a> {
    reader: Reader<&'a [u8]>,
    records: Records,
    limits: &'a Limits,
}

/// An error of the XML library. It can repeat any amount of the input, so it is cut short.
fn malformed(error: impl std::fmt::Display) -> Error {
    const SHOWN: usize = 160;
    damaged(format_args!(
        "the XML is malformed: {}",
        String::from_iter(error.to_string().chars().take(SHOWN))
    ))
}

impl Parser<'_> {
    fn read_all(&mut self) -> Result<()> {
        let mut open: Vec<Place> = Vec::new();
        loop {
            match self.reader.read_event().map_err(malformed)? {
                Event::Start(tag) => {
                    open.push(self.enter(open.last().copied(), &Tag(tag))?);
                    self.limits.check_depth("the depth of XML elements", open.len() as u64)?;
                    continue;
                }
                Event::Empty(tag) => drop(self.enter(open.last().copied(), &Tag(tag))?),
                Event::End(_) => drop(open.pop()),
                Event::Eof => return Err(damaged("the XML ends before the document does")),
                _ => continue,
            }
            if open.is_empty() {
                return Ok(());
            }
        }
    }

    fn enter(&mut self, parent: Option<Place>, tag: &Tag) -> Result<Place> {
        let Some(parent) = parent else {
            if tag.name() != "Document" {
                return Err(damaged(format_args!(
                    "expected the element Document, but found {}",
                    quote(tag.name())
                )));
            }
            self.records.program_version = tag.optional("ProgramVersion")?.map(Cow::into_owned);
            return Ok(Place::Document);
        };
        Ok(match (parent, tag.name()) {
            (Place::Document, "Properties") => Place::Properties(None),
            (Place::Document, "Objects") => Place::Declarations,
            (Place::Document, "ObjectData" | "ViewProviderData") => Place::Data,
            (Place::Declarations, "Object") => {
                let index = self.object(tag)?;
                self.records.objects[index].type_name = tag.text("type")?;
                Place::Elsewhere
            }
            (Place::Data, "Object" | "ViewProvider") => Place::Object(self.object(tag)?),
            (Place::Object(index), "Extensions") => Place::Extensions(index),
            (Place::Object(index), "Properties") => Place::Properties(Some(index)),
            (Place::Extensions(index), "Extension") => {
                self.records.objects[index].extensions.push(tag.text("type")?);
                Place::Elsewhere
            }
            (Place::Properties(owner), "Property") => match property::wanted(&tag.text("name")?) {
                Some(name) => Place::Property(owner, name),
                None => Place::Elsewhere,
            },
            // A value can be followed by other elements, such as the names of a shape's faces.
            (Place::Property(owner, name), _) if !self.properties(owner).has(name) => match tag.value()? {
                Some(value) => {
                    self.properties(owner).0.insert(name, value);
                    Place::Value(owner, name)
                }
                None => Place::Elsewhere,
            },
            (Place::Value(owner, name), _) => {
                if let Some(Value::Links(links)) = self.properties(owner).0.get_mut(name) {
                    tag.add_to(links)?;
                }
                Place::Elsewhere
            }
            _ => Place::Elsewhere,
        })
    }

    /// The index of the object that `tag` names, which is added if it is new.
    fn object(&mut self, tag: &Tag) -> Result<usize> {
        let entry = self.records.objects.entry(tag.text("name")?);
        let index = entry.index();
        entry.or_default();
        self.limits.check_objects(self.records.objects.len() as u64)?;
        Ok(index)
    }

    fn properties(&mut self, owner: Option<usize>) -> &mut Properties {
        match owner {
            Some(index) => &mut self.records.objects[index].properties,
            None => &mut self.records.properties,
        }
    }
}

struct Tag<'a>(BytesStart<'a>);

impl Tag<'_> {
    fn name(&self) -> &str {
        self.0.name().0
    }

    fn optional(&self, name: &str) -> Result<Option<Cow<'_, str>>> {
        // Looking for repeated attributes would take quadratic time.
        for attribute in self.0.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            if attribute.key.0 == name {
                return attribute.normalized_value(XmlVersion::Implicit1_0).map(Some).map_err(malformed);
            }
        }
        Ok(None)
    }

    fn text(&self, name: &str) -> Result<String> {
        let missing =
            || damaged(format_args!("the element {} lacks the attribute {name}", quote(self.name())));
        Ok(self.optional(name)?.ok_or_else(missing)?.into_owned())
    }

    fn text_or_empty(&self, name: &str) -> Result<String> {
        Ok(self.optional(name)?.unwrap_or_default().into_owned())
    }

    fn parsed<T: std::str::FromStr>(&self, name: &str, expected: &str) -> Result<T> {
        let text = self.text(name)?;
        text.trim()
            .parse()
            .map_err(|_| damaged(format_args!("expected {expected}, but found {}", quote(&text))))
    }

    fn number(&self, name: &str) -> Result<f64> {
        // A failed computation leaves `nan` or `inf`. Windows has ways of its own to write those.
        let text = self.text(name)?;
        if text.contains("nan(") || text.contains(".#") {
            Ok(f64::NAN)
        } else {
            self.parsed(name, "a number")
        }
    }

    fn numbers<const N: usize>(&self, names: [&str; N]) -> Result<[f64; N]> {
        let mut numbers = [0.0; N];
        for (number, name) in numbers.iter_mut().zip(names) {
            *number = self.number(name)?;
        }
        Ok(numbers)
    }

    /// The value that this element is, unless it is of no use here. A list of links starts empty.
    fn value(&self) -> Result<Option<Value>> {
        Ok(Some(match self.name() {
            "String" => Value::Text(self.text("value")?),
            "Bool" => Value::Flag(self.parsed("value", "true or false")?),
            // The first element's flag is written last.
            "BoolList" => Value::Flags(self.text("value")?.bytes().rev().map(|bit| bit == b'1').collect()),
            "Integer" | "Float" => Value::Number(self.number("value")?),
            "PropertyVector" => Value::Vector(Vector(self.numbers(["valueX", "valueY", "valueZ"])?)),
            "PropertyPlacement" => Value::Placement(Placement {
                position: self.numbers(["Px", "Py", "Pz"])?,
                rotation: self.numbers(["Q0", "Q1", "Q2", "Q3"])?,
            }),
            "PropertyColor" => Value::Color(self.parsed("value", "a colour")?),
            // The same element also stands for a physical material, which has no colour.
            "PropertyMaterial" if self.optional("diffuseColor")?.is_some() => Value::Material(Material {
                diffuse: self.parsed("diffuseColor", "a colour")?,
                transparency: self.number("transparency")?,
            }),
            "Link" | "LinkSub" | "XLink" => Value::Links(Vec::from_iter(self.link()?)),
            "LinkList" | "LinkSubList" | "XLinkSubList" => Value::Links(Vec::new()),
            "Part" => Value::Shape(self.text_or_empty("file")?),
            "ColorList" | "MaterialList" | "PlacementList" | "VectorList" => {
                Value::List(self.text_or_empty("file")?)
            }
            "Python" => Value::Class(self.text_or_empty("class")?),
            _ => return Ok(None),
        }))
    }

    /// The link that this element is, unless it leads nowhere.
    fn link(&self) -> Result<Option<Link>> {
        let mut link = Link { file: self.text_or_empty("file")?, ..Link::default() };
        for attribute in ["name", "value", "obj"] {
            if let Some(object) = self.optional(attribute)? {
                link.object = object.into_owned();
                break;
            }
        }
        link.paths.extend(self.optional("sub")?.map(Cow::into_owned));
        Ok(Some(link).filter(|link| !link.object.is_empty()))
    }

    /// Adds this element, which is inside a value, to the links of that.
    fn add_to(&self, links: &mut Vec<Link>) -> Result<()> {
        match (self.name(), links.last_mut()) {
            ("Sub", Some(link)) => link.paths.push(self.text("value")?),
            ("Link" | "XLink", _) => links.extend(self.link()?),
            _ => {}
        }
        Ok(())
    }
}
