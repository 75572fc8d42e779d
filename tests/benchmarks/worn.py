"""Copies a set of pages as poor scans or as photos:  python tests/benchmarks/worn.py scan|photo SET OUT"""

import shutil
import sys
from pathlib import Path

import cv2
import numpy as np
import pypdfium2 as pdfium
from PIL import Image


def worn(grey, rng, photo):
    height, width = grey.shape
    grey = cv2.warpAffine(
        grey, cv2.getRotationMatrix2D((width / 2, height / 2), rng.uniform(-1, 1), 1), (width, height), borderValue=255
    )
    if photo:
        corners = np.float32([[0, 0], [width, 0], [width, height], [0, height]])
        seen = 0.9 * corners + 0.05 * corners[2] + rng.uniform(-0.05, 0.05, (4, 2)) * width
        warp = cv2.getPerspectiveTransform(corners, np.float32(seen))
        grey = cv2.warpPerspective(grey, warp, (width, height), borderValue=100)
    return np.clip(30 + 0.8 * cv2.GaussianBlur(grey, (0, 0), 0.8) + rng.normal(0, 6, grey.shape), 0, 255)


def main():
    kind, source, out = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])
    shutil.copytree(source / "gt", out / "gt", copy_function=shutil.copyfile)
    (out / "images").mkdir()
    for seed, path in enumerate(sorted((source / "images").iterdir())):
        image = pdfium.PdfDocument(path)[0].render(200 / 72).to_pil() if path.suffix == ".pdf" else Image.open(path)
        grey = np.asarray(image.convert("L"))
        pixels = worn(grey, np.random.default_rng(seed), kind == "photo").astype(np.uint8)
        cv2.imwrite(str(out / "images" / f"{path.stem}.jpg"), pixels, [cv2.IMWRITE_JPEG_QUALITY, 50])


if __name__ == "__main__":
    main()
