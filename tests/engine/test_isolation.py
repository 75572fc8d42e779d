"""A decoder that crashes, hangs or takes all memory fails its own file, and does not outlive the program."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import CancelledError

import cv2
import pytest
from damaged import nested_forms
from drawing import line_image
from inkread.app.cli import main
from inkread.engine.isolation import limits
from inkread.engine.isolation.limits import DecodingFailed
from inkread.engine.isolation.pool import POOL


def test_a_process_is_used_again_after_an_error_and_replaced_after_a_crash():
    POOL.stop_idle()
    first = POOL.run(os.getpid)
    with pytest.raises(ValueError, match="invalid literal"):
        POOL.run(int, "x")
    assert POOL.run(os.getpid) == first != os.getpid()
    with pytest.raises(DecodingFailed, match="crashed"):
        POOL.run(os._exit, 9)
    assert POOL.run(os.getpid) != first


def test_a_process_starts_while_another_thread_is_importing_opencv(monkeypatch):
    POOL.stop_idle()
    monkeypatch.setattr(sys, "path", [*cv2.__path__, *sys.path])
    assert POOL.run(abs, -1) == 1


def test_a_hang_is_ended_at_the_limit_or_when_nobody_waits_for_it(monkeypatch):
    with pytest.raises(CancelledError):
        POOL.run(time.sleep, 1000, cancelled=lambda: True)
    with monkeypatch.context() as patch, pytest.raises(DecodingFailed, match="the limit of 1 seconds"):
        patch.setattr(limits, "SECONDS", 1)
        POOL.run(time.sleep, 1000)
    assert POOL.run(abs, -1) == 1


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (9, -9)])
def test_a_program_stopped_in_the_middle_of_a_pdf_blames_no_file_and_leaves_no_process(tmp_path, number, status):
    # Each decoding process inherits one end of a pipe, so the other end closes only when they all have gone.
    reading, writing = os.pipe()
    script = f"""if True:
        import functools, signal, subprocess, sys
        signal.signal(signal.SIGINT, signal.default_int_handler)  # which tests that run in the background lack
        subprocess.Popen = functools.partial(subprocess.Popen, pass_fds=[{writing}])
        from inkread.app.cli import main
        sys.exit(main())
    """
    line_image("never").save(tmp_path / "b.png")
    command = [sys.executable, "-c", script, "read", nested_forms(tmp_path / "a.pdf"), tmp_path / "b.png"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "pass_fds": [writing]}
    with subprocess.Popen(command, process_group=0, **pipes) as program:
        os.close(writing)
        assert program.stdout.readline() == b"first\n"
        os.killpg(program.pid, number)  # as a terminal does
        assert (*program.communicate(), program.returncode) == (b"", b"", status)
    assert os.read(reading, 1) == b""
    os.close(reading)


def test_a_script_without_a_guard_runs_once_and_reads_in_its_daemonic_children(tmp_path):
    line_image("Green harbour").save(tmp_path / "a.png")
    (tmp_path / "script.py").write_text(
        """if True:
        import multiprocessing, os
        from inkread.engine import Reader
        reader = Reader(threads=2)
        def show():
            print(reader.read("a.png").text, flush=True)
        show()
        for _ in range(2 * hasattr(os, "fork")):
            child = multiprocessing.get_context("fork").Process(target=show, daemon=True)
            child.start()
            child.join()
        show()
        """
    )
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("Green harbour\n" * (2 + 2 * hasattr(os, "fork")), "")


def test_a_frozen_program_is_its_own_decoding_process(tmp_path):
    line_image("Green harbour").save(tmp_path / "a.png")
    program = script = tmp_path / "program"
    if sys.platform == "win32":  # which knows no #!
        (program := tmp_path / "program.cmd").write_text(f'@"{sys.executable}" "{script}" %*')
    script.write_text(
        f"""#!{sys.executable}
import sys
sys.frozen, sys.executable = True, {str(program)!r}
from inkread.app.cli import main
sys.exit(main())
"""
    )
    program.chmod(0o700)
    assert subprocess.check_output([program, "read", "--line", tmp_path / "a.png"]) == b"Green harbour\n"


def test_a_page_that_takes_all_memory_fails_alone(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(limits, "BYTES", 300_000_000)
    POOL.stop_idle()
    line_image("Green harbour").save(tmp_path / "b.png")
    assert main(["read", "--skip-bad-pages", str(nested_forms(tmp_path / "a.pdf")), str(tmp_path / "b.png")]) == 1
    out, errors = capsys.readouterr()
    assert out.split() == ["first", "third", "Green", "harbour"]
    assert "a.pdf: page 2 takes more memory to decode than the limit of 0.3 GB" in errors
