"""Nothing is looked up or sent, and nothing is written but where docs/privacy.md says.

The program runs in an empty network namespace, where an attempt reaches nobody, and strace notes each one.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from drawing import line_image
from inkread.engine.export.formats import SUFFIXES
from inkread.engine.home import CONTENTS
from lessons import write_lines, write_recipe

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="namespaces and strace are Linux's")
ROOT = Path(__file__).parent.parent
DATA = "user/.local/share/Inkread"
# /run is hidden too, since the sockets of resolvers there are reached from any namespace.
ISOLATED = ["unshare", "--map-root-user", "--net", "--mount", "sh", "-c", 'mount -t tmpfs none /run && exec "$@"', "-"]
CHANGING = "creat|mkdir|mkdirat|rename|renameat|renameat2|link|linkat|symlink|symlinkat|truncate"
NETWORK = re.compile(r'AF_INET|"/etc/(resolv\.conf|hosts)"')  # a look-up reads these first
WRITING = re.compile(rf"^\d+ +(({CHANGING})\(|open(at)?\(.*O_(WRONLY|RDWR|CREAT))")

# The installers' first script, as the window's program: proofread, export, and teach.
WINDOW = """
import runpy, sys, time
from pathlib import Path
from PySide6.QtWidgets import QApplication

def use(application):
    from inkread.app.jobs.record import Record, create_job

    def until(condition):
        while not condition():
            application.processEvents()
            time.sleep(0.01)

    (window,) = (widget for widget in application.topLevelWidgets() if widget.inherits("QMainWindow"))
    job = create_job(Record("Job", "train", 5, device="cpu"), Path("lines"), Path("recipe.toml").read_text())
    runner = window.teaching.begin(job)
    until(lambda: window.desk.entries and window.desk.picture)
    window.commands.proofread.trigger()
    window.workspace.proof_view.confirm.click()
    window.commands.turn_right.trigger()
    window.output.export({Path("out/window.pdf").absolute(): window.desk.pages}, "pdf")
    window.opening.open_picture(window.desk.picture.levels[0])
    window.preferences.update(theme="dark")
    until(lambda: not (window.output.busy or window.opening.busy or runner.process))
    assert runner.state == "finished", runner.failure
    window.teaching.use(runner)
    until(lambda: not window.teaching.lane.busy)
    window.close()
    return 0

QApplication.exec = use
runpy.run_path(sys.argv.pop(1))
"""


@pytest.fixture
def watch(tmp_path):
    """Runs Python as a new user would, and gives its attempts on the network and the paths that it wrote."""
    if (tried := subprocess.run([*ISOLATED, "true"], capture_output=True, text=True)).returncode:
        pytest.skip(f"this system allows no namespaces: {tried.stderr}")
    for name in ("user", "tmp", "out"):
        (tmp_path / name).mkdir()
    kept = {name: os.environ[name] for name in ("PATH", "PYTHONPATH", "QT_QPA_PLATFORM") if name in os.environ}
    own = {"HOME": str(tmp_path / "user"), "TMPDIR": str(tmp_path / "tmp"), "PYTHONDONTWRITEBYTECODE": "1"}
    calls = f"--trace=/^(connect|sendto|sendmsg|sendmmsg|open|openat|{CHANGING})$"

    def watch(*arguments):
        strace = ["strace", "--follow-forks", "--seccomp-bpf", "--decode-fds=path", calls, "--output=trace"]
        command = [*ISOLATED, *strace, sys.executable, *arguments]
        done = subprocess.run(command, cwd=tmp_path, env=kept | own, capture_output=True, text=True, timeout=600)
        assert done.returncode == 0, done.stderr
        rows = (tmp_path / "trace").read_text().splitlines()
        # Each path comes after the folder that it starts from. Calls that name none make no file with content.
        paths = (found for row in filter(WRITING.search, rows) for found in re.findall(r'(?:<([^>]*)>, )?"(.*?)"', row))
        return list(filter(NETWORK.search, rows)), {path for found in paths if (path := Path(*found)).is_absolute()}

    return watch


def strays(written, tmp_path):
    """Those outside the places that the docs name. A parent may be made on the way to one."""
    places = [tmp_path / name for name in (DATA, "tmp", "out", "user/.cache/fontconfig")]
    places += map(Path, ("/dev/null", "/var/cache/fontconfig", "/var/lib/libuuid"))
    return {path for path in written if not any(path.is_relative_to(p) or p.is_relative_to(path) for p in places)}


def test_a_look_up_and_a_stray_file_are_noticed(watch, tmp_path):
    code = "import os, socket; open(os.environ['HOME'] + '/id', 'w'); socket.getfqdn('inkread.invalid')"
    attempts, written = watch("-c", code)
    assert attempts and strays(written, tmp_path) == {tmp_path / "user/id"}


def test_reading_and_exporting(watch, tmp_path):
    for name in ("a.png", "b.pdf"):
        line_image("First green page", margin=40).save(tmp_path / name)
    formats = f"--format={','.join(SUFFIXES)}"
    attempts, written = watch(ROOT / "packaging/launch.py", "read", "a.png", "b.pdf", "-o", tmp_path / "out", formats)
    assert (tmp_path / "out/b.txt").read_text() == "First green page\n" and tmp_path / "out/a.docx" in written
    assert attempts == [] and strays(written, tmp_path) == set()
    left = [path for path in (tmp_path / "user").rglob("*") if not path.is_dir()]
    assert left == [tmp_path / DATA / "precision.json"] and not any((tmp_path / "tmp").iterdir())


def test_the_window_and_teaching(watch, tmp_path):
    line_image("First green page", margin=40).save(tmp_path / "page.png")
    write_lines(tmp_path / "lines", [str(4000 + 37 * number) for number in range(12)])
    write_recipe(tmp_path / "recipe.toml", 2000)
    attempts, written = watch("-c", WINDOW, ROOT / "packaging/launch.py", "page.png")
    assert attempts == [] and strays(written, tmp_path) == set()
    assert (tmp_path / "out/window.pdf").exists() and not any(path.is_file() for path in tmp_path.glob("tmp/**/*"))
    stored = list((tmp_path / DATA).iterdir())
    assert {"library-backup.sqlite", "models", "pasted", "runs", "settings.json"} < {path.name for path in stored}
    assert [path for path in stored if not any(map(path.match, CONTENTS))] == []


def test_the_docs_name_all_that_the_data_folder_holds():
    page = (ROOT / "docs/privacy.md").read_text("utf-8")
    assert [name for name in CONTENTS if f"`{name.rstrip('*')}" not in page] == []
