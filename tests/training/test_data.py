from collections import Counter
from itertools import islice

import numpy as np
import pytest
import torch
from inkread.engine import InputError
from inkread.engine.alphabet import ALPHABET
from inkread.engine.labelled.sets import Labelled
from inkread.resources import RECIPES
from inkread.training.data.labels import Labels, frames_needed
from inkread.training.data.lines import LineData
from inkread.training.data.pages import join_words
from inkread.training.data.real import split_by_group
from inkread.training.data.samples import LineSample, PageLine
from inkread.training.recipe import bundled_recipes, load_recipe
from inkread.training.synth.rng import Rng
from inkread.training.tasks.losses import ctc_loss
from lessons import write_recipe

LABELS = Labels(ALPHABET)


def sample(text, *loose):
    return LineSample(np.zeros((1, 1)), text, frozenset(loose))


def test_the_loss_and_its_gradient_are_plain_ctcs():
    logits = torch.randn(3, 12, len(ALPHABET) + 1, requires_grad=True)
    texts = ["hello", "", "a b"]
    targets = torch.tensor(LABELS.encode("".join(texts)))
    plain = torch.nn.functional.ctc_loss(
        logits.log_softmax(-1).transpose(0, 1), targets, [12] * 3, [5, 0, 3], reduction="sum"
    )
    ours = ctc_loss(logits, list(map(sample, texts)), LABELS)
    assert ours.item() == pytest.approx(plain.item(), rel=1e-5)
    assert torch.allclose(torch.autograd.grad(ours, logits)[0], torch.autograd.grad(plain, logits)[0], atol=1e-4)


@pytest.mark.parametrize(
    ("read", "label", "loose"),
    [("Tax", "TAX", "case"), ("été", "ete", "accents"), ("it's", "its", "punctuation"), ("“a”", '"a"', "quotes")],
)
def test_a_loose_label_forgives_only_what_it_does_not_record(read, label, loose):
    logits = 30 * torch.eye(len(ALPHABET) + 1)[LABELS.encode(read)][None]
    assert ctc_loss(logits, [sample(label, loose)], LABELS) < 0.01
    assert ctc_loss(logits, [sample(label)], LABELS) > 20
    assert ctc_loss(logits, [sample("q" + label[1:], loose)], LABELS) > 20


def test_validation_holds_out_whole_groups():
    items = [Labelled(f"{i}.png", "x", f"writer {i % 97}") for i in range(2000)]
    training, validation = split_by_group(items)
    assert len(training) + len(validation) == 2000 and 60 < len(validation) < 110
    assert not {item.group for item in training} & {item.group for item in validation}
    assert set(split_by_group(items[::-1])[1]) == set(validation)


def test_lines_of_a_single_writer_are_split_all_the_same():
    training, validation = split_by_group([Labelled(f"{i}.png", "x", "me") for i in range(100)])
    assert (len(training), len(validation)) == (85, 15)


def test_one_short_document_among_long_ones_is_not_all_that_is_held_out():
    items = [Labelled(f"{i}.png", "x", f"letter {i // 33}") for i in range(100)]
    assert len(split_by_group(items)[1]) == 15


def test_batches_follow_the_shares_and_leave_ctc_enough_frames(tmp_path, digits):
    sources = '{style = "print", share = 3}, {style = "hand", share = 1, path = "."}'
    data = LineData(load_recipe(write_recipe(tmp_path / "r.toml", sources=sources)), digits, LABELS, 32)
    columns, held_out = Counter(), {item.text for real in data.real.values() for item in real.validation}
    for batch in islice(data.batches(Rng(0)), 150):
        assert np.isfinite(batch.lines).all() and batch.lines.shape[:3] == (len(batch.samples), 1, 32)
        for each in batch.samples:
            assert frames_needed(each.text) <= batch.lines.shape[3] / 4
            assert each.centres is not None or each.text not in held_out
            columns[each.centres is None] += batch.lines.shape[3]
    assert columns[True] / columns.total() == pytest.approx(0.25, abs=0.04)


def test_words_join_into_lines():
    def word(text, x, y, width=60, height=20):
        return PageLine.from_quad(np.array([[x, y], [x + width, y], [x + width, y + height], [x, y + height]]), text)

    words = [
        word("two", 70, 1),
        word("one", 0, 0),
        word("far", 200, 0),
        word("below", 0, 25),
        word("big", 70, 25, 200, 60),
    ]
    assert sorted(line.text for line in join_words(words)) == ["below", "big", "far", "one two"]


@pytest.mark.parametrize("file", bundled_recipes(), ids=lambda f: f.stem)
def test_bundled_recipes_load_and_keep_off_the_measuring_sets(file):
    recipe = load_recipe(file)
    assert recipe.schedule.columns > 100 * recipe.schedule.batch_columns
    assert all(source.path in ("", ".") or source.path.startswith("train/") for source in recipe.sources)


@pytest.mark.parametrize(
    ("top", "cause"),
    [
        ("version = 9", "newer Inkread"),
        ("sead = 1", "sead is unknown"),
        ('task = "x"', "one of recogniser"),
        ('base = "../x"', "not a bundled recipe"),
        ("=", "line 3"),
    ],
)
def test_a_wrong_recipe_says_what_is_wrong(tmp_path, top, cause):
    with pytest.raises(InputError, match=f"r.toml.*{cause}"):
        load_recipe(write_recipe(tmp_path / "r.toml", top=top))


def test_a_base_supplies_what_a_recipe_lacks(tmp_path):
    (tmp_path / "r.toml").write_text('base = "recogniser"\n[schedule]\ncolumns = 5')
    own, base = load_recipe(tmp_path / "r.toml"), load_recipe(RECIPES / "recogniser.toml")
    assert (own.schedule.columns, own.sources, own.recogniser) == (5, base.sources, base.recogniser)


def test_a_recipe_copied_from_the_first_release_does_not_claim_our_search(tmp_path):
    plain = load_recipe(write_recipe(tmp_path / "plain.toml"))
    assert load_recipe(write_recipe(tmp_path / "copy.toml", top="found = { candidates = 300 }")) == plain
