use ahash::AHashMap;
use fileio::{Error, ErrorKind, Limits};
use geom::{Curve, Surface};
use poly::{Polygon2, Polygon3, PolygonOnTriangulation, Triangulation};
use topods::{EdgeRepresentation, Face, Handle, PayloadId, Reference, Shape, ShapeData};

use crate::{HandleSet, LocationSet};

/// Whether triangulations and polygons take part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Meshes {
    /// They all do.
    #[default]
    Keep,
    /// None does, except the triangulation of a face that has no surface.
    Skip,
}

impl Meshes {
    /// Whether `representation` takes part.
    #[inline]
    #[doc(hidden)]
    pub fn includes(self, representation: &EdgeRepresentation) -> bool {
        self == Self::Keep || !representation.is_mesh()
    }

    /// The triangulation of `face`, if it takes part.
    #[inline]
    #[doc(hidden)]
    pub fn triangulation(self, face: &Face) -> Option<&Handle<Triangulation>> {
        face.triangulation.as_ref().filter(|_| self == Self::Keep || face.surface.is_none())
    }
}

/// Gives each payload, location and handle in a shape one index. A writer starts here.
///
/// Children come before their parents, so the root is last. The order is OCCT's.
#[derive(Debug, Default)]
#[non_exhaustive]
#[doc(alias = "TopTools_ShapeSet", alias = "BRepTools_ShapeSet")]
pub struct ShapeSet<'a> {
    /// The locations.
    pub locations: LocationSet,
    /// The surfaces.
    pub surfaces: HandleSet<'a, Surface>,
    /// The curves in space.
    pub curves: HandleSet<'a, Curve>,
    /// The curves on surfaces.
    pub curves2d: HandleSet<'a, geom2d::Curve>,
    /// The triangulations.
    pub triangulations: HandleSet<'a, Triangulation>,
    /// The polygons in space.
    pub polygons3d: HandleSet<'a, Polygon3>,
    /// The polygons on surfaces.
    pub polygons2d: HandleSet<'a, Polygon2>,
    /// The polygons on triangulations.
    pub polygons_on_triangulations: HandleSet<'a, PolygonOnTriangulation>,
    shapes: Vec<&'a Shape>,
    /// Where each shape's indices end in `indices`.
    ends: Vec<usize>,
    indices: Vec<u32>,
}

impl<'a> ShapeSet<'a> {
    /// Numbers everything in `root`.
    pub fn new(root: Option<&'a Shape>, meshes: Meshes) -> Self {
        Self::numbering(root, |set, shape, indices| set.add_geometry(shape, meshes, indices))
    }

    /// Numbers the shapes in `root` as [`new`](Self::new) does, and the locations of their uses, but no geometry.
    #[doc(hidden)]
    pub fn of_topology(root: Option<&'a Shape>) -> Self {
        Self::numbering(root, |_, _, _| {})
    }

    fn numbering(
        root: Option<&'a Shape>,
        add_geometry: impl Fn(&mut Self, &'a Shape, &mut Vec<u32>),
    ) -> Self {
        let mut set = Self::default();
        let Some(root) = root else { return set };
        set.locations.insert(root.location());
        let mut known: AHashMap<PayloadId, u32> = AHashMap::new();
        // The indices found so far for each shape on the path, one shape's after another's.
        let mut open = Vec::new();
        let mut path = vec![(root, root.stored_children().iter(), 0)];
        add_geometry(&mut set, root, &mut open);
        while let Some((shape, children, start)) = path.last_mut() {
            if let Some(child) = children.next() {
                open.push(set.locations.insert(child.location()));
                if let Some(&index) =
                    (!child.is_sole_owner()).then(|| known.get(&child.payload_id())).flatten()
                {
                    open.push(index);
                } else {
                    path.push((child, child.stored_children().iter(), open.len()));
                    add_geometry(&mut set, child, &mut open);
                }
                continue;
            }
            let index = set.shapes.len() as u32;
            if !shape.is_sole_owner() {
                known.insert(shape.payload_id(), index);
            }
            set.shapes.push(shape);
            set.indices.extend(open.drain(*start..));
            set.ends.push(set.indices.len());
            open.push(index);
            path.pop();
        }
        set
    }

    fn add_geometry(&mut self, shape: &'a Shape, meshes: Meshes, indices: &mut Vec<u32>) {
        let mut add = |reference| indices.push(self.add_reference(reference));
        match shape.data() {
            ShapeData::Vertex(vertex) => {
                vertex.representations.iter().for_each(|r| r.for_each_reference(&mut add))
            }
            ShapeData::Edge(edge) => {
                edge.representations
                    .iter()
                    .filter(|r| meshes.includes(r))
                    .for_each(|r| r.for_each_reference(&mut add));
            }
            ShapeData::Face(face) => {
                face.surface.iter().map(Reference::Surface).for_each(&mut add);
                add(Reference::Location(&face.location));
                meshes.triangulation(face).into_iter().map(Reference::Triangulation).for_each(add);
            }
            _ => {}
        }
    }

    #[inline]
    fn add_reference(&mut self, reference: Reference<'a>) -> u32 {
        match reference {
            Reference::Location(location) => self.locations.insert(location),
            Reference::Surface(handle) => self.surfaces.insert(handle),
            Reference::Curve(handle) => self.curves.insert(handle),
            Reference::Curve2d(handle) => self.curves2d.insert(handle),
            Reference::Triangulation(handle) => self.triangulations.insert(handle),
            Reference::Polygon3(handle) => self.polygons3d.insert(handle),
            Reference::Polygon2(handle) => self.polygons2d.insert(handle),
            Reference::PolygonOnTriangulation(handle) => self.polygons_on_triangulations.insert(handle),
        }
    }

    /// Fails for what a shape can hold in memory, but a reader with `limits` would refuse.
    #[doc(hidden)]
    pub fn check_readable(&self, limits: &Limits) -> fileio::Result<()> {
        self.shapes.last().map_or(Ok(()), |root| limits.check_shape(root.depth(), root.use_count()))?;
        for location in self.locations.iter() {
            match location.as_datum() {
                Some(datum) => gp::Transform::from_rows(*datum.transform().rows())
                    .map(drop)
                    .map_err(|error| Error::new(ErrorKind::InvalidShape, error).at("a location")),
                None => limits.check_factors(location.factors().len() as u64),
            }?;
            location.factors().iter().try_for_each(|factor| limits.check_power(factor.power))?;
        }
        Ok(())
    }

    /// The first use of each payload. Its location and orientation are of no account.
    pub fn shapes(&self) -> &[&'a Shape] {
        &self.shapes
    }

    /// The index of the payload of each child of shape `index`.
    ///
    /// # Panics
    /// If `index` is not an index of [`shapes`](Self::shapes).
    pub fn children(&self, index: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        let (references, count) = (self.references(index), self.shapes[index].stored_children().len());
        references[references.len() - 2 * count..].chunks(2).map(|pair| pair[1] as usize)
    }

    /// The index of everything that shape `index` refers to, so that a writer looks nothing up.
    ///
    /// First comes the geometry: for each representation that takes part, what its `for_each_reference` visits;
    /// for a face, its surface if any, its location, and its triangulation if any. Then come the location and
    /// the payload of each child.
    ///
    /// # Panics
    /// If `index` is not an index of [`shapes`](Self::shapes).
    #[inline]
    #[doc(hidden)]
    pub fn references(&self, index: usize) -> &[u32] {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.indices[start..self.ends[index]]
    }
}
