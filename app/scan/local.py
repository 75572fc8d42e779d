"""Keeps SANE off the network. Asked for its scanners, it would broadcast for those of half a dozen makers."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...engine.scratch import scratch_folder

_FOLDERS = ("/etc/sane.d", "/usr/local/etc/sane.d", "/opt/homebrew/etc/sane.d", "/opt/local/etc/sane.d")
# SANE's own back ends that know nothing but the network, and makers' drivers that often do not say when they use it.
_NETWORK_ONLY = re.compile(r"net|escl|airscan|dell1600n_net|hpaio|brother.*|epkowa|epsonscan2|utsushi|imagescan|smfp")
# Those that drive both kinds, and use the network only if a line of their configuration says so.
_EITHER = ("epson2", "epsonds", "kodakaio", "magicolor", "pixma", "xerox_mfp")
_ADDRESS = re.compile(r"\s*(net\b|tcp\b|\w+://)")


@contextmanager
def local_configuration() -> Iterator[Path]:
    """A copy of SANE's configuration folder with only its own back ends, for scanners that are plugged in."""
    with scratch_folder() as folder:
        files = {file.name: file for source in _sources()[::-1] for file in source.glob("*.conf")}
        texts = {f"{name}.conf": "usb" for name in _EITHER} | {"dll.conf": "", "pixma.conf": ""}
        texts |= {name: file.read_text("latin-1") for name, file in files.items() if os.access(file, os.R_OK)}
        for name, text in texts.items():
            (folder / name).write_text(_local(name.removesuffix(".conf"), text.splitlines()), "latin-1")
        yield folder


def _sources() -> list[Path]:
    """As SANE looks for them: a list that ends in a separator goes on with the usual places."""
    named = os.environ.get("SANE_CONFIG_DIR", "").split(os.pathsep)
    return [Path(name) for name in (*named, *(() if named[-1] else _FOLDERS)) if name]


def _local(name: str, lines: list[str]) -> str:
    if name == "dll":
        lines = [line for line in lines if not _NETWORK_ONLY.fullmatch(line.partition("#")[0].strip())]
    elif name in _EITHER:
        lines = ["networking=no"] * (name == "pixma") + [line for line in lines if not _ADDRESS.match(line)]
    return "".join(f"{line}\n" for line in lines)
