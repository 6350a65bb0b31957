//! The distinct curves, surfaces and meshes of a graph, and which nodes use them.
//!
//! Each value is *interned*: it is found by a hash of its exact content, and has one row however many handles lead to
//! it. A second table has a row for each use of a value by a node. The uses of one node are consecutive there, and
//! those of one value are threaded into a list, so both questions take time in proportion to their answers.
//!
//! Most programs never ask, and hashing all geometry takes as long as reading it. So for the nodes that a graph starts
//! with, the store is filled when it is first read, or just before the geometry of any node first changes.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use ahash::{AHashMap, RandomState};
use geom::{Curve, Surface};
use odehash::{Comparison, Content, Sink};
use poly::{Polygon2, Polygon3, PolygonOnTriangulation, Triangulation};
use topods::{Handle, HandleId, Reference, ShapeData};

use crate::id::Epoch;
use crate::table::{Ends, Links, Mark, NONE, Table};
use crate::{Graph, GraphError, Kind, NodeId, RepId, RepKind, Result};

macro_rules! representations {
    ($($variant:ident($type:ty)),+) => {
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

            /// Its identity, if other handles may lead to the same value.
            fn shared_id(reference: Reference) -> Option<HandleId> {
                match reference {
                    $(Reference::$variant(handle) => (!handle.is_sole_owner()).then(|| handle.id()),)+
                    Reference::Location(_) => None,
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
    };
}

representations! {
    Surface(Surface), Curve(Curve), Curve2d(geom2d::Curve), Triangulation(Triangulation), Polygon3(Polygon3),
    Polygon2(Polygon2), PolygonOnTriangulation(PolygonOnTriangulation)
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
    /// For each node, the rows of its uses. Those after the last node with geometry are missing.
    by_node: Table<Range<u32>>,
    by_hash: AHashMap<u64, u32>,
}

fn hash(representation: &Representation) -> u64 {
    static STATE: std::sync::LazyLock<RandomState> = std::sync::LazyLock::new(RandomState::new);
    let mut hasher = STATE.build_hasher();
    Comparison::Exact.hash(representation, &mut hasher);
    hasher.finish()
}

/// The row of each shared handle that one pass over many nodes has met, so that its value is hashed once.
pub(crate) type KnownHandles = AHashMap<HandleId, u32>;

/// A state that a [`Store`] can return to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StoreMark {
    reps: Mark,
    uses: Mark,
    by_node: Mark,
}

impl Store {
    /// The row of the value `held`, which is added if there is none yet.
    fn intern(&mut self, held: Held, epoch: Epoch) -> u32 {
        let mut key = hash(&held.view());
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

    /// Notes that the node at the row `node` uses what `data` refers to.
    #[inline]
    fn register(&mut self, node: u32, data: &ShapeData, epoch: Epoch, known: &mut KnownHandles) {
        let first_use = self.uses.len();
        data.for_each_reference(|reference| {
            let id = Held::shared_id(reference);
            let rep = match id.and_then(|id| known.get(&id)) {
                Some(&rep) => rep,
                None => {
                    let Some(held) = Held::new(reference) else { return };
                    let rep = self.intern(held, epoch);
                    if let Some(id) = id {
                        known.insert(id, rep);
                    }
                    rep
                }
            };
            // The uses of one node are made together, so if it has this value already, that is the value's last use.
            let last_use = self.reps[rep].users.last;
            if last_use == NONE || last_use < first_use {
                let row = self.uses.push(RepUse { node, rep, users: Links::LOOSE });
                self.reps.edit(rep).users.append(&mut self.uses, row, |rep_use| &mut rep_use.users);
            }
        });
        while self.by_node.len() <= node {
            self.by_node.push(0..0);
        }
        *self.by_node.edit(node) = first_use..self.uses.len();
    }

    fn unregister(&mut self, node: u32) {
        if node >= self.by_node.len() {
            return;
        }
        for use_row in std::mem::take(self.by_node.edit(node)) {
            let rep = self.uses[use_row].rep;
            self.reps.edit(rep).users.remove(&mut self.uses, use_row, |rep_use| &mut rep_use.users);
        }
    }

    /// The rows of the representations that the node at the row `node` uses.
    pub(crate) fn reps_of(&self, node: u32) -> impl ExactSizeIterator<Item = u32> {
        self.by_node.get(node).cloned().unwrap_or_default().map(|row| self.uses[row].rep)
    }

    pub(crate) fn mark(&mut self) -> StoreMark {
        StoreMark { reps: self.reps.mark(), uses: self.uses.mark(), by_node: self.by_node.mark() }
    }

    pub(crate) fn release(&mut self, mark: StoreMark) {
        self.reps.release(mark.reps);
        self.uses.release(mark.uses);
        self.by_node.release(mark.by_node);
    }

    pub(crate) fn rewind(&mut self, mark: StoreMark) {
        self.reps.rewind(mark.reps, |rep| rep.users = Ends::EMPTY);
        self.uses.rewind(mark.uses, |_| {});
        self.by_node.rewind(mark.by_node, |uses| *uses = 0..0);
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
    pub(crate) fn store(&self) -> &Store {
        self.store.get_or_init(|| {
            let (mut store, mut known) = (Store::default(), KnownHandles::default());
            for (row, source) in self.first_sources() {
                // With the epoch of the node, a clone that fills its own store arrives at the same ids.
                store.register(row, source.data(), self.nodes[row].epoch, &mut known);
            }
            store
        })
    }

    /// Fills the store, and has each open batch note its state, unless that was done.
    fn prepare_store_to_change(&mut self) {
        self.store();
        self.batches.mark_store(self.store.get_mut().expect("it was just filled"));
    }

    /// Enters the node at `row` as a user of the representations in its data.
    pub(crate) fn register_representations(&mut self, row: u32, known: &mut KnownHandles) {
        if self.has_geometry_at(row) {
            self.prepare_store_to_change();
            if let (Some(store), Some(source)) = (self.store.get_mut(), &self.nodes[row].source) {
                store.register(row, source.data(), self.epoch, known);
            }
        }
    }

    /// It must come before the node at `row` loses its source or gets another.
    pub(crate) fn unregister_representations(&mut self, row: u32) {
        self.index_first_payloads();
        if self.has_geometry_at(row) {
            self.prepare_store_to_change();
            if let Some(store) = self.store.get_mut() {
                store.unregister(row);
            }
        }
    }

    fn has_geometry_at(&self, row: u32) -> bool {
        matches!(self.nodes[row].kind, Kind::Vertex | Kind::Edge | Kind::Face)
    }

    fn rep_row(&self, id: RepId) -> Result<u32> {
        let fits = self.store().reps.get(id.row()).is_some_and(|rep| rep.users.len > 0)
            && self.store().id(id.row()) == id;
        if fits { Ok(id.row()) } else { Err(GraphError::StaleId) }
    }

    /// The distinct curves, surfaces and meshes that the data of `node` refers to. A face's surface comes first.
    ///
    /// Geometry that agrees bit for bit has one id, whatever its handles.
    pub fn representations(&self, node: NodeId) -> Result<impl ExactSizeIterator<Item = RepId>> {
        Ok(self.store().reps_of(self.row(node)?).map(|rep| self.store().id(rep)))
    }

    /// Every representation that is in use.
    pub fn all_representations(&self) -> impl Iterator<Item = RepId> {
        self.store().reps.iter().filter(|(_, rep)| rep.users.len > 0).map(|(row, _)| self.store().id(row))
    }

    /// The representation `id`.
    pub fn representation(&self, id: RepId) -> Result<Representation<'_>> {
        self.rep_row(id).map(|row| self.store().view(row))
    }

    /// The faces, edges and vertices that refer to the representation `id`.
    pub fn users(&self, id: RepId) -> Result<impl ExactSizeIterator<Item = NodeId>> {
        Ok(self.store().users(self.rep_row(id)?).map(|row| self.id(row)))
    }
}
