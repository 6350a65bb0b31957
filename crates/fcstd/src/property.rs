//! The properties of an object, as far as they decide what it shows.

use ahash::AHashMap;
use gp::{Transform, Vector, Vector3};

/// The link properties by which a feature names the objects that it is made of. FreeCAD hides those when it makes the
/// feature. An attachment, an axis or the like is no input.
pub(crate) const INPUTS: [&str; 17] = [
    "Additions",
    "Base",
    "BaseFeature",
    "Curve1",
    "Curve2",
    "Faces",
    "Links",
    "Objects",
    "Profile",
    "Sections",
    "Shapes",
    "Sketch",
    "Source",
    "Sources",
    "Spine",
    "Subtractions",
    "Tool",
];

/// The other properties that are read. All the rest, with every script and expression, is passed over.
const OTHERS: [&str; 32] = [
    "ColoredElements",
    "Count",
    "DiffuseColor",
    "DisplayModeBody",
    "ElementCount",
    "ElementList",
    "ExpandArray",
    "Fuse",
    "Group",
    "Label",
    "LineColor",
    "LinkTransform",
    "LinkedObject",
    "MaterialList",
    "OverrideMaterial",
    "OverrideMaterialList",
    "Placement",
    "PlacementList",
    "Proxy",
    "Scale",
    "ScaleList",
    "ScaleVector",
    "Shape",
    "ShapeAppearance",
    "ShapeColor",
    "ShapeMaterial",
    "ShowElement",
    "SourceObject",
    "Tip",
    "Transparency",
    "Visibility",
    "VisibilityList",
];

/// `name` as it is kept, if that property is read.
pub(crate) fn wanted(name: &str) -> Option<&'static str> {
    INPUTS.iter().chain(&OTHERS).find(|&&known| known == name).copied()
}

/// A reference to an object, and perhaps to things inside it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Link {
    /// The path of another document, or nothing for the same one.
    pub(crate) file: String,
    /// The object's internal name.
    pub(crate) object: String,
    /// Ways down from the object, such as `Body.Pad.` to an object or `Pad.Face3` to an element.
    pub(crate) paths: Vec<String>,
}

/// A position, and a rotation as a quaternion whose real part is last.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub(crate) position: [f64; 3],
    pub(crate) rotation: [f64; 4],
}

impl Placement {
    pub(crate) const IDENTITY: Self = Self { position: [0.0; 3], rotation: [0.0, 0.0, 0.0, 1.0] };

    /// It is `None` if a number is not finite. A quaternion of no length turns nothing, as in FreeCAD.
    pub(crate) fn transform(self) -> Option<Transform> {
        let [x, y, z, w] = self.rotation;
        let squared_length = x * x + y * y + z * z + w * w;
        let k = if squared_length == 0.0 { 0.0 } else { 2.0 / squared_length };
        let [right, back, up] = self.position;
        let rows = [
            [1.0 - k * (y * y + z * z), k * (x * y - z * w), k * (x * z + y * w), right],
            [k * (x * y + z * w), 1.0 - k * (x * x + z * z), k * (y * z - x * w), back],
            [k * (x * z - y * w), k * (y * z + x * w), 1.0 - k * (x * x + y * y), up],
        ];
        Transform::from_rows(rows).ok()
    }
}

/// What ODE keeps of a material for display.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Material {
    /// Red, green, blue and a fourth byte, from the highest down.
    pub(crate) diffuse: u32,
    /// From 0 to 1.
    pub(crate) transparency: f64,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Text(String),
    Flag(bool),
    /// By the index of the element.
    Flags(Vec<bool>),
    Number(f64),
    Vector(Vector3),
    Placement(Placement),
    /// Packed as [`Material::diffuse`] is.
    Color(u32),
    Material(Material),
    Links(Vec<Link>),
    /// The name of a file in the zip that holds a shape. It is empty if there is none.
    Shape(String),
    /// The same for a list.
    List(String),
    /// The name of the Python class that a script gave the object.
    Class(String),
}

#[derive(Debug, Default)]
pub(crate) struct Properties(pub(crate) AHashMap<&'static str, Value>);

impl Properties {
    fn get(&self, name: &str) -> Option<&Value> {
        debug_assert!(wanted(name).is_some(), "the property {name} is never read");
        self.0.get(name)
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub(crate) fn text(&self, name: &str) -> Option<&str> {
        if let Value::Text(text) = self.get(name)? { Some(text) } else { None }
    }

    pub(crate) fn flag(&self, name: &str) -> Option<bool> {
        if let Value::Flag(flag) = self.get(name)? { Some(*flag) } else { None }
    }

    /// The flag at `index` of a list of flags.
    pub(crate) fn flag_at(&self, name: &str, index: usize) -> Option<bool> {
        if let Value::Flags(flags) = self.get(name)? { flags.get(index).copied() } else { None }
    }

    pub(crate) fn number(&self, name: &str) -> Option<f64> {
        if let Value::Number(number) = self.get(name)? { Some(*number) } else { None }
    }

    pub(crate) fn color(&self, name: &str) -> Option<u32> {
        if let Value::Color(color) = self.get(name)? { Some(*color) } else { None }
    }

    pub(crate) fn material(&self, name: &str) -> Option<Material> {
        if let Value::Material(material) = self.get(name)? { Some(*material) } else { None }
    }

    pub(crate) fn links(&self, name: &str) -> &[Link] {
        if let Some(Value::Links(links)) = self.get(name) { links } else { &[] }
    }

    pub(crate) fn list_file(&self, name: &str) -> Option<&str> {
        if let Value::List(file) = self.get(name)? { Some(file) } else { None }
    }

    pub(crate) fn shape_file(&self) -> Option<&str> {
        if let Value::Shape(file) = self.get("Shape")? { Some(file) } else { None }
    }

    pub(crate) fn class(&self) -> Option<&str> {
        if let Value::Class(class) = self.get("Proxy")? { Some(class) } else { None }
    }

    pub(crate) fn placement(&self) -> Placement {
        match self.get("Placement") {
            Some(Value::Placement(placement)) => *placement,
            _ => Placement::IDENTITY,
        }
    }

    /// How many elements a link has. One that is no array has none.
    pub(crate) fn element_count(&self) -> f64 {
        self.number("ElementCount").or(self.number("Count")).unwrap_or(0.0)
    }

    /// The factors of a link along its own axes.
    pub(crate) fn scale(&self) -> Vector3 {
        match self.get("ScaleVector") {
            Some(Value::Vector(factors)) => *factors,
            _ => Vector([self.number("Scale").unwrap_or(1.0); 3]),
        }
    }
}
