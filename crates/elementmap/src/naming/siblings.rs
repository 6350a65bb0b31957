//! A stable order among elements that came to be in the same way.

use std::collections::BTreeMap;

use brepalgo::FaceSurface;
use brepgraph::{Kind, NodeId};
use geom::Surface;
use gp::Frame3;

use super::{Draft, Naming, place};
use crate::record::Order;

/// Three coordinates and a size.
type Position = [f64; 4];

impl Naming<'_> {
    /// The faces at a node that have a frame, by their stems.
    fn rulers(&self, node: NodeId) -> BTreeMap<u32, NodeId> {
        let faces = match node.kind() {
            Kind::Face => self.graph.neighbours(node).map(|others| [vec![node], others].concat()),
            Kind::Solid => Ok(Vec::new()),
            _ => self.graph.ancestors(node, Kind::Face),
        };
        let stem = |face| Some((self.map.row(self.lead(self.graph.uid(face).ok()?)?).stem, face));
        faces.into_iter().flatten().rev().filter_map(stem).collect()
    }

    fn frame_of(&self, face: NodeId) -> Option<Frame3> {
        let shape = place::local(self.graph, face)?;
        let placed = FaceSurface::new(&shape)?;
        let frame = match placed.surface().innermost() {
            Surface::Plane(it) => it.frame(),
            Surface::Cylinder(it) => it.frame(),
            Surface::Cone(it) => it.frame(),
            Surface::Sphere(it) => it.frame(),
            Surface::Torus(it) => it.frame(),
            _ => return None,
        };
        frame.transformed(placed.transform()).ok()
    }

    /// Ranks `group` along the axes of a face that they all touch, which turns with them, or else those of the step.
    ///
    /// That face, the axis and the number of siblings go into the ids. So when any of those changes, the old ids
    /// become unknown, and do not pass to other elements.
    pub(super) fn put_in_order(&self, group: &mut Vec<Draft>) {
        let mut common = self.rulers(group[0].node);
        for draft in &group[1..] {
            if !common.is_empty() {
                let own = self.rulers(draft.node);
                common.retain(|stem, _| own.contains_key(stem));
            }
        }
        let own = self.stems_of(&group[0].record);
        let mut choices = Vec::from_iter(common);
        choices.sort_by_key(|(stem, _)| !own.contains(stem));
        let ruler = choices.into_iter().find_map(|(stem, face)| Some((stem, self.frame_of(face)?)));
        let frame = ruler.map_or(self.frame, |it| it.1);
        let position = |draft: &Draft| {
            place::local_descriptor(self.graph, draft.node).map_or([0.0; 4], |it| {
                let [x, y, z] = frame.coordinates(it.centre);
                [x, y, z, it.size]
            })
        };
        let mut placed = Vec::from_iter(group.drain(..).map(|draft| (position(&draft), draft)));
        let (axis, siblings) = (sort(&mut placed), placed.len() as u32 - 1);
        for (rank, (_, mut draft)) in (0..).zip(placed) {
            draft.record.order = Order { axis, rank, siblings };
            draft.record.ruler = ruler.map(|it| it.0);
            group.push(draft);
        }
    }
}

/// Sorts along the axis of the widest spread and then along the others, and returns that axis. It is 3, the size, for
/// rings around one centre.
fn sort<T>(items: &mut [(Position, T)]) -> u8 {
    let extreme = |axis: usize, pick: fn(f64, f64) -> f64| {
        items.iter().map(|it| it.0[axis]).reduce(pick).unwrap_or(0.0)
    };
    let spreads = [0, 1, 2].map(|axis| extreme(axis, f64::max) - extreme(axis, f64::min));
    let widest = spreads.into_iter().fold(0.0, f64::max);
    let tolerance = 1e-6 * (widest + extreme(3, f64::max));
    let first = spreads.iter().position(|&spread| spread > tolerance && spread > 0.999 * widest).unwrap_or(3);
    let mut runs = vec![items];
    for axis in [first, 0, 1, 2, 3] {
        runs.iter_mut().for_each(|run| run.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis])));
        let is_level = |a: &(Position, T), b: &(Position, T)| b.0[axis] - a.0[axis] <= tolerance;
        runs =
            runs.into_iter().flat_map(|run| run.chunk_by_mut(is_level)).filter(|run| run.len() > 1).collect();
    }
    first as u8
}
