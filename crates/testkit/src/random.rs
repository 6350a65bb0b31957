//! Random geometry and shapes. They make no sense as solids, but they use every record, awkward numbers, and
//! every kind of sharing.

use bspl::{Basis, Bernstein, Knots, Patch, Spline, Weights};
use curves::{Circle, Curve, Ellipse, Hyperbola, Line, OffsetCurve, Parabola, Space, TrimmedCurve};
use geom::{
    Cone, Cylinder, Extrusion, OffsetSurface, Plane, Revolution, Sphere, Surface, Torus, TrimmedSurface,
};
use gp::{Axis, Direction, Frame2, Frame3, GeometryError, Handedness, Interval, Point, Transform, Vector};
use poly::{Polygon, PolygonOnTriangulation, Triangulation};
use toploc::{Datum, Factor, Location};
use topods::{
    Continuity, Edge, EdgeRepresentation, Face, Flags, Handle, Orientation, Seam, Shape, ShapeData,
    ShapeKind, Vertex, VertexRepresentation,
};

type Made<T> = Result<T, GeometryError>;

/// A seeded source of test data.
#[derive(Clone, Debug)]
pub struct Random {
    state: u64,
    /// Whether to keep to what BRep files can hold.
    for_brep: bool,
}

/// Handles to draw on, of which some are equal and some share a value.
struct Stock {
    datums: Vec<Datum>,
    surfaces: Vec<Handle<Surface>>,
    curves: Vec<Handle<geom::Curve>>,
    curves2d: Vec<Handle<geom2d::Curve>>,
    meshes: Vec<Handle<Triangulation>>,
    polygons3d: Vec<Handle<Polygon<3>>>,
    polygons2d: Vec<Handle<Polygon<2>>>,
    nodes: Vec<Handle<PolygonOnTriangulation>>,
}

impl Random {
    /// A source of anything that the data model can hold.
    pub fn new(seed: u64) -> Self {
        Self { state: seed, for_brep: false }
    }

    /// A source of what BRep files can hold.
    pub fn for_brep(seed: u64) -> Self {
        Self { state: seed, for_brep: true }
    }

    fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// A number from 0 up to, but not including, `end`.
    pub fn below(&mut self, end: usize) -> usize {
        (self.bits() % end as u64) as usize
    }

    /// A number from 0 to 1.
    pub fn fraction(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// True or false.
    pub fn flag(&mut self) -> bool {
        self.below(2) == 0
    }

    /// One of `items`.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    fn list<T>(&mut self, count: usize, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..count).map(|_| item(self)).collect()
    }

    fn some<T>(&mut self, most: usize, item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let count = self.below(most + 1);
        self.list(count, item)
    }

    /// Tries until the numbers happen to be valid.
    fn valid<T>(&mut self, mut make: impl FnMut(&mut Self) -> Made<T>) -> T {
        std::iter::repeat_with(|| make(self)).find_map(Result::ok).expect("the tries never end")
    }

    /// A finite number: round, decimal, extreme or of any bits.
    pub fn real(&mut self) -> f64 {
        match self.below(5) {
            0 => self.pick(&[
                0.0,
                -0.0,
                1.0,
                -1.0,
                2e100,
                f64::MAX,
                f64::MIN_POSITIVE,
                5e-324,
                1e-300,
                1e22,
                1e23,
            ]),
            1 => (self.below(2001) as f64 - 1000.0) / 100.0,
            2 => Some(f64::from_bits(self.bits())).filter(|real| real.is_finite()).unwrap_or(0.5),
            _ => self.fraction() * 20.0 - 10.0,
        }
    }

    fn point<const D: usize>(&mut self) -> Point<D> {
        Point(std::array::from_fn(|_| self.real()))
    }

    fn direction<const D: usize>(&mut self) -> Direction<D> {
        self.valid(|it| Direction::new(Vector(it.point().0)))
    }

    fn range(&mut self) -> Interval {
        Interval::new(self.real(), self.real())
    }

    fn frame(&mut self, may_be_left: bool) -> Frame3 {
        self.valid(|it| {
            Frame3::new(
                it.point(),
                it.direction(),
                it.direction(),
                Handedness::left_if(may_be_left && it.flag()),
            )
        })
    }

    fn knots(&mut self) -> Knots {
        self.valid(|it| {
            let count = 2 + it.below(3);
            let values = (0..count).map(|at| at as f64 + it.pick(&[0.0, 0.5])).collect::<Vec<_>>();
            Knots::new(1 + it.below(3), it.flag(), values, it.list(count, |it| 1 + it.below(3) as u8))
        })
    }

    fn bernstein(&mut self) -> Made<Bernstein> {
        Bernstein::new(1 + self.below(3))
    }

    fn weights(&mut self, count: usize) -> Option<Weights> {
        Weights::new(self.list(count, |it| 0.5 + it.fraction())).ok().filter(|_| self.flag())
    }

    fn spline<const D: usize, B: Basis>(&mut self, basis: B) -> Made<Spline<D, B>> {
        let count = basis.pole_count();
        Spline::new(basis, self.list(count, Self::point), self.weights(count))
    }

    fn patch<B: Basis>(&mut self, [u, v]: [B; 2]) -> Made<Patch<B>> {
        let count = u.pole_count() * v.pole_count();
        Patch::new(u, v, self.list(count, Self::point), self.weights(count))
    }

    fn any_curve<const D: usize, S: Space<D>>(
        &mut self,
        parts: fn(&mut Self) -> (S::Frame, S::OffsetAxis),
    ) -> Curve<D, S> {
        let kind = self.below(9);
        self.valid(|it| {
            let ((frame, axis), a, b) = (parts(it), it.real(), it.real());
            let (bernstein, knots) = (it.bernstein()?, it.knots());
            Ok(match kind {
                0 => Line::new(it.point(), it.direction())?.into(),
                1 => Circle::new(frame, a)?.into(),
                2 => Ellipse::new(frame, a, b)?.into(),
                3 => Parabola::new(frame, a)?.into(),
                4 => Hyperbola::new(frame, a, b)?.into(),
                5 => it.spline(bernstein)?.into(),
                6 => it.spline(knots)?.into(),
                7 => TrimmedCurve::new(it.any_curve(parts), Interval::new(a, b))?.into(),
                _ => OffsetCurve::new(it.any_curve(parts), a, axis)?.into(),
            })
        })
    }

    /// A curve in space.
    pub fn curve(&mut self) -> geom::Curve {
        self.any_curve(|it| (it.frame(!it.for_brep), it.direction()))
    }

    /// A curve in the plane.
    pub fn curve2d(&mut self) -> geom2d::Curve {
        self.any_curve(|it| {
            (it.valid(|it| Frame2::new(it.point(), it.direction(), Handedness::left_if(it.flag()))), ())
        })
    }

    /// A surface.
    pub fn surface(&mut self) -> Surface {
        let kind = self.below(11);
        self.valid(|it| {
            let (frame, a, b) = (it.frame(true), it.real(), it.real());
            let (bernsteins, knots) = ([it.bernstein()?, it.bernstein()?], [it.knots(), it.knots()]);
            Ok(match kind {
                0 => Plane::new(frame).into(),
                1 => Cylinder::new(frame, a)?.into(),
                2 => Cone::new(frame, a, b)?.into(),
                3 => Sphere::new(frame, a)?.into(),
                4 => Torus::new(frame, a, b)?.into(),
                5 => Extrusion::new(it.curve(), it.direction()).into(),
                6 => Revolution::new(it.curve(), Axis::new(it.point(), it.direction()))?.into(),
                7 => it.patch(bernsteins)?.into(),
                8 => it.patch(knots)?.into(),
                9 => TrimmedSurface::new(it.surface(), it.range(), it.range())?.into(),
                _ => OffsetSurface::new(it.surface(), a)?.into(),
            })
        })
    }

    /// A triangulation of `count` nodes.
    pub fn triangulation(&mut self, count: usize) -> Triangulation {
        self.valid(|it| {
            let triangles = it.some(2 * count, |it| std::array::from_fn(|_| it.below(count) as u32));
            let normal =
                |it: &mut Self| std::array::from_fn(|_| f32::from_bits(it.bits() as u32 & !(1 << 30)));
            Triangulation::new(it.list(count, Self::point), &triangles, it.real())?
                .with_uvs(it.flag().then(|| it.list(count, Self::point).into()))?
                .with_normals(it.flag().then(|| it.list(count, normal).into()))
        })
    }

    fn polyline<N, P>(
        &mut self,
        node: fn(&mut Self) -> N,
        new: impl Fn(Vec<N>, Option<Box<[f64]>>, f64) -> Made<P>,
    ) -> P {
        self.valid(|it| {
            let nodes = it.some(4, node);
            let parameters = it.flag().then(|| it.list(nodes.len(), Self::real).into());
            new(nodes, parameters, it.real())
        })
    }

    fn handles<T: Clone>(&mut self, count: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<Handle<T>> {
        let mut handles: Vec<Handle<T>> = self.list(count, |it| Handle::new(make(it)));
        handles.extend([Handle::new((*handles[0]).clone()), handles[0].distinct()]);
        handles
    }

    fn location(&mut self, stock: &Stock) -> Location {
        self.some(2, |it| Factor { datum: it.pick(&stock.datums), power: it.pick(&[1, 1, -1, 3]) })
            .into_iter()
            .collect()
    }

    fn on_edge(&mut self, stock: &Stock) -> EdgeRepresentation {
        use EdgeRepresentation as R;
        let (location, range, continuity) = (self.location(stock), self.range(), self.pick(&Continuity::ALL));
        let (surface, triangulation) = (self.pick(&stock.surfaces), self.pick(&stock.meshes));
        fn two<T: Clone>(random: &mut Random, items: &[T]) -> [T; 2] {
            [random.pick(items), random.pick(items)]
        }
        match self.below(if self.for_brep { 7 } else { 9 }) {
            0 => R::Curve { curve: self.pick(&stock.curves), location, range },
            1 => R::CurveOnSurface { curve: self.pick(&stock.curves2d), surface, location, range },
            2 => R::Seam(Box::new(Seam {
                curves: two(self, &stock.curves2d),
                continuity,
                surface,
                location,
                range,
            })),
            3 => R::Continuity {
                continuity,
                surfaces: two(self, &stock.surfaces),
                locations: [location, self.location(stock)],
            },
            4 => R::Polygon { polygon: self.pick(&stock.polygons3d), location },
            5 => R::PolygonOnTriangulation { polygon: self.pick(&stock.nodes), triangulation, location },
            6 => R::SeamOnTriangulation { polygons: two(self, &stock.nodes), triangulation, location },
            7 => R::PolygonOnSurface { polygon: self.pick(&stock.polygons2d), surface, location },
            _ => R::SeamOnSurface { polygons: two(self, &stock.polygons2d), surface, location },
        }
    }

    fn on_vertex(&mut self, stock: &Stock) -> VertexRepresentation {
        let (location, parameter, surface) = (self.location(stock), self.real(), self.pick(&stock.surfaces));
        match self.below(3) {
            0 => VertexRepresentation::OnCurve { parameter, curve: self.pick(&stock.curves), location },
            1 => VertexRepresentation::OnCurveOnSurface {
                parameter,
                curve: self.pick(&stock.curves2d),
                surface,
                location,
            },
            _ => VertexRepresentation::OnSurface { uv: self.point(), surface, location },
        }
    }

    fn data(&mut self, kind: ShapeKind, stock: &Stock) -> ShapeData {
        let tolerance = self.pick(&[1e-7, 1e-3, 0.0]);
        match kind {
            ShapeKind::Compound => ShapeData::Compound,
            ShapeKind::CompSolid => ShapeData::CompSolid,
            ShapeKind::Solid => ShapeData::Solid,
            ShapeKind::Shell => ShapeData::Shell,
            ShapeKind::Wire => ShapeData::Wire,
            ShapeKind::Vertex => Vertex {
                point: self.point(),
                tolerance,
                representations: self.some(2, |it| it.on_vertex(stock)).into(),
            }
            .into(),
            ShapeKind::Edge => {
                let (same_parameter, same_range, degenerate) = (self.flag(), self.flag(), self.flag());
                let representations = self.some(5, |it| it.on_edge(stock)).into();
                Edge { tolerance, same_parameter, same_range, degenerate, representations }.into()
            }
            ShapeKind::Face => {
                let (surface, triangulation) = (
                    self.flag().then(|| self.pick(&stock.surfaces)),
                    self.flag().then(|| self.pick(&stock.meshes)),
                );
                if surface.is_none() && self.for_brep {
                    return Face { triangulation, ..Face::default() }.into();
                }
                Face {
                    surface,
                    location: self.location(stock),
                    tolerance,
                    natural_restriction: self.flag(),
                    triangulation,
                }
                .into()
            }
        }
    }

    /// A compound with `size` payloads of each kind below it, and about as many objects in each table.
    pub fn shape(&mut self, size: usize) -> Shape {
        let transform = |it: &mut Self| Transform::from_rows(std::array::from_fn(|_| it.point().0));
        let stock = Stock {
            datums: self.list(size, |it| Datum::new(it.valid(transform))),
            surfaces: self.handles(size, Self::surface),
            curves: self.handles(size, Self::curve),
            curves2d: self.handles(size, Self::curve2d),
            meshes: self.handles(size, |it| it.triangulation(4)),
            polygons3d: self.handles(size, |it| it.polyline(Self::point, Polygon::new)),
            polygons2d: self.handles(size, |it| it.polyline(Self::point, Polygon::new)),
            nodes: self.handles(size, |it| it.polyline(|it| it.below(4) as u32, PolygonOnTriangulation::new)),
        };
        let used =
            |it: &mut Self, shape: Shape| shape.used_at(it.location(&stock), it.pick(&Orientation::ALL));
        let mut made: Vec<Shape> = Vec::new();
        for kind in ShapeKind::ALL.into_iter().rev() {
            let allowed: Vec<Shape> =
                made.iter().filter(|shape| kind.can_hold(shape.kind())).cloned().collect();
            for _ in 0..size {
                let children = self
                    .some(allowed.len().min(3), |it| Some(it.pick(&allowed)).map(|child| used(it, child)));
                let flags = Flags::from_bits(self.bits() as u8 >> u8::from(self.for_brep));
                let shape = Shape::from_parts(
                    self.data(kind, &stock),
                    children.into_iter().flatten().collect(),
                    flags,
                );
                made.push(shape.expect("the children fit"));
            }
        }
        let root = Shape::compound(made);
        used(self, root)
    }
}
