"""`python -m inkread.training.language.fit MODEL --data DIR` fits a model's decoders and its words' confidence.

The beam search gets minimum error rate training (Och): decode held-out lines into lists of rivals, choose the weights
under which the lists' winners have fewest errors, and decode again with those to lengthen the lists.
"""

import argparse
from collections.abc import Callable
from dataclasses import asdict, astuple, dataclass, replace
from functools import cache, cached_property
from itertools import islice, product
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from rapidfuzz.distance import Levenshtein

from ...engine.ctc.greedy import Reading
from ...engine.decode.beam import BeamSearch, Hypothesis
from ...engine.decode.decoder import Decoder, doubtful, worth_refining
from ...engine.decode.lattice import build_lattice
from ...engine.language.identify import identify
from ...engine.language.tokens import Scorer
from ...engine.model import OTHER_SCRIPTS, Model, record_part
from ...engine.recognise.recogniser import Recogniser
from ...engine.recognise.scripts import settled
from ...engine.recognise.stage import recognise_crop
from ...engine.recognise.twins import script_of
from ...engine.tuning import AutoRule, RefineRule, Weights
from ..data.labels import Labels, fold
from ..data.lines import LineData
from ..recipe import find_recipe, load_recipe
from ..synth.rng import Rng
from .calibrate import fit_calibration

_STEPS = np.array([0, *(sign * size for size in (0.02, 0.05, 0.1, 0.2, 0.4, 0.8) for sign in (1, -1))])
_PRICE = 0.15  # the fraction of a decoder's best gain that `auto` would give up to spare all of its work
_CLEAR = 0.98  # of the errors in its lines, the most that a rule may leave; a smaller gain may be luck
Rule = TypeVar("Rule")
Scorers = Callable[[str | None], Scorer]  # by language


@dataclass(frozen=True)
class Case:
    logits: np.ndarray  # (frames, classes)
    greedy: Reading
    truth: str
    loose: frozenset[str] = frozenset()

    @cached_property
    def language(self) -> str | None:
        """A line alone shows it less often than a page does."""
        return identify(self.truth, fewest=1) or (OTHER_SCRIPTS if any(map(script_of, self.truth)) else None)

    def errors(self, text: str) -> int:
        return Levenshtein.distance(fold(self.truth, self.loose), fold(text, self.loose))


def searches(scorer: Scorers, alphabet: str, weights: Weights) -> Callable[[str | None], BeamSearch]:
    return cache(lambda language: BeamSearch(scorer(language), alphabet, weights))


def fit_weights(cases: list[Case], scorer: Scorers, alphabet: str, rounds: int = 3) -> Weights:
    weights, lattices = Weights(), [build_lattice(case.logits, case.greedy) for case in cases]
    rivals: list[dict[str, list[float]]] = [{} for _ in cases]  # by text: harm, optical score, and the terms
    for _ in range(rounds):
        beam = searches(scorer, alphabet, weights)
        for case, lattice, known in zip(cases, lattices, rivals, strict=True):
            for found in beam(case.language).search(lattice, keep_rivals=True):
                terms = _terms(found)
                known[found.text] = [
                    _harm(case.errors(found.text)),
                    found.score - np.dot(astuple(weights), terms),
                    *terms,
                ]
        table = np.zeros((len(cases), max(map(len, rivals)), 2 + len(astuple(weights))))
        table[:, :, 1] = -np.inf
        for rows, known in zip(table, rivals, strict=True):
            rows[: len(known)] = list(known.values())
        weights = Weights(*_descend(table, np.array(astuple(weights))).round(3).tolist())
    return weights


def _harm(errors: ArrayLike) -> Any:
    """Hard handwriting has most of the errors, and in a plain count would hide the one error in a line of print."""
    return np.log1p(errors)


def _terms(found: Hypothesis) -> list[float]:
    """In the order of `Weights`. Frames are counted on the one path, which stands for all that spell the text."""
    repeats = np.count_nonzero((found.path[1:] == found.path[:-1]) & (found.path[1:] > 0))
    return [found.language, found.prior, len(found.text) + 1, int((found.path == 0).sum()), int(repeats)]


def _descend(table: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Line searches along each axis and in random directions. `table` is (lines, rivals, 2 + weights)."""

    def errors(tried: np.ndarray) -> float:
        # A count of errors is full of narrow dips that are luck. A soft choice of winner fills them in.
        scores = 4 * (table[:, :, 1] + table[:, :, 2:] @ tried)
        probs = np.exp(scores - scores.max(axis=1, keepdims=True))
        return float(((probs * table[:, :, 0]).sum(axis=1) / probs.sum(axis=1)).sum())

    random = np.random.default_rng(0)
    for _ in range(5):
        for direction in (*np.eye(len(weights)), *random.normal(0, 0.5, (5, len(weights)))):
            weights = min((weights + step * direction for step in _STEPS), key=errors)
    return weights


def fit_rule(cases: list[Case], beam: Callable[[str | None], BeamSearch]) -> tuple[AutoRule, dict[str, int]]:
    """The rule, and the errors that each decoder leaves."""
    greedy = np.array([case.errors(case.greedy.text) for case in cases])
    searched = np.array([c.errors(beam(c.language).search(build_lattice(c.logits, c.greedy))[0].text) for c in cases])
    rules = [AutoRule(*pair) for pair in product((0, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99), (0, 2, 3, 4, 6, 9, 14))]
    chosen = {rule: np.array([doubtful(case.greedy, rule) for case in cases]) for rule in rules}
    rule, left = _cheapest(cases, chosen, greedy, searched)
    return rule, {"greedy": int(greedy.sum()), "lm": int(searched.sum()), "auto": left}


def fit_refining(cases: list[Case], model: Model) -> tuple[RefineRule, dict[str, int]]:
    """The rule, and the errors that are left. The language model has its turn after the refiner, as in reading."""
    decoder, searching = Decoder(model, "refine"), model.language()[1].auto
    errors = np.zeros((3, len(cases)), int)  # of the refiner alone, and then of `auto` without and with it
    for case, own in zip(cases, errors.T, strict=True):
        plain = case.logits, case.greedy
        refined = decoder.refined(*plain) if case.greedy.text else plain
        finals = (
            decoder.searched(*pair, case.language) if doubtful(pair[1], searching) else pair[1]
            for pair in (plain, refined)
        )
        own[:] = [case.errors(reading.text) for reading in (refined[1], *finals)]
    rules = [RefineRule(*pair) for pair in product((0, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99), (6, 12, 24, 48, 10_000))]
    chosen = {rule: np.array([worth_refining(case.greedy, rule) for case in cases]) for rule in rules}
    rule, left = _cheapest(cases, chosen, errors[1], errors[2])
    return rule, {"refine": int(errors[0].sum()), "auto": left}


def _cheapest(
    cases: list[Case], chosen: dict[Rule, np.ndarray], before: np.ndarray, after: np.ndarray
) -> tuple[Rule, int]:
    """Of the rules, each with the lines that it chooses, the one that gains most for its work, and the errors that
    it leaves. `before` and `after` are each line's errors without the decoder and with it."""
    lengths = np.array([len(case.logits) for case in cases])
    gains = _harm(before) - _harm(after)
    useful = {rule: lines for rule, lines in chosen.items() if after[lines].sum() <= _CLEAR * before[lines].sum()}
    totals = {rule: float(gains[lines].sum()) for rule, lines in useful.items()}
    price = _PRICE * max(totals.values()) / lengths.sum()
    rule = max(totals, key=lambda rule: totals[rule] - price * lengths[chosen[rule]].sum())
    return rule, int(np.where(chosen[rule], after, before).sum())


def held_out_cases(model: Model, recipe: Path, data: Path, batches: int) -> list[Case]:
    """The recipe's own mix: real lines from groups that were kept out of training, and fresh generated ones."""
    recogniser, alphabet = Recogniser.load(model), model.recogniser()[1].alphabet
    lines = LineData(load_recipe(recipe), data, Labels(alphabet), recogniser.geometry.height)
    samples = (s for _, group in islice(lines.grouped(Rng("weights"), held_out=True), batches) for s in group)
    read = ((settled([recognise_crop(sample.image, recogniser)])[0], sample) for sample in samples)
    return [Case(found.logits, found.reading, sample.text, sample.loose) for found, sample in read]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="a model folder; it is changed")
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--recipe", default="decoder")
    parser.add_argument("--batches", type=int, default=100)
    arguments = parser.parse_args()
    model = Model.open(arguments.model)
    language, refiner = model.manifest.language, model.manifest.refiner
    if refiner and refiner.recogniser != model.fingerprint():
        parser.error(f"{model.folder} has a refiner for another recogniser; train a new one")
    alphabet, scorer = model.recogniser()[1].alphabet, cache(Decoder(model).scorer)
    cases = held_out_cases(model, find_recipe(arguments.recipe), arguments.data, arguments.batches)
    fitted = {"lines": len(cases), "characters": sum(len(case.truth) for case in cases)}
    if language:
        weights = fit_weights(cases, scorer, alphabet)
        rule, errors = fit_rule(cases, searches(scorer, alphabet, weights))
        made = language.made | {"fitted_on": fitted | {"errors": errors}}
        record_part(model.folder, replace(language, weights=weights, auto=rule, made=made))
        print(asdict(weights), asdict(rule), made["fitted_on"])
    if refiner:
        rule, errors = fit_refining(cases, Model.open(model.folder))
        made = refiner.made | {"fitted_on": fitted | {"errors": errors}}
        record_part(model.folder, replace(refiner, auto=rule, made=made))
        print(asdict(rule), made["fitted_on"])
    if recogniser := model.manifest.recogniser:
        decoder = Decoder(Model.open(model.folder))
        read = ((decoder.improve(case.logits, case.greedy, case.language), case) for case in cases)
        calibration = fit_calibration((r, decoder.fluency(r, c.language), c.truth, c.loose) for r, c in read)
        record_part(model.folder, replace(recogniser, calibration=calibration), model.manifest.search)
        print(asdict(calibration))


if __name__ == "__main__":
    main()
