//! Meshes by payload, progress, cancellation and the kinds of failure.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use brepmesh::{
    FailureKind, MeshError, MeshOptions, Monitor, Reuse, mesh, mesh_monitored, polygon_on_mesh, triangulate,
};
use gp::{Frame3, Interval, Point};
use topods::{Face, Handle, Shape, ShapeKind};

const WORLD: &Frame3 = &Frame3::WORLD;

fn cone() -> Shape {
    brepprim::cone(WORLD, 2.0, 1.0, 5.0).unwrap()
}

#[test]
fn the_meshes_are_those_that_a_copy_stores() {
    // Beside the far block, the default deflection is coarse for the ball, which takes a second pass.
    let far = brepprim::cuboid(WORLD, [20_000.0, 1.0, 1.0]).unwrap();
    let shape = Shape::compound([cone(), brepprim::sphere(WORLD, 0.5).unwrap(), far]);
    let (meshes, report) = triangulate(&shape, &MeshOptions::default(), &Monitor::default()).unwrap();
    let (copy, copy_report) = mesh(&shape, &MeshOptions::default()).unwrap();
    assert_eq!(report, copy_report);
    for (face, copied) in shape.explore(ShapeKind::Face).zip(copy.explore(ShapeKind::Face)) {
        assert!(face.as_face().unwrap().triangulation.is_none());
        assert_eq!(meshes.face(&face).unwrap(), &**copied.as_face().unwrap().triangulation.as_ref().unwrap());
        for (edge, copied_edge) in face.explore(ShapeKind::Edge).zip(copied.explore(ShapeKind::Edge)) {
            assert_eq!(
                meshes.edge_on_face(&edge, &face).unwrap(),
                polygon_on_mesh(&copied_edge, &copied).unwrap()
            );
        }
    }
}

#[test]
fn kept_meshes_are_found_and_replaced_ones_are_not() {
    let (meshed, _) = mesh(&cone(), &MeshOptions::default()).unwrap();
    for (reuse, is_kept) in [(Reuse::Fitting, true), (Reuse::Nothing, false)] {
        let mut options = MeshOptions::default();
        options.reuse = reuse;
        let (meshes, report) = triangulate(&meshed, &options, &Monitor::default()).unwrap();
        assert_eq!(report.faces, if is_kept { 0 } else { 3 });
        for face in meshed.explore(ShapeKind::Face) {
            let stored = face.as_face().unwrap().triangulation.as_deref().unwrap();
            assert_eq!(std::ptr::eq(meshes.face(&face).unwrap(), stored), is_kept);
            assert!(face.explore(ShapeKind::Edge).all(|edge| meshes.edge_on_face(&edge, &face).is_some()));
        }
    }
}

#[test]
fn a_free_edge_has_a_polygon_in_space() {
    let arc = brepprim::edge(geom::Circle::new(*WORLD, 2.0).unwrap(), Interval::new(0.0, 1.0)).unwrap();
    let (meshes, _) = triangulate(&arc, &MeshOptions::default(), &Monitor::default()).unwrap();
    let (polygon, location) = meshes.free_edge(&arc).unwrap();
    assert!(location.is_identity() && polygon.nodes().len() > 2);
    assert!(polygon.nodes().iter().all(|node| (node.distance(Point::ORIGIN) - 2.0).abs() < 1e-12));
}

#[test]
fn a_failure_has_a_kind_beside_its_words() {
    let datum = Shape::new(Face::new(Handle::new(geom::Plane::new(*WORLD))), []).unwrap();
    let (_, report) = mesh(&Shape::compound([cone(), datum]), &MeshOptions::default()).unwrap();
    let [failure] = &report.failures[..] else { panic!("{report:?}") };
    assert_eq!((failure.kind, failure.cause), (FailureKind::Unbounded, "it is unbounded"));
}

#[test]
fn progress_counts_the_faces() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    let monitor = Monitor::default().observed(move |progress| log.lock().unwrap().push(progress));
    let (_, report) = mesh_monitored(&cone(), &MeshOptions::default(), &monitor).unwrap();
    let seen = seen.lock().unwrap();
    assert!(seen.iter().all(|progress| progress.stage == "meshing" && progress.total == report.faces as u64));
    assert_eq!(seen.iter().map(|progress| progress.done).max(), Some(3));
}

#[test]
fn a_cancelled_monitor_meshes_nothing() {
    let monitor = Monitor::default();
    monitor.cancel();
    assert_eq!(mesh_monitored(&cone(), &MeshOptions::default(), &monitor).unwrap_err(), MeshError::Cancelled);
}

#[test]
fn cancelling_is_noticed_inside_one_large_face() {
    // Over 10 million triangles, which would take far longer than this test allows.
    let mut options = MeshOptions::default();
    options.deflection = Some(1e-6);
    let ball = brepprim::sphere(WORLD, 1.0).unwrap();
    let (started, has_started) = std::sync::mpsc::channel();
    let monitor = Monitor::default().observed(move |_| started.send(()).unwrap_or(()));
    std::thread::scope(|scope| {
        let mesher = scope.spawn(|| triangulate(&ball, &options, &monitor));
        has_started.recv_timeout(Duration::from_secs(60)).unwrap();
        std::thread::sleep(Duration::from_millis(200));
        monitor.cancel();
        let cancelled_at = Instant::now();
        assert_eq!(mesher.join().unwrap().unwrap_err(), MeshError::Cancelled);
        assert!(cancelled_at.elapsed() < Duration::from_secs(5));
    });
}
