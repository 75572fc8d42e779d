"""`inkread read` with the bundled model, on text that is large and clean."""

import getpass
import io
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pikepdf
import pytest
from damaged import damaged_tiff
from inkread.app.cli import main
from inkread.app.commands.read_report import Report
from inkread.engine.document import Page
from inkread.engine.export.formats import SUFFIXES
from inkread.engine.reader import Reader
from PIL import Image, ImageDraw, ImageFont

COMMAND = [sys.executable, "-m", "inkread.app.cli", "read", "--threads", "1"]


class Terminal(io.StringIO):
    def isatty(self):
        return True


def sheet(text):
    image = Image.new("L", (480, 140), 255)
    ImageDraw.Draw(image).text((30, 40), text, 0, ImageFont.load_default(44))
    return image


def typed_pdf(name, *lines, **saving):
    with pikepdf.new() as pdf:
        page = pdf.add_blank_page(page_size=(200, 80))
        font = pikepdf.Dictionary(Type=pikepdf.Name.Font, Subtype=pikepdf.Name.Type1, BaseFont=pikepdf.Name.Helvetica)
        page.Resources = pikepdf.Dictionary(Font=pikepdf.Dictionary(F=font))
        shown = "".join(f"({line})'" for line in lines)
        page.Contents = pdf.make_stream(f"BT /F 14 Tf 16 TL 20 66 Td {shown} ET".encode())
        pdf.save(name, **saving)


def wait_for(path):
    deadline = time.monotonic() + 60
    while not path.exists():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    sheet("green garden").save("in/a.png")


@pytest.fixture
def read(capsys):
    """The exit status, standard output, and the lines of standard error."""

    def read(*arguments):
        try:
            status = main(["read", "--threads", "1", *arguments])
        except SystemExit as stop:
            status = stop.code
        out, errors = capsys.readouterr()
        return status, out, errors.splitlines()

    return read


def test_text_is_printed(read):
    assert read("in/a.png") == (0, "green garden\n", [])


def test_json_has_a_line_for_each_good_input_and_bad_ones_are_named(read):
    Path("empty.png").touch()
    status, out, errors = read("--format", "json", "in/a.png", "empty.png", "in", "missing.png")
    assert [json.loads(row)["pages"][0]["lines"][0]["text"] for row in out.splitlines()] == ["green garden"] * 2
    assert errors[0] == "inkread: empty.png: the file is empty" and errors[1].startswith("inkread: missing.png: ")
    assert (status, errors[2:]) == (1, ["inkread: 2 read, 2 failed"])


def test_every_format_from_one_reading_and_a_rerun(read):
    call = ["in", "-o", "in", "--format", "txt,json", "--format", ",".join(SUFFIXES)]
    assert read(*call) == (0, "", [])
    assert {path.name for path in Path("in").glob("a*")} == {"a.png", *(f"a{end}" for end in SUFFIXES.values())}
    assert subprocess.check_output(["pdftotext", "in/a.pdf", "-"]).split() == [b"green", b"garden"]
    assert read(*call) == (0, "", ["inkread: 1 already done"])
    assert read(*call, "--redo") == (0, "", [])


def test_a_searchable_pdf_read_again_has_one_layer_and_is_not_replaced(read):
    read("in/a.png", "-o", "out", "--format", "pdf")
    first = Path("out/a.pdf").read_bytes()
    assert read("out/a.pdf", "-o", "out", "--format", "pdf")[0] == 0
    assert Path("out/a.pdf").read_bytes() == first
    assert subprocess.check_output(["pdftotext", "out/a-2.pdf", "-"]).split() == [b"green", b"garden"]


@pytest.mark.parametrize("call", ["-- -a.png", "--line -- -a.png", "in/a.png --line -- -a.png"])
def test_a_name_behind_two_dashes_is_no_option(call, capsys):
    sheet("number").save("-a.png")
    assert main(["read", "--format=json", *call.split()]) == 0
    document = json.loads(capsys.readouterr().out.splitlines()[-1])
    assert (document["source"], document["pages"][0]["lines"][0]["text"]) == ("-a.png", "number")


def test_page_ranges(read):
    sheet("green").save("three.tif", save_all=True, append_images=[sheet("garden"), sheet("number")])
    assert read("three.tif", "--pages", "1,3-")[1] == "green\n\fnumber\n"


def test_standard_input(read, monkeypatch):
    for extra in (["--format", "json"], ["-o", "out"]):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("in/a.png").read_bytes())))
        out = read("-", *extra)[1]
        assert (json.loads(out)["source"] == "-") if out else (Path("out/stdin.txt").read_text() == "green garden\n")


def test_a_pdfs_own_text_flows_or_is_ignored(read):
    typed_pdf("typed.pdf", "the green gar-", "den path runs")
    assert read("typed.pdf", "--flow")[1] == "the green garden path runs\n"
    pages = json.loads(read("typed.pdf", "--ignore-pdf-text", "--format", "json")[1])["pages"]
    own = json.loads(read("typed.pdf", "--format", "json")[1])["pages"]
    assert pages[0]["lines"][0]["quad"] != own[0]["lines"][0]["quad"]


def test_a_password_is_given_or_asked_for_but_a_batch_does_not_wait(read, monkeypatch):
    typed_pdf("locked.pdf", "secret", encryption=pikepdf.Encryption(user="open", owner="boss"))
    answers = ["wrong", "open"]
    monkeypatch.setattr(sys, "stdin", Terminal())
    monkeypatch.setattr(getpass, "getpass", lambda prompt: answers.pop(0))
    status, out, errors = read("locked.pdf", "in")
    assert (status, out, errors[0]) == (1, "green garden\n", "inkread: locked.pdf: the PDF needs a password")
    assert read("locked.pdf", "--password", "open") == read("locked.pdf") == (0, "secret\n", [])
    assert answers == []


def test_a_batchs_password_does_not_lock_out_a_file_that_needs_none(read):
    typed_pdf("limited.pdf", "public", encryption=pikepdf.Encryption(user="", owner="boss"))
    assert read("limited.pdf", "--password", "for others", "-o", "out", "--format", "pdf") == (0, "", [])


def test_warnings_name_the_file_and_the_page(read, monkeypatch):
    monkeypatch.setattr(Reader, "stream", lambda _, files, __: ([Page(3, 9, 9, warnings=("odd",))] for _ in files))
    assert read("in/a.png") == (0, "", ["inkread: in/a.png: page 3: odd"])


def test_a_terminal_gets_a_progress_bar_and_the_failures_by_name(read, monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    read("in", "missing.png", "-o", "out")
    assert "0/2" in screen.getvalue()
    assert screen.getvalue().endswith("inkread: 1 read, 1 failed: missing.png\n")


def test_a_folder_with_nothing_to_read_is_a_failure(read):
    Path("bare").mkdir()
    assert read("bare") == (1, "", ["inkread: bare: there are no images or PDFs here"])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("--format docx", "add -o DIR"),
        ("--format txt,json", "add -o DIR"),
        ("--format txt,doc", "no format 'doc'"),
        ("--pages 3-1", "runs upwards"),
        ("--device cuda", "cpu"),
        ("--decoder beam", "greedy"),
        ("--watch", "takes folders"),
        ("-o in/a.png", "it is a file"),
        ("--model nowhere", "not a model folder"),
    ],
)
def test_a_wrong_call_says_why(call, cause, read):
    status, out, errors = read("in/a.png", *call.split())
    assert (status, out) == (2, "") and cause in errors[-1]


def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, "in", "in"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_watch_reads_what_arrives_and_a_rerun_after_a_kill_skips_it(read):
    with subprocess.Popen([*COMMAND, "in", "--watch", "-o", "in/out"], stderr=subprocess.PIPE) as process:
        try:
            wait_for(Path("in/out/a.txt"))
            sheet("number").save("in/b.png")
            wait_for(Path("in/out/b.txt"))
        finally:
            process.kill()
        assert process.communicate()[1] == b""
    assert Path("in/out/b.txt").read_text() == "number\n"
    assert "already done" in read("in", "-o", "in/out")[2][0]


def test_reading_opens_no_socket_and_writes_only_to_its_output_and_temporary_files(tmp_path):
    script = """if True:
        import os, sys
        from inkread.app.cli import main
        def audit(event, arguments):
            writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR) and not isinstance(arguments[0], int)
            writes = writes and arguments[0] != os.devnull
            if writes and not os.path.abspath(arguments[0]).startswith(os.getcwd()) or event == "socket.__new__":
                print(event, arguments[0])
        sys.addaudithook(audit)
        sys.exit(main(["read", "--threads", "1", "in", "-o", "out", "--format", sys.argv[1]]))
    """
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-Bc", script, ",".join(SUFFIXES)], capture_output=True, env=environment)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")


def test_help_loads_nothing_heavy():
    script = "import sys, inkread.app.cli; print(*{'numpy', 'PIL', 'pikepdf', 'docx', 'tqdm'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b""


def test_bad_pages_are_named_and_can_be_skipped(read):
    Path("a.tif").write_bytes(damaged_tiff([sheet(word) for word in ("green", "lost", "number")], 1))
    status, _, (error,) = read("a.tif", "-o", "out")
    assert (status, list(Path("out").glob("a*"))) == (1, []) and error.startswith(
        "inkread: a.tif: page 2: the image is"
    )
    status, _, (error,) = read("a.tif", "-o", "out", "--format", "txt,pdf", "--skip-bad-pages")
    assert (status, Path("out/a.txt").read_text()) == (1, "green\n\fnumber\n") and "a.tif: page 2: " in error
    assert subprocess.check_output(["pdftotext", "out/a.pdf", "-"]).split() == [b"green", b"number"]


def test_the_summary_names_pages_with_no_text(read):
    sheet("").save("in/b.png")
    sheet("green").save("in/c.tif", save_all=True, append_images=[sheet("")])
    names = f"{Path('in/b.png')}, {Path('in/c.tif')} page 2"
    assert read("in", "-o", "out") == (0, "", [f"inkread: 3 read; 2 pages with no text: {names}"])


@pytest.mark.parametrize("name", ["a.png", "a.pdf"])
def test_an_input_that_is_replaced_while_it_is_read_gives_no_pdf(read, monkeypatch, name):
    sheet("green").save(name)
    monkeypatch.setattr(Report, "page_read", lambda *_: sheet("other").save(name))
    status, _, errors = read(name, "-o", "out", "--format", "pdf")
    assert (status, errors) == (1, [f"inkread: {name}: has changed since it was opened; open it again"])
    assert not Path("out/a.pdf").exists()
