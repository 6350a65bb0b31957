//! Reading fixtures, and writing small files.

use std::fmt::Display;

use brepalgo::Measures;
use brepgraph::{Attribute, Graph, Kind, Name, NodeId};
use step::Imported;

pub(crate) fn fixture_text(name: &str) -> String {
    std::fs::read_to_string(testkit::fixture("step").join(name)).unwrap()
}

pub(crate) fn read(text: impl AsRef<[u8]>) -> Imported {
    step::read(text.as_ref(), None, &Default::default()).unwrap()
}

/// The measures of a model, which must be valid.
#[track_caller]
pub(crate) fn measures(imported: &Imported) -> Measures {
    let shape = imported.graph.to_shape().unwrap();
    let findings = brepalgo::check(&shape);
    assert!(findings.is_empty(), "{findings:?}");
    brepalgo::measure(&shape, 1e-9).unwrap()
}

pub(crate) fn corners(imported: &Imported) -> Vec<f64> {
    let bounds = brepalgo::bounding_box(&imported.graph.to_shape().unwrap()).unwrap();
    [bounds.min.0, bounds.max.0].concat()
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64) {
    testkit::assert_near(&[found], &[expected], 1e-6, "the measure");
}

#[track_caller]
pub(crate) fn assert_warns(imported: &Imported, words: &str) {
    assert!(imported.warnings.iter().any(|warning| warning.contains(words)), "{:?}", imported.warnings);
}

pub(crate) fn label<A: Attribute>(graph: &Graph, node: NodeId) -> Option<A> {
    graph.get(graph.uid(node).unwrap())
}

/// The length of the edges of a model, which must be valid.
pub(crate) fn length(imported: &Imported) -> f64 {
    let shape = imported.graph.to_shape().unwrap();
    assert!(brepalgo::check(&shape).is_empty());
    brepalgo::length(&shape, 1e-9).unwrap().mass
}

#[track_caller]
pub(crate) fn named(graph: &Graph, kind: Kind, name: &str) -> NodeId {
    graph.nodes(kind).find(|&node| label::<Name>(graph, node).is_some_and(|found| found.0 == name)).unwrap()
}

/// A file under construction. Each method adds instances, and gives a reference such as `#12` to the last.
pub(crate) struct Sheet {
    instances: Vec<String>,
    /// The context of its representations.
    pub(crate) context: String,
}

impl Sheet {
    /// In millimetres and radians.
    pub(crate) fn new() -> Self {
        let mut sheet = Self { instances: Vec::new(), context: String::new() };
        let length = sheet.add("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))");
        let angle = sheet.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))");
        sheet.use_units(&length, &angle);
        sheet
    }

    pub(crate) fn use_units(&mut self, length: &str, angle: &str) {
        self.context = self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle})) \
             REPRESENTATION_CONTEXT('',''))"
        ));
    }

    pub(crate) fn add(&mut self, instance: impl Display) -> String {
        let reference = self.upcoming(1);
        self.instances.push(format!("{reference}={instance};\n"));
        reference
    }

    /// The reference that the instance will have which is added `ahead` from now.
    pub(crate) fn upcoming(&self, ahead: usize) -> String {
        format!("#{}", self.instances.len() + ahead)
    }

    pub(crate) fn point(&mut self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("CARTESIAN_POINT('',({x:?},{y:?},{z:?}))"))
    }

    pub(crate) fn direction(&mut self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("DIRECTION('',({x:?},{y:?},{z:?}))"))
    }

    /// A placement with the world's axes.
    pub(crate) fn frame(&mut self, origin: [f64; 3]) -> String {
        let origin = self.point(origin);
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},$,$)"))
    }

    pub(crate) fn vertex(&mut self, point: [f64; 3]) -> String {
        let point = self.point(point);
        self.add(format!("VERTEX_POINT('',{point})"))
    }

    pub(crate) fn line(&mut self, origin: [f64; 3], direction: [f64; 3]) -> String {
        let (origin, direction) = (self.point(origin), self.direction(direction));
        let vector = self.add(format!("VECTOR('',{direction},1.)"));
        self.add(format!("LINE('',{origin},{vector})"))
    }

    /// A circle round the z axis.
    pub(crate) fn circle(&mut self, radius: f64, z: f64) -> String {
        let frame = self.frame([0.0, 0.0, z]);
        self.add(format!("CIRCLE('',{frame},{radius:?})"))
    }

    /// An edge that is all of such a circle.
    pub(crate) fn rim(&mut self, radius: f64, z: f64) -> String {
        let (circle, vertex) = (self.circle(radius, z), self.vertex([radius, 0.0, z]));
        self.add(format!("EDGE_CURVE('',{vertex},{vertex},{circle},.T.)"))
    }

    /// A bound of a face, from edges and whether it runs with each.
    pub(crate) fn bound(&mut self, edges: &[(&str, bool)]) -> String {
        let oriented = |&(edge, sense): &(&str, bool)| {
            self.add(format!("ORIENTED_EDGE('',*,*,{edge},{})", logical(sense)))
        };
        let edges = Vec::from_iter(edges.iter().map(oriented)).join(",");
        let ring = self.add(format!("EDGE_LOOP('',({edges}))"));
        self.add(format!("FACE_BOUND('',{ring},.T.)"))
    }

    pub(crate) fn face(&mut self, bounds: &[String], surface: &str, sense: bool) -> String {
        self.add(format!("ADVANCED_FACE('',({}),{surface},{})", bounds.join(","), logical(sense)))
    }

    pub(crate) fn plane(&mut self, z: f64) -> String {
        let frame = self.frame([0.0, 0.0, z]);
        self.add(format!("PLANE('',{frame})"))
    }

    pub(crate) fn solid(&mut self, faces: &[String]) -> String {
        let shell = self.add(format!("CLOSED_SHELL('',({}))", faces.join(",")));
        self.add(format!("MANIFOLD_SOLID_BREP('',{shell})"))
    }

    pub(crate) fn surface_model(&mut self, faces: &[String]) -> String {
        let shell = self.add(format!("OPEN_SHELL('',({}))", faces.join(",")));
        self.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"))
    }

    /// The faces of the tetrahedron between the origin and `size` along each axis, as polygons.
    pub(crate) fn tetrahedron_faces(&mut self, size: f64) -> Vec<String> {
        let points =
            [[0.0; 3], [size, 0.0, 0.0], [0.0, size, 0.0], [0.0, 0.0, size]].map(|at| self.point(at));
        let face = |corners: [usize; 3]| {
            let ring = self.add(format!("POLY_LOOP('',({}))", corners.map(|at| &*points[at]).join(",")));
            let bound = self.add(format!("FACE_OUTER_BOUND('',{ring},.T.)"));
            self.add(format!("FACE('',({bound}))"))
        };
        [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]].map(face).into()
    }

    pub(crate) fn tetrahedron(&mut self, size: f64) -> String {
        let faces = self.tetrahedron_faces(size).join(",");
        let shell = self.add(format!("CLOSED_SHELL('',({faces}))"));
        self.add(format!("FACETED_BREP('',{shell})"))
    }

    pub(crate) fn representation(&mut self, items: &[&str]) -> String {
        self.add(format!("SHAPE_REPRESENTATION('',({}),{})", items.join(","), self.context))
    }

    /// Gives the definition of a new product, whose shape is the next instance.
    pub(crate) fn product(&mut self, name: &str, representation: &str) -> String {
        let product = self.add(format!("PRODUCT('{name}','{name}','',())"));
        let formation = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('design','',{formation},$)"));
        let shape = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({shape},{representation})"));
        definition
    }

    pub(crate) fn text(&self) -> String {
        format!(
            "ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
            self.instances.concat()
        )
    }

    /// Reads the file, with `items` as the shape of one more product.
    pub(crate) fn read_part(mut self, items: &[&str]) -> Imported {
        let representation = self.representation(items);
        self.product("part", &representation);
        read(self.text())
    }
}

fn logical(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}
