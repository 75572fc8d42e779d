"""Lightens the model for editions that cannot train. Apart from `contents`, as the spec must not load Inkread."""

from dataclasses import replace
from pathlib import Path

from inkread.engine.model import Model, record_part  # pyright: ignore[reportMissingImports]


def drop_weights(model: Path) -> None:
    """Only training needs them, and they hardly compress."""
    manifest = Model.open(model).manifest
    for part in manifest.networks:
        (model / part.weights).unlink()
        record_part(model, replace(part, weights=""), manifest.search)
