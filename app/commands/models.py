"""List your models, or import, export, rename or delete one."""

import argparse
from pathlib import Path

from ...engine.errors import ModelError, UsageError

_FORMS = {"import": ("PATH", "[NAME]"), "export": ("NAME", "ZIP"), "rename": ("NAME", "NEW"), "delete": ("NAME",)}


def describe(parser: argparse.ArgumentParser) -> None:
    forms = (f"inkread models {action} {' '.join(form)}" for action, form in _FORMS.items())
    parser.usage = "\n       ".join(["inkread models", *forms])
    parser.add_argument("action", nargs="?", choices=_FORMS, help="PATH is a model folder, a run folder or a zip")
    parser.add_argument("values", nargs="*", help=argparse.SUPPRESS)


def run(arguments: argparse.Namespace) -> int:
    from .. import models

    match arguments.action, arguments.values:
        case None, _:
            _list([None, *models.own_models()])
        case "import", [path, *name] if len(name) < 2:
            print(models.install(Path(path), *name))
        case "export", [name, archive]:
            models.export(models.find(name), Path(archive))
        case "rename", [name, new]:
            models.rename(models.find(name), new)
        case "delete", [name]:
            models.delete(models.find(name))
        case action, _:
            raise UsageError(f"usage: inkread models {action} {' '.join(_FORMS[action])}")
    return 0


def _list(folders: list[Path | None]) -> None:
    from ...engine.model import Model
    from ..jobs.verdict import Verdict
    from ..models import lesson_of

    for folder in folders:
        try:
            size = f"{sum(file.stat().st_size for file in Model.open(folder).files) / 1e6:.1f} MB"
        except (ModelError, OSError):
            size = "damaged"
        cells = [folder.name if folder else "(bundled)", size, folder or Model.open().folder]
        if folder and (lesson := lesson_of(folder)) and (verdict := Verdict.of(lesson.comparison)):
            more = "; ..." * (lesson.source_count > len(lesson.sources))
            cells.append(f"{lesson.lines} lines of {'; '.join(lesson.sources)}{more}")
            cells.append(f"CER {verdict.after:.2f} % from {verdict.before:.2f} %: {verdict.reading}")
        print(*cells, sep="\t")
