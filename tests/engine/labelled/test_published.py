"""The metrics give what the published benchmarks' own scorer does, where that lies beside the repository."""

import os
import runpy
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from inkread.engine.labelled.metrics import METRICS

SCORER = Path(os.environ.get("INKREAD_SCORER") or Path(__file__).parents[4] / "shared" / "score.py")
SETS = {"folded-cer": "books", "monotonic-cer": "greek", "f1": "office", "caseless-f1": "web", "scene-accuracy": "svt"}
TEXTS = st.text("aAbé ſﬁ²1.,:/-–—¬‐\n'’“\"`ἀῇὰ᾽_", max_size=14)

# Where the scorer is missing there is nothing to compare with, and `test_metrics.py` alone holds the values.
if SCORER.is_file():

    @pytest.mark.parametrize("metric", METRICS)
    @given(pairs=st.lists(st.tuples(TEXTS, TEXTS), min_size=10, max_size=10))
    def test_each_metric_agrees(metric, pairs):
        theirs = runpy.run_path(str(SCORER))["metric_for"](SETS[metric], False)[1]
        assert [METRICS[metric](*pair) for pair in pairs] == [theirs(*pair) for pair in pairs]
