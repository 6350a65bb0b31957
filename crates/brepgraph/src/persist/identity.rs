//! `graph`: the serial numbers of nodes and references, and which compounds are products.

use ode::extension::{Built, Extra, Fault, Message, numbers};
use serde::{Deserialize, Serialize};
use topods::{Shape, ShapeKind};
use toptools::ShapeSet;

use super::corrupt;
use crate::generated::graph_capnp::{graph_file, run};
use crate::graph::TOP;
use crate::id::LAST_SERIAL;
use crate::table::NONE;
use crate::{Graph, Kind};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct GraphFile {
    next_node: u64,
    next_reference: u64,
    nodes: Vec<Run>,
    references: Vec<Run>,
    products: Vec<u32>,
    several_roots: bool,
    structure: u32,
}

#[derive(Serialize, Deserialize)]
struct Run {
    first: u64,
    count: u32,
}

fn append(runs: &mut Vec<Run>, serial: u64) {
    match runs.last_mut() {
        Some(run) if run.first + u64::from(run.count) == serial => run.count += 1,
        _ => runs.push(Run { first: serial, count: 1 }),
    }
}

/// The numbers in `runs`, once it is known that there are `count` of them and that all are below `next`.
fn expand(runs: &[Run], count: u32, next: u64) -> ode::Result<impl Iterator<Item = u64>> {
    let listed: u64 = runs.iter().map(|run| u64::from(run.count)).sum();
    if listed != u64::from(count) {
        return Err(corrupt(format_args!("it has {listed} serial numbers where the topology needs {count}")));
    }
    // Half the numbers are kept free, so that no graph that was read can run out of them.
    if next == 0
        || next > LAST_SERIAL / 2
        || runs.iter().any(|run| run.first == 0 || run.first.saturating_add(run.count.into()) > next)
    {
        return Err(corrupt("a serial number is 0, or is not below the next one to be given out"));
    }
    Ok(runs.iter().flat_map(|run| run.first..run.first + u64::from(run.count)))
}

/// Each shape's kind, number of children, and children, in the order of a [`ShapeSet`].
#[derive(Default)]
struct Structure(Vec<u8>);

impl Structure {
    fn of(set: &ShapeSet) -> Self {
        let mut structure = Self::default();
        for (index, shape) in set.shapes().iter().enumerate() {
            structure.add(shape.kind(), set.children(index).map(|child| child as u32));
        }
        structure
    }

    fn add(&mut self, kind: ShapeKind, children: impl ExactSizeIterator<Item = u32>) {
        for word in [kind as u32, children.len() as u32].into_iter().chain(children) {
            self.0.extend(word.to_le_bytes());
        }
    }

    fn checksum(&self) -> u32 {
        crc32fast::hash(&self.0)
    }
}

impl GraphFile {
    /// `set` is that of what [`Graph::to_shape`] gave.
    pub(super) fn of(graph: &Graph, set: &ShapeSet) -> Self {
        let several_roots = graph.roots().len() > 1;
        let (next_node, next_reference) = (graph.node_serials.next, graph.ref_serials.next);
        let mut file = Self {
            next_node,
            next_reference,
            nodes: Vec::new(),
            references: Vec::new(),
            products: Vec::new(),
            several_roots,
            structure: Structure::of(set).checksum(),
        };
        // From the root down, each shape tells the rows of its children.
        let (mut rows, mut roots) = (vec![TOP; set.shapes().len()], graph.child_refs(TOP));
        if let Some((last, only)) = rows.last_mut().zip(roots.next().filter(|_| !several_roots)) {
            *last = graph.refs[only].child;
        }
        for index in (0..rows.len()).rev() {
            set.children(index)
                .zip(graph.child_refs(rows[index]))
                .for_each(|(child, reference)| rows[child] = graph.refs[reference].child);
        }
        for (index, row) in (0..).zip(rows.into_iter().filter(|&row| row != TOP).chain([TOP])) {
            if row != TOP {
                append(&mut file.nodes, graph.nodes[row].serial);
                file.products.extend((graph.nodes[row].kind == Kind::Product).then_some(index));
            }
            for reference in graph.child_refs(row).map(|at| &graph.refs[at]) {
                append(&mut file.references, reference.serial);
                if reference.twin != NONE {
                    append(&mut file.nodes, graph.nodes[reference.twin].serial);
                }
            }
        }
        file
    }

    pub(super) fn restore(self, shape: Option<&Shape>) -> ode::Result<Graph> {
        let roots = match shape {
            Some(top) if self.several_roots => top.stored_children(),
            Some(root) => std::slice::from_ref(root),
            None => &[],
        };
        let (mut graph, mut structure) = (Graph::new(), Structure::default());
        let (mut listed, mut index) = (self.products.iter().peekable(), 0);
        let mut are_products_sound = true;
        let made = graph.import(roots, |shape, children| {
            structure.add(shape.kind(), children.iter().map(|child| child.index));
            let is_product = listed.next_if_eq(&&index).is_some();
            are_products_sound &= !is_product || shape.kind() == ShapeKind::Compound;
            index += 1;
            is_product
        });
        if let Some(top) = shape.filter(|_| self.several_roots) {
            structure.add(top.kind(), made.iter().map(|root| root.index));
        }
        if structure.checksum() != self.structure {
            return Err(corrupt(
                "it belongs to another topology: the shapes were changed by a program that does not know this file",
            ));
        }
        // A compound that holds a product has become one, listed or not.
        if !are_products_sound
            || listed.next().is_some()
            || graph.nodes(Kind::Product).count() != self.products.len()
        {
            return Err(corrupt(
                "a product is not a compound, is listed out of order, or lies in something that is not a product",
            ));
        }
        for (made, root) in made.into_iter().zip(roots) {
            if graph.nodes[made.row].parents.len > 0 {
                return Err(corrupt("a root is also used elsewhere"));
            }
            graph.link(TOP, made.row, root.location().clone(), root.orientation());
        }
        for (row, serial) in (1..).zip(expand(&self.nodes, graph.nodes.len() - 1, self.next_node)?) {
            graph.nodes.edit(row).serial = serial;
        }
        for (row, serial) in (0..).zip(expand(&self.references, graph.refs.len(), self.next_reference)?) {
            graph.refs.edit(row).serial = serial;
        }
        graph
            .index_serials(self.next_node, self.next_reference)
            .map_err(|serial| corrupt(format_args!("the serial number {serial} is used twice")))?;
        Ok(graph)
    }
}

fn write_runs(runs: &[Run], mut list: capnp::struct_list::Builder<run::Owned>) {
    for (at, run) in (0..).zip(runs) {
        let mut out = list.reborrow().get(at);
        out.set_first(run.first);
        out.set_count(run.count);
    }
}

impl Extra for GraphFile {
    const KIND: &str = super::FILE_TYPES[0];

    fn count(&self) -> usize {
        self.nodes.iter().map(|run| run.count as usize).sum()
    }

    fn write(&self, message: &mut Built) {
        let mut file = message.init_root::<graph_file::Builder>();
        file.set_next_node(self.next_node);
        file.set_next_reference(self.next_reference);
        file.set_several_roots(self.several_roots);
        file.set_structure(self.structure);
        write_runs(&self.nodes, file.reborrow().init_nodes(self.nodes.len() as u32));
        write_runs(&self.references, file.reborrow().init_references(self.references.len() as u32));
        let mut products = file.init_products(self.products.len() as u32);
        (0..).zip(&self.products).for_each(|(at, &index)| products.set(at, index));
    }

    fn read(message: &Message) -> Result<Self, Fault> {
        let reader = message.reader()?;
        let file: graph_file::Reader = reader.get_root()?;
        let runs = |list| {
            message
                .records::<run::Owned>(list)
                .map(|runs| runs.map(|it| Run { first: it.get_first(), count: it.get_count() }).collect())
        };
        Ok(Self {
            next_node: file.get_next_node(),
            next_reference: file.get_next_reference(),
            nodes: runs(file.get_nodes())?,
            references: runs(file.get_references())?,
            products: numbers::<_, u32>(file.get_products())?.into(),
            several_roots: file.get_several_roots(),
            structure: file.get_structure(),
        })
    }
}
