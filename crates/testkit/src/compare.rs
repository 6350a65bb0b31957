//! Whether two shapes are the same in everything but their addresses. It uses no reader or writer.

use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::Hash;

use odehash::{Comparison, Content};
use toploc::{Datum, Location};
use topods::{
    EdgeRepresentation, Flag, Handle, HandleId, PayloadId, Reference, Shape, ShapeData, VertexRepresentation,
};

/// How closely two shapes must agree. Their structure and sharing always must.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strictness {
    /// Every bit and every flag.
    Exact,
    /// Numbers within this, and not the flags that OCCT's readers set: `Free`, `Modified` and `Checked`.
    Within(f64),
}

/// Panics unless `a` and `b` agree in every bit.
#[track_caller]
pub fn assert_same(a: &Shape, b: &Shape) {
    assert_eq!(difference(a, b, Strictness::Exact), None);
}

/// The first difference between `a` and `b`, in words.
pub fn difference(a: &Shape, b: &Shape, strictness: Strictness) -> Option<String> {
    let mut pairs =
        Pairs { strictness, payloads: Bijection::new(), handles: Bijection::new(), datums: Bijection::new() };
    let mut pending = vec![(a, b)];
    while let Some((a, b)) = pending.pop() {
        match pairs.shapes(a, b) {
            Ok(true) => pending.extend(a.stored_children().iter().zip(b.stored_children())),
            Ok(false) => {}
            Err(difference) => return Some(format!("in a {}: {difference}", a.kind())),
        }
    }
    None
}

type Outcome<T = ()> = Result<T, String>;

fn equal<T: PartialEq + Debug>(a: T, b: T) -> Outcome {
    if a == b { Ok(()) } else { Err(format!("{a:?} is not {b:?}")) }
}

struct Bijection<K>([HashMap<K, K>; 2]);

impl<K: Hash + Eq + Clone> Bijection<K> {
    fn new() -> Self {
        Self([HashMap::new(), HashMap::new()])
    }

    /// Pairs `a` with `b`, and says whether the pair is new.
    fn pair(&mut self, a: K, b: K) -> Outcome<bool> {
        match (self.0[0].insert(a.clone(), b.clone()), self.0[1].insert(b.clone(), a.clone())) {
            (None, None) => Ok(true),
            (Some(was_b), Some(was_a)) if was_a == a && was_b == b => Ok(false),
            _ => Err("something is shared on one side only".into()),
        }
    }
}

struct Pairs {
    strictness: Strictness,
    payloads: Bijection<PayloadId>,
    handles: Bijection<HandleId>,
    datums: Bijection<Datum>,
}

/// A payload's own fields: discrete ones in words, numbers, and what has an identity.
#[derive(Default)]
struct Fields<'a> {
    words: Vec<String>,
    numbers: Vec<f64>,
    references: Vec<Reference<'a>>,
}

fn fields(data: &ShapeData) -> Fields<'_> {
    let mut all = Fields { numbers: data.tolerance().into_iter().collect(), ..Fields::default() };
    match data {
        ShapeData::Vertex(vertex) => {
            all.numbers.extend(vertex.point.0);
            for representation in &vertex.representations {
                all.words.push(format!("{:?}", std::mem::discriminant(representation)));
                match representation {
                    VertexRepresentation::OnCurve { parameter, .. } => all.numbers.push(*parameter),
                    VertexRepresentation::OnCurveOnSurface { parameter, .. } => all.numbers.push(*parameter),
                    VertexRepresentation::OnSurface { uv, .. } => all.numbers.extend(uv.0),
                }
                representation.for_each_reference(|reference| all.references.push(reference));
            }
        }
        ShapeData::Edge(edge) => {
            all.words.push(format!("{:?}", [edge.same_parameter, edge.same_range, edge.degenerate]));
            for representation in &edge.representations {
                let continuity = match representation {
                    EdgeRepresentation::Seam(seam) => Some(seam.continuity),
                    EdgeRepresentation::Continuity { continuity, .. } => Some(*continuity),
                    _ => None,
                };
                all.words.push(format!("{:?} {continuity:?}", std::mem::discriminant(representation)));
                all.numbers.extend(representation.range().iter().flat_map(|range| range.ends()));
                representation.for_each_reference(|reference| all.references.push(reference));
            }
        }
        ShapeData::Face(face) => {
            all.words.push(format!(
                "{:?}",
                [face.natural_restriction, face.surface.is_some(), face.triangulation.is_some()]
            ));
            all.references.push(Reference::Location(&face.location));
            all.references.extend(face.surface.iter().map(Reference::Surface));
            all.references.extend(face.triangulation.iter().map(Reference::Triangulation));
        }
        _ => {}
    }
    all
}

impl Pairs {
    fn values<T: Content + Debug + PartialEq + ?Sized>(&self, a: &T, b: &T) -> Outcome {
        let same = match self.strictness {
            // The derived comparison would notice a field that `Content` forgot.
            Strictness::Exact => a == b && Comparison::Exact.equal(a, b),
            Strictness::Within(slack) => Comparison::Within(slack).equal(a, b),
        };
        if same { Ok(()) } else { Err(format!("{a:?} is not {b:?}")) }
    }

    fn handle<T: Content + Debug + PartialEq>(&mut self, a: &Handle<T>, b: &Handle<T>) -> Outcome {
        if self.handles.pair(a.id(), b.id())? { self.values(&**a, &**b) } else { Ok(()) }
    }

    fn location(&mut self, a: &Location, b: &Location) -> Outcome {
        equal(a.factors().len(), b.factors().len())?;
        a.factors().iter().zip(b.factors()).try_for_each(|(a, b)| {
            self.datums.pair(a.datum.clone(), b.datum.clone())?;
            equal(a.power, b.power).and_then(|()| self.values(a.datum.transform(), b.datum.transform()))
        })
    }

    /// Compares two uses, and says whether their children have yet to be compared.
    fn shapes(&mut self, a: &Shape, b: &Shape) -> Outcome<bool> {
        equal((a.kind(), a.orientation()), (b.kind(), b.orientation()))?;
        self.location(a.location(), b.location())?;
        if !self.payloads.pair(a.payload_id(), b.payload_id())? {
            return Ok(false);
        }
        let flags = |shape: &Shape| match self.strictness {
            Strictness::Exact => shape.flags(),
            Strictness::Within(_) => shape.flags().with(Flag::Free, false).with(Flag::Modified, true),
        };
        equal((flags(a), a.stored_children().len()), (flags(b), b.stored_children().len()))?;
        let (a, b) = (fields(a.data()), fields(b.data()));
        equal(a.words, b.words)?;
        self.values(&a.numbers[..], &b.numbers[..])?;
        for pair in a.references.into_iter().zip(b.references) {
            use Reference as R;
            match pair {
                (R::Location(a), R::Location(b)) => self.location(a, b),
                (R::Surface(a), R::Surface(b)) => self.handle(a, b),
                (R::Curve(a), R::Curve(b)) => self.handle(a, b),
                (R::Curve2d(a), R::Curve2d(b)) => self.handle(a, b),
                (R::Triangulation(a), R::Triangulation(b)) => self.handle(a, b),
                (R::Polygon3(a), R::Polygon3(b)) => self.handle(a, b),
                (R::Polygon2(a), R::Polygon2(b)) => self.handle(a, b),
                (R::PolygonOnTriangulation(a), R::PolygonOnTriangulation(b)) => self.handle(a, b),
                (a, b) => equal(a, b),
            }?;
        }
        Ok(true)
    }
}
