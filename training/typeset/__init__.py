"""Random documents, laid out by Chromium, whose every word has its true place in the page's structure."""
