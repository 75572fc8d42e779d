"""Without the user's permission, macOS gives a program the wallpaper for a screenshot, and no error."""

import ctypes
import sys

_CORE_GRAPHICS = "/System/Library/Frameworks/CoreGraphics.framework/CoreGraphics"


def may_record_screen(platform: str = sys.platform) -> bool:
    """If not, macOS asks the user, once. The answer holds from the program's next start."""
    if platform != "darwin":
        return True
    library = ctypes.CDLL(_CORE_GRAPHICS)
    allowed, ask = library.CGPreflightScreenCaptureAccess, library.CGRequestScreenCaptureAccess
    allowed.restype = ask.restype = ctypes.c_bool
    return allowed() or ask()
