import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from inkread.app.cli import main
from inkread.engine.files import decode_text, remove_partials, replacing
from inkread.engine.scratch import scratch_folder


def test_ctrl_c_while_replacing_leaves_nothing(tmp_path):
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "a.txt") as partial:
        partial.write_text("half")
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == []


def test_removing_partials_spares_those_of_other_files(tmp_path):
    with replacing(tmp_path / "a.txt") as ours, replacing(tmp_path / "b.txt") as theirs:
        ours.touch()
        theirs.touch()
        remove_partials(tmp_path / "a.txt")
        assert list(tmp_path.iterdir()) == [theirs]
        ours.touch()


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such permissions")
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o440], ids=oct)
def test_a_replaced_file_keeps_its_permissions_but_not_its_date(tmp_path, mode):
    (path := tmp_path / "a.txt").write_text("old")
    path.chmod(mode)
    os.utime(path, (0, 0))
    with replacing(path) as partial:
        partial.write_text("new")
        assert partial.stat().st_mode & 0o077 == 0
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", mode) and path.stat().st_mtime > 0


def test_what_a_killed_process_left_is_cleared_and_what_a_living_one_holds_is_not(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    script = """if True:
        from inkread.engine.scratch import scratch_folder
        with scratch_folder() as folder:
            (folder / "page.png").touch()
            print(flush=True)
            input()
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], env=os.environ | {"TMPDIR": str(tmp_path)}, **pipes) as other:
        other.stdout.readline()
        with scratch_folder():
            assert len(list(tmp_path.rglob("page.png"))) == 1
        other.kill()
    assert main(["models"]) == 0 and list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("text", ["", "é", "£5", "+AGE-", "~{ab~}", "a\x1b[0m b", "BMW", "<?xml?>Łódź", "Скан 頁 😀"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_unicode_is_never_taken_for_anything_else(text, encoding):
    assert decode_text(text.encode(encoding), Path("a")) == text


def test_an_accent_is_found_however_late_it_comes():
    text = "harbour\n" * 50_000 + "the café"
    assert {decode_text(text.encode(encoding), Path("a")) for encoding in ("utf-8", "cp1252")} == {text}
