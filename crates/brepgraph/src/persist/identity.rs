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

/// The CRC-32 of each shape's kind, number of children, and children.
fn structure(set: &ShapeSet) -> u32 {
    let words = set.shapes().iter().enumerate().flat_map(|(index, shape)| {
        [shape.kind() as usize, set.children(index).len()].into_iter().chain(set.children(index))
    });
    crc32fast::hash(&words.flat_map(|word| (word as u32).to_le_bytes()).collect::<Vec<u8>>())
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
            structure: structure(set),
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
        let (set, mut graph) = (ShapeSet::of_topology(shape), Graph::new());
        if structure(&set) != self.structure {
            return Err(corrupt(
                "it belongs to another topology: the shapes were changed by a program that does not know this file",
            ));
        }
        let count = set.shapes().len().saturating_sub(self.several_roots.into());
        let is_product = |index: usize| self.products.binary_search(&(index as u32)).is_ok();
        let is_compound = |index: u32| {
            set.shapes()[..count].get(index as usize).is_some_and(|it| it.kind() == ShapeKind::Compound)
        };
        let holds_product = |index: usize| !is_product(index) && set.children(index).any(is_product);
        if !self.products.is_sorted_by(|a, b| a < b)
            || !self.products.iter().copied().all(is_compound)
            || (0..count).any(holds_product)
        {
            return Err(corrupt(
                "a product is not a compound, is listed out of order, or lies in something that is not a product",
            ));
        }
        let rows = graph.import(&set, count, is_product);
        let roots: Vec<(usize, &Shape)> = match shape {
            Some(top) if self.several_roots => set.children(count).zip(top.stored_children()).collect(),
            _ => shape.map(|root| (count - 1, root)).into_iter().collect(),
        };
        for (index, root) in roots {
            if graph.nodes[rows[index]].parents.len > 0 {
                return Err(corrupt("a root is also used elsewhere"));
            }
            graph.link(TOP, rows[index], root.location().clone(), root.orientation());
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
