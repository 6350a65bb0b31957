//! Curves in the plane and in space.

use bspl::{Bernstein, Spline};
use curves::{Circle, Curve, Ellipse, Hyperbola, Line, OffsetCurve, Parabola, Space, TrimmedCurve};
use geom::Space3;
use geom2d::Space2;
use gp::{Direction3, Frame2, Frame3, Handedness, Interval, Point};

use super::message::{fits, numbers};
use super::pools::{PoolWriter, Pools, narrow, widen};
use super::{Built, Message, Numbering, Result, ToWire};
use crate::Object;
use crate::generated::curves2d_capnp::curve2_d_file;
use crate::generated::curves3d_capnp::curve3_d_file;
use crate::generated::ode_capnp::curve;
use crate::reference::Stored;

/// The fields that place a conic or an elementary surface.
pub(super) struct FrameFields {
    pub(super) origin: [f64; 3],
    pub(super) axis: u32,
    pub(super) x_direction: u32,
    pub(super) left_handed: bool,
}

// Each group of a union is a type of its own, so only macros can reach the fields that groups have in common.

macro_rules! get_point {
    ($group:expr) => {
        [$group.get_x(), $group.get_y(), $group.get_z()]
    };
}

macro_rules! set_point {
    ($group:expr, $point:expr) => {{
        let [x, y, z] = $point;
        $group.set_x(x);
        $group.set_y(y);
        $group.set_z(z);
    }};
}

macro_rules! get_frame {
    ($group:expr) => {
        FrameFields {
            origin: get_point!($group),
            axis: $group.get_axis(),
            x_direction: $group.get_x_direction(),
            left_handed: $group.get_left_handed(),
        }
    };
}

/// Sets a group's frame, and then any other fields.
macro_rules! set_placed {
    ($group:expr, $frame:expr $(, $setter:ident = $value:expr)*) => {{
        let (mut group, frame) = ($group, $frame);
        set_point!(group, frame.origin);
        group.set_axis(frame.axis);
        group.set_x_direction(frame.x_direction);
        group.set_left_handed(frame.left_handed);
        $(group.$setter($value);)*
    }};
}

pub(super) use {get_frame, get_point, set_placed, set_point};

pub(super) trait WireSpace<const D: usize>: Space<D> {
    fn frame_fields(frame: &Self::Frame, pools: &mut PoolWriter) -> FrameFields;
    fn frame(fields: FrameFields, pools: &Pools) -> Result<Self::Frame>;
    fn axis_index(axis: &Self::OffsetAxis, pools: &mut PoolWriter) -> u32;
    fn axis(index: u32, pools: &Pools) -> Result<Self::OffsetAxis>;
}

impl WireSpace<2> for Space2 {
    fn frame_fields(frame: &Frame2, pools: &mut PoolWriter) -> FrameFields {
        let x_direction = pools.direction(frame.x_direction());
        FrameFields {
            origin: widen(frame.origin().0),
            axis: 0,
            x_direction,
            left_handed: frame.handedness().is_left(),
        }
    }

    fn frame(fields: FrameFields, pools: &Pools) -> Result<Frame2> {
        let (origin, x_direction) = (Point(narrow(fields.origin)), pools.direction(fields.x_direction)?);
        Ok(Frame2::new(origin, x_direction, Handedness::left_if(fields.left_handed))?)
    }

    fn axis_index((): &(), _: &mut PoolWriter) -> u32 {
        0
    }

    fn axis(_: u32, _: &Pools) -> Result<()> {
        Ok(())
    }
}

impl WireSpace<3> for Space3 {
    fn frame_fields(frame: &Frame3, pools: &mut PoolWriter) -> FrameFields {
        let (axis, x_direction) = (pools.direction(frame.axis()), pools.direction(frame.x_direction()));
        FrameFields { origin: frame.origin().0, axis, x_direction, left_handed: frame.handedness().is_left() }
    }

    fn frame(fields: FrameFields, pools: &Pools) -> Result<Frame3> {
        let (axis, x_direction) = (pools.direction(fields.axis)?, pools.direction(fields.x_direction)?);
        Ok(Frame3::new(Point(fields.origin), axis, x_direction, Handedness::left_if(fields.left_handed))?)
    }

    fn axis_index(axis: &Direction3, pools: &mut PoolWriter) -> u32 {
        pools.direction(*axis)
    }

    fn axis(index: u32, pools: &Pools) -> Result<Direction3> {
        pools.direction(index)
    }
}

pub(super) fn write<'a, const D: usize, S: WireSpace<D>>(
    out: curve::Builder,
    curve: &'a Curve<D, S>,
    pools: &mut PoolWriter<'a>,
) {
    let mut frame = |frame| S::frame_fields(frame, pools);
    match curve {
        Curve::Line(c) => {
            let mut line = out.init_line();
            set_point!(line, widen(c.origin().0));
            line.set_direction(pools.direction(c.direction()));
        }
        Curve::Circle(c) => set_placed!(out.init_circle(), frame(c.frame()), set_radius = c.radius()),
        Curve::Ellipse(c) => set_placed!(
            out.init_ellipse(),
            frame(c.frame()),
            set_major_radius = c.major_radius(),
            set_minor_radius = c.minor_radius()
        ),
        Curve::Parabola(c) => {
            set_placed!(out.init_parabola(), frame(c.frame()), set_focal_length = c.focal_length())
        }
        Curve::Hyperbola(c) => set_placed!(
            out.init_hyperbola(),
            frame(c.frame()),
            set_major_radius = c.major_radius(),
            set_minor_radius = c.minor_radius()
        ),
        Curve::Bezier(c) => {
            let mut bezier = out.init_bezier();
            bezier.set_weights(pools.weights(c.weights()));
            fits(bezier.set_poles(Point::flatten(c.poles())));
        }
        Curve::BSpline(c) => {
            let mut spline = out.init_bspline();
            spline.set_knots(pools.knots(c.basis()));
            spline.set_weights(pools.weights(c.weights()));
            fits(spline.set_poles(Point::flatten(c.poles())));
        }
        Curve::Trimmed(c) => {
            let mut trimmed = out.init_trimmed();
            trimmed.set_first(c.range().first);
            trimmed.set_last(c.range().last);
            write(trimmed.init_basis(), c.basis(), pools);
        }
        Curve::Offset(c) => {
            let mut offset = out.init_offset();
            offset.set_distance(c.distance());
            offset.set_axis(S::axis_index(c.axis(), pools));
            write(offset.init_basis(), c.basis(), pools);
        }
    }
}

pub(super) fn read<const D: usize, S: WireSpace<D>>(
    record: curve::Reader,
    pools: &Pools,
) -> Result<Curve<D, S>> {
    use curve::Which as W;
    let frame = |fields| S::frame(fields, pools);
    Ok(match record.which()? {
        W::Line(c) => Line::new(Point(narrow(get_point!(c))), pools.direction(c.get_direction())?)?.into(),
        W::Circle(c) => Circle::new(frame(get_frame!(c))?, c.get_radius())?.into(),
        W::Ellipse(c) => {
            Ellipse::new(frame(get_frame!(c))?, c.get_major_radius(), c.get_minor_radius())?.into()
        }
        W::Parabola(c) => Parabola::new(frame(get_frame!(c))?, c.get_focal_length())?.into(),
        W::Hyperbola(c) => {
            Hyperbola::new(frame(get_frame!(c))?, c.get_major_radius(), c.get_minor_radius())?.into()
        }
        W::Bezier(c) => {
            let poles: &[Point<D>] = numbers(c.get_poles())?;
            Spline::new(
                Bernstein::new(poles.len().saturating_sub(1))?,
                poles,
                pools.weights(c.get_weights())?,
            )?
            .into()
        }
        W::Bspline(c) => {
            let poles: &[Point<D>] = numbers(c.get_poles())?;
            Spline::new(pools.knots(c.get_knots())?, poles, pools.weights(c.get_weights())?)?.into()
        }
        W::Trimmed(c) => {
            TrimmedCurve::new(read(c.get_basis()?, pools)?, Interval::new(c.get_first(), c.get_last()))?
                .into()
        }
        W::Offset(c) => {
            OffsetCurve::new(read(c.get_basis()?, pools)?, c.get_distance(), S::axis(c.get_axis(), pools)?)?
                .into()
        }
    })
}

/// Defines how a file of curves or surfaces is written and read: a list of records, and their pools.
macro_rules! pooled_file {
    ($type:ty, $file:ident, $init:ident, $get:ident, $chunk:ident) => {
        impl ToWire for &$type {
            fn size(&self) -> usize {
                odehash::size(*self)
            }

            fn chunk(objects: &[Self], message: &mut Built) {
                let (mut file, mut pools) = (message.init_root::<$file::Builder>(), PoolWriter::default());
                let mut list = file.reborrow().$init(objects.len() as u32);
                (0..)
                    .zip(objects)
                    .for_each(|(at, object)| write(list.reborrow().get(at), object, &mut pools));
                pools.write(file.init_pools());
            }
        }

        pub(super) fn $chunk(message: &Message, numbering: Numbering) -> Result<Vec<Object>> {
            let reader = message.reader()?;
            let file: $file::Reader = reader.get_root()?;
            let pools = Pools::read(message, file.get_pools())?;
            numbering.decode(message.records(file.$get())?, |record, _| {
                read(record, &pools).map(<$type>::into_object)
            })
        }
    };
}

pub(super) use pooled_file;

pooled_file!(geom::Curve, curve3_d_file, init_curves, get_curves, chunk3d);
pooled_file!(geom2d::Curve, curve2_d_file, init_curves, get_curves, chunk2d);
