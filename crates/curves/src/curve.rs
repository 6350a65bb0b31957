use bspl::{BSplineCurve, Basis, BezierCurve};
use gp::Interval;

use crate::{Circle, Ellipse, Hyperbola, Line, OffsetCurve, Parabola, Space, TrimmedCurve};

/// A curve of any kind. Each kind converts into it with `into()`.
///
/// The larger kinds are boxed, so that lines and splines, which are most of a model, take little memory.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "each variant is described by its type")]
pub enum Curve<const D: usize, S: Space<D>> {
    Line(Line<D>),
    Circle(Box<Circle<D, S>>),
    Ellipse(Box<Ellipse<D, S>>),
    Parabola(Box<Parabola<D, S>>),
    Hyperbola(Box<Hyperbola<D, S>>),
    Bezier(Box<BezierCurve<D>>),
    BSpline(BSplineCurve<D>),
    Trimmed(Box<TrimmedCurve<D, S>>),
    Offset(Box<OffsetCurve<D, S>>),
}

macro_rules! kinds {
    ($($variant:ident($type:ty)),+) => {
        /// The kind of a [`Curve`], without its data.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[expect(missing_docs, reason = "they mirror the variants of `Curve`")]
        pub enum CurveKind {
            $($variant),+
        }

        impl<const D: usize, S: Space<D>> Curve<D, S> {
            /// Which kind of curve this is.
            pub fn kind(&self) -> CurveKind {
                match self {
                    $(Self::$variant(_) => CurveKind::$variant),+
                }
            }
        }

        $(impl<const D: usize, S: Space<D>> From<$type> for Curve<D, S> {
            fn from(curve: $type) -> Self {
                Self::$variant(curve.into())
            }
        })+
    };
}

kinds! {
    Line(Line<D>), Circle(Circle<D, S>), Ellipse(Ellipse<D, S>), Parabola(Parabola<D, S>),
    Hyperbola(Hyperbola<D, S>), Bezier(BezierCurve<D>), BSpline(BSplineCurve<D>),
    Trimmed(TrimmedCurve<D, S>), Offset(OffsetCurve<D, S>)
}

impl<const D: usize, S: Space<D>> Curve<D, S> {
    /// The curve that a trimmed or offset curve is made from.
    pub fn basis(&self) -> Option<&Self> {
        match self {
            Self::Trimmed(trimmed) => Some(trimmed.basis()),
            Self::Offset(offset) => Some(offset.basis()),
            _ => None,
        }
    }

    /// The step in the parameter after which the curve, or the one that it is trimmed from, repeats.
    pub fn period(&self) -> Option<f64> {
        match self {
            Self::Circle(_) | Self::Ellipse(_) => Some(Interval::TURN.length()),
            Self::BSpline(spline) => spline.basis().is_periodic().then(|| self.domain().length()),
            other => other.basis()?.period(),
        }
    }

    /// The ends of `range` and the knots between them, in order. Between two of them the curve is smooth.
    #[doc(alias = "Intervals")]
    pub fn breaks(&self, range: Interval) -> Vec<f64> {
        let mut breaks = vec![range.first];
        if let Self::BSpline(spline) = self.innermost() {
            spline.basis().breaks(range, &mut breaks);
        }
        breaks.push(range.last);
        breaks
    }

    /// Parameters across a bounded `range`, close enough that the curve turns little between two of them.
    pub fn samples(&self, range: Interval) -> Vec<f64> {
        let parts = match self.innermost() {
            Self::Line(_) => 1,
            Self::Circle(_) | Self::Ellipse(_) => (range.length() * 3.0).ceil().clamp(2.0, 64.0) as usize,
            Self::Bezier(spline) => 3 * spline.basis().degree() - 2,
            Self::BSpline(spline) => 2 * spline.basis().degree() - 1,
            _ => 16,
        };
        subdivide(&self.breaks(range), parts)
    }

    /// The curve under all trims and offsets.
    pub fn innermost(&self) -> &Self {
        self.basis().map_or(self, Self::innermost)
    }

    /// The curve under all trims.
    pub fn untrimmed(&self) -> &Self {
        if let Self::Trimmed(trimmed) = self { trimmed.basis().untrimmed() } else { self }
    }

    /// The range of parameters.
    pub fn domain(&self) -> Interval {
        match self {
            Self::Line(_) | Self::Parabola(_) | Self::Hyperbola(_) => Interval::UNBOUNDED,
            Self::Circle(_) | Self::Ellipse(_) => Interval::TURN,
            Self::Bezier(spline) => spline.basis().domain(),
            Self::BSpline(spline) => spline.basis().domain(),
            Self::Trimmed(trimmed) => trimmed.range(),
            Self::Offset(offset) => offset.basis().domain(),
        }
    }
}

/// `breaks` with each gap divided into `parts`.
pub fn subdivide(breaks: &[f64], parts: usize) -> Vec<f64> {
    let inner = breaks.windows(2).flat_map(|pair| Interval::new(pair[0], pair[1]).divide(parts).take(parts));
    inner.chain(breaks.last().copied()).collect()
}
