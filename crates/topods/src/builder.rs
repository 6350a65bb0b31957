//! Making shapes.

use gp::GeometryError;
use toploc::Location;

use crate::payload::Payload;
use crate::{Face, Flag, Flags, Orientation, Shape, ShapeData, ShapeKind, Vertex};

/// Why some data and children do not make a shape.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ShapeError {
    /// A child is of a kind that its parent cannot hold.
    #[error("a shape of kind {parent} cannot hold one of kind {child}")]
    #[doc(alias = "TopoDS_UnCompatibleShapes")]
    WrongChild {
        /// The parent's kind.
        parent: ShapeKind,
        /// The child's kind.
        child: ShapeKind,
    },
    /// A number is not usable.
    #[error(transparent)]
    Geometry(#[from] GeometryError),
}

#[inline]
fn check_child(parent: ShapeKind, child: &Shape) -> Result<(), ShapeError> {
    let child = child.kind();
    if parent.can_hold(child) { Ok(()) } else { Err(ShapeError::WrongChild { parent, child }) }
}

/// The flags that OCCT gives a new shape.
fn initial_flags(kind: ShapeKind) -> Flags {
    let extra: &[Flag] = match kind {
        ShapeKind::Vertex => &[Flag::Orientable, Flag::Closed, Flag::Convex],
        ShapeKind::Edge | ShapeKind::Wire | ShapeKind::Face | ShapeKind::Shell => &[Flag::Orientable],
        ShapeKind::Solid | ShapeKind::CompSolid | ShapeKind::Compound => &[],
    };
    [Flag::Free, Flag::Modified].iter().chain(extra).copied().collect()
}

impl Shape {
    /// A new payload with the usual flags, used forward and in place. Its children stop being `Free`.
    pub fn new(
        data: impl Into<ShapeData>,
        children: impl IntoIterator<Item = Shape>,
    ) -> Result<Self, ShapeError> {
        let mut builder = ShapeBuilder::new(data);
        children.into_iter().try_for_each(|child| builder.add(child))?;
        builder.build()
    }

    /// A new compound of `children`.
    pub fn compound(children: impl IntoIterator<Item = Shape>) -> Self {
        Self::new(ShapeData::Compound, children).expect("a compound has no numbers and holds any kind")
    }

    /// A new payload with exactly these flags. The children's flags stay as they are. This is for readers.
    #[inline]
    pub fn from_parts(data: ShapeData, children: Box<[Shape]>, flags: Flags) -> Result<Self, ShapeError> {
        data.check()?;
        let kind = data.kind();
        children.iter().try_for_each(|child| check_child(kind, child))?;
        Ok(Self::from_payload(Payload::new(data, children, flags)))
    }

    /// A new payload with the same exact geometry, at the same location and orientation. It has no children,
    /// meshes or vertex parameters, and the flags of a new shape.
    #[doc(alias = "EmptyCopied")]
    pub fn empty_copy(&self) -> Self {
        let data = match self.data() {
            ShapeData::Vertex(vertex) => Vertex { representations: Box::default(), ..*vertex }.into(),
            ShapeData::Face(face) => {
                Face { triangulation: None, natural_restriction: false, ..face.clone() }.into()
            }
            other => other.without_mesh(),
        };
        let copy = Self::from_payload(Payload::new(data, Box::default(), initial_flags(self.kind())));
        copy.used_at(self.location().clone(), self.orientation())
    }
}

/// A shape under construction. Payloads are immutable, so an edit ends in a new one.
#[derive(Clone, Debug)]
#[doc(alias = "TopoDS_Builder", alias = "BRep_Builder")]
pub struct ShapeBuilder {
    data: ShapeData,
    children: Vec<Shape>,
    flags: Flags,
    location: Location,
    orientation: Orientation,
}

impl ShapeBuilder {
    /// Starts a shape with no children and the usual flags.
    pub fn new(data: impl Into<ShapeData>) -> Self {
        let data = data.into();
        let flags = initial_flags(data.kind());
        Self {
            data,
            children: Vec::new(),
            flags,
            location: Location::IDENTITY,
            orientation: Orientation::Forward,
        }
    }

    /// Starts from a copy of `shape`'s payload, at its location and orientation.
    pub fn edit(shape: &Shape) -> Self {
        Self {
            data: shape.data().clone(),
            children: shape.stored_children().to_vec(),
            flags: shape.flags().with(Flag::Free, true),
            location: shape.location().clone(),
            orientation: shape.orientation(),
        }
    }

    /// The geometry, for changing. The shape becomes `Modified`.
    pub fn data_mut(&mut self) -> &mut ShapeData {
        self.set_flag(Flag::Modified, true);
        &mut self.data
    }

    /// Sets or clears a flag. Setting `Modified` clears `Checked`.
    pub fn set_flag(&mut self, flag: Flag, on: bool) {
        self.flags = self.flags.with(flag, on);
    }

    /// `child` as the payload must hold it for [`Shape::children`] to give it back.
    fn relative(&self, child: &Shape) -> Shape {
        let child = child.moved(&self.location.inverse());
        if self.orientation == Orientation::Reversed { child.reversed() } else { child }
    }

    /// Appends `child`, which stays where it is in the world and stops being `Free`.
    pub fn add(&mut self, child: Shape) -> Result<(), ShapeError> {
        check_child(self.data.kind(), &child)?;
        child.set_flag(Flag::Free, false);
        self.children.push(self.relative(&child));
        self.set_flag(Flag::Modified, true);
        Ok(())
    }

    /// Removes the first child that [is equal](Shape::is_equal) to `child`, and says whether there was one.
    pub fn remove(&mut self, child: &Shape) -> bool {
        let stored = self.relative(child);
        let Some(at) = self.children.iter().position(|held| *held == stored) else { return false };
        self.children.remove(at);
        self.set_flag(Flag::Modified, true);
        true
    }

    /// Checks the data and makes the shape.
    pub fn build(self) -> Result<Shape, ShapeError> {
        Ok(Shape::from_parts(self.data, self.children.into(), self.flags)?
            .used_at(self.location, self.orientation))
    }
}
