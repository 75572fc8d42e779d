"""Errors after fine-tuning on some of a set's lines:  python tests/benchmarks/teaching.py TRAIN TEST [LINES...]"""

import argparse
import json
import random
import subprocess
import tempfile
from pathlib import Path

from inkread.engine.labelled.forms import open_set


def errors(sets, *options):
    results = (subprocess.check_output(["inkread", "evaluate", "--json", "--data", one, *options]) for one in sets)
    return ", ".join(f"{one.stem} {json.loads(result)['cer']}" for one, result in zip(sets, results, strict=True))


def write_some(source, part, folder, group):
    """Each smaller choice is a part of every larger one."""
    labelled, rows = open_set(source), []
    random.Random(0).shuffle(labelled.items)
    folder.mkdir()
    for number, item in enumerate([item for item in labelled.items if group in (None, item.group)][part]):
        (folder / (name := f"{number}{Path(item.image).suffix}")).write_bytes(labelled.read(item.image))
        rows.append(f"{name}\t{item.text}\t{item.group}\n")
    (folder / "labels.tsv").write_text("".join(rows), "utf-8")
    return folder


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("train", type=Path)
    parser.add_argument("test", type=Path)
    parser.add_argument("lines", type=int, nargs="*")
    parser.add_argument("--also", type=Path, action="append", default=[], help="a set that must not be forgotten")
    parser.add_argument("--minutes", default="5")
    parser.add_argument("--threads", default="2")
    parser.add_argument("--group", help="one writer, whose lines in TRAIN that are not taught then stand for TEST")
    arguments = parser.parse_args()
    sets = [arguments.test, *arguments.also]
    counts, threads = arguments.lines or [None], ("--threads", arguments.threads)
    for count in counts:
        with tempfile.TemporaryDirectory() as scratch:
            data, run = Path(scratch, "lines"), Path(scratch, "run")
            write_some(arguments.train, slice(count), data, arguments.group)
            if arguments.group:
                sets[0] = write_some(arguments.train, slice(count, None), Path(scratch, "rest"), arguments.group)
            if arguments.group or count == counts[0]:
                print("CER before:", errors(sets, *threads), flush=True)
            command = ["inkread", "train", "--data", data, "--out", run, "--minutes", arguments.minutes, *threads]
            subprocess.run(command, check=True, capture_output=True)
            print(f"CER after {count or 'all'} lines:", errors(sets, "--model", run, *threads), flush=True)


if __name__ == "__main__":
    main()
