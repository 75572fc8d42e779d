"""The rules of what is bundled. Building takes minutes, so `run.py package` tries the program itself."""

import runpy
import shutil
import sys
from importlib import metadata
from pathlib import Path

import pytest
from inkread.engine.model import Model

PACKAGING = Path(__file__).parent.parent / "packaging"
wanted = runpy.run_path(str(PACKAGING / "contents.py"))["wanted"]
drop_weights = runpy.run_path(str(PACKAGING / "weights.py"))["drop_weights"]
notices = runpy.run_path(str(PACKAGING / "notices.py"))["notices"]


@pytest.mark.parametrize(
    ("system", "path", "kept"),
    [
        ("linux", "PySide6/Qt/lib/libQt6Widgets.so.6", True),
        ("linux", "PySide6/Qt/lib/libQt6Quick.so.6", False),
        ("linux", "PySide6/Qt/plugins/platforms/libqwayland.so", True),
        ("linux", "PySide6/Qt/plugins/platformthemes/libqgtk3.so", False),
        ("win32", "PySide6/Qt6Svg.dll", True),
        ("win32", "PySide6/Qt6Network.dll", False),
        ("win32", "PySide6/plugins/platforms/qwindows.dll", True),
        ("darwin", "PySide6/Qt/lib/QtGui.framework/Versions/A/QtGui", True),
        ("darwin", "PySide6/Qt/lib/QtQml.framework/Versions/A/QtQml", False),
        ("darwin", "PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
    ],
)
def test_only_the_parts_of_qt_that_we_use(monkeypatch, system, path, kept):
    monkeypatch.setattr(sys, "platform", system)
    assert wanted((path, f"/env/site-packages/{path}", "BINARY")) is kept


def test_onnx_runtime_is_bundled_once(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    names = ["onnxruntime.dll", "onnxruntime_pybind11_state.pyd", "onnxruntime_providers_shared.dll"]
    assert [name for name in names if wanted((f"onnxruntime/capi/{name}", name, "BINARY"))] == names[1:]


def test_the_desktop_keeps_its_own_libraries(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    names = ["libstdc++.so.6", "libfontconfig.so.1", "libxcb.so.1", "libxcb-cursor.so.0", "libpython3.11.so.1.0"]
    assert [name for name in names if wanted((name, f"/usr/lib/{name}", "BINARY"))] == names[3:]


def test_a_model_without_weights_is_still_whole(tmp_path):
    drop_weights(folder := shutil.copytree(Model.open().folder, tmp_path / "model"))
    model = Model.open(folder)
    files = {file for manifest in folder.rglob("model.json") for file in Model.open(manifest.parent).files}
    assert files == set(folder.rglob("*.*")) and not list(folder.rglob("*.safetensors"))
    assert model.refiner()[0] == folder


def test_a_further_model_is_kept_and_a_folder_that_only_trains_is_not(tmp_path):
    folder = shutil.copytree(Model.open().folder / "cyrillic-greek", tmp_path / "model/further")
    (training := tmp_path / "model/training").mkdir()
    for name in ("network.safetensors", "model.json"):
        (training / name).write_text("{}")
    drop_weights(tmp_path / "model")
    assert {path.suffix for path in folder.iterdir()} == {".json", ".onnx"} and not training.exists()
    assert set(Model.open(folder).files) == set(folder.iterdir())


def test_no_part_of_a_windows_installer_is_too_large(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(PACKAGING)
    split = runpy.run_path(str(PACKAGING / "windows.py"))["split"]
    files = [tmp_path / name for name in "abcde"]
    for path, size in zip(files, (0, 6, 4, 1, 10), strict=True):
        path.write_bytes(bytes(size))
    assert split(files, 21) == [files] and split(files, 10) == [files[:3], files[3:4], files[4:]]
    with pytest.raises(SystemExit, match="too large"):
        split(files, 9)


def files_of(*packages):
    return [str(metadata.files(package)[-1].locate()) for package in packages]


def test_notices_name_what_is_bundled_and_nothing_else():
    text = notices(files_of("pillow-heif", "ufal-kenlm", "opencv-python-headless", "onnxruntime", "pyinstaller"))
    assert f"onnxruntime {metadata.version('onnxruntime')}" in text and "Name: x265" in text
    assert f"rapidfuzz {metadata.version('rapidfuzz')}" not in text.lower()
    assert "as a whole is therefore given to you under version 3" in text


def test_without_x265_the_whole_is_not_under_the_gpl():
    text = notices(files_of("numpy", "ufal-kenlm", "opencv-python-headless", "onnxruntime", "pyinstaller"))
    assert "x265" not in text and "Qt and PySide are used under version 3" in text


def test_x265_is_never_bundled_with_nvidias_libraries(tmp_path, monkeypatch):
    (record := tmp_path / "nvidia_cublas-1.dist-info").mkdir()
    (record / "METADATA").write_text("Name: nvidia-cublas\nVersion: 1\nLicense: Proprietary\n")
    (record / "RECORD").write_text("libcublas.so,,\n")
    (tmp_path / "libcublas.so").touch()
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(SystemExit, match="NVIDIA"):
        notices([*files_of("pillow-heif"), str(tmp_path / "libcublas.so")])


def test_a_missing_licence_text_stops_the_build():
    with pytest.raises(SystemExit, match="GENERAL PUBLIC"):
        notices(files_of("pillow-heif"))
