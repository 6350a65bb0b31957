//! Surfaces.

use bspl::{Basis, Bernstein, Patch};
use geom::{
    Cone, Cylinder, Extrusion, OffsetSurface, Plane, Revolution, Space3, Sphere, Surface, Torus,
    TrimmedSurface,
};
use gp::{Axis, Interval, Point, Point3};

use super::curve::{self, FrameFields, WireSpace, get_frame, get_point, pooled_file, set_placed, set_point};
use super::message::{fits, numbers};
use super::pools::{PoolWriter, Pools};
use super::{Built, Message, Numbering, Result, ToWire};
use crate::Object;
use crate::generated::surfaces_capnp::{surface, surface_file};
use crate::reference::Stored;

pooled_file!(Surface, surface_file, init_surfaces, get_surfaces, chunk);

fn write<'a>(out: surface::Builder, surface: &'a Surface, pools: &mut PoolWriter<'a>) {
    let mut frame = |frame| Space3::frame_fields(frame, pools);
    match surface {
        Surface::Plane(s) => set_placed!(out.init_plane(), frame(s.frame())),
        Surface::Cylinder(s) => set_placed!(out.init_cylinder(), frame(s.frame()), set_radius = s.radius()),
        Surface::Cone(s) => {
            set_placed!(
                out.init_cone(),
                frame(s.frame()),
                set_radius = s.radius(),
                set_half_angle = s.half_angle()
            );
        }
        Surface::Sphere(s) => set_placed!(out.init_sphere(), frame(s.frame()), set_radius = s.radius()),
        Surface::Torus(s) => set_placed!(
            out.init_torus(),
            frame(s.frame()),
            set_major_radius = s.major_radius(),
            set_minor_radius = s.minor_radius()
        ),
        Surface::Extrusion(s) => {
            let mut swept = out.init_extrusion();
            swept.set_direction(pools.direction(s.direction()));
            curve::write(swept.init_curve(), s.curve(), pools);
        }
        Surface::Revolution(s) => {
            let mut swept = out.init_revolution();
            set_point!(swept, s.axis().origin.0);
            swept.set_axis(pools.direction(s.axis().direction));
            curve::write(swept.init_curve(), s.curve(), pools);
        }
        Surface::Bezier(s) => {
            let mut patch = out.init_bezier();
            patch.set_u_degree(s.u().degree() as u8);
            patch.set_v_degree(s.v().degree() as u8);
            patch.set_weights(pools.weights(s.weights()));
            fits(patch.set_poles(Point::flatten(s.poles())));
        }
        Surface::BSpline(s) => {
            let mut patch = out.init_bspline();
            patch.set_u_knots(pools.knots(s.u()));
            patch.set_v_knots(pools.knots(s.v()));
            patch.set_weights(pools.weights(s.weights()));
            fits(patch.set_poles(Point::flatten(s.poles())));
        }
        Surface::Trimmed(s) => {
            let (mut trimmed, [u, v]) = (out.init_trimmed(), s.ranges());
            trimmed.set_u_first(u.first);
            trimmed.set_u_last(u.last);
            trimmed.set_v_first(v.first);
            trimmed.set_v_last(v.last);
            write(trimmed.init_basis(), s.basis(), pools);
        }
        Surface::Offset(s) => {
            let mut offset = out.init_offset();
            offset.set_distance(s.distance());
            write(offset.init_basis(), s.basis(), pools);
        }
    }
}

fn read(record: surface::Reader, pools: &Pools) -> Result<Surface> {
    use surface::Which as W;
    let frame = |fields| Space3::frame(fields, pools);
    Ok(match record.which()? {
        W::Plane(s) => Plane::new(frame(get_frame!(s))?).into(),
        W::Cylinder(s) => Cylinder::new(frame(get_frame!(s))?, s.get_radius())?.into(),
        W::Cone(s) => Cone::new(frame(get_frame!(s))?, s.get_radius(), s.get_half_angle())?.into(),
        W::Sphere(s) => Sphere::new(frame(get_frame!(s))?, s.get_radius())?.into(),
        W::Torus(s) => Torus::new(frame(get_frame!(s))?, s.get_major_radius(), s.get_minor_radius())?.into(),
        W::Extrusion(s) => {
            Extrusion::new(curve::read(s.get_curve()?, pools)?, pools.direction(s.get_direction())?).into()
        }
        W::Revolution(s) => {
            let axis = Axis::new(Point(get_point!(s)), pools.direction(s.get_axis())?);
            Revolution::new(curve::read(s.get_curve()?, pools)?, axis)?.into()
        }
        W::Bezier(s) => {
            let (u, v) = (Bernstein::new(s.get_u_degree().into())?, Bernstein::new(s.get_v_degree().into())?);
            Patch::new(u, v, numbers::<_, Point3>(s.get_poles())?, pools.weights(s.get_weights())?)?.into()
        }
        W::Bspline(s) => {
            let (u, v) = (pools.knots(s.get_u_knots())?, pools.knots(s.get_v_knots())?);
            Patch::new(u, v, numbers::<_, Point3>(s.get_poles())?, pools.weights(s.get_weights())?)?.into()
        }
        W::Trimmed(s) => {
            let (u, v) = (
                Interval::new(s.get_u_first(), s.get_u_last()),
                Interval::new(s.get_v_first(), s.get_v_last()),
            );
            TrimmedSurface::new(read(s.get_basis()?, pools)?, u, v)?.into()
        }
        W::Offset(s) => OffsetSurface::new(read(s.get_basis()?, pools)?, s.get_distance())?.into(),
    })
}
