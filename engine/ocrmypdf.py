"""Makes Inkread the engine of OCRmyPDF:  ocrmypdf --plugin inkread.engine.ocrmypdf in.pdf out.pdf"""

import cmath
import logging
import math
import threading
from argparse import ArgumentParser
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from types import ModuleType
from typing import Any

import pikepdf
from ocrmypdf import OcrEngine, OrientationConfidence, hookimpl
from ocrmypdf.exceptions import BadArgsError, InputFileError
from PIL import Image

from .clean.level import quarter_turns
from .clean.lines import text_of
from .document import Block, Page
from .errors import InkreadError, InputError
from .export.hocr import write_hocr
from .export.origin import Origin
from .export.pdf.font import add_font
from .export.pdf.layer import FONT, draw
from .files import decode_text
from .geometry import direction_of, unit
from .load.input_file import InputFile
from .reader import Reader

_TESSERACT = "ocrmypdf.builtin_plugins.tesseract_ocr"
_SURE, _ENOUGH = 30, 10  # the confidence in a turn on which all words agree, and how many of them that takes
_LOADING = threading.Lock()


class InkreadEngine(OcrEngine):
    @staticmethod
    def version() -> str:
        return version("inkread")

    @staticmethod
    def creator_tag(options: Any) -> str:
        return str(InkreadEngine())

    def __str__(self) -> str:
        return f"Inkread {self.version()}"

    @staticmethod
    def languages(options: Any) -> set[str]:
        """One model reads them all, and warns of a script that it cannot."""
        return set(options.languages)

    @staticmethod
    def get_orientation(input_file: Path, options: Any) -> OrientationConfidence:
        page = _read(input_file, options)
        if not (text := text_of(page.lines)):
            return OrientationConfidence(0, 0)
        words = [word for line in page.lines for word in line.words]
        agreeing = sum(word.confidence for word in words if (unit(direction_of(word.quad)) / text.direction).real > 0.7)
        return OrientationConfidence(
            -90 * quarter_turns(text.direction) % 360, _SURE * agreeing / max(len(words), _ENOUGH)
        )

    @staticmethod
    def get_deskew(input_file: Path, options: Any) -> float:
        text = text_of(_read(input_file, options).lines)
        return (
            math.degrees(cmath.phase(text.direction * 1j ** quarter_turns(text.direction))) if text and text.long else 0
        )

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: Any) -> None:
        page = _recognised(input_file, output_text, options)
        # OCRmyPDF passes over headings and styled words, and knows only straight baselines.
        lines = (
            (replace(line, words=tuple(replace(w, style=()) for w in line.words)) for line in b.lines)
            for b in page.blocks
        )
        blocks = tuple(Block(tuple(own), block.quad) for own, block in zip(lines, page.blocks, strict=True))
        with output_hocr.open("wb") as out:
            origin = Origin(InputFile.at(input_file), input_file.name)
            write_hocr([replace(page, blocks=blocks, figures=())], origin, out, straight=True)

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: Any) -> None:
        page = _recognised(input_file, output_text, options)
        scale = 72 / (page.dpi or 72)
        to_page = pikepdf.Matrix(scale, 0, 0, -scale, 0, page.height * scale)
        with pikepdf.new() as pdf:
            sheet = pdf.add_blank_page(page_size=(page.width * scale, page.height * scale))
            sheet.Resources = pikepdf.Dictionary(Font=pikepdf.Dictionary({FONT: add_font(pdf)}))
            sheet.Contents = pdf.make_stream(draw((line.words for line in page.lines), page, to_page))
            pdf.save(output_pdf)


@hookimpl
def initialize(plugin_manager: Any) -> None:
    """Tesseract's plug-in refuses to run without Tesseract. Only its options stay, as OCRmyPDF itself reads them."""
    if builtin := plugin_manager.unregister(name=_TESSERACT):
        options = ModuleType("tesseract_options")
        vars(options).update(add_options=builtin.add_options, register_options=builtin.register_options)
        plugin_manager.register(options)


@hookimpl
def add_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("Inkread")
    group.add_argument("--inkread-model", metavar="PATH", help="a model folder, in place of the bundled model")


@hookimpl
def check_options(options: Any) -> None:
    if options.ocr_engine == "tesseract":
        raise BadArgsError("--ocr-engine tesseract cannot go with Inkread's plug-in")
    try:
        _reader(options)
    except (InkreadError, OSError) as error:
        raise BadArgsError(str(error)) from error


@hookimpl
def get_ocr_engine(options: Any) -> OcrEngine | None:
    return None if options and options.ocr_engine == "none" else InkreadEngine()


def _recognised(image: Path, text: Path, options: Any) -> Page:
    if options.tesseract.timeout == 0:  # which is how OCRmyPDF is told to read nothing
        with Image.open(image) as opened:
            page = Page(1, *opened.size, dpi=opened.info.get("dpi", [None])[0])
    else:
        page = _read(image, options)
    for warning in page.warnings:
        logging.getLogger("ocrmypdf.inkread").warning(warning)
    text.write_text(page.text + "\n" * bool(page.text), "utf-8", "replace")
    return page


def _read(image: Path, options: Any) -> Page:
    try:
        return _reader(options).read(image).pages[0]
    except InputError as error:
        raise InputFileError(error.cause) from error


def _reader(options: Any) -> Reader:
    """One for all of a process's pages. Where each job is a process, it has one thread."""
    with _LOADING:
        threads = options.jobs or None if options.use_threads else 1
        return _open(getattr(options, "inkread_model", None), options.user_words, threads)


@cache
def _open(model: str | None, words: Path | None, threads: int | None) -> Reader:
    listed = decode_text(Path(words).read_bytes(), Path(words)).split() if words else ()
    return Reader(model, threads=threads, words=listed)
