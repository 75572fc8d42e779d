"""A whole search: train the supernet, search it, time the finalists, and retrain the winner."""

import math
import time
import zlib
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from itertools import islice, pairwise
from pathlib import Path

import torch

from ...engine.device_choice import reading_device
from ...engine.devices import CPU
from ...engine.errors import InputError, UsageError
from ...engine.model import Model
from ...engine.recognise.recogniser import Recogniser
from ...engine.tuning import Calibration
from ..data.labels import Labels
from ..data.lines import LineData
from ..job import Job, fit, how_made
from ..loop import distributed
from ..loop.hardware import device, keep_no_kernels, tensor
from ..loop.loop import train
from ..loop.run import Progress, Run
from ..models import Lineage, inherit_parts, load_recogniser, save_model
from ..networks.architecture import Architecture
from ..networks.convolutions import renormalise
from ..networks.recogniser import RecogniserNetwork
from ..recipe import Search, load_recipe
from ..report import compare, log_examples
from ..synth.rng import Rng
from ..tasks.recogniser import RecogniserTask
from ..tasks.supernet import SupernetTask
from ..tasks.teacher import Teacher
from .algorithms import search
from .generated import judged_on_generated_lines
from .inherited import ElasticSpace
from .spaces import Genes, Plan
from .start import Start
from .state import FILE, PICKED, Candidate, Finalist, State
from .stored import StoredSupernet
from .timing import OperatorTable, Stopwatch

_HEADROOM = 0.95  # a latency varies by a few per cent from one measurement to the next
# Under a time limit, each stage's fraction of the time that is left when it starts.
_SUPERNET_FRACTION, _SEARCH_FRACTION, _TRIAL_FRACTION = 0.2, 0.25, 0.5
_CHECKS, _CHECKED, _CHECKED_AFTER = (0.35, 0.65), 2, 20  # when a search's best are timed, how many, and of at least
_MISSES = 4
_SUPERNET = "supernet"  # in the run folder


class BudgetError(UsageError):
    """No architecture in the space is as fast as was asked."""


def run_search(
    job: Job,
    max_latency: float | None = None,
    cache: Path | None = None,
    last_stage: str | None = None,
    *,
    speedup: float | None = None,
    pick: int | None = None,
) -> Path | None:
    """Returns the model's folder, or None if it stops after the `last_stage`, "supernet" or "search".

    `cache` is the file for this machine's table of operator times. `speedup` gives the budget by the teacher's latency.
    `pick` is the number of a candidate to retrain in the winner's place, in a run that stopped after its search.
    """
    if distributed.size() > 1:
        raise UsageError("a search times candidates on one device, so run it without torchrun")
    keep_no_kernels()
    return _Search(job, max_latency, speedup, cache).run(last_stage, pick)


def _as_it_began(job: Job) -> Job:
    """A candidate's genes mean something only in the space that its run began with, and a bundled recipe's may since
    have changed."""
    old, new = (recipe and recipe.search for recipe in (job.earlier_recipe, load_recipe(job.recipe)))
    changed = old and new and not (old.space or new.space or old.elastic or old.supernet)
    return replace(job, recipe=Run(job.out).recipe) if changed else job


class _Search:
    def __init__(self, job: Job, max_latency: float | None, speedup: float | None, cache: Path | None) -> None:
        self._job = job = _as_it_began(job)
        self._recipe, self._run = job.open()
        if self._recipe.search is None:
            raise InputError(job.recipe, "has no [search] table")
        self._settings: Search = self._recipe.search
        self._model = Model.open(job.model)
        self._parent, alphabet = load_recogniser(self._model, self._run.alphabet)
        self._start = Start(self._settings, self._parent, alphabet, job.recipe.parent)
        self._space, self._inherits = self._start.space, self._settings.space is None
        if self._settings.blocks > self._space.places + 1:
            raise InputError(job.recipe, "has more blocks than its networks have layers")
        self._reads_on = CPU if job.device == CPU else reading_device(job.model)
        self._stopwatch = Stopwatch(Recogniser.load(self._model, self._reads_on), alphabet)
        self._table, self._file = OperatorTable(cache), job.out / FILE
        self._state = self._load_state(max_latency, speedup)
        smallest = self._plan(self._space.smallest()).architecture
        self._timed = {smallest: self._stopwatch.architecture(smallest)}
        if (least := self._timed[smallest] / _HEADROOM) > self._state.budget_ms and not self._state.stages:
            if speedup:
                most = math.floor(self._stopwatch.reference_ms / least * 9) / 10
                raise BudgetError(f"no architecture here is {speedup:g} times as fast; the most possible is {most:g}")
            raise BudgetError(
                f"no architecture here reads a line in {self._state.budget_ms:g} ms on this computer; "
                f"the lowest possible is {math.ceil(least * 11) / 10:g} ms"
            )
        if self._recipe.distillation and smallest.geometry.height != self._parent.architecture.geometry.height:
            raise InputError(job.recipe, "its space reads lines of another height than the teacher does")
        if not job.has_data:
            if {source.path for source in self._recipe.sources} - {"", "."} or self._recipe.materials:
                raise UsageError(f"{job.recipe}: this recipe needs --data")
            self._recipe = judged_on_generated_lines(self._recipe, job.data, alphabet)
        self._data = LineData(
            replace(self._recipe, new_characters=False), job.data, Labels(alphabet), smallest.geometry.height
        )
        self._supernet = self._start.supernet(self._data)
        distillation = self._recipe.distillation
        self._teacher = distillation and Teacher(self._parent, distillation, self._inherits)

    def run(self, last_stage: str | None, pick: int | None) -> Path | None:
        picked = self._picked(pick) if pick else None
        with self._job.claim(self._run):
            log_examples(self._data, self._run)
            times = {"budget_ms": self._state.budget_ms, "teacher_ms": self._stopwatch.reference_ms}
            self._run.log("budget", **times, reads_on=self._reads_on)
            if self._job.has_data or not self._start.stored:
                self._train_supernet()
            if last_stage != "supernet" and not self._state.finalists:
                self._calibrate()
                self._save(finalists=self._finalists(self._explore()))
            if picked:
                self._save(finalists=(*self._state.finalists, picked))
            if last_stage:
                self._run.log("stopped", after=last_stage, **self._offer())
                return None
            self._retrain()
        return self._run.model

    def _offer(self) -> dict[str, object]:
        if not (self._state.finalists and (candidates := self._state.candidates)):
            return {}
        return {
            "winner": self._state.number_of(self._state.winner(self._limit).genes),
            "choices": [asdict(candidates[n - 1]) | {"number": n} for n in self._state.choices(self._limit)],
        }

    def _picked(self, number: int) -> Finalist | None:
        """None if it is the one that is being retrained."""
        if not (self._state.finalists and self._state.candidates):
            raise UsageError(f"{self._job.out}: has no candidates to pick from; run it with --stop-after search first")
        if number > len(self._state.candidates):
            raise UsageError(f"{self._job.out}: its candidates are numbered from 1 to {len(self._state.candidates)}")
        one = self._state.candidates[number - 1]
        if not self._run.checkpoint.exists():
            latency = self._latency(self._plan(one.genes).architecture)
            return Finalist(one.genes, one.score, one.estimated_ms, latency, PICKED)
        if one.genes != self._state.winner(self._limit).genes:
            raise UsageError(f"{self._job.out}: has begun to retrain another candidate; choose a new folder")
        return None

    def _retrain(self) -> None:
        if self._settings.trial_seconds and self._state.finalists[-1].role != PICKED:
            self._try_finalists()
        winner = self._state.winner(self._limit)
        self._run.log("stage", name="retraining", architecture=asdict(self._plan(winner.genes).architecture))
        task = self._student(winner.genes, inherit=self._inherits)
        made = fit(task, self._recipe, self._run, self._job.seconds_left(self._data))
        teacher, own = self._model.recogniser()[1], self._job.out / _SUPERNET
        stored = StoredSupernet.open(own) if own.exists() else self._start.stored
        earlier = stored.made if stored else teacher.made if self._inherits else None
        lineage = Lineage(earlier, self._record(winner), teacher.calibration if self._inherits else Calibration())
        self._run.log("stage", name="saving")
        save_model(task, self._run.model, made, lineage)
        inherit_parts(self._model, self._run.model)
        compared = compare(self._data, self._model, self._run, self._job.threads, self._reads_on)
        # On the scale of the budget, which was set when the machine may have been faster or slower.
        drift = self._stopwatch.reference_ms / compared["latency_before_ms"]
        compared |= {name: drift * compared[name] for name in ("latency_ms", "latency_before_ms")}
        self._run.log("finished", **compared, budget_ms=self._state.budget_ms, reads_on=self._reads_on)

    @property
    def _limit(self) -> float:
        return _HEADROOM * self._state.budget_ms

    def _plan(self, genes: Genes) -> Plan:
        return self._space.plan(genes)

    def _fits(self, genes: Genes) -> bool:
        least = self._settings.floor * self._state.budget_ms
        return least <= self._table.estimate(self._plan(genes).architecture) <= self._limit

    def _calibrate(self) -> None:
        self._run.log("stage", name="timing")
        if self._inherits and not self._parent.decoder:
            self._timed[self._parent.architecture] = self._stopwatch.reference_ms
        rng = Rng("calibration")
        for _ in range(2 if self._inherits and self._reads_on == CPU else 6):
            self._latency(self._plan(self._space.sample(rng)).architecture)
        self._table.calibrate(self._timed)
        self._table.save()

    def _train_supernet(self) -> None:
        count, places = self._settings.blocks, self._space.places
        edges = [places * i // max(count - 1, 1) for i in range(count)]
        blocks = [None] if count == 1 else [*(range(a, b) for a, b in pairwise(edges)), range(0)]
        schedule = replace(self._recipe.schedule, columns=max(self._settings.supernet_columns // count, 1))
        seconds = _SUPERNET_FRACTION * self._job.seconds_left() / count
        for number, block in enumerate(blocks, 1):
            stage = self._run.stage(name := f"supernet-{number}")
            if name in self._state.stages:
                stage.restore(self._supernet, [])
                continue
            self._run.log("stage", name=name)
            task = SupernetTask(self._supernet, self._space, self._data, self._teacher, block, self._sample)
            progress = train(task, schedule, stage, seed=self._seed + number, seconds=seconds)
            if isinstance(self._space, ElasticSpace) and number == count:
                self._keep_supernet(self._space, progress)
            self._save(stages=(*self._state.stages, name))

    @property
    def _seed(self) -> int:
        """A supernet that is trained further must not see the same samples again."""
        return self._recipe.seed + (zlib.crc32(repr(self._start.stored.made).encode()) if self._start.stored else 0)

    def _keep_supernet(self, space: ElasticSpace, progress: Progress) -> None:
        """For other searches to start from."""
        earlier = (self._start.stored or self._model.recogniser()[1]).made
        made = how_made(self._recipe, progress) | {"blocks": self._settings.blocks, "started_from": earlier}
        largest = self._supernet.extract(space.plan(space.largest()))
        StoredSupernet(largest.architecture, self._data.labels.alphabet, made).save(self._job.out / _SUPERNET, largest)

    def _sample(self, rng: Rng) -> Genes:
        """Uniformly, in a space that is trained from scratch. Inherited weights are good already, and the few steps
        that they get are better spent on the largest of some candidates, as the winner will be a large one."""
        if isinstance(self._space, ElasticSpace):
            return self._space.for_training(rng)
        if not self._inherits:
            return self._space.sample(rng)
        return max((self._space.sample(rng) for _ in range(2)), key=sum)

    def _scorer(self) -> Callable[[Genes], tuple[float, float]]:
        task = SupernetTask(self._supernet, self._space, self._data, self._teacher)
        return task.scorer(self._settings.scoring_batches)

    def _enter(self, scorer: Callable[[Genes], tuple[float, float]], genes: Genes) -> float:
        """Scores a candidate, and lists it for the user to pick."""
        estimate = self._table.estimate(self._plan(genes).architecture)
        candidate = Candidate(genes, *scorer(genes), estimate, self._stopwatch.reference_ms / estimate)
        self._state.candidates += (candidate,)
        self._run.log("candidate", number=len(self._state.candidates), **asdict(candidate))
        return candidate.score

    def _explore(self) -> dict[Genes, float]:
        self._run.log("stage", name="searching")
        began, seconds, scorer = time.monotonic(), _SEARCH_FRACTION * self._job.seconds_left(), self._scorer()
        checks = list(_CHECKS)

        def more(count: int) -> bool:
            done = max(count / self._settings.candidates, (time.monotonic() - began) / seconds)
            if checks and count >= _CHECKED_AFTER and checks[0] <= done < 1:
                del checks[0]
                self._check_table(self._state.candidates[-count:])
            return done < 1

        try:
            score = partial(self._enter, scorer)
            scores = search(self._space, self._settings.algorithm, score, self._fits, more, Rng(self._recipe.seed))
        finally:
            self._table.save()
        self._state.scored = len(scores)
        return scores

    def _check_table(self, candidates: tuple[Candidate, ...]) -> None:
        """A search drifts to the networks that the table flatters, which then miss the budget."""
        best = sorted((one for one in candidates if self._fits(one.genes)), key=lambda one: -one.score)[:_CHECKED]
        if architectures := [self._plan(one.genes).architecture for one in best]:
            self._table.correct({each: self._latency(each) for each in architectures})

    def _latency(self, architecture: Architecture) -> float:
        if architecture not in self._timed:
            self._timed[architecture] = self._stopwatch.architecture(architecture)
        return self._timed[architecture]

    def _finalists(self, scores: dict[Genes, float]) -> tuple[Finalist, ...]:
        """The best that fit when timed whole, and the rivals that they have to beat."""
        self._run.log("stage", name="finalists")
        scorer, finalists = self._scorer(), []

        def add(genes: Genes, role: str) -> bool:
            architecture = self._plan(genes).architecture
            estimate, latency = self._table.estimate(architecture), self._latency(architecture)
            finalists.append(
                Finalist(
                    genes, scores[genes] if genes in scores else self._enter(scorer, genes), estimate, latency, role
                )
            )
            self._run.log("finalist", **asdict(finalists[-1]))
            return latency <= self._limit

        wanted, slack = self._settings.finalists, 1.0
        for genes in sorted(scores, key=scores.__getitem__, reverse=True):
            # After some misses, the table is taken to be too hopeful by as much for the rest.
            if wanted and slack * self._table.estimate(self._plan(genes).architecture) <= self._limit:
                if add(genes, "searched"):
                    wanted -= 1
                elif len(finalists) - self._settings.finalists + wanted >= _MISSES:
                    slack = finalists[-1].latency_ms / finalists[-1].estimated_ms
        if self._settings.space and self._recipe.recogniser:
            if genes := self._settings.space.genes_of(self._recipe.recogniser):
                add(genes, "hand-designed")
            rng = Rng("rival")
            add(
                next(filter(self._fits, (self._space.sample(rng) for _ in range(500))), self._space.smallest()),
                "random",
            )
        if not any(finalist.latency_ms <= self._limit for finalist in finalists):
            add(self._space.smallest(), "smallest")
        return tuple(finalists)

    def _try_finalists(self) -> None:
        """Equal time for each, so that an architecture that trains fast gets the credit for it."""
        count = len(self._state.finalists)
        seconds = min(self._settings.trial_seconds, _TRIAL_FRACTION * self._job.seconds_left() / count)
        for i, finalist in enumerate(self._state.finalists):
            if finalist.trial_cer is None and finalist.latency_ms <= self._limit:
                self._run.log("stage", name=(name := f"trial-{i + 1}"))
                rates = fit(self._student(finalist.genes, inherit=False), self._recipe, self._run.stage(name), seconds)
                tried = replace(
                    finalist, trial_cer=sum(rates["validation"].values()) / max(len(rates["validation"]), 1)
                )
                self._save(finalists=(*self._state.finalists[:i], tried, *self._state.finalists[i + 1 :]))
                self._run.log("finalist", **asdict(tried))

    def _student(self, genes: Genes, inherit: bool) -> RecogniserTask:
        torch.manual_seed(self._recipe.seed)
        plan = self._plan(genes)
        network = (
            self._supernet.extract(plan) if inherit else RecogniserNetwork(plan.architecture, self._supernet.classes)
        )
        task = RecogniserTask(network.to(device()), self._data, self._teacher)
        if inherit:
            lines = (tensor(batch.lines) for batch in islice(task.batches(Rng("averages")), 8))
            if self._supernet.elastic:
                renormalise(network.convolutions, lines)
            else:
                torch.optim.swa_utils.update_bn(lines, network.convolutions)
        return task

    def _record(self, winner: Finalist) -> dict[str, object]:
        errors = [abs(f.estimated_ms / f.latency_ms - 1) for f in self._state.finalists]
        return asdict(self._settings) | {
            "budget_ms": self._state.budget_ms,
            "teacher_ms": self._stopwatch.reference_ms,
            "reads_on": self._reads_on,
            "candidates": self._state.scored,
            "finalists": [asdict(finalist) for finalist in self._state.finalists],
            "winner": asdict(winner),
            "table_error": sum(errors) / len(errors),
        }

    def _load_state(self, max_latency: float | None, speedup: float | None) -> State:
        if not self._file.exists():
            if self._run.checkpoint.exists():
                raise InputError(self._job.out, "holds a run that is not a search; choose a new folder")
            fraction = 1 / speedup if speedup else self._settings.latency
            return State(budget_ms=max_latency or fraction * self._stopwatch.reference_ms, speedup=speedup)
        state = State.load(self._file)
        if max_latency not in (None, state.budget_ms) or speedup not in (None, state.speedup):
            raise InputError(self._job.out, f"holds a search for {state.budget_ms:g} ms; choose a new folder")
        return state

    def _save(self, **changes: object) -> None:
        self._state = replace(self._state, **changes)
        self._state.save(self._file)
