//! Curves, in space and in the parameters of a surface.

use std::f64::consts::FRAC_PI_2;

use bspl::{BSplineCurve, Knots};
use curves::{Circle, Curve, Ellipse, Hyperbola, Line, Parabola, Space};
use geom::Space3;
use geom2d::Space2;
use gp::{Direction, Frame2, Frame3, GeometryError, Handedness, Interval, Vector, precision};
use part21::Result;

use super::Geometry;
use super::placement::direction;
use crate::file::{Instance, OrFault, named, unexpected};
use crate::schema::Kind;

/// A curve of the file.
#[derive(Clone, Debug)]
pub(crate) struct ReadCurve<const D: usize = 3, S: Space<D> = Space3> {
    /// It has no trim.
    pub(crate) curve: Curve<D, S>,
    /// The part that the file's curve is.
    pub(crate) range: Interval,
    /// Whether the file's curve runs against it.
    pub(crate) is_reversed: bool,
    /// A parameter of the file times this, plus `offset`, is the curve's.
    pub(super) scale: f64,
    pub(super) offset: f64,
    /// The number of its instance, if it is a segment of a composite curve.
    pub(crate) segment: Option<u64>,
}

impl<const D: usize, S: Space<D>> ReadCurve<D, S> {
    fn new(curve: impl Into<Curve<D, S>>, scale: f64) -> Self {
        let curve = curve.into();
        Self { range: curve.domain(), curve, is_reversed: false, scale, offset: 0.0, segment: None }
    }

    /// The curve's parameter for one of the file.
    pub(crate) fn parameter(&self, in_file: f64) -> f64 {
        in_file * self.scale + self.offset
    }

    /// The curve with its trim, if it has one.
    pub(super) fn trimmed(self) -> Result<Curve<D, S>, GeometryError> {
        if self.range == self.curve.domain() {
            Ok(self.curve)
        } else {
            curves::TrimmedCurve::new(self.curve, self.range).map(Curve::from)
        }
    }
}

/// What differs between reading a curve in space and one in the plane.
pub(super) trait ReadSpace<const D: usize>: Space<D> {
    fn read_frame(geometry: Geometry, placement: Instance) -> Result<Self::Frame>;
    /// The frame whose X direction is the Y direction of `frame`.
    fn quarter_turned(frame: &Self::Frame) -> Result<Self::Frame, GeometryError>;
    /// A closed B-spline in space as a periodic one.
    fn made_periodic(_closed: &Curve<D, Self>) -> Option<Curve<D, Self>> {
        None
    }
    /// The kinds of curve that only this space has.
    fn read_special(geometry: Geometry, instance: Instance) -> Result<ReadCurve<D, Self>>;
}

impl ReadSpace<2> for Space2 {
    fn read_frame(geometry: Geometry, placement: Instance) -> Result<Frame2> {
        geometry.frame_2d(placement)
    }

    fn quarter_turned(frame: &Frame2) -> Result<Frame2, GeometryError> {
        Frame2::new(frame.origin(), Direction::new(frame.axes()[1])?, Handedness::Right)
    }

    fn read_special(_: Geometry, instance: Instance) -> Result<ReadCurve<2, Self>> {
        Err(unexpected(instance, "a curve in the plane"))
    }
}

impl ReadSpace<3> for Space3 {
    fn read_frame(geometry: Geometry, placement: Instance) -> Result<Frame3> {
        geometry.frame(placement)
    }

    fn quarter_turned(frame: &Frame3) -> Result<Frame3, GeometryError> {
        Frame3::new(frame.origin(), frame.axis(), Direction::new(frame.axes()[1])?, Handedness::Right)
    }

    fn made_periodic(closed: &geom::Curve) -> Option<geom::Curve> {
        let Curve::BSpline(spline) = closed else { return None };
        spline.made_periodic().ok().map(Curve::from)
    }

    fn read_special(geometry: Geometry, instance: Instance) -> Result<ReadCurve> {
        let below = geometry.below(instance)?;
        match instance.kind() {
            Kind::SurfaceCurve => below.curve(instance.attributes_of("SURFACE_CURVE", 1)?.instance()?),
            Kind::Pcurve => below.lifted(instance),
            Kind::CompositeCurve => below.joined(instance),
            Kind::CurveReplica => {
                let mut attributes = instance.attributes().after(1)?;
                let (parent, by) =
                    (below.curve(attributes.instance()?)?, below.transform(attributes.instance()?)?);
                let factor = parent.curve.parameter_scale(by.stretch());
                let (curve, range) =
                    (parent.curve.transformed(&by).or_fault(instance)?, parent.range.scaled(factor));
                Ok(ReadCurve {
                    curve,
                    range,
                    scale: parent.scale * factor,
                    offset: parent.offset * factor,
                    ..parent
                })
            }
            Kind::OffsetCurve => {
                let mut attributes = instance.attributes().after(1)?;
                let basis = below.curve(attributes.instance()?)?;
                // STEP offsets towards axis × tangent, and OCCT the other way.
                let distance =
                    attributes.real()? * geometry.units.length * if basis.is_reversed { 1.0 } else { -1.0 };
                let axis = direction(attributes.after(1)?.instance()?)?;
                let curve =
                    geom::OffsetCurve::new(basis.curve.clone(), distance, axis).or_fault(instance)?.into();
                Ok(ReadCurve { curve, ..basis })
            }
            _ => Err(unexpected(instance, "a curve")),
        }
    }
}

impl Geometry<'_> {
    pub(crate) fn curve(self, instance: Instance) -> Result<ReadCurve> {
        self.any_curve(instance)
    }

    pub(super) fn any_curve<const D: usize, S: ReadSpace<D>>(
        self,
        instance: Instance,
    ) -> Result<ReadCurve<D, S>> {
        match instance.kind() {
            Kind::Line => {
                let mut attributes = instance.attributes().after(1)?;
                let origin = self.cartesian(attributes.instance()?)?;
                let (direction, speed) = self.vector(attributes.instance()?)?;
                Ok(ReadCurve::new(Line::new(origin, direction).or_fault(instance)?, speed))
            }
            Kind::Circle | Kind::Ellipse | Kind::Parabola | Kind::Hyperbola => self.conic(instance),
            Kind::BSplineCurve | Kind::BezierCurve | Kind::UniformCurve | Kind::QuasiUniformCurve => {
                Ok(ReadCurve::new(self.spline_curve(instance)?, 1.0))
            }
            Kind::Polyline => {
                let points = self.points(instance, &mut instance.attributes().after(1)?)?;
                let values = Vec::from_iter((0..points.len()).map(|index| index as f64));
                let times = Vec::from_iter(
                    (0..points.len()).map(|index| 1 + u8::from(index == 0 || index + 1 == points.len())),
                );
                let spline = Knots::new(1, false, values, times)
                    .and_then(|knots| BSplineCurve::new(knots, points, None));
                Ok(ReadCurve::new(spline.or_fault(instance)?, 1.0))
            }
            Kind::TrimmedCurve => self.below(instance)?.trimmed_curve(instance),
            _ => S::read_special(self, instance),
        }
    }

    fn conic<const D: usize, S: ReadSpace<D>>(self, instance: Instance) -> Result<ReadCurve<D, S>> {
        let mut attributes = instance.attributes().after(1)?;
        let frame = S::read_frame(self, attributes.instance()?)?;
        let mut length = || attributes.real().map(|length| length * self.units.length);
        let (first, angle) = (length()?, self.units.angle);
        let read = match instance.kind() {
            Kind::Circle => Circle::new(frame, first).map(|circle| ReadCurve::new(circle, angle)),
            Kind::Parabola => {
                Parabola::new(frame, first).map(|parabola| ReadCurve::new(parabola, 2.0 * first))
            }
            Kind::Hyperbola => {
                Hyperbola::new(frame, first, length()?).map(|hyperbola| ReadCurve::new(hyperbola, 1.0))
            }
            _ => match length()? {
                second if second <= first => {
                    Ellipse::new(frame, first, second).map(|ellipse| ReadCurve::new(ellipse, angle))
                }
                // The major axis must come first.
                second => S::quarter_turned(&frame)
                    .and_then(|frame| Ellipse::new(frame, second, first))
                    .map(|ellipse| ReadCurve { offset: -FRAC_PI_2, ..ReadCurve::new(ellipse, angle) }),
            },
        };
        read.or_fault(instance)
    }

    /// The 2D curve of a `PCURVE`, in the file's parameters of its surface.
    pub(crate) fn parameter_curve(self, pcurve: Instance) -> Result<ReadCurve<2, Space2>> {
        let representation = pcurve.attributes_of("PCURVE", 1)?.after(1)?.instance()?;
        let items = representation.attributes_of("REPRESENTATION", 0)?.after(1)?.instances()?;
        self.in_parameters().any_curve(*items.first().ok_or_else(|| representation.fault("it has no curve"))?)
    }

    /// A B-spline in the parameters of a surface.
    pub(crate) fn parameter_spline(self, instance: Instance) -> Result<BSplineCurve<2>> {
        self.in_parameters().spline_curve(instance)
    }

    /// A curve in space that follows a `PCURVE`.
    fn lifted(self, pcurve: Instance) -> Result<ReadCurve> {
        /// A line in the parameters can be a whole circle in space.
        const LEAST_SPANS: usize = 16;
        let surface = self.surface(pcurve.attributes_of("PCURVE", 1)?.instance()?)?;
        let ReadCurve { curve: path, range, is_reversed, scale, offset, .. } =
            self.parameter_curve(pcurve)?;
        if !range.is_bounded() {
            return Err(pcurve.fault("it has no end, and no curve in space"));
        }
        let velocity = |parameter: f64| {
            let [uv, step] = path.derivatives(parameter);
            let [position, by_u, by_v] = surface.surface.derivatives(surface.parameters(uv.0));
            let step = surface.parameters(step.0) - surface.parameters([0.0; 2]);
            [position, by_u * step[0] + by_v * step[1]]
        };
        let breaks = path.breaks(range);
        let samples = curves::subdivide(&breaks, LEAST_SPANS.div_ceil(breaks.len() - 1));
        Ok(ReadCurve {
            is_reversed,
            offset,
            ..ReadCurve::new(self.following(pcurve, &samples, velocity)?, scale)
        })
    }

    /// The curves of the segments of a composite curve, each with the direction in which the whole runs along it.
    pub(crate) fn segments(self, composite: Instance) -> Result<Vec<ReadCurve>> {
        let mut curves = Vec::new();
        let segments = composite.attributes_of("COMPOSITE_CURVE", 1)?.instances()?;
        self.file.charge(composite, segments.len())?;
        for segment in segments {
            let mut attributes = segment.attributes().after(1)?;
            let (is_same_sense, parent) = (attributes.flag()?, attributes.instance()?);
            let below = self.below(composite)?;
            let mut parts = if parent.kind() == Kind::CompositeCurve {
                below.segments(parent)?
            } else {
                vec![ReadCurve { segment: Some(parent.id()), ..below.curve(parent)? }]
            };
            if parts.iter().any(|part| !part.range.is_bounded()) {
                return Err(parent.fault("a segment has no end"));
            }
            if !is_same_sense {
                parts.reverse();
                parts.iter_mut().for_each(|part| part.is_reversed ^= true);
            }
            curves.extend(parts);
        }
        Ok(curves)
    }

    /// One B-spline that follows a composite curve. Its parameter adds up those of the segments, as the file has them.
    fn joined(self, composite: Instance) -> Result<ReadCurve> {
        let mut segments = self.segments(composite)?;
        segments.retain(|segment| segment.range.length() > precision::PARAMETRIC);
        if segments.is_empty() {
            return Err(composite.fault("it has no segments"));
        }
        let mut spans: Vec<Interval> = Vec::new();
        let mut samples = vec![0.0];
        for ReadCurve { curve, range, is_reversed, scale, .. } in &segments {
            let start = spans.last().map_or(0.0, |span| span.last);
            let span = Interval::new(start, start + range.length() / scale.abs());
            if !span.is_bounded() {
                return Err(composite.fault("a segment has no end"));
            }
            let own =
                curve.samples(*range).into_iter().map(|parameter| (parameter - range.first) / range.length());
            samples.extend(own.map(|fraction| span.at(if *is_reversed { 1.0 - fraction } else { fraction })));
            spans.push(span);
        }
        samples.sort_by(f64::total_cmp);
        samples.dedup_by(|next, kept| *next - *kept < precision::PARAMETRIC);
        let velocity = |parameter: f64| {
            let index = spans.partition_point(|span| span.last <= parameter).min(spans.len() - 1);
            let (ReadCurve { curve, range, is_reversed, .. }, span) = (&segments[index], spans[index]);
            let travel = if *is_reversed { Interval::new(range.last, range.first) } else { *range };
            let [position, velocity] = curve.derivatives(travel.at((parameter - span.first) / span.length()));
            [position, velocity * (travel.length() / span.length())]
        };
        Ok(ReadCurve::new(self.following(composite, &samples, velocity)?, 1.0))
    }

    /// A B-spline within the precision that the file claims of `path`.
    fn following(
        self,
        instance: Instance,
        samples: &[f64],
        path: impl Fn(f64) -> [Vector<3>; 2],
    ) -> Result<geom::Curve> {
        /// Some files claim more than any fit could give, or so little that it would show.
        const TOLERANCE: Interval = Interval::new(1e-6, 1e-4);
        self.file.charge(instance, samples.len())?;
        let curve =
            Curve::following(samples, TOLERANCE.clamp(self.units.precision), path).or_fault(instance)?;
        self.file.charge(instance, curve.breaks(curve.domain()).len())?;
        Ok(curve)
    }

    /// The `PCURVE` that the curve of an edge has on `surface`, if any.
    pub(crate) fn pcurve_on<'i>(curve: Instance<'i>, surface: Instance) -> Option<Instance<'i>> {
        let associated = named(curve, Kind::SurfaceCurve, "a curve").ok()?.after(1).ok()?.instances().ok()?;
        let is_on_surface = |pcurve: &Instance| {
            named(*pcurve, Kind::Pcurve, "a curve")
                .and_then(|mut attributes| attributes.instance())
                .is_ok_and(|own| own.id() == surface.id())
        };
        associated.into_iter().find(is_on_surface)
    }
}
