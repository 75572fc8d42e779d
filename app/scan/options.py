"""What a scanner can do, from `scanimage --all-options`. Each back end has its own words for the same things."""

import re
from dataclasses import dataclass
from typing import Literal, Self

Source = Literal["flatbed", "feeder"]
Colour = Literal["grey", "colour", "black"]

_OPTION = re.compile(
    r"^ {4}(-[-\w]+)(?:\[=\(?(\S+?)\)?\])? ?(.*?)(?: \(in steps of [\d.]+\))?((?: \[[^\]]*\])*)$", re.M
)
_USUAL_DPI = (100, 150, 200, 300, 400, 600, 1200)
_COLOURS: dict[Colour, str] = {
    "grey": r"^(true )?gr[ae]y(?!\[)",
    "colour": r"^(24bit )?colou?r(?! line)",
    "black": "^(lineart|binary|black)",
}
_FEEDER, _BOTH_SIDES = "adf|feeder", "duplex"
_LONGEST_SHEET = 356  # millimetres, of US Legal; a feeder may take metres


@dataclass(frozen=True)
class Request:
    source: Source = "flatbed"
    dpi: int = 300
    colour: Colour = "grey"
    both_sides: bool = False


@dataclass(frozen=True)
class Abilities:
    options: dict[str, list[str]]  # each one's values, or its range as one value

    @classmethod
    def parse(cls, listing: str) -> Self:
        found = _OPTION.findall(listing)
        return cls(
            {name: (switch or values).split("|") for name, switch, values, notes in found if "read-only" not in notes}
        )

    @property
    def sources(self) -> list[Source]:
        names = self.options.get("--source", [""])
        feeds = [bool(re.search(f"{_FEEDER}|{_BOTH_SIDES}", name, re.I)) for name in names]
        return [*(["flatbed"] if not all(feeds) else []), *(["feeder"] if any(feeds) else [])]  # pyright: ignore

    @property
    def colours(self) -> list[Colour]:
        return [colour for colour, words in _COLOURS.items() if self._value("--mode", words)]

    @property
    def resolutions(self) -> list[int]:
        values = self.options.get("--resolution", [])
        if limits := self._range("--resolution"):
            return [dpi for dpi in _USUAL_DPI if limits[0] <= dpi <= limits[1]]
        return sorted(int(match[0]) for value in values if (match := re.match(r"\d+", value)))

    @property
    def duplex(self) -> bool:
        return bool(self._both_sides())

    def arguments(self, request: Request) -> list[str]:
        """The source comes first, since the other options may depend on it."""
        feeding = request.source == "feeder"
        source = self._value("--source", rf"^(?!.*(back|duplex)).*({_FEEDER})" if feeding else "flatbed|table|normal")
        chosen = {"--source": source} | (self._both_sides() if feeding and request.both_sides else {})
        chosen["--mode"] = self._value("--mode", _COLOURS[request.colour])
        chosen["--resolution"] = str(request.dpi) if self.resolutions else None
        return [f"{name}={value}" for name, value in chosen.items() if value]

    def whole_area(self) -> list[str]:
        """Some back ends start with a small part of the glass."""
        sides = {
            name: limits[1] for name in ("-x", "-y") if (limits := self._range(name)) and "mm" in self.options[name][0]
        }
        return [part for name, most in sides.items() for part in (name, f"{min(most, _LONGEST_SHEET):g}")]

    def _both_sides(self) -> dict[str, str | None]:
        for name in ("--source", "--adf-mode", "--adf_mode", "--ScanMode"):
            if value := self._value(name, _BOTH_SIDES):
                return {name: value}
        return {"--duplex": "yes"} if "yes" in self.options.get("--duplex", ()) else {}

    def _value(self, name: str, pattern: str) -> str | None:
        return next((value for value in self.options.get(name, ()) if re.search(pattern, value, re.I)), None)

    def _range(self, name: str) -> tuple[float, float] | None:
        match = re.match(r"([\d.]+)\.\.([\d.]+)", self.options.get(name, [""])[-1])
        return (float(match[1]), float(match[2])) if match else None
