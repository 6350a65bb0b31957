"""Progress, interruption, threads, processes and faults."""

import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import odecad
from models import ASSEMBLY, FACTS, FLANGE, TIMEOUT, run_python

LONG_CALLS = {
    "read": lambda model, progress: odecad.read(ASSEMBLY, progress=progress),
    "write": lambda model, progress: model.to_bytes("step", progress=progress),
    "mesh": lambda model, progress: model.mesh(progress=progress),
    "store_meshes": lambda model, progress: model.store_meshes(progress=progress),
    "measure": lambda model, progress: model.measure(progress=progress),
    "check": lambda model, progress: model.check(progress=progress),
    "features": lambda model, progress: model.features(progress=progress),
    "diff": lambda model, progress: model.diff(model.copy(), progress=progress),
    "render": lambda model, progress: model.render(size=32, progress=progress),
}

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system has no fork")


class Stop(Exception):
    pass


def stop(progress):
    raise Stop


@pytest.mark.parametrize("call", LONG_CALLS.values(), ids=LONG_CALLS)
def test_progress_comes_on_the_calling_thread_and_can_cancel(flange, call):
    face = flange["Face1"]
    with pytest.raises(Stop):
        call(flange, stop)
    assert face.area > 0

    seen = []
    call(flange, lambda progress: seen.append((threading.get_ident(), progress)))
    assert {thread for thread, _ in seen} == {threading.get_ident()}
    assert all(0 <= progress.done <= progress.total and progress.stage for _, progress in seen)


def test_a_cancelled_write_leaves_no_file(flange, tmp_path):
    with pytest.raises(Stop):
        flange.write(tmp_path / "flange.glb", progress=stop)
    assert list(tmp_path.iterdir()) == []


def test_a_callback_may_use_the_model(flange):
    volumes = []
    flange.mesh(progress=lambda progress: volumes.append(flange.copy().volume))
    assert volumes[0] == pytest.approx(FACTS["flange"]["volume"])


@needs_fork
def test_a_long_call_releases_the_gil_and_stops_on_ctrl_c(tmp_path):
    """Reading a pipe lasts until it is closed, and the thread that opens it needs the GIL to send the signal."""
    pipe = tmp_path / "pipe.step"
    os.mkfifo(pipe)
    was_interrupted = threading.Event()

    def interrupt():
        with pipe.open("wb"):
            os.kill(os.getpid(), signal.SIGINT)
            was_interrupted.wait(TIMEOUT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    thread = threading.Thread(target=interrupt, daemon=True)
    thread.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            odecad.read(pipe)
        assert thread.is_alive()
    finally:
        was_interrupted.set()
        signal.signal(signal.SIGINT, previous)


def test_threads_share_a_model(flange):
    def work(index):
        flange.faces[index].name = f"face {index}"
        return len(flange.mesh().triangles)

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(work, range(8)))) == 1
    assert [face.name for face in flange.faces[:8]] == [f"face {index}" for index in range(8)]


def study(model):
    """It has work for the library's threads, both in long calls and in a quick one."""
    again = odecad.read(model.to_bytes("step"))
    return [face.uid for face in model.faces], again.volume, len(model.mesh().triangles), model["Face1"].area


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_works_in_other_processes_after_the_parent_has_used_it(flange, method):
    expected = study(flange)
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(study, [flange] * 3).get(TIMEOUT) == [expected] * 3
        assert pool.apply_async(odecad.read, [FLANGE]).get(TIMEOUT).volume == flange.volume
        with pytest.raises(odecad.MissingFileError, match="absent.step"):
            pool.apply_async(odecad.read, ["absent.step"]).get(TIMEOUT)


@needs_fork
def test_a_child_and_its_child_use_the_parents_model_while_the_parent_is_busy():
    script = """
import os, signal, sys, threading, odecad
model = odecad.read(sys.argv[1])
expected = len(model.mesh().triangles)
def keep_busy():
    while True:
        odecad.read(sys.argv[1]).mesh()
threading.Thread(target=keep_busy, daemon=True).start()
def works_in_a_child(depth):
    child = os.fork()
    if child == 0:
        signal.alarm(60)
        is_right = len(model.mesh().triangles) == expected and model.is_valid and model["Face1"].area > 0
        os._exit(0 if is_right and (depth == 0 or works_in_a_child(depth - 1)) else 1)
    return os.waitpid(child, 0)[1] == 0
print(all(works_in_a_child(1) for _ in range(5)))
"""
    assert run_python("-c", script, FLANGE) == "True\n"


@pytest.mark.parametrize("work", ["model.mesh(progress=lambda progress: time.sleep(0.001))", "'absent' in model"])
def test_the_interpreter_exits_while_a_daemon_thread_is_in_a_call(work):
    script = f"""
import sys, threading, time, odecad
model = odecad.read(sys.argv[1])
def keep_busy():
    while True:
        {work}
threading.Thread(target=keep_busy, daemon=True).start()
time.sleep(0.2)
print("done")
"""
    for _ in range(3):
        assert run_python("-c", script, FLANGE) == "done\n"


@needs_fork
def test_a_child_that_exits_during_an_update_leaves_the_lock_alone(box, tmp_path):
    box.write(tmp_path / "box.odez")
    script = """
import os, sys, odecad
with odecad.update("box.odez") as model:
    while_locked = sorted(os.listdir())
    if os.fork() == 0:
        sys.exit()
    os.wait()
    print(len(while_locked) > 1, sorted(os.listdir()) == while_locked)
"""
    assert run_python("-c", script, cwd=tmp_path) == "True True\n"


@pytest.mark.parametrize("is_long", [False, True])
def test_a_panic_is_an_exception(box, is_long):
    with pytest.raises(odecad.InternalError, match="as was asked"):
        sys.modules["odecad._native"].panic(is_long)
    assert box.volume == pytest.approx(6)
