"""Typeset pages as labelled graphs. A volume's graphs are made once, and kept beside it."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pypdfium2 as pdfium
from safetensors.numpy import load_file, save

from ...engine.config import ReaderConfig
from ...engine.document import Line
from ...engine.errors import InputError
from ...engine.files import write_whole
from ...engine.layout.answers import ROLES
from ...engine.layout.boxes import areas, boxes_of, overlaps
from ...engine.layout.graph import STYLES, Graph
from ...engine.load.pages import PageImage
from ...engine.model import LAYOUT_FEATURES
from ...engine.pipeline import Pipeline
from ..recipe import Recipe
from ..synth.rng import Rng
from .views import View, own_view, scanned_view, with_specks

Sample = dict[str, np.ndarray]  # a graph's inputs, with `labels` for its nodes and `styles` for its words
# The columns of `labels`. A node that is nothing known has -1 in all, and a graphic's role is 1 for a figure.
ROLE, BLOCK, ROW, COLUMN, ROWS, COLUMNS, HEADER, CONTINUED, GRAPHIC = range(9)
_HELD_OUT = 25  # one page in so many
_READ, _OWN, _UNSEEN = 0.04, 0.3, 0.12  # of the pages: really read, with their own text, and also shown without pixels
_NODE_STEP, _WORD_STEP = 256, 4096
_POINTS = 96 / 72  # CSS pixels
_IN_FIGURE = 0.6  # of a graphic's area


@dataclass(frozen=True)
class GraphBatch:
    inputs: dict[str, np.ndarray]
    labels: np.ndarray
    styles: np.ndarray

    @classmethod
    def of(cls, samples: list[Sample]) -> "GraphBatch":
        starts = np.cumsum([0, *(len(sample["nodes"]) for sample in samples)])
        joined = {name: np.concatenate([sample[name] for sample in samples]) for name in samples[0]}
        inputs = {name: joined[name].astype(np.float32) for name in ("nodes", "edges", "words")}
        for name in ("neighbours", "owners"):
            inputs[name] = np.concatenate(
                [s[name].astype(np.int64) + at for s, at in zip(samples, starts, strict=False)]
            )
        order = "nodes", "edges", "neighbours", "words", "owners"
        return cls({name: inputs[name] for name in order}, joined["labels"].astype(np.int64), joined["styles"])

    @property
    def columns(self) -> int:
        """A node counts as one."""
        return len(self.labels)


class LayoutData:
    def __init__(self, recipe: Recipe, data: Path) -> None:
        self._size = recipe.schedule.batch_columns
        self.training: list[list[Sample]] = []
        self.validation: list[Sample] = []
        self._shares = [source.share for source in recipe.sources]
        for source in recipe.sources:
            if not (volumes := sorted((data / source.path).glob("*.json"))):
                raise InputError(data / source.path, "holds no typeset pages; see docs/training.md")
            pages = [page for volume in volumes for page in self.graphs(volume).items()]
            self.training.append([sample for (number, _), sample in pages if (number + 1) % _HELD_OUT])
            self.validation += [sample for (number, _), sample in pages if not (number + 1) % _HELD_OUT]

    def batches(self, rng: Rng) -> Iterator[GraphBatch]:
        """Of few shapes, since torch prepares its bfloat16 products anew for each, which takes as long as the step."""
        samples: list[Sample] = []
        while True:
            sample, room = (
                rng.choice(rng.choices(self.training, self._shares)[0]),
                self._size - _count(samples, "nodes"),
            )
            if samples and len(sample["nodes"]) > room:
                yield GraphBatch.of([*samples, _padding(samples)])
                samples = []
            samples.append(sample)

    def graphs(self, volume: Path) -> dict[tuple[int, int], Sample]:
        """By the numbers of the page and of its view."""
        kept = volume.with_suffix(f".graphs-{LAYOUT_FEATURES}.safetensors")
        if not kept.exists():
            write_whole(
                kept,
                save({f"{at}/{name}": array for at, sample in self._made(volume) for name, array in sample.items()}),
            )
        samples: dict[tuple[int, int], Sample] = {}
        for key, array in sorted(load_file(kept).items()):
            page, view, name = key.split("/")
            samples.setdefault((int(page), int(view)), {})[name] = array
        return samples

    def _made(self, volume: Path) -> Iterator[tuple[str, Sample]]:
        with pdfium.PdfDocument(volume.with_suffix(".pdf")) as pdf:
            for number, page in enumerate(json.loads(volume.read_bytes())["pages"]):
                rng = Rng(f"{volume.stem}/{number}")
                views = self._views(rng, page, pdf[number]) if page["words"] else []
                yield from ((f"{number}/{at}", labelled(view, page)) for at, view in enumerate(views) if view.lines)

    def _views(self, rng: Rng, page: dict[str, Any], sheet: pdfium.PdfPage) -> list[View]:
        scale, (width, height) = rng.uniform(0.9, 1.6), sheet.get_size()
        crop = 0, height - page["height"] / _POINTS, width - page["width"] / _POINTS, 0
        pixels = np.array(sheet.render(scale * _POINTS, crop=crop, rev_byteorder=True).to_pil().convert("RGB"))  # pyright: ignore
        if rng.chance(_OWN):
            views = [own_view(rng, page, pixels, scale)]
        else:
            views = [scanned_view(rng, page, pixels, scale, self._read if rng.chance(_READ / (1 - _OWN)) else None)]
        if rng.chance(_UNSEEN) and not page["figures"]:
            views.append(View(None, views[0].lines, views[0].sources, views[0].figures))
        return [with_specks(rng, view) for view in views]

    def _read(self, pixels: np.ndarray) -> list[Line]:
        found = self._pipeline.read_lines(PageImage(pixels))
        return [] if found.transform.turns else found.lines + found.marks

    @cached_property
    def _pipeline(self) -> Pipeline:
        return Pipeline(ReaderConfig(device="cpu", decoder="greedy"))


def _count(samples: list[Sample], name: str) -> int:
    return sum(len(sample[name]) for sample in samples)


def _padding(samples: list[Sample]) -> Sample:
    """A page of nodes and words that are nothing known, which rounds up their numbers."""
    nodes, words = _NODE_STEP - _count(samples, "nodes") % _NODE_STEP, -_count(samples, "words") % _WORD_STEP
    counts = dict.fromkeys(samples[0], nodes) | dict.fromkeys(("words", "owners", "styles"), words)
    return {
        name: np.full((counts[name], *like.shape[1:]), -(name in ("labels", "styles")), like.dtype)
        for name, like in samples[0].items()
    }


def labelled(view: View, page: dict[str, Any]) -> Sample:
    graph = Graph.of(view.lines, view.pixels)
    segments, labels = graph.segments, np.full((len(graph.boxes), 9), -1, np.int16)
    figures = boxes_of(view.figures / segments.words.direction)
    pictured = overlaps(graph.boxes, figures).sum(axis=1) > _IN_FIGURE * areas(graph.boxes)
    for at, (first, last) in enumerate(zip(segments.first.tolist(), segments.last.tolist(), strict=True)):
        if words := [page["words"][source] for source in view.sources[first : last + 1] if source >= 0]:
            word = words[len(words) // 2]
            block = page["blocks"][word["block"]]
            labels[at, :GRAPHIC] = (
                ROLES.index(block["role"]),
                word["block"],
                *(word["cell"] or [-1] * 5),
                block["continues"],
            )
        elif pictured[at] or first == last:  # which is how a speck comes to be left out
            labels[at, ROLE] = ROLES.index("figure_text")
    labels[len(segments) :, ROLE], labels[:, GRAPHIC] = (
        pictured[len(segments) :],
        np.arange(len(labels)) >= len(segments),
    )
    styles = np.array([page["words"][source]["style"] if source >= 0 else 0 for source in view.sources])
    inputs = {
        name: array.astype(np.float16 if array.dtype.kind == "f" else np.int32) for name, array in graph.inputs.items()
    }
    return inputs | {"labels": labels, "styles": (styles[:, None] >> np.arange(len(STYLES)) & 1).astype(np.int8)}
