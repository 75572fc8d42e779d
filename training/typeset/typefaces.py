"""The gathered fonts, as families with a bold and an italic cut that a style sheet can name."""

import json
import re
from collections import defaultdict
from pathlib import Path

from ..synth.fonts import CATALOGUE
from ..synth.rng import Rng

_CUTS = (("400-normal", "700-normal", "400-italic"), ("Regular", "Bold", "Italic"), ("regular", "bold", "italic"))
_COMMON = re.compile(r"LiberationS|Carlito|Caladea|lmroman10-|texgyre(termes|pagella|heros-)|OpenSans|^(tinos|arimo)")


class Typefaces:
    def __init__(self, materials: Path) -> None:
        self._groups: dict[str, list[str]] = defaultdict(list)
        self._rules: dict[str, str] = {}
        for face in json.loads((materials / CATALOGUE).read_text("utf-8"))["faces"]:
            file = materials.resolve() / "fonts" / next(iter(face["files"]))
            if not (face["plain"] and {*"abc019.,"} <= {*face["files"][file.name]}):
                continue
            cuts = next((cuts for cuts in _CUTS if cuts[0] in file.name), None)
            bold, italic = (file.with_name(file.name.replace(cuts[0], cuts[at])) if cuts else None for at in (1, 2))
            if not (bold and bold.exists()) and face["group"] in ("book", "serif", "sans"):
                continue
            name, styles = f"f{len(self._rules)}", {file: "", bold: "font-weight:700", italic: "font-style:italic"}
            self._rules[name] = "".join(
                f"@font-face{{font-family:{name};src:url({cut.as_uri()});{style}}}"
                for cut, style in styles.items()
                if cut and cut.exists()
            )
            self._groups["mono" if face["group"] == "typewriter" else face["group"]].append(name)
            self._groups["common"] += [name] * bool(_COMMON.search(file.name))
        self._mono = frozenset(self._groups["mono"])

    def pick(self, rng: Rng, **groups: float) -> str:
        return rng.choice(self._groups[rng.weighted({g: weight for g, weight in groups.items() if self._groups[g]})])

    @property
    def monospaced(self) -> list[str]:
        return sorted(self._mono)

    def rules(self, html: str) -> str:
        """For the families that it names."""
        return "".join(self._rules[name] for name in sorted({*re.findall(r"font-family:(f\d+)", html)}))
