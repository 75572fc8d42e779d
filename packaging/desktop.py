"""A user's hands and eyes on a Windows desktop."""

# pyright: reportAttributeAccessIssue=false
# (Windows' own functions are unknown to it on other systems.)

import ctypes
import time
from pathlib import Path

from PIL import ImageGrab

_USER = ctypes.windll.user32
_KEYS = {"enter": 0x0D, "ctrl": 0x11, "alt": 0x12, "escape": 0x1B, "space": 0x20, "end": 0x23, "f2": 0x71}
_RELEASE = 2


def press(*chords: str) -> None:
    """Each such as `a` or `ctrl+e`."""
    for chord in chords:
        codes = [_KEYS.get(name) or ord(name.upper()) for name in chord.split("+")]
        for code, flags in [*((code, 0) for code in codes), *((code, _RELEASE) for code in reversed(codes))]:
            _USER.keybd_event(code, _USER.MapVirtualKeyW(code, 0), flags, 0)
        time.sleep(0.4)


def front_title() -> str:
    _USER.GetWindowTextW(_USER.GetForegroundWindow(), title := ctypes.create_unicode_buffer(256), len(title))
    return title.value


def screenshot(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    ImageGrab.grab().save(path)
