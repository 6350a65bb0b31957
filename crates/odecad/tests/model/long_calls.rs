//! Progress and cancellation.

use std::sync::{Arc, Mutex};

use odecad::{DiffOptions, ErrorKind, Model, Monitor, Progress, RenderOptions, Result};

use crate::{assert_fails, fixture};

type Call = fn(&Model, Monitor) -> Result<()>;

const CALLS: [(&str, Call); 5] = [
    ("meshing", |model, monitor| model.mesh_with(&Default::default(), &monitor).map(drop)),
    ("measuring", |model, monitor| model.measures_with(&monitor).map(drop)),
    ("checking", |model, monitor| model.check_with(&monitor).map(drop)),
    ("comparing", |model, monitor| {
        let mut options = DiffOptions::default();
        options.monitor = monitor;
        model.diff_with(model, &options).map(drop)
    }),
    ("meshing", |model, monitor| {
        let mut options = RenderOptions::default();
        options.picture.size = [32, 32];
        options.monitor = monitor;
        model.render_with(&options).map(drop)
    }),
];

#[test]
fn each_stage_reports_steps_up_to_its_end() {
    for (stage, call) in CALLS {
        let reports: Arc<Mutex<Vec<Progress>>> = Arc::default();
        let sink = reports.clone();
        call(
            &fixture("occt/flange.brep"),
            Monitor::default().observed(move |report| sink.lock().unwrap().push(report)),
        )
        .unwrap();
        let reports = reports.lock().unwrap();
        assert!(reports.iter().all(|report| report.stage == stage), "{reports:?}");
        assert!(reports.iter().any(|report| report.done < report.total), "{stage}");
        assert!(reports.iter().any(|report| report.done == report.total), "{stage}");
    }
}

#[test]
fn each_can_be_cancelled_once_it_runs() {
    for (_, call) in CALLS {
        let monitor = Monitor::default();
        let switch = monitor.clone();
        let outcome = call(&fixture("occt/flange.brep"), monitor.observed(move |_| switch.cancel()));
        assert_fails(outcome, ErrorKind::Cancelled, "cancelled");
    }
}
