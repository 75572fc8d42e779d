"""Wayland lets no program see the screen, so the desktop is asked for the region through its portal."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote, urlparse

from jeepney import DBusAddress, DBusErrorResponse, MatchRule, message_bus, new_method_call
from jeepney.io.blocking import open_dbus_connection
from jeepney.wrappers import unwrap_msg

from ...engine.errors import InkreadError

_PORTAL = DBusAddress(
    "/org/freedesktop/portal/desktop", "org.freedesktop.portal.Desktop", "org.freedesktop.portal.Screenshot"
)
_ANSWER_SECONDS, _CHOICE_SECONDS = 10, 180
_ADVICE = "install xdg-desktop-portal for your desktop, or take a screenshot and paste it"


def ask_portal(check: Callable[[], None]) -> bytes | None:
    """The picture's file, or None if the user declines. It blocks until then, or until `check` raises."""
    try:
        with open_dbus_connection() as bus:
            rule = MatchRule(type="signal", interface="org.freedesktop.portal.Request", member="Response")
            bus.send_and_get_reply(message_bus.AddMatch(rule), timeout=_ANSWER_SECONDS)
            with bus.filter(rule, bufsize=16) as responses:
                options = {"interactive": ("b", True), "handle_token": ("s", f"inkread{os.urandom(4).hex()}")}
                call = new_method_call(_PORTAL, "Screenshot", "sa{sv}", ("", options))
                (request,) = unwrap_msg(bus.send_and_get_reply(call, timeout=_ANSWER_SECONDS))
                deadline = time.monotonic() + _CHOICE_SECONDS
                while time.monotonic() < deadline:
                    check()
                    try:
                        response = bus.recv_until_filtered(responses, timeout=0.2)
                    except TimeoutError:
                        continue
                    if MatchRule(path=request).matches(response):
                        code, results = response.body
                        return _take(results["uri"][1]) if code == 0 else None
    except (OSError, KeyError, DBusErrorResponse) as error:
        raise InkreadError(f"The desktop gave no screenshot ({error}); {_ADVICE}") from error
    return None


def _take(uri: str) -> bytes:
    """The portal leaves a file behind, often among the user's pictures."""
    path = Path(unquote(urlparse(uri).path, errors="surrogateescape"))
    content = path.read_bytes()
    path.unlink()
    return content
