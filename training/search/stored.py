"""A trained supernet's folder: its largest network's weights, and `supernet.json`."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from torch import nn

from ...engine.errors import ModelError
from ...engine.files import write_whole
from ...engine.values import from_plain
from ..export import load_weights, save_weights
from ..models import extend_alphabet
from ..networks.architecture import Architecture
from ..networks.recogniser import RecogniserNetwork

VERSION = 1
_RECORD, _WEIGHTS = "supernet.json", "supernet.safetensors"


@dataclass(frozen=True)
class StoredSupernet:
    architecture: Architecture
    alphabet: str
    made: dict[str, Any]
    version: int = VERSION

    @classmethod
    def open(cls, folder: Path) -> "StoredSupernet":
        try:
            plain = json.loads((folder / _RECORD).read_bytes())
            if plain["version"] > VERSION:
                raise ModelError(folder, "its supernet needs a newer Inkread")
            return from_plain(cls, plain)
        except OSError as error:
            raise ModelError(folder, f"holds no supernet ({_RECORD}: {error.strerror})") from error
        except (ValueError, KeyError, TypeError) as error:
            raise ModelError(folder, f"{_RECORD} is damaged: {error}") from error

    def network(self, folder: Path, alphabet: str) -> RecogniserNetwork:
        """With the classes of that alphabet."""
        network = RecogniserNetwork(self.architecture, len(self.alphabet) + 1)
        load_weights(network, folder / _WEIGHTS)
        extend_alphabet(network, self.alphabet, both := "".join(dict.fromkeys(self.alphabet + alphabet)))
        head, rows = network.head, [0, *(both.index(character) + 1 for character in alphabet)]
        head.weight, head.bias = (nn.Parameter(part[rows].detach()) for part in (head.weight, head.bias))
        head.out_features = len(rows)
        return network

    def save(self, folder: Path, largest: RecogniserNetwork) -> None:
        save_weights(largest, folder / _WEIGHTS)
        write_whole(folder / _RECORD, json.dumps(asdict(self), indent=1, ensure_ascii=False) + "\n")
