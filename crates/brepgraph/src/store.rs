//! The distinct curves, surfaces and meshes of a graph, and which nodes use them.
//!
//! Each value is *interned*: it is found by a hash of its exact content, and has one row however many handles lead to
//! it. A second table has a row for each use of a value by a node. The uses of one node are consecutive there, and
//! those of one value are threaded into a list, so both questions take time in proportion to their answers.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use ahash::{AHashMap, RandomState};
use geom::{Curve, Surface};
use odehash::{Comparison, Content, Sink};
use poly::{Polygon2, Polygon3, PolygonOnTriangulation, Triangulation};
use rayon::prelude::*;
use topods::{Handle, Reference, ShapeData};
use toptools::ShapeSet;

use crate::id::Epoch;
use crate::table::{Ends, Links, Mark, NONE, Table};
use crate::{Graph, GraphError, NodeId, RepId, RepKind, Result};

/// How many kinds of representation there are. [`RepKind`] numbers them from 1, in the order of the list below.
const KIND_COUNT: usize = 7;

/// The fewest handles that a thread hashes at a time, since one hash is too little work to share out. It is a choice.
const HASHES_PER_TASK: usize = 512;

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

        fn handles<'a>(set: &ShapeSet<'a>) -> [Vec<Representation<'a>>; KIND_COUNT] {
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
pub(crate) struct RepUse {
    pub(crate) node: u32,
    pub(crate) rep: u32,
    /// Among the uses of the same representation.
    users: Links,
}

/// A representation that nothing uses stays until the next compaction, so equal geometry always finds it again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    pub(crate) reps: Table<Rep>,
    pub(crate) uses: Table<RepUse>,
    by_hash: AHashMap<u64, u32>,
}

fn hash(representation: &Representation) -> u64 {
    static STATE: std::sync::LazyLock<RandomState> = std::sync::LazyLock::new(RandomState::new);
    let mut hasher = STATE.build_hasher();
    Comparison::Exact.hash(representation, &mut hasher);
    hasher.finish()
}

/// What is known of one handle of a [`ShapeSet`].
struct HandleSlot {
    /// Its hash, if that was worked out beforehand.
    hash: Option<u64>,
    /// Its row in the store, or [`NONE`] until it is interned.
    rep: u32,
}

/// A slot for each handle of a [`ShapeSet`], by kind, so that a handle which many shapes share is interned once.
pub(crate) struct HandleCache([Vec<HandleSlot>; KIND_COUNT]);

impl HandleCache {
    /// With `all_new`, every handle will be asked for, so they are hashed in parallel.
    pub(crate) fn new(set: &ShapeSet, all_new: bool) -> Self {
        let slot = |representation: &Representation| HandleSlot {
            hash: all_new.then(|| hash(representation)),
            rep: NONE,
        };
        Self(handles(set).map(|of_kind| of_kind.par_iter().with_min_len(HASHES_PER_TASK).map(slot).collect()))
    }
}

/// The handles of one shape of a [`ShapeSet`].
pub(crate) struct CachedHandles<'a> {
    pub(crate) cache: &'a mut HandleCache,
    /// For each reference in the shape's data, its index among those of its kind.
    pub(crate) indices: &'a [u32],
}

impl CachedHandles<'_> {
    fn slot(&mut self, kind: RepKind, position: usize) -> &mut HandleSlot {
        &mut self.cache.0[kind as usize - 1][self.indices[position] as usize]
    }
}

/// A state that a [`Store`] can return to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StoreMark {
    reps: Mark,
    uses: Mark,
}

impl Store {
    /// The row of the value `held`, which is added if there is none yet.
    fn intern(&mut self, held: Held, known_hash: Option<u64>, epoch: Epoch) -> u32 {
        let mut key = known_hash.unwrap_or_else(|| hash(&held.view()));
        loop {
            let row = *self.by_hash.entry(key).or_insert(self.reps.len());
            let Some(rep) = self.reps.get(row) else {
                return self.reps.push(Rep { held, epoch, users: Ends::EMPTY });
            };
            if rep.held.shares_value(&held) || Comparison::Exact.equal(&rep.held.view(), &held.view()) {
                return row;
            }
            // Unequal values with one hash take the keys that follow it.
            key = key.wrapping_add(1);
        }
    }

    /// Notes that the node at the row `node` uses what `data` refers to, and returns the rows of those uses.
    #[inline]
    pub(crate) fn register(
        &mut self,
        node: u32,
        data: &ShapeData,
        epoch: Epoch,
        mut cached: Option<CachedHandles>,
    ) -> Range<u32> {
        let first_use = self.uses.len();
        let mut references_seen = 0;
        data.for_each_reference(|reference| {
            let position = references_seen;
            references_seen += 1;
            let Some(representation) = Representation::of(reference) else { return };
            let mut uncached = HandleSlot { hash: None, rep: NONE };
            let slot = match &mut cached {
                Some(cached) => cached.slot(representation.kind(), position),
                None => &mut uncached,
            };
            if slot.rep == NONE
                && let Some(held) = Held::new(reference)
            {
                slot.rep = self.intern(held, slot.hash, epoch);
            }
            // The uses of one node are made together, so if it has this value already, that is the value's last use.
            let last_use = self.reps[slot.rep].users.last;
            if last_use == NONE || last_use < first_use {
                let row = self.uses.push(RepUse { node, rep: slot.rep, users: Links::LOOSE });
                self.reps.edit(slot.rep).users.append(&mut self.uses, row, |rep_use| &mut rep_use.users);
            }
        });
        first_use..self.uses.len()
    }

    pub(crate) fn mark(&mut self) -> StoreMark {
        StoreMark { reps: self.reps.mark(), uses: self.uses.mark() }
    }

    pub(crate) fn release(&mut self, mark: StoreMark) {
        self.reps.release(mark.reps);
        self.uses.release(mark.uses);
    }

    pub(crate) fn rewind(&mut self, mark: StoreMark) {
        self.reps.rewind(mark.reps, |rep| rep.users = Ends::EMPTY);
        self.uses.rewind(mark.uses, |_| {});
    }

    pub(crate) fn id(&self, row: u32) -> RepId {
        RepId::new(self.view(row).kind(), self.reps[row].epoch, row)
    }

    pub(crate) fn view(&self, row: u32) -> Representation<'_> {
        self.reps[row].held.view()
    }

    pub(crate) fn users(&self, row: u32) -> impl ExactSizeIterator<Item = u32> {
        self.reps[row].users.rows(&self.uses, |rep_use| rep_use.users).map(|rep_use| self.uses[rep_use].node)
    }
}

impl Graph {
    /// Enters the node at `row` as a user of the representations in its data.
    pub(crate) fn register_representations(&mut self, row: u32) {
        if let Some(source) = &self.nodes[row].source {
            let uses = self.store.register(row, source.data(), self.epoch, None);
            self.nodes.edit(row).rep_uses = uses;
        }
    }

    pub(crate) fn unregister_representations(&mut self, row: u32) {
        for use_row in std::mem::take(&mut self.nodes.edit(row).rep_uses) {
            let rep = self.store.uses[use_row].rep;
            self.store
                .reps
                .edit(rep)
                .users
                .remove(&mut self.store.uses, use_row, |rep_use| &mut rep_use.users);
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
        Ok(self.nodes[self.row(node)?].rep_uses.clone().map(|row| self.store.id(self.store.uses[row].rep)))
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
