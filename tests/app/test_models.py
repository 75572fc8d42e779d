import shutil
import zipfile

import pytest
from drawing import line_image
from inkread.app import models
from inkread.app.cli import main
from inkread.app.settings import Settings, load_settings, save_settings
from inkread.resources import MODEL


@pytest.fixture(autouse=True)
def own_home(private_home, tmp_path, monkeypatch):
    monkeypatch.setenv("INKREAD_HOME", str(tmp_path / "home"))


def names():
    return [folder.name for folder in models.own_models()]


def test_a_model_goes_out_and_comes_back_and_is_found_by_name(tmp_path, capsys):
    archive = str(tmp_path / "hand.zip")
    for call in (["import", str(MODEL), "mine"], ["export", "mine", archive], ["import", archive], ["import", archive]):
        assert main(["models", *call]) == 0
    assert names() == ["hand", "hand 2", "mine"]
    line_image("Green harbour").save(tmp_path / "a.png")
    capsys.readouterr()
    assert main(["read", "--line", str(tmp_path / "a.png"), "--model", "hand 2"]) == main(["models"]) == 0
    assert [row.split("\t")[0] for row in capsys.readouterr().out.splitlines()] == [
        "Green harbour",
        "(bundled)",
        *names(),
    ]


def test_the_setting_follows_a_model_that_is_renamed_or_deleted():
    old = str(models.install(MODEL, "old"))
    save_settings(Settings(model=old, folder_models={"/letters": old, "/letters/typed": ""}))
    assert main(["models", "rename", "old", "new"]) == 0 and load_settings().model_folder == models.find("new")
    assert load_settings().folder_models == {"/letters": str(models.find("new")), "/letters/typed": ""}
    assert main(["models", "delete", "new"]) == 0 and (load_settings().model, names()) == ("", [])
    assert load_settings().folder_models == {"/letters/typed": ""}


def test_a_folders_model_reads_the_files_within_it_and_no_others(ui, tmp_path):
    manifest = (model := models.install(MODEL, "swapped")) / "model.json"
    manifest.write_text(manifest.read_text("utf-8").replace("0123456789", "0123456798"), "utf-8")
    files = [tmp_path / name for name in ("hand/1850/a.png", "hand/typed/b.png", "handy/c.png")]
    for size, file in enumerate(files, 32):
        file.parent.mkdir(parents=True)
        line_image("4827", size, margin=40).save(file)

    def readings():
        ui.settle()
        return [ui.desk.drafts.summary(page).text for page in ui.desk.pages]

    ui.open(*files)
    assert readings() == ["4827"] * 3
    ui.window.preferences.update(folder_models={str(tmp_path / "hand"): str(model), str(tmp_path / "hand/typed"): ""})
    ui.until(lambda: readings() == ["4927", "4827", "4827"])
    assert ui.window.status.model.text() == "Model: swapped"
    ui.window.teaching.delete_model(model)
    ui.until(lambda: readings() == ["4827"] * 3)


@pytest.mark.parametrize(
    "call", [["rename", "a", "b"], ["rename", "a", "../c"], ["delete", ".."], ["delete"], ["export", "c", "x"]]
)
def test_a_wrong_call_changes_nothing(call):
    for name in "ab":
        models.install(MODEL, name)
    assert main(["models", *call]) == 2 and names() == ["a", "b"]


def test_a_damaged_model_is_not_taken_in(tmp_path, capsys):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(MODEL / "model.json", "model.json")
    shutil.copy(MODEL / "model.json", tmp_path / "b.zip")
    assert [main(["models", "import", str(tmp_path / name)]) for name in ("a.zip", "b.zip")] == [2, 2]
    errors = capsys.readouterr().err
    assert "a.zip: lacks recogniser.onnx" in errors and "b.zip: not an exported model" in errors
    assert list((tmp_path / "home/models").iterdir()) == []


@pytest.mark.parametrize(
    "name", ["detector.int8.onnx", "recogniser.onnx", "refiner.int8.onnx", "language.npz", "detector.safetensors"]
)
def test_a_model_with_any_file_cut_off_is_not_taken_in(name, tmp_path, capsys):
    whole = (file := shutil.copytree(MODEL, tmp_path / "model") / name).read_bytes()
    file.write_bytes(whole[: len(whole) // 2])
    assert (main(["models", "import", str(file.parent)]), names()) == (2, [])
    assert f"model: {name}: " in capsys.readouterr().err
