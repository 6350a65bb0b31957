use std::io::{Cursor, Read, Write};
use std::path::Path;

use brepgraph::{Color, Graph, Hidden, PartTree};
use fcstd::{Imported, ReadOptions};
use topods::{Shape, ShapeKind};

pub(crate) type Files = Vec<(String, Vec<u8>)>;

pub(crate) fn zipped(files: &Files) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
    for (name, bytes) in files {
        writer.start_file(name, options).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub(crate) fn unzipped(bytes: &[u8]) -> Files {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let file = |index| {
        let (mut entry, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        entry.read_to_end(&mut bytes).unwrap();
        (String::from_utf8_lossy(entry.name_raw()).into_owned(), bytes)
    };
    (0..zip::ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(file).collect()
}

pub(crate) fn open(path: &Path) -> Imported {
    let imported = fcstd::read(&std::fs::read(path).unwrap(), Some(path), &ReadOptions::default()).unwrap();
    imported.graph.validate().unwrap();
    imported
}

/// A part that holds no others, where it stands.
pub(crate) struct Leaf {
    pub(crate) path: String,
    pub(crate) shape: Shape,
    pub(crate) is_hidden: bool,
    /// That of each face, in the order of their numbers.
    pub(crate) colors: Vec<String>,
}

impl Leaf {
    #[track_caller]
    pub(crate) fn assert_size(&self, volume: f64, corners: [[f64; 3]; 2]) {
        let measured = brepalgo::measure(&self.shape, 1e-9).unwrap().volume.mass;
        assert!((measured - volume).abs() < 1e-6 * volume, "{}: {measured} is not {volume}", self.path);
        let bounds = brepalgo::bounding_box(&self.shape).unwrap();
        let gap = bounds.min.distance(gp::Point(corners[0])) + bounds.max.distance(gp::Point(corners[1]));
        assert!(gap < 1e-5, "{}: {bounds:?} is not {corners:?}", self.path);
    }
}

pub(crate) struct Leaves(pub(crate) Vec<Leaf>);

impl Leaves {
    pub(crate) fn of(graph: &Graph) -> Self {
        let tree = PartTree::new(graph);
        let leaf = |index: usize| {
            let way = tree.usage(index);
            let color_of = |face: &Shape| {
                let usages = graph.usages(graph.node_of(face).unwrap(), None).unwrap();
                let usage = usages
                    .filter(|usage| usage.path.starts_with(&way.path))
                    .find(|usage| usage.location == *face.location());
                graph.inherited::<Color>(&usage.unwrap()).map_or("none".into(), |color| color.to_string())
            };
            let shape = tree.shape(index);
            let colors = toptools::sub_shapes(&shape, ShapeKind::Face).iter().map(color_of).collect();
            Leaf {
                path: tree.path(index),
                shape,
                is_hidden: graph.inherited::<Hidden>(&way).is_some(),
                colors,
            }
        };
        Self((1..tree.parts.len()).filter(|&index| !tree.parts[index].is_assembly).map(leaf).collect())
    }

    /// The paths, with those of hidden parts in brackets.
    pub(crate) fn paths(&self) -> Vec<String> {
        self.0
            .iter()
            .map(|leaf| if leaf.is_hidden { format!("({})", leaf.path) } else { leaf.path.clone() })
            .collect()
    }

    #[track_caller]
    pub(crate) fn get(&self, path: &str) -> &Leaf {
        self.0
            .iter()
            .find(|leaf| leaf.path == path)
            .unwrap_or_else(|| panic!("{path} is not in {:?}", self.paths()))
    }
}

/// A document in the making.
#[derive(Default)]
pub(crate) struct Draft {
    declarations: String,
    data: String,
    views: String,
    pub(crate) files: Files,
}

pub(crate) fn property(name: &str, value: &str) -> String {
    format!("<Property name=\"{name}\" type=\"any\">\n{value}\n</Property>\n")
}

pub(crate) fn flag(name: &str, value: bool) -> String {
    property(name, &format!("<Bool value=\"{value}\"/>"))
}

pub(crate) fn link(name: &str, file: &str, object: &str) -> String {
    property(name, &format!("<XLink file=\"{file}\" name=\"{object}\"/>"))
}

pub(crate) fn group(members: &[&str]) -> String {
    let links = String::from_iter(members.iter().map(|member| format!("<Link value=\"{member}\"/>")));
    property("Group", &format!("<LinkList count=\"{}\">{links}</LinkList>", members.len()))
}

pub(crate) fn at_x(x: &str) -> String {
    property(
        "Placement",
        &format!(r#"<PropertyPlacement Px="{x}" Py="0" Pz="0" Q0="0" Q1="0" Q2="0" Q3="1"/>"#),
    )
}

impl Draft {
    pub(crate) fn object(&mut self, type_name: &str, name: &str, properties: &str) -> &mut Self {
        self.declarations += &format!("<Object type=\"{type_name}\" name=\"{name}\"/>\n");
        self.data += &format!("<Object name=\"{name}\"><Properties>\n{properties}</Properties></Object>\n");
        self
    }

    /// An object whose shape is the file with this content.
    pub(crate) fn feature(&mut self, name: &str, shape: &[u8], properties: &str) -> &mut Self {
        self.files.push((format!("{name}.brp"), shape.into()));
        let shape = property("Shape", &format!("<Part file=\"{name}.brp\"/>"));
        self.object("Part::Feature", name, &(shape + properties))
    }

    /// A feature that is a box of 1 by 2 by 3.
    pub(crate) fn block(&mut self, name: &str, properties: &str) -> &mut Self {
        self.feature(name, &testkit::occt_bytes("box.brep"), properties)
    }

    pub(crate) fn view(&mut self, name: &str, properties: &str) -> &mut Self {
        self.views += &format!(
            "<ViewProvider name=\"{name}\"><Properties>\n{properties}</Properties></ViewProvider>\n"
        );
        self
    }

    pub(crate) fn bytes(&self) -> Vec<u8> {
        let Self { declarations, data, views, .. } = self;
        let document = format!(
            "<?xml version='1.0' encoding='utf-8'?>\n<Document SchemaVersion=\"4\" ProgramVersion=\"0.17R1\">\n\
             <Objects>\n{declarations}</Objects>\n<ObjectData>\n{data}</ObjectData>\n</Document>\n"
        );
        let mut files = vec![("Document.xml".to_owned(), document.into_bytes())];
        if !views.is_empty() {
            let views = format!("<Document><ViewProviderData>\n{views}</ViewProviderData></Document>");
            files.push(("GuiDocument.xml".to_owned(), views.into_bytes()));
        }
        files.extend(self.files.clone());
        zipped(&files)
    }

    pub(crate) fn read(&self) -> (Leaves, String) {
        let imported = fcstd::read(&self.bytes(), None, &ReadOptions::default()).unwrap();
        imported.graph.validate().unwrap();
        (Leaves::of(&imported.graph), imported.warnings.join("\n"))
    }
}
