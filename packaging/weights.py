"""Lightens the model for editions that cannot train. Apart from `contents`, as the spec must not load Inkread."""

from dataclasses import replace
from pathlib import Path

from inkread.engine.model import MANIFEST, Model, record_part  # pyright: ignore[reportMissingImports]


def drop_weights(model: Path) -> None:
    """Only training needs them, and they hardly compress."""
    for folder in [file.parent for file in model.rglob(MANIFEST)]:
        manifest = Model.open(folder).manifest
        for part in manifest.networks:
            (folder / part.weights).unlink()
            record_part(folder, replace(part, weights=""), manifest.search)
