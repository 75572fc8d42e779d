"""Which files go into the program."""

import re
import sys
from pathlib import PurePath

Entry = tuple[str, str, str]  # PyInstaller's: the path in the bundle, the source, and the kind

UNUSED_MODULES = ["tkinter", "readline", "setuptools", "pkg_resources", "pip", "pytest", "PIL.ImageQt", "PIL.ImageTk"]
UNUSED_MODULES += [f"PySide6.Qt{name}" for name in ("Network", "Test", "Qml", "OpenGL", "DBus")]
UNUSED_MODULES += ["triton"]  # CUDA builds of torch bring it, for `torch.compile`
GPL_MODULES = ["pillow_heif", "_pillow_heif"]
TRAINING_MODULES = ["torch", "onnx", "safetensors", "fontTools", "onnxruntime.quantization"]

_QT_LIBRARIES = {"Core", "Gui", "Widgets", "Svg", "DBus", "XcbQpa", "WaylandClient"}
# Without the `.so`, `.dylib` or `.dll`, or the `lib` before it.
_QT_PLUGINS = {
    "platforms": {"qxcb", "qwayland", "qwindows", "qcocoa", "qoffscreen"},
    "platformthemes": {"qxdgdesktopportal"},
    "platforminputcontexts": {"composeplatforminputcontextplugin", "ibusplatforminputcontextplugin"},
    "wayland-shell-integration": {"xdg-shell"},
    "wayland-decoration-client": {"adwaita", "bradient"},
    "iconengines": {"qsvgicon"},
    "imageformats": {"qsvg", "qjpeg", "qtiff", "qwebp", "qgif"},  # for pasted pictures; Pillow opens the files
}
# A desktop has its own fonts, X11, GLib and C++ libraries, which must match its drivers and its settings. These
# others it may lack, or have under another version.
_SYSTEM_LIBRARIES = re.compile(
    r"lib(python3|sqlite3|ffi|ssl|crypto|bz2|lzma|uuid|xcb-(cursor|icccm|image|keysyms|render-util|util))\b"
)


def wanted(entry: Entry) -> bool:
    path, source = PurePath(entry[0]), PurePath(entry[1])
    if entry[2] == "SYMLINK" and sys.platform == "linux":
        return source.parts[0] != "PySide6"  # Qt looks for its plug-ins beside the path that it was loaded by
    if "plugins" in path.parts and path.parts[0] == "PySide6":
        return path.stem.removeprefix("lib") in _QT_PLUGINS.get(path.parent.name, ())
    if "translations" in path.parts and path.parts[0] == "PySide6":
        return path.name.startswith("qtbase_")
    if library := re.search(r"(?:^|/)(?:lib)?Qt6(\w+)\.(?:so|dll)|/Qt(\w+)\.framework", source.as_posix()):
        return (library[1] or library[2]) in _QT_LIBRARIES
    if sys.platform == "linux" and entry[2] == "BINARY" and "site-packages" not in source.parts:
        return bool(_SYSTEM_LIBRARIES.match(path.name))
    if path.parts[0] == "inkread.egg-info":  # the editable install's; the spec adds a record of its own
        return False
    if path.parts[0] == "torch":
        return not {"include", "test", "share"} & set(path.parts) and not path.name.startswith(("test_", "protoc"))
    # ONNX Runtime's Python module is whole without its library for C.
    return not re.fullmatch(r"opengl32sw\.dll|opencv_videoio_ffmpeg.*|(lib)?onnxruntime\.(so|dll|\d).*", path.name)
