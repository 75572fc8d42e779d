"""What a decoding process may take for one page. docs/inputs.md states these."""

from dataclasses import dataclass

SECONDS, SECONDS_PER_MEGAPIXEL = 60.0, 2.0
BYTES, BYTES_PER_PIXEL = 1_000_000_000, 24


class DecodingFailed(Exception):
    """The process was over a limit, or crashed. The message says which, as a predicate: "takes over 60 seconds"."""


@dataclass
class Limits:
    """They grow as a call learns the size of its page."""

    pixels: int = 0
    held: int = 0  # bytes of an input that is in memory

    @property
    def seconds(self) -> float:
        return SECONDS + SECONDS_PER_MEGAPIXEL * self.pixels / 1e6

    @property
    def memory(self) -> int:
        """In bytes."""
        return BYTES + BYTES_PER_PIXEL * self.pixels + 3 * self.held
