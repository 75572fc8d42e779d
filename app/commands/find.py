"""Search every page in the library, whatever the case and accents."""

import argparse

from .common import UsageError, complain, positive


def describe(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("text", nargs="+", metavar="TEXT", help="a phrase or a part of a word; it has no syntax")
    parser.add_argument("--limit", type=positive(int), metavar="N", help="print at most this many lines")
    parser.epilog = "Prints FILE:PAGE:LINE: TEXT for each line. The exit status is 1 if nothing is found."


def run(arguments: argparse.Namespace) -> int:
    from ..library import Library, library_path

    if not (text := " ".join(arguments.text).strip()):
        raise UsageError("give some text to find")
    if not library_path().exists():
        complain("the library is empty; the window adds the pages that it reads, and so does `inkread read --library`")
        return 1
    with Library() as library:
        hits = library.find(text, arguments.limit)
    for hit in hits:
        print(f"{hit.path}:{hit.number}:{hit.line + 1}: {hit.text}")
    return int(not hits)
