//! The nodes inside a face: a grid first, and then one more wherever a triangle is too far from the surface.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicI64, Ordering};

use gp::{Point, Point2, Point3, Vector};
use spade::handles::{DirectedEdgeHandle, FixedVertexHandle};
use spade::{CdtEdge, PositionInTriangulation, Triangulation};

use super::outline::Outline;
use super::sheet::{Sheet, Vertex, position};
use super::{Face, Fault, NOWHERE, Node};

/// Of the deflection, what the sampled points may use. The rest is for the points between them.
const SHARE: f64 = 0.86;
/// How near to the outline a node of the grid may be, in cells.
const CLEARANCE: f64 = 0.35;

/// The excess of a side that is split only because another lies on the same line in space.
const DOUBLED: f64 = 1.01;

impl Face<'_> {
    /// About how far `point` is from the surface, which it is near at `uv`. Under `enough`, it may be overstated.
    fn distance(&self, point: Point3, mut uv: Point2, enough: f64) -> f64 {
        let (mut least, start) = (self.surface.point(uv).distance(point), uv);
        // Much of that may lie along the surface, where the parameters are uneven.
        for _ in 0..3 {
            if least <= enough {
                break;
            }
            let [position, u, v] = self.surface.derivatives(uv);
            let (offset, [uu, mixed, vv]) = (point.to_vector() - position, [u.dot(u), u.dot(v), v.dot(v)]);
            let step = Vector([
                vv * offset.dot(u) - mixed * offset.dot(v),
                uu * offset.dot(v) - mixed * offset.dot(u),
            ]);
            let next = uv + step / (uu * vv - mixed * mixed);
            if !next.0.iter().all(|it| it.is_finite()) {
                break;
            }
            // Further than a step of the grid, it could reach the other side of something thin.
            let (away, before) = (self.grid.flatten(next).distance(self.grid.flatten(start)), least);
            uv =
                Point([0, 1].map(|axis| {
                    self.grid.ranges()[axis].clamp((start + (next - start) / away.max(1.0))[axis])
                }));
            least = before.min(self.surface.point(uv).distance(point));
            if least > 0.95 * before {
                break;
            }
        }
        least
    }

    /// By how many times the side from `a` to `b` is over what is allowed.
    fn excess(&self, a: &Node, b: &Node, shortest: f64) -> f64 {
        let (allowed, chord) = (SHARE * self.fineness.linear, b.on_surface - a.on_surface);
        let is_long = chord.length_squared() > shortest * shortest;
        let turn = if a.normal == Vector::ZERO || b.normal == Vector::ZERO {
            0.0
        } else {
            (a.normal - b.normal).length()
        };
        if is_long && turn > 2.0 * self.fineness.angle_at(chord.length() / turn).sin() {
            return 2.0 + turn;
        }
        // The face beyond may have the same chord, and then four triangles would meet at it.
        if a.point != b.point && a.beside.iter().any(|face| *face != NOWHERE && b.beside.contains(face)) {
            return DOUBLED;
        }
        let wave = 0.048 * chord.dot(a.normal + b.normal).abs();
        let at = |share: f64, enough| {
            self.distance(a.on_surface + chord * share, a.uv + (b.uv - a.uv) * share, enough)
        };
        if !self.grid.is_bumpy(&[a.uv, b.uv]) {
            return (wave + at(0.5, allowed - wave)) / allowed;
        }
        [0.5, 0.2, 0.8, 0.35, 0.65]
            .into_iter()
            .map(|share| at(share, allowed) / allowed)
            .find(|&it| it > 1.0)
            .unwrap_or(0.0)
    }

    /// A place in a triangle at which it is too far from the surface.
    fn stray(&self, corners: [&Node; 3]) -> Option<Point2> {
        const SAMPLES: [[f64; 2]; 7] = [
            [1.0 / 3.0; 2],
            [0.16, 0.16],
            [0.68, 0.16],
            [0.16, 0.68],
            [0.43, 0.43],
            [0.14, 0.43],
            [0.43, 0.14],
        ];
        let ([a, b, c], allowed) = (corners, SHARE * self.fineness.linear);
        let count = if self.grid.is_bumpy(&corners.map(|it| it.uv)) { SAMPLES.len() } else { 1 };
        SAMPLES[..count].iter().find_map(|&[s, t]| {
            let uv = a.uv + (b.uv - a.uv) * s + (c.uv - a.uv) * t;
            let point = a.on_surface + (b.on_surface - a.on_surface) * s + (c.on_surface - a.on_surface) * t;
            (self.distance(point, uv, allowed) > allowed).then_some(uv)
        })
    }
}

impl Sheet {
    /// Adds the nodes of the grid that lie well inside the outline.
    pub(super) fn sow(&mut self, face: &Face, outline: &Outline) {
        let Some(lines) = face.grid.lines().filter(|lines| lines.iter().all(|it| it.len() > 2)) else {
            return;
        };
        let (width, height) = (lines[0].len(), lines[1].len());
        let in_cells = |uv: Point2| {
            Point([0, 1].map(|axis| {
                let cell =
                    lines[axis].partition_point(|&it| it <= uv[axis]).clamp(1, lines[axis].len() - 1) - 1;
                cell as f64 + (uv[axis] - lines[axis][cell]) / (lines[axis][cell + 1] - lines[axis][cell])
            }))
        };
        let (mut crowded, mut crossings) = (vec![false; width * height], vec![Vec::new(); height]);
        for steps in &outline.loops {
            for (from, to) in steps.iter().zip(steps.iter().cycle().skip(1)) {
                let [start, end] = [from, to].map(|step| self.nodes[step.0 as usize].uv);
                let (a, b) = (in_cells(start), in_cells(end));
                let near = |axis: usize| {
                    let [low, high] = [a[axis].min(b[axis]) - CLEARANCE, a[axis].max(b[axis]) + CLEARANCE];
                    low.ceil() as usize..(high as usize + 1).min(lines[axis].len())
                };
                for row in near(1) {
                    if (start[1] <= lines[1][row]) != (end[1] <= lines[1][row]) {
                        crossings[row].push(
                            start[0] + (end[0] - start[0]) * (lines[1][row] - start[1]) / (end[1] - start[1]),
                        );
                    }
                    for column in near(0) {
                        let [node, a, b] =
                            [Point([column as f64, row as f64]), a, b].map(|it| Point([it[0], it[1], 0.0]));
                        crowded[row * width + column] |=
                            crate::divide::distance_to_segment(node, [a, b]) < CLEARANCE;
                    }
                }
            }
        }
        crossings.iter_mut().for_each(|row| row.sort_by(f64::total_cmp));
        // Coarse levels come first, so that each node has few triangles to undo.
        let level = |column: usize, row: usize| (column | row).trailing_zeros().min(6);
        let Some(mut last) = self.cdt.fixed_vertices().next_back() else { return };
        for wanted in (0..=6).rev() {
            for row in (0..height - 1).step_by(1 << wanted).skip(1) {
                for column in
                    (0..width - 1).step_by(1 << wanted).skip(1).filter(|&column| level(column, row) == wanted)
                {
                    let uv = Point([lines[0][column], lines[1][row]]);
                    if !crowded[row * width + column]
                        && crossings[row].partition_point(|&it| it < uv[0]) % 2 == 1
                    {
                        last = self.add(face, uv, last, |_| true).unwrap_or(last);
                    }
                }
            }
        }
    }

    /// Adds a node in a triangle that `accept` takes, and not on a segment. The search for it starts at `near`.
    fn add(
        &mut self,
        face: &Face,
        uv: Point2,
        near: FixedVertexHandle,
        accept: impl Fn(usize) -> bool,
    ) -> Option<FixedVertexHandle> {
        let fits = match self.cdt.locate_with_hint(position(face, uv), near) {
            PositionInTriangulation::OnFace(triangle) => accept(triangle.index()),
            PositionInTriangulation::OnEdge(side) => {
                let side = self.cdt.directed_edge(side);
                !side.is_constraint_edge() && [side, side.rev()].iter().any(|it| accept(it.face().index()))
            }
            _ => false,
        };
        let node = fits
            .then(|| Node::new(&face.surface, uv))
            .filter(|it| it.point.to_vector().length().is_finite())?;
        self.nodes.push(node);
        self.insert(face, self.nodes.len() as u32 - 1)
    }

    /// Whether `side` leads to a pole that its start reaches in another way too, which in space is the same line.
    fn is_doubled(&self, side: DirectedEdgeHandle<Vertex, (), CdtEdge<()>, ()>) -> bool {
        let node = |vertex: &Vertex| &self.nodes[vertex.node as usize];
        let (start, end) = (side.from(), side.to());
        let (from, to) = (node(start.data()), node(end.data()));
        let is_there = |it: DirectedEdgeHandle<_, _, _, _>| node(it.to().data()).point == to.point;
        let fans = || side.from().out_edges().filter(|&it| is_there(it) && !is_there(it.cw())).count();
        to.is_pole
            && !from.is_pole
            && (fans() > 1
                || from.beside[0] != NOWHERE
                    && !side.from().out_edges().any(|it| it.is_constraint_edge() && is_there(it)))
    }

    pub(super) fn refine(&mut self, face: &Face, budget: &AtomicI64) -> Result<(), Fault> {
        let corners = |triangle| self.cdt.face(triangle).vertices().map(|it| it.fix());
        let mut pending = VecDeque::from_iter(self.triangles().into_iter().map(corners));
        let known = self.nodes.len();
        // Below this length, a turn is a crease or a singular point.
        let shortest = (2.0 * face.fineness.linear).min(face.grid.length() / 60.0);
        while let Some(corners @ [a, b, c]) = pending.pop_front() {
            let Some(first) =
                self.cdt.get_edge_from_neighbors(a, b).filter(|side| side.next().to().fix() == c)
            else {
                continue;
            };
            let (sides, nodes) = (
                [first, first.next(), first.prev()],
                corners.map(|it| &self.nodes[self.cdt.vertex(it).data().node as usize]),
            );
            // A side is judged from one of its two triangles.
            let own =
                (0..3).filter(|&at| corners[at] < corners[(at + 1) % 3] && !sides[at].is_constraint_edge());
            let excess = |at: usize| match self.is_doubled(sides[at]) || self.is_doubled(sides[at].rev()) {
                true => DOUBLED,
                false => face.excess(nodes[at], nodes[(at + 1) % 3], shortest),
            };
            let worst = own.map(|at| (excess(at), at)).max_by(|a, b| a.0.total_cmp(&b.0));
            let (uv, beyond) = match worst.filter(|it| it.0 > 1.0) {
                Some((_, at)) => {
                    (nodes[at].uv + (nodes[(at + 1) % 3].uv - nodes[at].uv) / 2.0, sides[at].rev())
                }
                None => match face.stray(nodes) {
                    Some(uv) => (uv, first),
                    None => continue,
                },
            };
            // Beside a segment that itself is too far off, no number of nodes will do.
            let (point, opposite) =
                (face.surface.point(uv), &self.nodes[beyond.next().to().data().node as usize]);
            let nearest = shortest * if worst.is_some_and(|it| it.0 == DOUBLED) { 1e-5 } else { 5e-3 };
            if nodes.iter().chain([&opposite]).any(|node| node.on_surface.distance(point) < nearest) {
                continue;
            }
            let near = [first, beyond].map(|side| side.face().index());
            if let Some(new) = self.add(face, uv, a, |triangle| near.contains(&triangle)) {
                let around = self.cdt.vertex(new).out_edges();
                pending.extend(around.map(|side| [new, side.to().fix(), side.next().to().fix()]));
                if budget.fetch_sub(1, Ordering::Relaxed) < 0 {
                    return Err(Fault::OverBudget);
                }
                if self.nodes.len() > 30 * known + 200_000 {
                    return Err(Fault::Failed("its mesh does not approach its surface"));
                }
            }
        }
        Ok(())
    }
}
