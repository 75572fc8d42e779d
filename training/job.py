"""From a recipe and a data folder to a model, in a run folder that can be resumed."""

import copy
import logging
import math
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import torch
from filelock import FileLock, Timeout

from ..engine.alphabet import ALPHABET, FIRST_ALPHABET
from ..engine.errors import InputError, ModelError
from ..engine.files import write_whole
from ..engine.labelled.forms import open_set
from ..engine.model import Model
from ..engine.recognise.recogniser import Recogniser
from ..engine.recognise.twins import mostly_latin
from ..engine.runtime import available_cores
from ..resources import CYRILLIC_GREEK, RECIPES
from .averaging import Anchor
from .data.labels import Labels
from .data.lines import LineData
from .loop import distributed, hardware
from .loop.loop import train, validate
from .loop.run import Progress, Report, Run
from .models import (
    Lineage,
    ModelTask,
    adapt_language,
    extend_alphabet,
    inherit_parts,
    load_detector,
    load_layout,
    load_recogniser,
    save_model,
    start_refiner,
)
from .networks.detector import DetectorNetwork
from .networks.layout import LayoutNetwork
from .networks.recogniser import RecogniserNetwork
from .networks.refiner import RefinerNetwork
from .recipe import Recipe, bundled_recipes, load_recipe
from .report import compare, comparing_seconds, log_examples
from .tasks.detector import DetectorTask
from .tasks.layout import LayoutTask
from .tasks.recogniser import RecogniserTask
from .tasks.refiner import RefinerTask
from .tasks.teacher import Teacher

log = logging.getLogger(__name__)
_LOCK, _LOCK_SECONDS = "lock", 10  # a process that was just stopped may still be saving
MATCHED = "matched-lines"  # in the run folder, if the data is pages with transcripts
GENERATED = "generated-lines"  # and if a search was given no data
_BEFORE_RECIPE = {_LOCK, MATCHED, GENERATED}
_CLOSING_SECONDS = 25  # kept back from a time limit, for the last validation and the export


@dataclass(frozen=True)
class Job:
    recipe: Path
    data: Path
    out: Path
    model: Path | None = None  # to start from, or to learn from; by default the bundled one
    minutes: float | None = None
    threads: int | None = None
    report: Report | None = None
    began: float = field(default_factory=time.monotonic)
    device: str = "auto"
    baseline: Path | None = None  # to compare the result with, if not `model`

    @property
    def has_data(self) -> bool:
        return self.data != self.out / GENERATED

    @property
    def earlier_recipe(self) -> Recipe | None:
        """The one that its run began with, if `recipe` is bundled, and so may be another release's."""
        own = Run(self.out).recipe
        return load_recipe(own) if self.recipe.parent == RECIPES and own.exists() else None

    def open(self) -> tuple[Recipe, Run]:
        recipe, run = load_recipe(self.recipe), Run(self.out, self.report)
        others = self.out.exists() and (not self.out.is_dir() or {f.name for f in self.out.iterdir()} - _BEFORE_RECIPE)
        if others and not run.recipe.exists():
            raise InputError(self.out, "is neither empty nor a run folder; choose a new folder")
        hardware.configure(self.threads or max(available_cores() // distributed.size(), 1), self.device)
        torch.manual_seed(recipe.seed)
        return recipe, run

    @contextmanager
    def claim(self, run: Run) -> Iterator[None]:
        """Entered once all is known to be in order, so that a refused job leaves nothing behind."""
        if not distributed.leads():
            yield
            return
        lock = FileLock(self.out / _LOCK)
        try:
            self.out.mkdir(parents=True, exist_ok=True)
            lock.acquire(_LOCK_SECONDS)
            write_whole(run.recipe, self.recipe.read_bytes())
        except Timeout as error:
            raise InputError(self.out, "another process is training in it") from error
        except OSError as error:
            raise InputError(self.out, f"cannot be written to ({error.strerror})") from error
        try:
            yield
        finally:
            lock.release()

    def seconds_left(self, compared: LineData | None = None) -> float:
        """For training, if the result is then to be compared with the job's model on these held-out lines."""
        if self.minutes is None:
            return math.inf
        closing = min(_CLOSING_SECONDS, 15 * self.minutes)
        if compared:
            closing += comparing_seconds(compared, Model.open(self.baseline or self.model), self.threads)
        return max(60 * self.minutes - (time.monotonic() - self.began) - closing, 1)


def run_training(job: Job) -> Path:
    """Returns the model's folder.

    The weights start from the run's checkpoint if it has one, or else from the job's model. Without that they are
    random if the recipe has an architecture, and the bundled model's if not.
    """
    job = _resumable(job)
    recipe, run = job.open()
    job = _in_its_script(job, recipe, run)
    task, lineage = build_task(recipe, job.data, job.model, run.alphabet)
    if lineage.made:  # or a run that goes on from its own weights would see the same samples again
        recipe = replace(recipe, seed=recipe.seed + zlib.crc32(repr(lineage.made).encode()))
    if recipe.passes and isinstance(task, RecogniserTask) and task.data.real:
        columns = min(recipe.schedule.columns, recipe.passes * task.data.columns_of_a_pass)
        recipe = replace(recipe, schedule=replace(recipe.schedule, columns=columns))
    Model.open(job.baseline)  # a wrong one is refused now, and not after the training
    start = Anchor.of(task, recipe, job.model) if lineage.made else None
    if run.checkpoint.exists():
        run.restore(task.network, [])  # refuses another network's run before its recipe is replaced
    with distributed.joined(), job.claim(run):
        if isinstance(task, RecogniserTask) and distributed.leads():
            log_examples(task.data, run)
        compared = _compared(job, task, lineage) if distributed.leads() else None
        seconds = distributed.total(job.seconds_left(compared) if distributed.leads() else 0)
        made = fit(task, recipe, run, seconds, start)
        if distributed.leads():
            run.log("stage", name="saving")
            _save(job, recipe, run.model, task, made, lineage)
            scores = compare(compared, Model.open(job.baseline or job.model), run, job.threads) if compared else None
            run.log("finished", **scores or {"scores": made["validation"]})
    return run.model


def _resumable(job: Job) -> Job:
    """A bundled recipe's network may differ between releases, and a run that an earlier one began must still go on.

    The run keeps all of its recipe, since the folder's copy is the only record of its network.
    """
    run, given = Run(job.out), load_recipe(job.recipe)
    if not (run.checkpoint.exists() and (own := job.earlier_recipe)):
        return job
    if own.task != given.task or not (own.network and given.network):
        return job
    if any(own.network == load_recipe(file).network for file in bundled_recipes()):
        return job  # which is refused if it names the wrong one
    log.warning("%s was begun with another network, and goes on with its own recipe", job.out)
    return replace(job, recipe=run.recipe)


def _in_its_script(job: Job, recipe: Recipe, run: Run) -> Job:
    """Lines that are mostly Cyrillic or Greek are taught to the bundled model that reads those. The first release had
    none, so its runs go on as they began."""
    if job.model or not recipe.new_characters or recipe.recogniser or run.alphabet == FIRST_ALPHABET:
        return job
    sets = (open_set(job.data / source.path) for source in recipe.sources if source.path)
    latin = mostly_latin(item.text for labelled in sets for item in labelled.items)
    return job if latin else replace(job, model=CYRILLIC_GREEK)


def _compared(job: Job, task: ModelTask, lineage: Lineage) -> LineData | None:
    """The lines on which a new recogniser is compared with the one that it started from. Bare weights cannot read."""
    if not isinstance(task, RecogniserTask) or lineage.made is None:
        return None
    return task.data if all(file.exists() for file in Model.open(job.model).files) else None


def _save(job: Job, recipe: Recipe, folder: Path, task: ModelTask, made: dict[str, Any], lineage: Lineage) -> None:
    save_model(task, folder, made, lineage)
    if lineage.made is None and not lineage.recogniser:
        return
    parent = Model.open(job.model)
    if isinstance(task, RecogniserTask) and recipe.language_share and task.data.real:
        adapt_language(task.data, parent, recipe.language_share, folder)
    inherit_parts(parent, folder)


def build_task(recipe: Recipe, data: Path, start: Path | None, bundled: str = ALPHABET) -> tuple[ModelTask, Lineage]:
    """`bundled` is `Run.alphabet`."""
    if recipe.task == "detector":
        if recipe.detector and not start:
            return DetectorTask(DetectorNetwork(recipe.detector), recipe, data), Lineage()
        model = Model.open(start)
        network = load_detector(model)
        if recipe.detector not in (None, network.architecture):
            raise ModelError(model.folder, "its detector has another architecture than the recipe's")
        return DetectorTask(network, recipe, data), Lineage(model.detector()[1].made)
    if recipe.task == "layout":
        if recipe.layout and not start:
            return LayoutTask(LayoutNetwork(recipe.layout), recipe, data), Lineage()
        model = Model.open(start)
        network = load_layout(model)
        if recipe.layout not in (None, network.architecture):
            raise ModelError(model.folder, "its layout network has another architecture than the recipe's")
        return LayoutTask(network, recipe, data), Lineage(model.layout()[1].made)
    if recipe.task == "refiner":
        return _refiner_task(recipe, data, Model.open(start))
    if bundled != ALPHABET:  # a bundled recipe may have gained Latin, which this run has already as it was then
        recipe = replace(recipe, scripts=tuple(name for name in recipe.scripts if name != "latin"))
    if recipe.recogniser and not start and not recipe.distillation:
        lines = LineData(recipe, data, Labels(bundled), recipe.recogniser.geometry.height)
        student = RecogniserNetwork(recipe.recogniser, len(lines.labels.alphabet) + 1)
        student.set_dropout(recipe.dropout)
        return RecogniserTask(student, lines), Lineage()
    model = Model.open(start)
    parent, alphabet = load_recogniser(model, bundled)
    geometry = parent.architecture.geometry
    lines = LineData(recipe, data, Labels(alphabet), geometry.height)
    extend_alphabet(parent, alphabet, lines.labels.alphabet)
    related = recipe.recogniser in (None, parent.architecture) and bool(start or not recipe.recogniser)
    if related:
        part = model.recogniser()[1]
        student, lineage = copy.deepcopy(parent), Lineage(part.made, model.manifest.search, part.calibration)
    elif recipe.recogniser and recipe.distillation and recipe.recogniser.geometry.height == geometry.height:
        student, lineage = RecogniserNetwork(recipe.recogniser, parent.head.out_features), Lineage()
    else:
        raise ModelError(model.folder, "its recogniser does not match the recipe's architecture")
    student.set_dropout(recipe.dropout)
    teacher = recipe.distillation and Teacher(parent, recipe.distillation, related)
    return RecogniserTask(student, lines, teacher), lineage


def _refiner_task(recipe: Recipe, data: Path, model: Model) -> tuple[RefinerTask, Lineage]:
    network, alphabet = load_recogniser(model)
    if network.decoder:
        raise ModelError(model.folder, "its recogniser does not read by CTC, which a refiner needs")
    height = network.architecture.geometry.height
    lines = LineData(replace(recipe, new_characters=False, scripts=()), data, Labels(alphabet), height)
    refiner = RefinerNetwork(recipe.refiner, network.head, lines.labels.merges(frozenset(["case"])))
    return RefinerTask(refiner, lines, Recogniser.load(model)), start_refiner(refiner, model)


def fit(task: ModelTask, recipe: Recipe, run: Run, seconds: float, start: Anchor | None = None) -> dict[str, Any]:
    """Trains, and returns how, for `model.json`."""
    made = how_made(recipe, train(task, recipe.schedule, run, seed=recipe.seed, seconds=seconds))
    if start:
        start.average_into(task.network)
        made["keep"] = start.share
    return made | {"validation": validate(task)}


def how_made(recipe: Recipe, progress: Progress) -> dict[str, Any]:
    plain = asdict(recipe)
    return {
        **{name: plain[name] for name in ("schedule", "sources", "distillation", "seed")},
        **{name: round(value) for name, value in asdict(progress).items()},
        "device": hardware.device().type,
    }
