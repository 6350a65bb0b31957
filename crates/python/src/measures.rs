//! Sizes and validity.

use odecad::brepalgo::MassProperties;
use pyo3::prelude::*;

use crate::call::Callback;
use crate::element::Element;
use crate::failure::Result;
use crate::model::Model;

#[derive(FromPyObject)]
pub(crate) enum Subject<'py> {
    Model(PyRef<'py, Model>),
    Element(PyRef<'py, Element>),
}

#[derive(IntoPyObject)]
pub(crate) struct Mass {
    mass: f64,
    centroid: Option<[f64; 3]>,
    inertia: [[f64; 3]; 3],
}

impl From<MassProperties> for Mass {
    fn from(properties: MassProperties) -> Self {
        let centroid = properties.centroid.map(|centroid| centroid.0);
        Self { mass: properties.mass, centroid, inertia: properties.inertia }
    }
}

/// The area, and then the volume.
#[pyfunction]
pub(crate) fn measure(py: Python<'_>, subject: Subject<'_>, progress: Callback<'_>) -> Result<(Mass, Mass)> {
    let measures = match subject {
        Subject::Model(model) => model.study(py, progress, |model, monitor| model.measures_with(&monitor)),
        Subject::Element(element) => {
            element.study(py, progress, |element, monitor| element.measures_with(&monitor))
        }
    }?;
    Ok((measures.area.into(), measures.volume.into()))
}

/// The lowest corner and the highest.
#[pyfunction]
pub(crate) fn bounding_box(py: Python<'_>, subject: Subject<'_>) -> Result<Option<[[f64; 3]; 2]>> {
    let bounds = match subject {
        Subject::Model(model) => model.study(py, None, |model, _| model.bounding_box()),
        Subject::Element(element) => element.study(py, None, |element, _| element.bounding_box()),
    }?;
    Ok(if bounds.is_empty() { None } else { Some([bounds.min.0, bounds.max.0]) })
}

#[derive(IntoPyObject)]
pub(crate) struct Finding {
    rule: &'static str,
    element: String,
    other: Option<String>,
    value: f64,
    limit: f64,
    message: String,
}

#[pyfunction]
pub(crate) fn check(py: Python<'_>, model: &Model, progress: Callback<'_>) -> Result<Vec<Finding>> {
    let findings = model.study(py, progress, |model, monitor| model.check_with(&monitor))?;
    let plain = |finding: odecad::Finding| Finding {
        rule: finding.rule.name(),
        element: finding.element.to_string(),
        other: finding.other.map(|other| other.to_string()),
        value: finding.value,
        limit: finding.limit,
        message: finding.to_string(),
    };
    Ok(findings.into_iter().map(plain).collect())
}
