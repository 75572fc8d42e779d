"""Copies a set of pages as poor scans, as tilted photos, or as photos of curled pages on a desk.

python tests/benchmarks/worn.py scan|photo|curl SET OUT
"""

import shutil
import sys
from pathlib import Path

import cv2
import numpy as np
import pypdfium2 as pdfium
from PIL import Image

sys.path.append(str(Path(__file__).parents[1] / "support"))
from photos import Shot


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


def curled(image, rng):
    roll, tilt, curl, fill = rng.uniform((-5, 2, 0.08, 0.8), (5, 12, 0.25, 0.95))
    return Shot((1836, 2448), roll, tilt, curl, fill=fill).of(image)


def main():
    kind, source, out = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])
    shutil.copytree(source / "gt", out / "gt", copy_function=shutil.copyfile)
    (out / "images").mkdir()
    for seed, path in enumerate(sorted((source / "images").iterdir())):
        image = pdfium.PdfDocument(path)[0].render(200 / 72).to_pil() if path.suffix == ".pdf" else Image.open(path)
        rng, target = np.random.default_rng(seed), out / "images" / f"{path.stem}.jpg"
        if kind == "curl":
            curled(image, rng).save(target, quality=90)
        else:
            pixels = worn(np.asarray(image.convert("L")), rng, kind == "photo").astype(np.uint8)
            cv2.imwrite(str(target), pixels, [cv2.IMWRITE_JPEG_QUALITY, 50])


if __name__ == "__main__":
    main()
