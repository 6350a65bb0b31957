//! One document: its objects, each with its properties and those of its view.

use std::sync::Arc;

use fileio::{Error, ErrorKind, Limits, Result};
use indexmap::IndexMap;

use crate::container::{Budget, Container};
use crate::property::Properties;
use crate::role::Role;
use crate::xml::{self, Record, Records};

const DATA_FILE: &str = "Document.xml";
const VIEW_FILE: &str = "GuiDocument.xml";

pub(crate) struct Object {
    pub(crate) record: Record,
    /// The properties of its view provider, which are its colours and its visibility.
    pub(crate) view: Properties,
    /// What users call it.
    pub(crate) label: String,
    pub(crate) role: Role,
    /// Whether a shape was saved for it.
    pub(crate) has_shape: bool,
}

impl Object {
    pub(crate) fn properties(&self) -> &Properties {
        &self.record.properties
    }

    /// From FreeCAD 0.19 on, an object has this property itself too, but its view's has the last word.
    pub(crate) fn is_visible(&self) -> bool {
        self.view.flag("Visibility").or(self.properties().flag("Visibility")).unwrap_or(true)
    }
}

pub(crate) struct Document {
    pub(crate) container: Container,
    pub(crate) label: Option<String>,
    pub(crate) version: Option<String>,
    /// A document that a script saved with no window has none.
    pub(crate) has_views: bool,
    /// By their internal names.
    pub(crate) objects: IndexMap<String, Object>,
}

fn parse_file(container: &Container, name: &str, limits: &Limits) -> Result<Option<Records>> {
    let Some(bytes) = container.read(name)? else { return Ok(None) };
    xml::parse(&bytes, limits).map(Some).map_err(|error| error.at(name))
}

/// `0.21` of `0.21R33771 (Git)`.
fn short_version(program_version: &str) -> Option<String> {
    const LONGEST: usize = 16;
    let digits = program_version.chars().take_while(|c| c.is_ascii_digit() || *c == '.').take(LONGEST);
    Some(String::from_iter(digits)).filter(|version| !version.is_empty())
}

impl Document {
    pub(crate) fn read(bytes: &[u8], budget: &Arc<Budget>, limits: &Limits) -> Result<Self> {
        let container = Container::open(bytes, budget)?;
        let (data, views) = rayon::join(
            || parse_file(&container, DATA_FILE, limits),
            || parse_file(&container, VIEW_FILE, limits),
        );
        let missing = format_args!("the zip file has no {DATA_FILE}, so it is no FreeCAD document");
        let data = data?.ok_or_else(|| Error::new(ErrorKind::MissingFile, missing))?;
        let mut views = views?.unwrap_or_default().objects;
        let has_views = !views.is_empty();

        let mut objects = IndexMap::with_capacity(data.objects.len());
        for (name, record) in data.objects {
            let has_shape = record.properties.shape_file().is_some_and(|file| container.has_content(file));
            let label = record.properties.text("Label").filter(|label| !label.is_empty()).unwrap_or(&name);
            let object = Object {
                view: views.swap_remove(&name).unwrap_or_default().properties,
                label: label.to_owned(),
                role: Role::of(&record, has_shape),
                has_shape,
                record,
            };
            objects.insert(name, object);
        }
        Ok(Self {
            container,
            label: data.properties.text("Label").filter(|label| !label.is_empty()).map(String::from),
            version: data.program_version.as_deref().and_then(short_version),
            has_views,
            objects,
        })
    }

    /// The indices of the objects of this document that the link property `name` of `object` leads to.
    pub(crate) fn linked(&self, object: &Object, name: &str) -> Vec<usize> {
        let links = object.properties().links(name).iter().filter(|link| link.file.is_empty());
        links.filter_map(|link| self.objects.get_index_of(&link.object)).collect()
    }
}
