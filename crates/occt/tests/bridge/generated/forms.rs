//! Making the solid of a form by the rules of docs/naming.md, and saying from a point which of its faces that is on.

use std::f64::consts::TAU;

use brepgraph::{Graph, NodeId};
use elementmap::{ElementMap, Step};
use gp::{Axis, Frame3, Interval, Point, Point3, Transform, Vector, Vector3};
use topods::Shape;

use super::Outcome;
use super::tree::{Form, Outline};

/// A side of a sketch: its label, and the corner that it starts at.
type Side = (&'static str, [f64; 2]);

/// How near a point must be to a plane to be on it.
const ON_PLANE: f64 = 1e-5;

/// A form with its size, in coordinates of its own.
#[derive(Clone, Copy)]
pub(super) struct Sized {
    pub(super) form: Form,
    pub(super) size: [f64; 3],
}

/// Where a form is being made.
pub(super) struct Bench<'a> {
    pub(super) graph: &'a mut Graph,
    pub(super) map: &'a mut ElementMap,
    pub(super) id: &'a str,
    pub(super) transform: Transform,
}

/// One segment of a pipe's path, which lies in the XY plane.
struct Stretch {
    label: &'static str,
    start: Point3,
    heading: f64,
    length: f64,
    /// How far the heading turns along it.
    bend: f64,
}

fn heading(angle: f64) -> Vector3 {
    Vector([angle.cos(), angle.sin(), 0.0])
}

impl Stretch {
    fn point(&self, share: f64) -> Point3 {
        if self.bend == 0.0 {
            return self.start + heading(self.heading) * (share * self.length);
        }
        let radius = self.length / self.bend;
        let to_the_left = |angle: f64| heading(angle + TAU / 4.0) * radius;
        self.start + to_the_left(self.heading) - to_the_left(self.heading + share * self.bend)
    }
}

fn rectangle(x: f64, y: f64) -> Vec<Side> {
    vec![("front", [-x, -y]), ("right", [x, -y]), ("back", [x, y]), ("left", [-x, y])]
}

fn nearest_side(sides: &[Side], point: [f64; 2]) -> &'static str {
    let distance = |index: usize| {
        let (start, end) = (Point(sides[index].1), Point(sides[(index + 1) % sides.len()].1));
        let share = (Point(point) - start).dot(end - start) / (end - start).length_squared();
        Point(point).distance(start + (end - start) * share.clamp(0.0, 1.0))
    };
    sides[(0..sides.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap()].0
}

impl Sized {
    fn half(&self) -> [f64; 3] {
        self.size.map(|size| size / 2.0)
    }

    fn outline(&self, outline: Outline) -> Vec<Side> {
        let [x, y, _] = self.half();
        let mut sides = rectangle(x, y);
        match outline {
            Outline::Rectangle | Outline::Segment => {}
            Outline::Clipped => drop(sides.splice(2..3, [("clip", [x, 0.3 * y]), ("back", [0.4 * x, y])])),
            Outline::Notched => {
                let (near, far, depth) = (0.4 * x, -0.3 * x, 0.3 * y);
                let notch = [
                    ("in", [near, y]),
                    ("floor", [near, depth]),
                    ("out", [far, depth]),
                    ("beyond", [far, y]),
                ];
                sides.splice(3..3, notch);
            }
        }
        sides
    }

    /// The sketch of a revolve, as radius and height.
    fn meridian(&self) -> Vec<Side> {
        let [radius, _, z] = self.half();
        let inner = 0.55 * radius;
        vec![
            ("bottom", [inner, -z]),
            ("outside", [radius, -z]),
            ("top", [0.85 * radius, z]),
            ("inside", [inner, z]),
        ]
    }

    /// The radius of the tube of a ring or of a pipe.
    fn tube(&self) -> f64 {
        self.half()[2].min(0.4 * self.half()[0])
    }

    fn path(&self, bend: f64, is_extended: bool) -> Vec<Stretch> {
        let (radius, leg) = (self.half()[0], self.half()[1]);
        let mut plan = vec![("first", leg, 0.0), ("bend", radius * bend, bend), ("second", leg, 0.0)];
        if is_extended {
            plan.push(("tail", radius * 0.6, -0.6));
        }
        let (mut start, mut angle) = (Point([radius, -leg, 0.0]), TAU / 4.0);
        let mut path = Vec::new();
        for (label, length, bend) in plan {
            let stretch = Stretch { label, start, heading: angle, length, bend };
            (start, angle) = (stretch.point(1.0), angle + bend);
            path.push(stretch);
        }
        path
    }

    /// The face that has this point and this outward normal.
    pub(super) fn face_at(&self, point: Point3, normal: Vector3) -> String {
        let ([x, y, z], half) = (point.0, self.half());
        let cap = ((z.abs() - half[2]).abs() < ON_PLANE).then_some(if z > 0.0 { "top" } else { "bottom" });
        let label = match self.form {
            Form::Ring => "ring",
            Form::Block => cap.unwrap_or_else(|| nearest_side(&rectangle(half[0], half[1]), [x, y])),
            Form::Cylinder | Form::Loft { is_round: true, .. } => cap.unwrap_or("wall"),
            Form::Pad(Outline::Segment) => {
                cap.unwrap_or(if (y + half[1]).abs() < ON_PLANE { "chord" } else { "arc" })
            }
            Form::Pad(outline) => cap.unwrap_or_else(|| nearest_side(&self.outline(outline), [x, y])),
            Form::Revolve { .. } => {
                let forwards = normal.dot(heading(y.atan2(x) + TAU / 4.0));
                match forwards.round() as i8 {
                    1 => "end",
                    -1 => "start",
                    _ => nearest_side(&self.meridian(), [x.hypot(y), z]),
                }
            }
            Form::Loft { .. } => {
                cap.unwrap_or_else(|| nearest_side(&rectangle(1.0, 1.0), [normal[0], normal[1]]))
            }
            Form::Pipe { is_round, bend, is_extended } => {
                return pipe_face(&self.path(bend, is_extended), is_round, point, normal);
            }
        };
        label.into()
    }

    pub(super) fn make(&self, bench: &mut Bench) -> Outcome<NodeId> {
        let [x, y, z] = self.half();
        let shifted = |by: [f64; 3]| bench.transform * Transform::translation(Vector(by));
        let frame = |by: [f64; 3]| Frame3::WORLD.transformed(&shifted(by));
        let solid = match self.form {
            Form::Block => bench.graph.add_shape(&brepprim::cuboid(&frame([-x, -y, -z])?, self.size)?).node,
            Form::Cylinder => {
                bench.graph.add_shape(&brepprim::cylinder(&frame([0.0, 0.0, -z])?, x, 2.0 * z)?).node
            }
            Form::Ring => {
                bench.graph.add_shape(&brepprim::torus(&frame([0.0; 3])?, x - self.tube(), self.tube())?).node
            }
            Form::Pad(outline) => {
                let plane = shifted([0.0, 0.0, -z]);
                let profile = match outline {
                    Outline::Segment => bench.segment("sketch", &plane, x, y.min(x), y)?,
                    _ => bench.polygon("sketch", &plane, &self.outline(outline))?,
                };
                occt::extrude(
                    bench.graph,
                    profile,
                    bench.transform.apply_to_vector(Vector([0.0, 0.0, 2.0 * z])),
                )?
            }
            Form::Revolve { angle } => {
                let frame = frame([0.0; 3])?;
                let profile = bench.polygon("sketch", &(bench.transform * upright()), &self.meridian())?;
                occt::revolve(bench.graph, profile, Axis::new(frame.origin(), frame.axis()), angle)?
            }
            Form::Loft { is_round, is_ruled, has_middle } => {
                let levels = [("foot", -z, 1.0), ("waist", 0.1 * z, 0.65), ("head", z, 0.8)];
                let levels = levels.map(|(name, height, scale)| (name, shifted([0.0, 0.0, height]), scale));
                let mut sections = Vec::new();
                for (name, plane, scale) in
                    levels.into_iter().filter(|level| has_middle || level.0 != "waist")
                {
                    sections.push(bench.section(name, &plane, is_round, [x * scale, y * scale])?);
                }
                let blending = if is_ruled { occt::Blending::Ruled } else { occt::Blending::Smooth };
                occt::loft(bench.graph, &sections, blending)?
            }
            Form::Pipe { is_round, bend, is_extended } => {
                let path = self.path(bend, is_extended);
                let plane = shifted(path[0].start.0) * upright();
                let profile = bench.section("profile", &plane, is_round, [self.tube(); 2])?;
                let path = bench.path(&path)?;
                occt::pipe(bench.graph, profile, path)?
            }
        };
        let frame = Frame3::WORLD.transformed(&bench.transform)?;
        bench.map.update(bench.graph, Step::new(&format!("{}/solid", bench.id)).in_frame(frame), solid)?;
        Ok(solid)
    }
}

/// Stands the XY plane up as the XZ plane.
fn upright() -> Transform {
    Transform::rotation(Axis::new(Point::ORIGIN, Frame3::WORLD.x_direction()), TAU / 4.0)
}

fn pipe_face(path: &[Stretch], is_round: bool, point: Point3, normal: Vector3) -> String {
    const STATIONS: u16 = 200;
    let shares = (0..STATIONS).map(|station| (f64::from(station) + 0.5) / f64::from(STATIONS));
    let stations = path.iter().flat_map(|stretch| shares.clone().map(move |share| (stretch, share)));
    let distance = |(stretch, share): &(&Stretch, f64)| stretch.point(*share).distance(point);
    let (stretch, share) = stations.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
    let angle = stretch.heading + share * stretch.bend;
    let across = [normal.dot(heading(angle + TAU / 4.0)), normal[2]];
    match normal.dot(heading(angle)).round() as i8 {
        1 => "end".into(),
        -1 => "start".into(),
        _ if is_round => stretch.label.into(),
        _ => format!("{} {}", stretch.label, nearest_side(&rectangle(1.0, 1.0), across)),
    }
}

impl Bench<'_> {
    /// Names a wire, or the face in it, with a label for each edge.
    fn sketch(&mut self, name: &str, plane: &Transform, wire: &Shape, labels: &[&str]) -> Outcome<NodeId> {
        let shape = if brepalgo::is_closed(wire) { brepprim::planar_face(wire, &[])? } else { wire.clone() };
        let node = self.graph.add_shape(&shape).node;
        let id = format!("{}/{name}", self.id);
        let mut step = Step::new(&id).in_frame(Frame3::WORLD.transformed(plane)?);
        for (edge, label) in wire.children().zip(labels) {
            step = step.label(self.graph.node_of(&edge).ok_or("an edge is not in the graph")?, label);
        }
        self.map.update(self.graph, step, node)?;
        Ok(node)
    }

    fn polygon(&mut self, name: &str, plane: &Transform, sides: &[Side]) -> Outcome<NodeId> {
        let wire = brepprim::polygon(sides.iter().map(|&(_, [x, y])| plane.apply(Point([x, y, 0.0]))))?;
        self.sketch(name, plane, &wire, &Vec::from_iter(sides.iter().map(|side| side.0)))
    }

    /// A chord at `-depth` that reaches to `x` on each side, and an arc that rises by `rise` over it.
    fn segment(&mut self, name: &str, plane: &Transform, x: f64, rise: f64, depth: f64) -> Outcome<NodeId> {
        let at = |x: f64, y: f64| plane.apply(Point([x, y - depth, 0.0]));
        let (left, right) = (brepprim::vertex(at(-x, 0.0))?, brepprim::vertex(at(x, 0.0))?);
        let edges = [brepprim::segment(&left, &right)?, brepprim::arc(&right, at(0.0, 1.5 * rise), &left)?];
        self.sketch(name, plane, &brepprim::wire(edges)?, &["chord", "arc"])
    }

    fn section(
        &mut self,
        name: &str,
        plane: &Transform,
        is_round: bool,
        [x, y]: [f64; 2],
    ) -> Outcome<NodeId> {
        if !is_round {
            return self.polygon(name, plane, &rectangle(x, y));
        }
        let circle =
            brepprim::edge(geom::Circle::new(Frame3::WORLD.transformed(plane)?, x)?, Interval::TURN)?;
        self.sketch(name, plane, &brepprim::wire([circle])?, &["circle"])
    }

    fn path(&mut self, path: &[Stretch]) -> Outcome<NodeId> {
        let plane = self.transform;
        let mut start = brepprim::vertex(plane.apply(path[0].start))?;
        let mut edges = Vec::new();
        for stretch in path {
            let end = brepprim::vertex(plane.apply(stretch.point(1.0)))?;
            edges.push(match stretch.bend {
                0.0 => brepprim::segment(&start, &end)?,
                _ => brepprim::arc(&start, plane.apply(stretch.point(0.5)), &end)?,
            });
            start = end;
        }
        let labels = Vec::from_iter(path.iter().map(|stretch| stretch.label));
        self.sketch("path", &plane, &brepprim::wire(edges)?, &labels)
    }
}
