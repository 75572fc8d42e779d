"""Has Chromium print pages to a PDF, and tell where each word went."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

from ...engine.errors import InkreadError
from ...engine.scratch import scratch_folder
from .genres import LONGEST_SIDE
from .typefaces import Typefaces

EM = 16  # CSS pixels, in which all places are given
_SIDE = EM * LONGEST_SIDE
_STYLE = f"""
@page {{ size: {_SIDE}px {_SIDE}px; margin: 0 }}
* {{ box-sizing: border-box; print-color-adjust: exact }}
body {{ margin: 0; font-size: {EM}px; orphans: 1; widows: 1 }}
.page {{ position: relative; overflow: hidden; contain: strict; break-after: page }}
table {{ font-size: inherit; color: inherit }}
sup, sub {{ line-height: 0; font-size: 0.68em }}
s {{ text-decoration: none }}
"""
# A block is a `data-role` element's part in one column. Text within <s> is ink that nobody reads, such as a leader.
_MEASURE = """
function measure(page) {
  const origin = page.getBoundingClientRect(), words = [], blocks = [], numbers = new Map(), range = new Range();
  const box = r => [r.left - origin.left, r.top - origin.top, r.right - origin.left, r.bottom - origin.top]
    .map(v => Math.round(10 * v) / 10);
  const within = (r, o) => r.left > o.left - 2 && r.right < o.right + 2 && r.top > o.top - 4 && r.bottom < o.bottom + 4;
  const clips = e => !e || e == page ? [origin]
    : [...(e.style.overflow == "hidden" ? [e.getBoundingClientRect()] : []), ...clips(e.parentElement)];
  const walker = document.createTreeWalker(page, NodeFilter.SHOW_TEXT);
  let open = false;
  while (walker.nextNode()) {
    const node = walker.currentNode, parent = node.parentElement, holder = parent.closest("[data-role],[data-figure]");
    const turn = +(parent.dataset.turn ?? 0);
    if (!holder || parent.closest("s,style") || turn == 45) continue;
    const look = getComputedStyle(parent), views = clips(parent), parts = [...holder.getClientRects()];
    const style = (look.fontWeight > 500) + 2 * (look.fontStyle == "italic") + 4 * !!parent.closest("sup")
      + 8 * MONOSPACED.includes(look.fontFamily);
    const cell = parent.closest("[data-cell]")?.dataset.cell.split(",").map(Number) ?? null;
    for (const match of node.data.matchAll(/\\S+/g)) {
      range.setStart(node, match.index);
      range.setEnd(node, match.index + match[0].length);
      let rects = [...range.getClientRects()].filter(r => r.width > 0), texts = [match[0]];
      if (!rects.length) continue;
      const [first, last] = [rects[0], rects.at(-1)];
      if (Math.abs(last.top - first.top) > 2 && !turn) {
        const cut = Math.max(match[0].search(/[\\u00ad-]/), 1), ends = rects.filter(r => r.top == first.top).at(-1);
        texts = [match[0].slice(0, cut) + "-", match[0].slice(cut + 1) || "-"];
        rects = [new DOMRect(first.left, first.top, ends.right - first.left, first.height), last];
      } else rects = [range.getBoundingClientRect()];
      rects.forEach((r, at) => {
        if (!views.every(view => within(r, view))) return;
        const part = Math.max(parts.findIndex(p => r.left + 1 >= p.left && r.left < p.right), 0);
        if (!numbers.has(holder)) numbers.set(holder, []);
        const own = numbers.get(holder), cut = part > 0 || "cut" in holder.dataset;
        own[part] ??= blocks.push({role: holder.dataset.role ?? "figure_text", continues: cut}) - 1;
        const word = {text: texts[at].replaceAll("\\u00ad", ""), box: box(r), block: own[part], style, cell, turn};
        const before = words.at(-1), [left, top, right, bottom] = word.box;
        if (open && !match.index && before?.block == word.block && Math.abs(before.box[2] - left) < 1
            && top < before.box[3] && bottom > before.box[1] && before.box[3] - before.box[1] < 2 * r.height) {
          before.text += word.text;
          before.box[2] = right;
        } else words.push(word);
      });
    }
    open = /\\S$/.test(node.data);
  }
  const figures = [...page.querySelectorAll("[data-figure]")]
    .map(e => [e.getBoundingClientRect(), clips(e.parentElement)])
    .filter(([r, views]) => views.every(view => r.left < view.right - 2 && r.top < view.bottom - 2))
    .map(([r]) => box(r));
  const fitted = page.querySelector("[data-fit]")?.getBoundingClientRect().height ?? origin.height;
  return {width: origin.width, height: Math.min(fitted, origin.height), words, blocks, figures};
}
onload = () => document.fonts.ready.then(() => {
  document.body.dataset.measured = JSON.stringify([...document.querySelectorAll(".page")].map(measure));
}).catch(error => document.body.dataset.failed = error.stack);
"""


def print_pages(pages: list[str], typefaces: Typefaces, pdf: Path) -> list[dict[str, Any]]:
    """Each page is at the top left of a square sheet. Gives what `measure` says of each."""
    if not (browser := shutil.which("chromium") or shutil.which("google-chrome")):
        raise InkreadError("chromium is missing. Typesetting pages needs it.")
    body = "".join(pages)
    head = f"<style>{_STYLE}{typefaces.rules(body)}</style>"
    head += f"<script>const MONOSPACED = {json.dumps(typefaces.monospaced)};{_MEASURE}</script>"
    with scratch_folder() as scratch:
        source = Path(scratch, "pages.html")
        source.write_text(f'<!doctype html><meta charset="utf-8">{head}{body}', "utf-8")
        flags = ["--headless", "--disable-gpu", "--font-render-hinting=none", "--allow-file-access-from-files"]
        flags += ["--host-resolver-rules=MAP * ~NOTFOUND", "--disable-background-networking", "--disable-pdf-tagging"]
        flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)  # which it cannot set up for root
        flags += [f"--user-data-dir={scratch}", "--no-pdf-header-footer", "--dump-dom", f"--print-to-pdf={pdf}"]
        flags += ["--virtual-time-budget=10000"]  # so that it waits for the fonts
        done = subprocess.run([browser, *flags, source.as_uri()], capture_output=True, encoding="utf-8")
    if done.returncode or not (measured := re.search(r'<body data-measured="([^"]*)"', done.stdout)):
        failed = re.search(r'<body data-failed="([^"]*)"', done.stdout)
        raise InkreadError(f"chromium did not lay out the pages: {failed[1] if failed else done.stderr[-500:]}")
    return json.loads(html.unescape(measured[1]))
