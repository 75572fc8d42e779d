# One PyInstaller folder for every system and edition. `build.py` prepares its work folder and runs it.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, copy_metadata

sys.path.insert(0, SPECPATH)
from contents import GPL_MODULES, TRAINING_MODULES, UNUSED_MODULES, wanted
from editions import EDITIONS, FILE_TYPES, HERE, VERSION
from notices import notices

edition = EDITIONS[sys.argv[1]]
stage = edition.work / "stage"
metadata = f"inkread-{VERSION}.dist-info"
found = Analysis(
    [str(HERE / "launch.py")],
    pathex=[str(stage)],
    datas=[
        (str(stage / "data"), "inkread/resources"),
        (str(stage / metadata), metadata),
        *copy_metadata("onnxruntime-gpu" if edition.gpu else "onnxruntime"),
        # The quantiser imports these by their bare names, after putting their folder on the path.
        *(collect_data_files("onnxruntime", True, includes=["transformers/*.py"]) if edition.trains else ()),
    ],
    binaries=collect_dynamic_libs("nvidia", search_patterns=["*.dll", "*.so*"]) if edition.gpu else [],
    excludes=UNUSED_MODULES + ([] if edition.trains else TRAINING_MODULES) + (GPL_MODULES if edition.gpu else []),
)
binaries, datas = ([entry for entry in part if wanted(entry)] for part in (found.binaries, found.datas))
# On Linux Qt finds its own plug-ins. PyInstaller's help with that would load Qt for every command, on servers too.
scripts = [entry for entry in found.scripts if sys.platform != "linux" or entry[0] != "pyi_rth_pyside6"]

text = notices(source for _, source, kind in (*found.pure, *scripts, *binaries, *datas) if kind != "SYMLINK")
(stage / "notices.txt").write_text(text, "utf-8")
datas.append(("inkread/resources/notices.txt", str(stage / "notices.txt"), "DATA"))

modules = PYZ(found.pure)
icon = None if sys.platform == "linux" else str(stage / "inkread.png")
consoles = {"inkread": True} if sys.platform == "linux" else {"inkread-window": False, "inkread": True}
programs = [
    EXE(modules, scripts, [("X utf8", None, "OPTION")], exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in consoles.items()
]
folder = COLLECT(*programs, binaries, datas, name="inkread")
if sys.platform == "darwin":
    endings = [ending for listed in FILE_TYPES.values() for ending in listed]
    kinds = {"CFBundleTypeExtensions": endings, "CFBundleTypeRole": "Viewer", "LSHandlerRank": "Alternate"}
    BUNDLE(
        folder,
        name=Path(edition.folder).name,
        icon=icon,
        version=VERSION,
        bundle_identifier="inkread.Inkread",
        info_plist={"CFBundleExecutable": "inkread-window", "LSBackgroundOnly": False, "CFBundleDocumentTypes": [kinds]},
    )
