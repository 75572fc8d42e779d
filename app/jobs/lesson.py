"""Lines that a model could learn from, by the document that each is in, wherever they come from."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ...engine.errors import InputError
from ...engine.files import write_whole
from ..library import Library
from .verdict import QT_TRANSLATE_NOOP

if TYPE_CHECKING:
    import numpy as np

    from ...engine.labelled.alignment import Doubt
    from ...engine.labelled.sets import Labelled

_CHECKED = 2000  # pictures of a labelled set, before the user goes on
DOUBTS: "dict[Doubt, str]" = {
    "absent": QT_TRANSLATE_NOOP("Lesson", "not found in the transcript"),
    "ends": QT_TRANSLATE_NOOP("Lesson", "where it starts or ends is unsure"),
    "differs": QT_TRANSLATE_NOOP("Lesson", "the transcript has more or less than the line"),
    "note": QT_TRANSLATE_NOOP("Lesson", "the transcript has a note in brackets there"),
}


@dataclass(frozen=True)
class LessonLine:
    document: str  # a name that no other document in the lesson has
    text: str
    picture: Path | Callable[[], bytes]  # a PNG
    folder: Path | None = None  # in which the user keeps the document
    doubt: "Doubt | None" = None  # why it is left out
    reading: str = ""

    def png(self) -> bytes:
        return self.picture.read_bytes() if isinstance(self.picture, Path) else self.picture()


def confirmed_lines(library: Library) -> list[LessonLine]:
    lines = library.confirmed_lines()
    paths = {work.document: work.path for work in library.works()}
    places = {line.document: paths.get(line.document, Path(line.document[:16])) for line in lines}
    names = dict(zip(places, distinct_names(list(places.values())), strict=True))
    folders = {key: path.parent for key, path in paths.items() if path.parent != library.pasted}

    def picture(id: str) -> bytes:
        return library.picture(id) or b""

    return [LessonLine(names[x.document], x.text, partial(picture, x.id), folders.get(x.document)) for x in lines]


def labelled_lines(path: Path, check: Callable[[], None]) -> tuple[list[LessonLine], list[InputError]]:
    """With the rows that cannot be used. `check` is called often, and may end it by raising."""
    from ...engine.labelled.forms import open_set

    if not (labelled := open_set(path)).cropped:
        raise InputError(path, "holds whole pages; choose “Pages with a transcript”")

    def picture(item: "Labelled") -> bytes:
        return png_of(labelled.pixels(item))

    lines, whole = [], distinct_names([path.resolve()])[0]
    for at, item in enumerate(labelled.items):
        check()
        try:
            if at < _CHECKED:
                labelled.pixels(item)
            alone = item.group == item.image and not item.outline
            lines.append(LessonLine(whole if alone else item.group, item.text, partial(picture, item)))
        except InputError as error:
            labelled.problems.append(error)
    return lines, labelled.problems


def distinct_names(paths: Sequence[Path]) -> list[str]:
    """Each file's name, with its folder's and then a number if others have the same. Fit for a cell of a list."""
    shared, seen, names = Counter(path.name for path in paths), Counter[str](), []
    for path in paths:
        name = path.name if shared[path.name] == 1 else f"{path.absolute().parent.name}/{path.name}"
        seen[name := " ".join(name.encode(errors="replace").decode().split())] += 1
        names.append(name + f" ({seen[name]})" * (seen[name] > 1))
    return names


def png_of(pixels: "np.ndarray") -> bytes:
    """From uint8, grey (h, w) or RGB (h, w, 3)."""
    import cv2

    return cv2.imencode(".png", pixels if pixels.ndim == 2 else pixels[..., ::-1])[1].tobytes()


def write_lines(lines: Iterable[LessonLine], folder: Path) -> None:
    """As a labelled set, with each document as a group."""
    (folder / "lines").mkdir(parents=True)
    rows = []
    for number, line in enumerate(lines, 1):
        if png := line.png():  # it may have been deleted since it was listed
            (folder / (name := f"lines/{number}.png")).write_bytes(png)
            rows.append(f"{name}\t{line.text}\t{line.document}\n")
    write_whole(folder / "labels.tsv", "".join(rows))
