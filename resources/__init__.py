"""Files that ship with Inkread: the bundled model, recipes, icons and sample pages."""

from pathlib import Path

FOLDER = Path(__file__).parent
CREDITS = FOLDER / "credits.md"
NOTICES = FOLDER / "notices.txt"  # only in a packaged program
ICONS = FOLDER / "icons"
MODEL = FOLDER / "model"
CYRILLIC_GREEK = MODEL / "cyrillic-greek"
FAST = MODEL / "fast"
SUPERNET = MODEL / "supernet"  # only in the editions that train
RECIPES = FOLDER / "recipes"
SAMPLES = FOLDER / "samples"
TRANSLATIONS = FOLDER / "translations"
