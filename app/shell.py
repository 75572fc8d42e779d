"""What differs between a POSIX shell and Windows's: who expands wildcards, and how a word is quoted."""

import glob
import os
import re
import shlex
import sys
from collections.abc import Iterable

_WILDCARD = re.compile(r"[*?]")


def is_pattern(name: str) -> bool:
    """A file that really has such a name comes first."""
    return bool(_WILDCARD.search(name.removeprefix("\\\\?\\"))) and not os.path.lexists(name)


def matches(name: str) -> list[str]:
    """Windows's shells leave `*` and `?` to the program, and take brackets for part of a name."""
    return glob.glob(name.replace("[", "[[]")) if is_pattern(name) else []  # noqa: PTH207 (it may be absolute)


def command_line(words: Iterable[str], platform: str = sys.platform) -> str:
    """To be pasted into this system's shell, which on Windows is cmd."""
    return " ".join(map(_quoted_for_cmd if platform == "win32" else shlex.quote, words))


def _quoted_for_cmd(word: str) -> str:
    """`subprocess.list2cmdline` leaves `<`, `>` and `&` bare, which cmd would act on."""
    if re.fullmatch(r"[\w@+=:./\\-]+", word):
        return word
    return '"' + re.sub(r'(\\*)("|\Z)', lambda match: 2 * match[1] + 2 * match[2], word) + '"'
