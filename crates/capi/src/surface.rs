//! Surface handles.

use brepgraph::Representation;
use bspl::{Basis, Knots, Patch};
use geom::{Surface, SurfaceKind};
use gp::Point;

use crate::curve::{OdeBasis, OdeCurve, OdeKnot, Span, listed_weights, mismatch};
use crate::failure::{Result, found};
use crate::ffi::{Buffer, MaybeOut, New, Out, Owned, Ref, free};
use crate::graph::Read;
use crate::ids::{OdeNodeId, OdeRepId};
use crate::values::{OdeFrame, OdeRange, OdeTransform, OdeVec3, finite};

pub(crate) struct OdeSurface(pub(crate) Surface);

handles!(OdeSurface freed by ode_surface_free);

choices! {
    /// What a surface is. It says which extractor fits.
    OdeSurfaceKind of SurfaceKind {
        ODE_SURFACE_PLANE = 1 => SurfaceKind::Plane,
        ODE_SURFACE_CYLINDER = 2 => SurfaceKind::Cylinder,
        ODE_SURFACE_CONE = 3 => SurfaceKind::Cone,
        ODE_SURFACE_SPHERE = 4 => SurfaceKind::Sphere,
        ODE_SURFACE_TORUS = 5 => SurfaceKind::Torus,
        ODE_SURFACE_EXTRUSION = 6 => SurfaceKind::Extrusion,
        ODE_SURFACE_REVOLUTION = 7 => SurfaceKind::Revolution,
        ODE_SURFACE_BEZIER = 8 => SurfaceKind::Bezier,
        ODE_SURFACE_BSPLINE = 9 => SurfaceKind::BSpline,
        ODE_SURFACE_TRIMMED = 10 => SurfaceKind::Trimmed,
        ODE_SURFACE_OFFSET = 11 => SurfaceKind::Offset,
    }
    /// One of the two parameters of a surface.
    OdeParameter of usize {
        ODE_U = 0 => 0,
        ODE_V = 1 => 1,
    }
}

/// What a surface of one kind holds.
macro_rules! expect {
    ($surface:ident: $kind:ident) => {
        if let Surface::$kind(inner) = &$surface.0 { inner } else { return Err(mismatch($surface.0.kind())) }
    };
}

impl OdeSurface {
    fn patch(&self) -> Result<(Vec<Span>, &[gp::Point3], Vec<f64>)> {
        fn parts<'a, B: Basis>(
            spline: &'a Patch<B>,
            knots: [Option<&Knots>; 2],
        ) -> (Vec<Span>, &'a [gp::Point3], Vec<f64>) {
            (
                vec![Span::new(spline.u(), knots[0]), Span::new(spline.v(), knots[1])],
                spline.poles(),
                listed_weights(spline.weights()),
            )
        }
        match &self.0 {
            Surface::Bezier(spline) => Ok(parts(spline, [None; 2])),
            Surface::BSpline(spline) => Ok(parts(spline, [Some(spline.u()), Some(spline.v())])),
            other => Err(mismatch(other.kind())),
        }
    }
}

functions! {
    /// The surface of a face, and the transform that puts it into the face's coordinates.
    fn ode_face_surface(graph: Read, face: OdeNodeId, transform: MaybeOut<OdeTransform>, surface: New<OdeSurface>) {
        let placed = found(graph.surface(face)?, "surface")?;
        surface.give(OdeSurface(placed.surface().clone())).and(transform.set(*placed.transform()))
    }
    /// The surface that a representation is.
    fn ode_rep_surface(graph: Read, rep: OdeRepId, surface: New<OdeSurface>) {
        match graph.representation(rep)? {
            Representation::Surface(stored) => surface.give(OdeSurface(stored.clone())),
            other => Err(mismatch(other.kind())),
        }
    }
    /// Frees a surface.
    fn ode_surface_free(surface: Owned<OdeSurface>) {
        free(surface)
    }
    /// The kind of a surface.
    fn ode_surface_kind(surface: Ref<OdeSurface>, kind: Out<OdeSurfaceKind>) {
        kind.set(surface.0.kind())
    }
    /// The parameters of a surface.
    fn ode_surface_domain(surface: Ref<OdeSurface>, u: Out<OdeRange>, v: Out<OdeRange>) {
        u.set(surface.0.domain()[0]).and(v.set(surface.0.domain()[1]))
    }
    /// The point of a surface, and its first derivatives.
    fn ode_surface_evaluate(surface: Ref<OdeSurface>, u: f64, v: f64, at: MaybeOut<OdeVec3>, by_u: MaybeOut<OdeVec3>, by_v: MaybeOut<OdeVec3>) {
        let values = surface.0.derivatives::<3>(Point([finite(u)?, finite(v)?]));
        [at, by_u, by_v].into_iter().zip(values).try_for_each(|(slot, value)| slot.set(value))
    }
    /// For ODE_SURFACE_PLANE.
    fn ode_surface_plane(surface: Ref<OdeSurface>, frame: Out<OdeFrame>) {
        frame.set(expect!(surface: Plane).frame())
    }
    /// For ODE_SURFACE_CYLINDER.
    fn ode_surface_cylinder(surface: Ref<OdeSurface>, frame: Out<OdeFrame>, radius: Out<f64>) {
        let cylinder = expect!(surface: Cylinder);
        frame.set(cylinder.frame()).and(radius.set(cylinder.radius()))
    }
    /// For ODE_SURFACE_CONE. The radius is that in the XY plane of the frame.
    fn ode_surface_cone(surface: Ref<OdeSurface>, frame: Out<OdeFrame>, radius: Out<f64>, half_angle: Out<f64>) {
        let cone = expect!(surface: Cone);
        frame.set(cone.frame()).and(radius.set(cone.radius())).and(half_angle.set(cone.half_angle()))
    }
    /// For ODE_SURFACE_SPHERE.
    fn ode_surface_sphere(surface: Ref<OdeSurface>, frame: Out<OdeFrame>, radius: Out<f64>) {
        let sphere = expect!(surface: Sphere);
        frame.set(sphere.frame()).and(radius.set(sphere.radius()))
    }
    /// For ODE_SURFACE_TORUS.
    fn ode_surface_torus(surface: Ref<OdeSurface>, frame: Out<OdeFrame>, major_radius: Out<f64>, minor_radius: Out<f64>) {
        let torus = expect!(surface: Torus);
        frame.set(torus.frame()).and(major_radius.set(torus.major_radius())).and(minor_radius.set(torus.minor_radius()))
    }
    /// For ODE_SURFACE_EXTRUSION.
    fn ode_surface_extrusion(surface: Ref<OdeSurface>, direction: Out<OdeVec3>, curve: New<OdeCurve>) {
        let extrusion = expect!(surface: Extrusion);
        direction.set(*extrusion.direction()).and(curve.give(OdeCurve::InSpace(extrusion.curve().clone())))
    }
    /// For ODE_SURFACE_REVOLUTION.
    fn ode_surface_revolution(surface: Ref<OdeSurface>, origin: Out<OdeVec3>, axis: Out<OdeVec3>, curve: New<OdeCurve>) {
        let revolution = expect!(surface: Revolution);
        origin.set(revolution.axis().origin).and(axis.set(*revolution.axis().direction)).and(curve.give(OdeCurve::InSpace(revolution.curve().clone())))
    }
    /// For ODE_SURFACE_BEZIER and ODE_SURFACE_BSPLINE.
    fn ode_surface_knots(surface: Ref<OdeSurface>, along: OdeParameter, basis: MaybeOut<OdeBasis>, knots[capacity]: Buffer<OdeKnot>, count: Out<usize>) {
        let span = surface.patch()?.0.swap_remove(along);
        basis.set(span.basis).and(knots.fill(count, span.knots))
    }
    /// For ODE_SURFACE_BEZIER and ODE_SURFACE_BSPLINE. They come in rows along v.
    fn ode_surface_poles(surface: Ref<OdeSurface>, poles[capacity]: Buffer<OdeVec3>, count: Out<usize>) {
        poles.fill(count, surface.patch()?.1.iter().copied())
    }
    /// For ODE_SURFACE_BEZIER and ODE_SURFACE_BSPLINE. There are none unless it is rational.
    fn ode_surface_weights(surface: Ref<OdeSurface>, weights[capacity]: Buffer<f64>, count: Out<usize>) {
        weights.fill(count, surface.patch()?.2)
    }
    /// For ODE_SURFACE_OFFSET.
    fn ode_surface_offset(surface: Ref<OdeSurface>, distance: Out<f64>) {
        distance.set(expect!(surface: Offset).distance())
    }
    /// For ODE_SURFACE_TRIMMED and ODE_SURFACE_OFFSET: the surface that it is made from.
    fn ode_surface_basis(surface: Ref<OdeSurface>, basis: New<OdeSurface>) {
        basis.give(OdeSurface(surface.0.basis().ok_or_else(|| mismatch(surface.0.kind()))?.clone()))
    }
}
