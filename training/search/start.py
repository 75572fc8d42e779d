"""What a search starts from: a space, and a supernet with the best weights that there are for it."""

import copy
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from torch import Tensor

from ...resources import SUPERNET
from ..data.lines import LineData
from ..loop.hardware import device
from ..networks.recogniser import RecogniserNetwork
from ..recipe import Search
from ..synth.rng import Rng
from ..tasks.recogniser import RecogniserTask
from .inherited import ElasticSpace, InheritedSpace
from .ranking import rank_channels
from .rebasing import rebase
from .spaces import Space
from .stored import StoredSupernet
from .supernet import Supernet

_STRAYS = 30  # characters that a trained supernet lacks, beyond which the teacher reads another script
_RANKING_COLUMNS, _ELASTIC_COLUMNS = 32_000, 100_000


class Start:
    def __init__(self, settings: Search, teacher: RecogniserNetwork, alphabet: str, recipe_folder: Path) -> None:
        self._teacher, self._alphabet = teacher, alphabet
        self._folder = SUPERNET if settings.supernet == "bundled" else recipe_folder / settings.supernet
        self.stored = StoredSupernet.open(self._folder) if settings.supernet and not settings.space else None
        if self.stored and not self._suits(self.stored):
            self.stored = None
        cut = ElasticSpace if settings.elastic or settings.supernet else InheritedSpace
        self.space: Space = settings.space or cut((self.stored or teacher).architecture)

    def supernet(self, data: LineData) -> Supernet:
        supernet = Supernet(self.space, len(self._alphabet) + 1)
        if self.stored:
            supernet.adopt(self.stored.network(self._folder, self._alphabet))
        elif isinstance(self.space, InheritedSpace):
            parent = copy.deepcopy(self._teacher).to(device())
            parent.decoder = None
            losses = _losses(parent, data, _ELASTIC_COLUMNS if supernet.elastic else _RANKING_COLUMNS)
            rank_channels(parent, losses)
            if supernet.elastic:
                rebase(parent, losses)
            supernet.adopt(parent)
        return supernet.to(device())

    def _suits(self, stored: StoredSupernet) -> bool:
        alike = stored.architecture.geometry.height == self._teacher.architecture.geometry.height
        return alike and len({*self._alphabet} - {*stored.alphabet}) <= _STRAYS


def _losses(network: RecogniserNetwork, data: LineData, columns: int) -> list[Callable[[], Tensor]]:
    task = RecogniserTask(network, data)
    batches: Iterator = islice(task.batches(Rng("ranking")), min(columns // data.batch_columns + 1, 25))
    return [partial(task.loss, batch) for batch in batches]
