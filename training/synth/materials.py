"""All that the generator draws with."""

from dataclasses import dataclass

from .emblems import Emblems
from .fonts import FontLibrary
from .surfaces import Surfaces
from .texts import Texts


@dataclass(frozen=True)
class Materials:
    fonts: FontLibrary
    texts: Texts
    surfaces: Surfaces
    emblems: Emblems
