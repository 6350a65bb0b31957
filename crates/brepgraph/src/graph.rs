//! The tables, and the ways from one kind of id to another.

use std::fmt;
use std::sync::{Arc, OnceLock};

use toploc::Location;
use topods::{Orientation, Shape};

use crate::batch::Batches;
use crate::cache::Cache;
use crate::id::Epoch;
use crate::layers::Layers;
use crate::persist::Origin;
use crate::shapes::Payloads;
use crate::store::Store;
use crate::table::{Ends, Links, NONE, Serials, Table};
use crate::{GraphError, History, Item, Kind, NodeId, RefId, RefUid, Result, Uid};

/// The row of the hidden node whose children are the roots.
pub(crate) const TOP: u32 = 0;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) kind: Kind,
    pub(crate) alive: bool,
    pub(crate) epoch: Epoch,
    pub(crate) serial: u64,
    /// The payload that has the node's geometry and flags. A coedge or an occurrence has none.
    pub(crate) source: Option<Shape>,
    /// Whether the children of `source` are still the node's. If not, `rebuilt` is made when it is needed.
    pub(crate) intact: bool,
    pub(crate) rebuilt: OnceLock<Box<Shape>>,
    pub(crate) children: Ends,
    pub(crate) parents: Ends,
    /// For a coedge or an occurrence, the reference that it is.
    pub(crate) twin: u32,
    pub(crate) own_stamp: u64,
    pub(crate) subtree_stamp: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Ref {
    pub(crate) alive: bool,
    /// The kind of the child, which stays known after its removal.
    pub(crate) kind: Kind,
    pub(crate) epoch: Epoch,
    pub(crate) serial: u64,
    pub(crate) parent: u32,
    pub(crate) child: u32,
    pub(crate) location: Location,
    pub(crate) orientation: Orientation,
    /// Among the children of the parent, and among the uses of the child.
    pub(crate) siblings: Links,
    pub(crate) uses: Links,
    /// The coedge or occurrence that this is, if any.
    pub(crate) twin: u32,
}

/// A model: nodes, the references between them, their geometry, layers of data and a history.
///
/// A node that no other node uses is a *root*, so everything in the graph is saved. A node that loses its last
/// use is removed. An edit that fails changes nothing.
///
/// A clone is independent, shares the geometry in memory, and accepts the ids that the original had by then.
#[doc(alias = "BRepGraph")]
pub struct Graph {
    pub(crate) epoch: Epoch,
    pub(crate) nodes: Table<Node>,
    pub(crate) refs: Table<Ref>,
    pub(crate) node_serials: Serials,
    pub(crate) ref_serials: Serials,
    /// The rows below this are those that the graph started with. The store and the payloads take them in when needed.
    pub(crate) first_rows: u32,
    pub(crate) store: OnceLock<Store>,
    pub(crate) payloads: Payloads,
    pub(crate) layers: Layers,
    pub(crate) history: History,
    pub(crate) batches: Batches,
    pub(crate) cache: Cache,
    pub(crate) origin: Option<Arc<Origin>>,
    /// Whether a face or anything below one was ever changed, which may have outdated a mesh.
    pub(crate) has_edited_faces: bool,
}

/// A node with a location and an orientation, to be made a child.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Use {
    /// The node.
    pub node: NodeId,
    /// Where it stands.
    pub location: Location,
    /// Which way it faces.
    pub orientation: Orientation,
}

/// The node in place and forward.
impl From<NodeId> for Use {
    fn from(node: NodeId) -> Self {
        Self { node, location: Location::IDENTITY, orientation: Orientation::Forward }
    }
}

/// One use of a node in the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference<'a> {
    /// Its id.
    pub id: RefId,
    /// The node that uses; `None` for a root.
    pub parent: Option<NodeId>,
    /// The node that is used.
    pub child: NodeId,
    /// Where the child stands in the parent.
    pub location: &'a Location,
    /// Which way it faces there.
    pub orientation: Orientation,
    /// The coedge that this use of an edge in a wire is, or the occurrence that this use of a product is.
    pub node: Option<NodeId>,
}

impl Node {
    #[inline]
    pub(crate) fn new(kind: Kind, epoch: Epoch, serial: u64, source: Option<Shape>, stamp: u64) -> Self {
        Self {
            kind,
            alive: true,
            epoch,
            serial,
            source,
            intact: true,
            rebuilt: OnceLock::new(),
            children: Ends::EMPTY,
            parents: Ends::EMPTY,
            twin: NONE,
            own_stamp: stamp,
            subtree_stamp: stamp,
        }
    }

    pub(crate) fn kill(&mut self) {
        (self.alive, self.source, self.rebuilt) = (false, None, OnceLock::new());
    }

    pub(crate) fn uid(&self) -> Uid {
        Uid::new(self.kind, self.serial)
    }
}

impl Ref {
    pub(crate) fn uid(&self) -> RefUid {
        RefUid::new(self.kind, self.serial)
    }
}

impl Default for Graph {
    fn default() -> Self {
        let (epoch, mut nodes) = (Epoch::fresh(), Table::default());
        nodes.push(Node { alive: false, ..Node::new(Kind::Product, epoch, 0, None, 0) });
        Self {
            epoch,
            nodes,
            refs: Table::default(),
            node_serials: Serials::default(),
            ref_serials: Serials::default(),
            first_rows: 0,
            store: OnceLock::new(),
            payloads: Payloads::default(),
            layers: Layers::default(),
            history: History::default(),
            batches: Batches::default(),
            origin: None,
            has_edited_faces: false,
            cache: Cache::default(),
        }
    }
}

impl Clone for Graph {
    fn clone(&self) -> Self {
        Self {
            epoch: Epoch::fresh(),
            nodes: self.nodes.clone(),
            refs: self.refs.clone(),
            node_serials: self.node_serials.clone(),
            ref_serials: self.ref_serials.clone(),
            first_rows: self.first_rows,
            store: self.store.clone(),
            payloads: self.payloads.clone(),
            layers: self.layers.clone(),
            history: self.history.clone(),
            batches: self.batches.detached(),
            origin: self.origin.clone(),
            has_edited_faces: self.has_edited_faces,
            cache: Cache::default(),
        }
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph")
            .field("roots", &Vec::from_iter(self.roots().map(|root| root.child)))
            .finish_non_exhaustive()
    }
}

impl Graph {
    /// A graph with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    #[inline]
    pub(crate) fn id(&self, row: u32) -> NodeId {
        NodeId::new(self.nodes[row].kind, self.nodes[row].epoch, row)
    }

    #[inline]
    pub(crate) fn id_of_ref(&self, row: u32) -> RefId {
        RefId::new(self.refs[row].kind, self.refs[row].epoch, row)
    }

    #[inline]
    pub(crate) fn row(&self, node: NodeId) -> Result<u32> {
        let fits = self.nodes.get(node.row()).is_some_and(|held| held.alive) && self.id(node.row()) == node;
        if fits { Ok(node.row()) } else { Err(GraphError::StaleId) }
    }

    #[inline]
    pub(crate) fn ref_row(&self, reference: RefId) -> Result<u32> {
        let fits = self.refs.get(reference.row()).is_some_and(|held| held.alive)
            && self.id_of_ref(reference.row()) == reference;
        if fits { Ok(reference.row()) } else { Err(GraphError::StaleId) }
    }

    pub(crate) fn row_of_kind(&self, node: NodeId, expected: Kind) -> Result<u32> {
        let row = self.row(node)?;
        if node.kind() == expected {
            Ok(row)
        } else {
            Err(GraphError::WrongKind { expected, found: node.kind() })
        }
    }

    #[inline]
    pub(crate) fn view(&self, row: u32) -> Reference<'_> {
        let Ref { parent, child, ref location, orientation, twin, .. } = self.refs[row];
        let (parent, node) =
            ((parent != TOP).then(|| self.id(parent)), (twin != NONE).then(|| self.id(twin)));
        Reference { id: self.id_of_ref(row), parent, child: self.id(child), location, orientation, node }
    }

    #[inline]
    pub(crate) fn child_refs(&self, row: u32) -> impl ExactSizeIterator<Item = u32> + Clone {
        self.nodes[row].children.rows(&self.refs, |it| it.siblings)
    }

    #[inline]
    pub(crate) fn parent_refs(&self, row: u32) -> impl ExactSizeIterator<Item = u32> + Clone {
        self.nodes[row].parents.rows(&self.refs, |it| it.uses)
    }

    /// The payloads of those nodes that the graph started with and still has.
    pub(crate) fn first_sources(&self) -> impl Iterator<Item = (u32, &Shape)> {
        let first = self.nodes.iter().take(self.first_rows as usize);
        first.filter_map(|(row, node)| Some((row, node.source.as_ref()?)))
    }

    /// Whether `node` is in the graph.
    pub fn contains(&self, node: NodeId) -> bool {
        self.row(node).is_ok()
    }

    /// The nodes of one kind, the oldest in memory first.
    pub fn nodes(&self, kind: Kind) -> impl Iterator<Item = NodeId> {
        self.uid_table().map(|(node, _)| node).filter(move |node| node.kind() == kind)
    }

    /// The uses of the nodes that no other node uses, in order.
    pub fn roots(&self) -> impl ExactSizeIterator<Item = Reference<'_>> {
        self.child_refs(TOP).map(|row| self.view(row))
    }

    /// The reference `id`.
    pub fn reference(&self, id: RefId) -> Result<Reference<'_>> {
        self.ref_row(id).map(|row| self.view(row))
    }

    /// The reference that a coedge or an occurrence is.
    pub fn reference_of(&self, node: NodeId) -> Result<Reference<'_>> {
        match self.nodes[self.row(node)?].twin {
            NONE if node.kind() == Kind::Product => {
                Err(GraphError::WrongKind { expected: Kind::Occurrence, found: Kind::Product })
            }
            NONE => Err(GraphError::WrongKind { expected: Kind::CoEdge, found: node.kind() }),
            twin => Ok(self.view(twin)),
        }
    }

    /// The lasting identity of a node.
    pub fn uid(&self, node: NodeId) -> Result<Uid> {
        self.row(node).map(|row| self.nodes[row].uid())
    }

    /// The lasting identity of a reference.
    pub fn ref_uid(&self, reference: RefId) -> Result<RefUid> {
        self.ref_row(reference).map(|row| self.refs[row].uid())
    }

    /// The node that has `uid`.
    pub fn node(&self, uid: Uid) -> Result<NodeId> {
        let row = self
            .node_serials
            .row(uid.serial())
            .filter(|&row| self.nodes[row].alive && self.nodes[row].uid() == uid);
        row.map(|row| self.id(row)).ok_or(GraphError::UnknownUid(uid.into()))
    }

    /// The reference that has `uid`.
    pub fn ref_id(&self, uid: RefUid) -> Result<RefId> {
        let row = self
            .ref_serials
            .row(uid.serial())
            .filter(|&row| self.refs[row].alive && self.refs[row].uid() == uid);
        row.map(|row| self.id_of_ref(row)).ok_or(GraphError::UnknownUid(uid.into()))
    }

    pub(crate) fn check_item(&self, item: Item) -> Result<()> {
        match item {
            Item::Node(uid) => self.node(uid).map(drop),
            Item::Use(uid) => self.ref_id(uid).map(drop),
        }
    }

    /// Every node with its UID.
    pub fn uid_table(&self) -> impl Iterator<Item = (NodeId, Uid)> {
        self.nodes.iter().filter(|(_, node)| node.alive).map(|(row, node)| (self.id(row), node.uid()))
    }

    /// Every reference with its UID.
    pub fn ref_uid_table(&self) -> impl Iterator<Item = (RefId, RefUid)> {
        self.refs.iter().filter(|(_, it)| it.alive).map(|(row, it)| (self.id_of_ref(row), it.uid()))
    }
}
