"""A character model in ARPA or KenLM's binary form, scored by KenLM."""

import os
import re
from pathlib import Path
from typing import Any

import kenlm

from ..errors import ModelError
from .narrow_path import narrow_path
from .tokens import FOLDED, LN_10, SPACE


def open_kenlm(path: Path) -> Any:
    config = kenlm.Config()
    # Its progress bar can also abort the Windows build.
    config.show_progress, config.arpa_complain = False, kenlm.ARPALoadComplain.NONE
    if not path.is_file():
        raise ModelError(path, "no such file")
    try:
        with narrow_path(path) as name:
            return kenlm.Model(os.fsencode(name), config)
    except (OSError, UnicodeError) as error:
        if order := re.search(r"has order (\d+) but KenLM was compiled to support up to (\d+)", str(error)):
            cause = f"has order {order[1]}, and this KenLM stops at {order[2]}; build it as an .npz file"
            raise ModelError(path, cause) from error
        raise ModelError(path, "not a language model in ARPA form, or a damaged one") from error


class ArpaModel:
    def __init__(self, path: Path) -> None:
        self._model = open_kenlm(path)
        if SPACE not in self._model:
            advice = "`inkread lm` builds one, and --word-lm takes a model of words"
            raise ModelError(path, f"not a character model with {SPACE} for the space; {advice}")

    def start(self) -> Any:
        self._model.NullContextWrite(state := kenlm.State())
        return state

    def step(self, state: Any, character: str) -> tuple[float, Any]:
        after = kenlm.State()
        return LN_10 * self._model.BaseScore(state, character.translate(FOLDED), after), after
