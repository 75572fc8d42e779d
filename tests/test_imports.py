"""The rules on what may import what."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def imported(file, top_level_only=False):
    """The packages that a file imports, ours by their folder's name."""
    tree, package = ast.parse(file.read_text("utf-8")), file.relative_to(ROOT).parts[:-1]
    for node in tree.body if top_level_only else ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.removeprefix("inkread.").split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) - node.level + 1] if node.level else ()
            yield (*start, *(node.module or node.names[0].name).removeprefix("inkread.").split("."))[0]


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [("engine", {"PySide6", "torch", "training", "app"}), ("training", {"PySide6", "app"}), ("app", {"torch"})],
)
def test_folders_keep_to_their_imports(folder, forbidden):
    files = list((ROOT / folder).rglob("*.py"))
    assert len(files) > 5
    assert {(file.name, name) for file in files for name in imported(file) if name in forbidden} == set()


def test_the_app_imports_training_only_inside_commands():
    files = list((ROOT / "app").rglob("*.py"))
    assert {file.parent.name for file in files if "training" in imported(file)} == {"commands"}
    assert [file.name for file in files if "training" in imported(file, top_level_only=True)] == []


def modules_imported(file):
    """The files of ours that it imports, also within functions and for types alone."""
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = file.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for alias in node.names:
                files = base / f"{alias.name}.py", base.with_suffix(".py"), base / "__init__.py"
                yield next((one for one in files if one.exists()), base)


IMPORTS = {
    file: set(modules_imported(file))
    for folder in ("app", "engine", "training")
    for file in (ROOT / folder).rglob("*.py")
}
STAGES = ["load", "orient", "detect", "recognise", "decode", "layout", "pipeline", "reader"]


def test_no_module_imports_itself_by_way_of_others():
    assert set(TopologicalSorter(IMPORTS).static_order()) > IMPORTS.keys()  # a CycleError names the circle


def test_a_stage_imports_only_the_stages_before_it_even_by_way_of_shared_modules():
    def stage(file):
        folder, name, *_ = *(part.removesuffix(".py") for part in file.relative_to(ROOT).parts), "", ""
        return STAGES.index(name) if folder == "engine" and name in STAGES else -1

    latest = {}  # the last stage that each module reaches
    for file in TopologicalSorter(IMPORTS).static_order():
        latest[file] = max([stage(file), *(latest[other] for other in IMPORTS.get(file, ()))])
    assert set(map(stage, IMPORTS)) == set(range(-1, len(STAGES)))
    assert [file for file in IMPORTS if 0 <= stage(file) < latest[file]] == []


def loaded_by(code):
    done = subprocess.run(
        [sys.executable, "-c", f"{code}\nimport sys; print(*sys.modules)"], capture_output=True, check=True
    )
    return set(done.stdout.decode().split())


def test_reading_loads_neither_torch_nor_qt():
    sample = str(ROOT / "resources" / "samples" / "letter.png")
    modules = loaded_by(f"from inkread.app.cli import main; assert main(['read', {sample!r}]) == 0")
    assert "onnxruntime" in modules
    assert not modules & {"torch", "PySide6", "inkread.training"}


def test_the_command_line_starts_without_heavy_libraries():
    assert not loaded_by("import inkread.app.cli") & {"numpy", "cv2", "onnxruntime", "PySide6"}


@pytest.mark.parametrize("module", ["engine.runtime", "training.export", "training.search.timing"])
def test_telemetry_is_off_before_onnx_runtime_is_imported(module, monkeypatch):
    monkeypatch.delenv("ORT_DISABLE_TELEMETRY")
    code = f"""
import os, sys
seen = []
def note(event, arguments):
    if event == "import" and arguments[0] == "onnxruntime":
        seen.append(os.environ.get("ORT_DISABLE_TELEMETRY"))
sys.addaudithook(note)
import inkread.{module}
assert seen[0] == "1", seen
"""
    subprocess.run([sys.executable, "-c", code], check=True)
