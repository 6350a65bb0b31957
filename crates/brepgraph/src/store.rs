//! The distinct curves, surfaces and meshes of a graph, and which nodes use them.

use std::hash::{BuildHasher, Hasher};

use ahash::{AHashMap, RandomState};
use geom::{Curve, Surface};
use odehash::{Comparison, Content, Sink};
use poly::{Polygon2, Polygon3, PolygonOnTriangulation, Triangulation};
use rayon::prelude::*;
use topods::{Handle, Reference};
use toptools::ShapeSet;

use crate::id::Epoch;
use crate::table::{Ends, Links, Mark, NONE, Table};
use crate::{Graph, GraphError, NodeId, RepId, RepKind, Result};

macro_rules! representations {
    ($($variant:ident($type:ty) in $table:ident),+) => {
        /// A curve, a surface or a mesh.
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        #[expect(missing_docs, reason = "each variant is described by its type")]
        pub enum Representation<'a> {
            $($variant(&'a $type)),+
        }

        #[derive(Clone, Debug)]
        enum Held {
            $($variant(Handle<$type>)),+
        }

        impl Held {
            fn new(reference: Reference) -> Option<Self> {
                match reference {
                    $(Reference::$variant(handle) => Some(Self::$variant(handle.clone())),)+
                    Reference::Location(_) => None,
                }
            }

            fn view(&self) -> Representation<'_> {
                match self {
                    $(Self::$variant(handle) => Representation::$variant(handle)),+
                }
            }

            fn shares_value(&self, other: &Self) -> bool {
                match (self, other) {
                    $((Self::$variant(a), Self::$variant(b)) => a.shares_value(b),)+
                    _ => false,
                }
            }
        }

        impl<'a> Representation<'a> {
            pub(crate) fn of(reference: Reference<'a>) -> Option<Self> {
                match reference {
                    $(Reference::$variant(handle) => Some(Self::$variant(handle)),)+
                    Reference::Location(_) => None,
                }
            }

            /// The kind.
            pub fn kind(&self) -> RepKind {
                match self {
                    $(Self::$variant(_) => RepKind::$variant),+
                }
            }
        }

        impl Content for Representation<'_> {
            fn describe(&self, sink: &mut impl Sink) {
                sink.word(self.kind() as u64);
                match self {
                    $(Self::$variant(value) => value.describe(sink)),+
                }
            }
        }

        fn handles<'a>(set: &ShapeSet<'a>) -> [Vec<Representation<'a>>; 7] {
            [$(set.$table.handles().iter().map(|&handle| Representation::$variant(handle)).collect()),+]
        }
    };
}

representations! {
    Surface(Surface) in surfaces, Curve(Curve) in curves, Curve2d(geom2d::Curve) in curves2d,
    Triangulation(Triangulation) in triangulations, Polygon3(Polygon3) in polygons3d, Polygon2(Polygon2) in polygons2d,
    PolygonOnTriangulation(PolygonOnTriangulation) in polygons_on_triangulations
}

#[derive(Clone, Debug)]
pub(crate) struct Rep {
    held: Held,
    epoch: Epoch,
    users: Ends,
}

/// Says that a node uses a representation.
#[derive(Clone, Debug)]
pub(crate) struct Tie {
    pub(crate) node: u32,
    pub(crate) rep: u32,
    users: Links,
}

/// A representation that nothing uses stays until the next compaction, so equal geometry always finds it again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    pub(crate) reps: Table<Rep>,
    pub(crate) ties: Table<Tie>,
    by_hash: AHashMap<u64, u32>,
}

fn hash(representation: &Representation) -> u64 {
    static STATE: std::sync::LazyLock<RandomState> = std::sync::LazyLock::new(RandomState::new);
    let mut hasher = STATE.build_hasher();
    Comparison::Exact.hash(representation, &mut hasher);
    hasher.finish()
}

/// For each handle of a [`ShapeSet`], by kind: its hash if that was worked out beforehand, and its row once found.
pub(crate) struct Known([Vec<(Option<u64>, u32)>; 7]);

impl Known {
    /// With `all_new`, every handle will be asked for, so they are hashed in parallel.
    pub(crate) fn new(set: &ShapeSet, all_new: bool) -> Self {
        Self(handles(set).map(|all| {
            all.par_iter().with_min_len(512).map(|it| (all_new.then(|| hash(it)), NONE)).collect()
        }))
    }
}

impl Store {
    fn intern(&mut self, held: Held, known: Option<u64>, epoch: Epoch) -> u32 {
        // Unequal values with one hash take the keys that follow it.
        let mut key = known.unwrap_or_else(|| hash(&held.view()));
        loop {
            let row = *self.by_hash.entry(key).or_insert(self.reps.len());
            match self.reps.get(row) {
                None => return self.reps.push(Rep { held, epoch, users: Ends::EMPTY }),
                Some(rep)
                    if rep.held.shares_value(&held)
                        || Comparison::Exact.equal(&rep.held.view(), &held.view()) =>
                {
                    return row;
                }
                Some(_) => key = key.wrapping_add(1),
            }
        }
    }

    /// Notes that node `row` uses what `data` refers to, given the indices of that in a [`ShapeSet`] if there is one.
    #[inline]
    pub(crate) fn tie(
        &mut self,
        row: u32,
        data: &topods::ShapeData,
        epoch: Epoch,
        mut indexed: Option<(&mut Known, &[u32])>,
    ) -> std::ops::Range<u32> {
        let (start, mut at) = (self.ties.len(), 0);
        data.for_each_reference(|reference| {
            at += 1;
            let Some(kind) = Representation::of(reference).map(|it| it.kind()) else { return };
            let mut unknown = (None, NONE);
            let (known, rep) = indexed.as_mut().map_or(&mut unknown, |(known, indices)| {
                &mut known.0[kind as usize - 1][indices[at - 1] as usize]
            });
            if let Some(held) = (*rep == NONE).then(|| Held::new(reference)).flatten() {
                *rep = self.intern(held, *known, epoch);
            }
            // The ties of one node are made together, so a repeat is the last user.
            if self.reps[*rep].users.last == NONE || self.reps[*rep].users.last < start {
                let tie = self.ties.push(Tie { node: row, rep: *rep, users: Links::LOOSE });
                self.reps.edit(*rep).users.append(&mut self.ties, tie, |tie| &mut tie.users);
            }
        });
        start..self.ties.len()
    }

    pub(crate) fn mark(&mut self) -> [Mark; 2] {
        [self.reps.mark(), self.ties.mark()]
    }

    pub(crate) fn release(&mut self, [reps, ties]: [Mark; 2]) {
        self.reps.release(reps);
        self.ties.release(ties);
    }

    pub(crate) fn rewind(&mut self, [reps, ties]: [Mark; 2]) {
        self.reps.rewind(reps, |rep| rep.users = Ends::EMPTY);
        self.ties.rewind(ties, |_| {});
    }

    pub(crate) fn id(&self, row: u32) -> RepId {
        RepId::new(self.view(row).kind(), self.reps[row].epoch, row)
    }

    pub(crate) fn view(&self, row: u32) -> Representation<'_> {
        self.reps[row].held.view()
    }

    pub(crate) fn users(&self, row: u32) -> impl ExactSizeIterator<Item = u32> {
        self.reps[row].users.rows(&self.ties, |tie| tie.users).map(|tie| self.ties[tie].node)
    }
}

impl Graph {
    /// Ties the node at `row` to its representations.
    pub(crate) fn tie(&mut self, row: u32) {
        if let Some(source) = &self.nodes[row].source {
            let ties = self.store.tie(row, source.data(), self.epoch, None);
            self.nodes.edit(row).ties = ties;
        }
    }

    pub(crate) fn untie(&mut self, row: u32) {
        for tie in std::mem::take(&mut self.nodes.edit(row).ties) {
            let rep = self.store.ties[tie].rep;
            self.store.reps.edit(rep).users.remove(&mut self.store.ties, tie, |tie| &mut tie.users);
        }
    }

    fn rep_row(&self, id: RepId) -> Result<u32> {
        let fits = self.store.reps.get(id.row()).is_some_and(|rep| rep.users.len > 0)
            && self.store.id(id.row()) == id;
        if fits { Ok(id.row()) } else { Err(GraphError::StaleId) }
    }

    /// The distinct curves, surfaces and meshes that the data of `node` refers to. A face's surface comes first.
    ///
    /// Geometry that agrees bit for bit has one id, whatever its handles.
    pub fn representations(&self, node: NodeId) -> Result<impl ExactSizeIterator<Item = RepId>> {
        Ok(self.nodes[self.row(node)?].ties.clone().map(|tie| self.store.id(self.store.ties[tie].rep)))
    }

    /// Every representation that is in use.
    pub fn all_representations(&self) -> impl Iterator<Item = RepId> {
        self.store.reps.iter().filter(|(_, rep)| rep.users.len > 0).map(|(row, _)| self.store.id(row))
    }

    /// The representation `id`.
    pub fn representation(&self, id: RepId) -> Result<Representation<'_>> {
        self.rep_row(id).map(|row| self.store.view(row))
    }

    /// The faces, edges and vertices that refer to the representation `id`.
    pub fn users(&self, id: RepId) -> Result<impl ExactSizeIterator<Item = NodeId>> {
        Ok(self.store.users(self.rep_row(id)?).map(|row| self.id(row)))
    }
}
