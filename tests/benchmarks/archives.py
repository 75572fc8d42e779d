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


def claims(path, level="2B"):
    with pikepdf.open(path) as pdf:
        return bool(status := pdf.open_metadata().pdfa_status) and status.startswith(level)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--verapdf", default="verapdf")
    arguments, conforming, scans = parser.parse_args(), 0, []
    with Reader(threads=1) as reader, tempfile.TemporaryDirectory() as scratch:
        for path in arguments.files:
            try:
                document = reader.read(path)
                (saved,) = document.save(Path(scratch, f"{path.name}.pdf"), pdfa=True)
            except InputError as error:
                print(error)
                continue
            conforming += claims(saved)
            # Fonts are trusted only in a file that was PDF/A before, which a merged one was not.
            scans += [document] * (claims(saved) and not (path.suffix == ".pdf" and claims(path, "")))
        for name, options in (("merged", {}), ("clean", {"clean": True, "quality": "small", "skip_blank": True})):
            merge(scans, Path(scratch, f"{name}.pdf"), pdfa=True, **options)
        claimed = [path for path in Path(scratch).iterdir() if claims(path)]
        report = subprocess.run(
            [arguments.verapdf, "-f", "2b", "--format", "text", "-v", *claimed], capture_output=True
        )
    lines = report.stdout.decode().splitlines()
    passed = sum(line.startswith("PASS") for line in lines)
    print(*(line for line in lines if not line.startswith("PASS")), sep="\n")
    print(f"{conforming} of {len(arguments.files)} files became PDF/A; {passed} of {len(claimed)} claims are valid")
    sys.exit(passed < len(claimed))


if __name__ == "__main__":
    main()
