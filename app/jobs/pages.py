"""Makes labelled lines of whole pages and their transcripts, for the commands and the wizard alike."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np

from ...engine.ctc.greedy import decode_greedy
from ...engine.errors import InputError, PageError
from ...engine.files import write_whole
from ...engine.labelled.alignment import Match, Transcript, align
from ...engine.labelled.forms import LABELS, LEFT_OUT, open_set
from ...engine.labelled.survey import FEWEST_LINES
from ...engine.labelled.transcripts import OTHER_SUFFIXES, SUFFIXES, read_transcript
from ...engine.load.decoded import Wanted
from ...engine.load.input_file import InputFile
from ...engine.load.pages import PageFile, PageImage
from ...engine.reader import Reader
from ...engine.recognise.crops import cut_quad
from ...engine.recognise.prepare import natural_width, prepare_line
from ...engine.recognise.twins import Twins
from ..batch.inputs import find_inputs, folded
from .lesson import DOUBTS, LessonLine, distinct_names, png_of


@dataclass
class Matched:
    lines: list[LessonLine] = field(default_factory=list)  # all that were found, page by page
    problems: list[InputError] = field(default_factory=list)

    @property
    def usable(self) -> list[LessonLine]:
        return [line for line in self.lines if not line.doubt]


def holds_transcribed_pages(path: Path) -> bool:
    """As against labelled lines. A row of a transcript may happen to start with the name of a page."""
    if not path.is_dir() or (path / LABELS).exists():
        return False
    try:
        labelled = open_set(path)
        if labelled.cropped and (len(labelled.items) >= FEWEST_LINES or not labelled.problems):
            return False
    except InputError:
        pass
    return all(_sources([path]))


def match_pages(
    inputs: Sequence[Path], folder: Path, reader: Reader, page_done: Callable[[str, list[LessonLine]], object]
) -> Matched:
    """`inputs` are pages, transcripts and folders of either. The matched lines become a labelled set in `folder`, and
    the rest are listed beside it. A bad file joins the problems, and InputError is raised if no page is left.
    """
    (pages, transcripts), matched = _sources(inputs), Matched()
    if not (pages and transcripts):
        lacking = (
            "there is no transcript here, in a .txt or .docx file" if pages else "there are no images or PDFs here"
        )
        raise InputError(", ".join(map(str, inputs)), lacking)
    for (path, transcript), name in zip(_paired(pages, transcripts, matched), distinct_names(pages), strict=True):
        if transcript is None:
            continue
        for page, image in _images(path, name, matched):
            lines = []
            for crop, match in _match(image, transcript, reader):
                kind = "left-out" if match.doubt else "lines"
                (file := folder / kind / f"{len(matched.lines) + len(lines) + 1}.png").parent.mkdir(exist_ok=True)
                file.write_bytes(png_of(crop))
                lines.append(LessonLine(page, match.text, file, path.parent.absolute(), match.doubt, match.reading))
            if not lines:
                matched.problems.append(InputError(path.with_name(Path(page).name), "no lines were found on it"))
            matched.lines += lines
            page_done(page, lines)
    if not matched.lines:
        raise matched.problems[0]
    _write_lists(matched, folder)
    return matched


def _sources(inputs: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    """The pages and the transcripts."""
    if missing := [path for path in inputs if not path.exists()]:
        raise InputError(missing[0], "no such file or folder")
    texts = [path for path in inputs if path.is_file() and path.suffix.lower() in SUFFIXES + OTHER_SUFFIXES]
    others = [path for path in inputs if path not in texts]
    for file in (file for folder in others for file in sorted(folder.rglob("*"))):
        if file.suffix.lower() in SUFFIXES + OTHER_SUFFIXES and not file.name.startswith((".", "~$")):  # Word's lock
            texts.append(file)
    pages = (item.path for item in find_inputs(list(map(str, others)), is_output=_is_our_output))
    return _once(list(pages)), _once(texts)


def _is_our_output(path: Path) -> bool:
    return (path / LEFT_OUT).exists()


def _once(paths: list[Path]) -> list[Path]:
    return list({path.resolve(): path for path in paths}.values())


def _paired(pages: list[Path], transcripts: list[Path], matched: Matched) -> Iterator[tuple[Path, Transcript | None]]:
    """A page has the transcript of its own name. Failing that, it is looked for in those that are no other page's."""

    @cache
    def text(path: Path) -> str:
        try:
            return read_transcript(path)
        except InputError as error:
            matched.problems.append(error)
            return ""

    @cache
    def joined(*paths: Path) -> Transcript | None:
        return Transcript(whole) if (whole := "\n".join(map(text, paths))).strip() else None

    names = {path: folded(path.stem).removesuffix(".gt") for path in transcripts}
    stems = {name for page in pages for name in (folded(page.stem), folded(page.name))}
    for page in pages:
        own = [path for path, name in names.items() if name in (folded(page.stem), folded(page.name))]
        nearest = max((_shared(path, page) for path in own), default=0)
        # letter.docx may go on over letter-2.jpg.
        running = (path for path, name in names.items() if name not in stems or folded(page.stem).startswith(name))
        chosen = [path for path in own if _shared(path, page) == nearest] or list(running)
        if not chosen:
            matched.problems.append(InputError(page, "has no transcript"))
        yield page, joined(*chosen)


def _shared(one: Path, other: Path) -> int:
    return len(set(one.absolute().parents) & set(other.absolute().parents))


def _images(path: Path, name: str, matched: Matched) -> Iterator[tuple[str, PageImage]]:
    try:
        with PageFile(InputFile.at(path)) as file:
            for index in range(len(file)):
                try:
                    yield name + f", page {index + 1}" * (len(file) > 1), file.page(index, Wanted(text=False))
                except PageError as error:
                    matched.problems.append(error)
    except InputError as error:
        matched.problems.append(error)


def _match(image: PageImage, transcript: Transcript, reader: Reader) -> Iterator[tuple[np.ndarray, Match]]:
    """The very strips that will be trained on are aligned, so a label has no word that its picture lacks."""
    page = reader.start(image).result()
    crops, recogniser = [cut_quad(image.pixels, line.quad) for line in page.lines], reader.recogniser_for(page.text)
    height = recogniser.geometry.height
    logits = recogniser.run([prepare_line(crop, height, natural_width(crop, height)) for crop in crops])
    if twins := Twins.of(recogniser.alphabet):
        logits = twins.settled([(each, decode_greedy(each, recogniser.alphabet)) for each in logits])
    return zip(crops, align(logits, recogniser.alphabet, transcript), strict=True)


def _write_lists(matched: Matched, folder: Path) -> None:
    """A row that was left out starts as the others do, so that the user can correct it and move it over."""
    rows: dict[str, list[str]] = {LEFT_OUT: [], LABELS: []}
    for line in matched.lines:
        assert isinstance(line.picture, Path)
        cells = [line.picture.relative_to(folder).as_posix(), line.text, line.document]
        cells += [DOUBTS[line.doubt], line.reading] if line.doubt else []
        rows[LEFT_OUT if line.doubt else LABELS].append("\t".join(cells) + "\n")
    for name, listed in rows.items():
        write_whole(folder / name, "".join(listed))
