"""Saves files as PDF/A, alone and merged, and has veraPDF check each that says it is one.

python tests/benchmarks/archives.py FILE... [--verapdf PROGRAM]
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import pikepdf
from inkread.engine import InputError, Reader, merge


def claims(path):
    with pikepdf.open(path) as pdf:
        return pdf.open_metadata().pdfa_status == "2B"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--verapdf", default="verapdf")
    arguments, conforming = parser.parse_args(), []
    with Reader(threads=1) as reader, tempfile.TemporaryDirectory() as scratch:
        for path in arguments.files:
            try:
                document = reader.read(path)
                (saved,) = document.save(Path(scratch, f"{path.name}.pdf"), pdfa=True)
            except InputError as error:
                print(error)
                continue
            conforming += [document] * claims(saved)
        for name, options in (("merged", {}), ("clean", {"clean": True, "quality": "small", "skip_blank": True})):
            merge(conforming, Path(scratch, f"{name}.pdf"), pdfa=True, **options)
        claimed = [path for path in Path(scratch).iterdir() if claims(path)]
        report = subprocess.run(
            [arguments.verapdf, "-f", "2b", "--format", "text", "-v", *claimed], capture_output=True
        )
    lines = report.stdout.decode().splitlines()
    passed = sum(line.startswith("PASS") for line in lines)
    print(*(line for line in lines if not line.startswith("PASS")), sep="\n")
    print(
        f"{len(conforming)} of {len(arguments.files)} files became PDF/A; {passed} of {len(claimed)} claims are valid"
    )
    sys.exit(passed < len(claimed))


if __name__ == "__main__":
    main()
