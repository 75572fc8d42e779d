"""What Windows does differently. There the tests meet the real thing, and elsewhere its ways are acted."""

import errno
import io
import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from drawing import line_image
from inkread.app.batch import folder, run
from inkread.app.cli import main
from inkread.app.jobs import needs
from inkread.app.shell import command_line
from inkread.engine.errors import ModelError
from inkread.engine.language import arpa, narrow_path
from inkread.training.language.ngrams import estimate, save

WINDOWS = sys.platform == "win32"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    line_image("green").save("a.png")


@pytest.fixture
def read(capsys, reader, monkeypatch):
    """The exit status, standard output and standard error."""
    monkeypatch.setattr("inkread.app.commands.read.open_reader", lambda config, pdfs: reader)
    return lambda *arguments: (main(["read", "--line", *arguments]), *capsys.readouterr())


def test_a_folder_that_refuses_new_files_is_reported_at_once(read, reader, monkeypatch):
    Path("out").mkdir()
    tries, real = iter(range(10)), os.open

    def refusing(path, *arguments, **options):
        if Path(path).absolute().is_relative_to(Path("out").absolute()):
            assert next(tries, None) is not None, "it keeps on trying"
            raise PermissionError(errno.EACCES, "Permission denied", path)
        return real(path, *arguments, **options)

    monkeypatch.setattr(os, "open", refusing)
    monkeypatch.setattr(tempfile, "_os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    assert read("a.png", "-o", "out") == (2, "", "inkread: cannot save in out: permission denied\n")
    with pytest.raises(PermissionError, match="'out'"):
        reader.read("a.png", line=True).save("out/a.txt")


def test_wildcards_are_expanded_in_a_folders_order_and_brackets_are_not(read):
    for name, text in {"[x] 10.png": "number", "[x] 2.png": "garden", "x 3.png": "never"}.items():
        line_image(text).save(name)
    status, out, errors = read("[x]*.png", "*.jpg", "?.png")
    assert (status, out.split()) == (1, ["garden", "number", "green"]) and "*.jpg: no file matches it" in errors


def test_other_commands_take_wildcards_too():
    Path("a.txt").write_text("green water\n" * 20)
    assert main(["lm", "*.txt", "-o", "own.npz"]) == 0


@pytest.mark.parametrize("name", ["Jörg", "Скан 頁"])
def test_a_language_model_opens_under_any_name(name, monkeypatch):
    Path(name).mkdir()
    save(estimate(["green water"] * 20, 3), path := Path(name, f"{name}.arpa"))
    if not WINDOWS:
        real = arpa.kenlm.Model
        monkeypatch.setattr(narrow_path, "ASCII_ONLY", True)
        monkeypatch.setattr(arpa.kenlm, "Model", lambda name, config: real(name.decode("cp1252", "replace"), config))
    model = arpa.ArpaModel(path)
    after = model.step(model.start(), "g")[1]
    assert model.step(after, "r")[0] > model.step(after, "w")[0]
    monkeypatch.setattr(narrow_path, "_short", lambda path: str(path.absolute()))
    monkeypatch.setattr(tempfile, "tempdir", str(Path(name).absolute()))
    with pytest.raises(ModelError, match="move it"):
        arpa.ArpaModel(path)


WORDS = ["torch>=2.9,<3", "a[b]", "--data=C:\\My scans\\", "R&D", "it's", "", "plain"]


def test_a_printed_command_can_be_pasted_into_this_systems_shell():
    Path("show it.py").write_text("import sys; print(sys.argv[1:])")
    line = command_line([sys.executable, "show it.py", *WORDS])
    assert subprocess.check_output(line, shell=True, text=True).strip() == repr(WORDS)


def test_cmd_gets_double_quotes():
    assert command_line(WORDS, "win32") == r""""torch>=2.9,<3" "a[b]" "--data=C:\My scans\\" "R&D" "it's" "" plain"""


def test_the_window_lets_go_of_the_file_that_it_shows(ui, tmp_path):
    line_image("green").save(book := tmp_path / "book.tif", save_all=True, append_images=[line_image("garden")])

    def is_free():
        if WINDOWS:
            with suppress(PermissionError):
                return bool(book.rename("moved.tif").rename(book))
            return False
        children = [child for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE]
        return str(book) not in [file.path for child in children for file in child.open_files()]

    assert ui.open(book).rows == ["green"]
    ui.until(is_free)
    ui.commands.next_page.trigger()
    ui.until(lambda: ui.rows == ["garden"])


def test_stopping_pip_stops_it(qtbot, monkeypatch):
    from inkread.app.wizard.purpose_page import PurposePage

    deaf = "import signal, time; signal.signal(signal.SIGTERM, signal.SIG_IGN); open('began', 'w'); time.sleep(60)"
    monkeypatch.setattr(needs, "install_command", lambda: [sys.executable, "-c", deaf])
    qtbot.addWidget(page := PurposePage())
    page.install.click()
    qtbot.waitUntil(Path("began").exists, timeout=60_000)
    page.stop()
    assert not page.installing


def test_redirected_errors_are_utf_8(read, monkeypatch):
    monkeypatch.setattr(sys, "stderr", io.TextIOWrapper(log := io.BytesIO(), "cp1252"))
    read("Jörg Скан.png")
    assert log.getvalue().decode("utf-8").startswith("inkread: Jörg Скан.png: ")


def test_an_output_that_is_open_elsewhere_is_named_with_the_cause(read, monkeypatch):
    def denied(*_):
        (error := PermissionError(errno.EACCES, "Access is denied")).winerror = 5
        raise error

    read("a.png", "-o", "out", "--format", "csv")
    if not WINDOWS:
        monkeypatch.setattr(Path, "replace", denied)
    with (output := Path("out/a.csv")).open() as held:
        status, _, errors = read("a.png", "-o", "out", "--format", "csv", "--redo")
        assert status == 1 and f"{output}: it is open in another program" in errors and "green" in held.read()


def test_outputs_are_shortened_to_fit_a_path(read, monkeypatch):
    if not WINDOWS:
        monkeypatch.setattr(folder, "LONGEST_PATH", 259)
    names = [f"{'n' * 90}{number}.png" for number in (1, 2)]
    for name in names:
        line_image("green").save(name)
    out = Path("o" * (200 - len(str(Path.cwd())))).absolute()
    assert read(*names, "-o", str(out), "--format", "page")[0] == 0
    assert [len(str(path)) < 260 for path in out.glob("nnnnnnnn*.page.xml")] == [True, True]


def test_a_folder_that_is_too_deep_is_called_so(read, monkeypatch):
    def refusing(path, mode):
        raise FileNotFoundError(errno.ENOENT, "No such file or directory", f"{'deep/' * 60}a.txt")

    monkeypatch.setattr(run, "LONGEST_PATH", 259)
    monkeypatch.setattr("inkread.engine.export.formats._save", refusing)
    assert "its path is over 259 characters long" in read("a.png", "-o", "out")[2]
