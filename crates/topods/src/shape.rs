use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use toploc::{Location, NotRigid};

use crate::payload::Payload;
use crate::{Edge, Explorer, Face, Flag, Flags, Orientation, PayloadId, ShapeData, ShapeKind, Vertex};

/// One use of a payload: the payload, where it stands and which way it faces.
///
/// `==` is [`is_equal`](Self::is_equal). It never looks at geometry.
#[derive(Clone)]
#[doc(alias = "TopoDS_Shape")]
pub struct Shape {
    pub(crate) payload: Arc<Payload>,
    location: Location,
    orientation: Orientation,
}

impl Shape {
    #[inline]
    pub(crate) fn from_payload(payload: Arc<Payload>) -> Self {
        Self { payload, location: Location::IDENTITY, orientation: Orientation::Forward }
    }

    /// The kind of shape.
    #[inline]
    #[doc(alias = "ShapeType")]
    pub fn kind(&self) -> ShapeKind {
        self.payload.data.kind()
    }

    /// The payload's geometry, before this use's location and orientation.
    #[inline]
    pub fn data(&self) -> &ShapeData {
        &self.payload.data
    }

    /// The payload's geometry, if this is a vertex.
    pub fn as_vertex(&self) -> Option<&Vertex> {
        if let ShapeData::Vertex(vertex) = self.data() { Some(vertex) } else { None }
    }

    /// The payload's geometry, if this is an edge.
    pub fn as_edge(&self) -> Option<&Edge> {
        if let ShapeData::Edge(edge) = self.data() { Some(edge) } else { None }
    }

    /// The payload's geometry, if this is a face.
    pub fn as_face(&self) -> Option<&Face> {
        if let ShapeData::Face(face) = self.data() { Some(face) } else { None }
    }

    /// Where this use stands.
    #[inline]
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// Which way this use faces.
    #[inline]
    pub fn orientation(&self) -> Orientation {
        self.orientation
    }

    /// The identity of the payload.
    #[inline]
    pub fn payload_id(&self) -> PayloadId {
        PayloadId(Arc::as_ptr(&self.payload).addr())
    }

    /// Whether no other shape uses the payload. A traversal can skip its bookkeeping for such a shape.
    #[inline]
    #[doc(hidden)]
    pub fn is_sole_owner(&self) -> bool {
        Arc::strong_count(&self.payload) == 1
    }

    /// Whether both use the same payload.
    #[inline]
    pub fn is_partner(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.payload, &other.payload)
    }

    /// Whether both use the same payload at the same location.
    #[inline]
    pub fn is_same(&self, other: &Self) -> bool {
        self.is_partner(other) && self.location == other.location
    }

    /// Whether both use the same payload at the same location with the same orientation.
    #[inline]
    pub fn is_equal(&self, other: &Self) -> bool {
        self.is_same(other) && self.orientation == other.orientation
    }

    /// The same payload with this location and orientation in place of its own.
    #[inline]
    pub fn used_at(&self, location: Location, orientation: Orientation) -> Self {
        Self { payload: self.payload.clone(), location, orientation }
    }

    /// The shape with `location` in place of its own.
    pub fn located(&self, location: Location) -> Self {
        self.used_at(location, self.orientation)
    }

    /// The shape moved by `by` after its own location. `by` may mirror or scale, as it may in a file.
    pub fn moved(&self, by: &Location) -> Self {
        self.located(by * &self.location)
    }

    /// Like [`moved`](Self::moved), but refuses a mirror, or a scale beyond 1e-14, which most algorithms
    /// on shapes do not expect.
    pub fn try_moved(&self, by: &Location) -> Result<Self, NotRigid> {
        by.check_rigid().map(|()| self.moved(by))
    }

    /// The shape with `orientation` in place of its own.
    pub fn oriented(&self, orientation: Orientation) -> Self {
        self.used_at(self.location.clone(), orientation)
    }

    /// The shape with its orientation [reversed](Orientation::reverse).
    pub fn reversed(&self) -> Self {
        self.oriented(self.orientation.reverse())
    }

    /// The shape with its orientation [complemented](Orientation::complement).
    pub fn complemented(&self) -> Self {
        self.oriented(self.orientation.complement())
    }

    /// The payload's flags.
    #[inline]
    pub fn flags(&self) -> Flags {
        Flags::from_bits(self.payload.flags.load(Relaxed))
    }

    /// Sets or clears a flag for every use of the payload. Setting `Modified` clears `Checked`.
    pub fn set_flag(&self, flag: Flag, on: bool) {
        self.payload.flags.update(Relaxed, Relaxed, |bits| Flags::from_bits(bits).with(flag, on).bits());
    }

    /// The children as the payload holds them, without this use's location and orientation.
    #[inline]
    pub fn stored_children(&self) -> &[Shape] {
        &self.payload.children
    }

    /// The children, with this use's location and orientation composed into theirs.
    #[doc(alias = "TopoDS_Iterator")]
    pub fn children(&self) -> impl ExactSizeIterator<Item = Shape> + DoubleEndedIterator + Clone {
        self.stored_children().iter().map(|child| self.place(child))
    }

    #[inline]
    pub(crate) fn place(&self, child: &Self) -> Self {
        child.used_at(&self.location * &child.location, self.orientation.compose(child.orientation))
    }

    /// Every use of a shape of `kind` in this one, depth first, with locations and orientations composed.
    ///
    /// A shape comes once for each path to it, and the search does not go inside a match.
    pub fn explore(&self, kind: ShapeKind) -> Explorer {
        Explorer::new(self, kind)
    }

    /// The number of shapes on the longest path down from this one, itself included.
    #[inline]
    pub fn depth(&self) -> u32 {
        self.payload.depth
    }

    /// How many shapes a full traversal meets, this one included, up to [`u32::MAX`]. With sharing it can be
    /// far more than the payloads in memory.
    #[inline]
    pub fn use_count(&self) -> u32 {
        self.payload.uses
    }
}

impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        self.is_equal(other)
    }
}

impl Eq for Shape {}

/// The hash leaves out the orientation, so it also suits [`is_same`](Shape::is_same).
impl Hash for Shape {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.payload_id().hash(state);
        if !self.location.is_identity() {
            self.location.hash(state);
        }
    }
}

impl fmt::Debug for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shape")
            .field("kind", &self.kind())
            .field("payload", &Arc::as_ptr(&self.payload))
            .field("children", &self.stored_children().len())
            .field("location", &self.location)
            .field("orientation", &self.orientation)
            .finish()
    }
}
