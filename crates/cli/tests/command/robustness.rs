use std::time::Instant;

use testkit::{Random, nested_compounds};

use crate::support::Desk;

#[test]
fn two_hundred_kills_each_leave_an_archive_that_verifies() {
    let desk = Desk::with(&["flange.brep", "zoo.brep"]);
    let started = Instant::now();
    desk.ok("convert zoo.brep model.ode");
    // The clock only spreads the kills over the length of a run.
    let (length, mut random) = (started.elapsed(), Random::new(1));
    desk.put("model.ode/mine.txt", "mine");
    for _ in 0..200 {
        let line = random
            .pick(&["convert flange.brep model.ode -f", "convert zoo.brep model.ode -f --encoding json"]);
        let mut child = desk.command(line).spawn().unwrap();
        std::thread::sleep(length.mul_f64(1.5 * random.fraction()));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(
            ode::Archive::open(desk.path("model.ode"), &Default::default())
                .unwrap()
                .verify()
                .unwrap()
                .is_some()
        );
        assert_eq!(desk.bytes("model.ode/mine.txt"), b"mine");
    }
    desk.ok("convert zoo.brep model.ode -f");
    assert_eq!(desk.path("").read_dir().unwrap().count(), 3);
}

#[test]
fn a_limit_says_how_to_raise_it() {
    let desk = Desk::with(&[]);
    desk.put("deep.brep", nested_compounds(100_000, 1));
    desk.put("wide.brep", nested_compounds(60, 2));
    desk.fails(
        1,
        "convert deep.brep deep.ode",
        "over the limit nesting=1000; if you trust the file, raise it with --limits",
    );
    desk.ok("convert deep.brep deep.ode --limits nesting=100000");
    assert_eq!(desk.json("info deep.ode --limits nesting=none")["counts"]["compound"], 1);
    desk.fails(1, "info wide.brep", "uses=1000000000");
    desk.ok("info wide.brep --limits uses=none");
}

#[test]
fn a_closed_pipe_is_not_a_crash() {
    let desk = Desk::with(&["flange.brep"]);
    for line in ["convert flange.brep -", "info flange.brep"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = desk.command(line).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_real_write_error_leaves_the_old_file() {
    let desk = Desk::with(&["flange.brep", "box.brep"]);
    let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" convert flange.brep box.brep --force";
    let output = std::process::Command::new("sh")
        .args(["-c", script, crate::support::ODE])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("box.brep: cannot write"));
    assert_eq!(
        (desk.bytes("box.brep"), desk.path("").read_dir().unwrap().count()),
        (testkit::occt_bytes("box.brep"), 2)
    );
}
