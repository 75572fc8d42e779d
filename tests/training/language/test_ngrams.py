import math
import unicodedata

import kenlm
import pytest
from drawing import OTHER_PROSE, PROSE
from hypothesis import given
from hypothesis import strategies as st
from inkread.app.cli import main
from inkread.engine import ModelError
from inkread.engine.language.arpa import open_kenlm
from inkread.engine.language.compact import STEP
from inkread.engine.language.scorers import open_scorer
from inkread.training.language.ngrams import estimate, save

TEXT = [PROSE, OTHER_PROSE, "Café 24 “open” daily"]
SEEN = sorted(set("".join(TEXT).replace("2", "").replace("“", "")))  # one of each kind that counts as the same


@pytest.fixture(scope="module", params=[(2, None), (4, None), (6, None), (6, 300)], ids=str)
def built(request, tmp_path_factory):
    folder, levels = tmp_path_factory.mktemp("lm"), estimate(TEXT, *request.param)
    save(levels, folder / "a.arpa")
    save(levels, folder / "a.npz")
    return levels, open_scorer(folder / "a.arpa"), open_scorer(folder / "a.npz"), open_kenlm(folder / "a.arpa")


def scores(scorer, text):
    state, found = scorer.start(), []
    for character in text:
        score, state = scorer.step(state, character)
        found.append(score)
    return found, state


def test_kenlm_reads_an_estimate_that_can_be_worked_out_by_hand(tmp_path):
    # "<s> _ a b a b _ </s>" and <unk>: `a` is 2 of 9 tokens; `b` is seen twice, with 2 followers, once with `a`.
    save(estimate(["abab"], 2), tmp_path / "a.arpa")
    scorer = open_scorer(tmp_path / "a.arpa")
    assert math.exp(scores(scorer, "ba")[0][1]) == pytest.approx((1 + 8 * 2 / 9) / (2 + 8), abs=1e-3)
    assert math.exp(scores(scorer, "bb")[0][1]) == pytest.approx(8 * 2 / 9 / (2 + 8), abs=1e-3)


@pytest.mark.parametrize("context", ["", "the", " the ha", "zq", "rest. ", "ther"])
def test_in_kenlms_reading_every_context_adds_up_to_one(built, context):
    _, arpa, _, model = built
    state = scores(arpa, context)[1]
    marks = sum(10 ** model.BaseScore(state, mark, kenlm.State()) for mark in ("<s>", "</s>", "<unk>"))
    assert sum(math.exp(arpa.step(state, c)[0]) for c in SEEN) + marks == pytest.approx(1, abs=2e-3)


@given(st.one_of(st.text(SEEN, max_size=20), st.integers(0, 250).map(lambda n: PROSE[n : n + 30])))
def test_the_compact_form_scores_as_kenlm_does(built, text):
    levels, arpa, compact, _ = built
    assert scores(compact, text)[0] == pytest.approx(scores(arpa, text)[0], abs=len(levels) * STEP / 2 + 0.01)


def test_pruning_keeps_to_the_size_and_keeps_what_is_common(tmp_path):
    levels = estimate(TEXT, 6, 150)
    assert 100 < sum(len(level.token) for level in levels[1:]) <= 150
    save(levels, tmp_path / "a.npz")
    assert math.exp(scores(open_scorer(tmp_path / "a.npz"), " the")[0][-1]) > 0.6


def test_no_digit_is_likelier_than_another(built):
    assert scores(built[1], "Café 24") == scores(built[1], "Café 97")


def test_the_command_takes_folders_and_names_a_bad_file(tmp_path, capsys):
    for name, content in {
        "a.txt": "déjà vu\n".encode(),
        "b.TXT": unicodedata.normalize("NFD", "déjà vu\r\n").encode("utf-16"),
    }.items():
        (folder := tmp_path / name[0] / "inner").mkdir(parents=True)
        (folder / name).write_bytes(content)
        assert main(["lm", str(folder.parent), "-o", str(tmp_path / f"{name[0]}.arpa")]) == 0
    assert (tmp_path / "a.arpa").read_bytes() == (tmp_path / "b.arpa").read_bytes()
    assert main(["lm", str(tmp_path / "a"), str(tmp_path / "gone.txt"), "-o", str(tmp_path / "c.npz")]) == 1
    assert "gone.txt: no such file" in capsys.readouterr().err and (tmp_path / "c.npz").exists()


def test_an_order_beyond_kenlms_works_in_the_compact_form(tmp_path):
    levels = estimate(TEXT, 9)
    save(levels, tmp_path / "a.npz")
    save(levels, tmp_path / "a.arpa")
    assert len(scores(open_scorer(tmp_path / "a.npz"), "The harbour was")[1]) == 9
    with pytest.raises(ModelError, match="has order 9"):
        open_scorer(tmp_path / "a.arpa")


@pytest.mark.parametrize("name", ["a.arpa", "a.npz"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_cut_off_file_is_refused_by_name(tmp_path, name, kept):
    save(estimate(TEXT, 3), path := tmp_path / name)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    with pytest.raises(ModelError, match=name):
        open_scorer(path)
