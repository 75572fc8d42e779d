"""LMDB sets as scene-text research has them: `num-samples`, `image-000000001`, `label-000000001` and so on."""

import atexit
from contextlib import ExitStack
from functools import cache, partial
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files import decode_text
from ..scratch import scratch_folder
from .sets import Labelled, LabelledSet, tidy


def read_database(labelled: LabelledSet, name: str) -> None:
    try:
        import lmdb
    except ImportError as error:
        raise InputError(labelled.path / name, "reading LMDB needs a package: pip install lmdb") from error
    file = labelled.path / name
    if not labelled.path.is_dir():  # LMDB maps a real file
        atexit.register((kept := ExitStack()).close)
        (file := kept.enter_context(scratch_folder()) / "data.mdb").write_bytes(labelled.read(name))
    try:
        database = _opened(file.resolve())
        status = database.info()["last_pgno"] * database.stat()["psize"]
        if status >= file.stat().st_size:  # reading past the end of the map would kill the process
            raise ValueError("it is cut off")
        for number in range(1, int(_value(database, "num-samples")) + 1):
            image = f"{name}/image-{number:09}"
            labelled.stored[image] = partial(_value, database, f"image-{number:09}")
            text = tidy(decode_text(_value(database, f"label-{number:09}"), labelled.path / image))
            labelled.add(Labelled(image, text, image), name)
            if len(labelled.problems) > 1000 + len(labelled.items):
                raise ValueError("most of its samples are missing")
    except (lmdb.Error, ValueError) as error:
        raise InputError(labelled.path / name, f"not an LMDB set with `num-samples`, or damaged ({error})") from error


@cache  # a process may open a database only once
def _opened(file: Path) -> Any:
    import lmdb

    return lmdb.open(str(file), subdir=False, readonly=True, lock=False, readahead=False)


def _value(database: Any, key: str) -> bytes:
    with database.begin() as transaction:
        return transaction.get(key.encode()) or b""
