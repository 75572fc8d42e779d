import numpy as np
from drawing import OTHER_PROSE, PROSE
from inkread.engine.ctc.greedy import decode_greedy
from inkread.engine.decode.beam import BeamSearch
from inkread.engine.language.scorers import Floored, open_scorer
from inkread.training.language.fit import Case, fit_rule, fit_weights
from inkread.training.language.ngrams import estimate, save
from spelling import spelt

ALPHABET = "".join(sorted(set(PROSE + OTHER_PROSE)))


def fitted(tmp_path, pairs):
    """Each pair is a truth and what the network made of it."""
    save(estimate([PROSE], 5), tmp_path / "a.npz")
    scorer, cases = Floored(open_scorer(tmp_path / "a.npz")), []
    for truth, logits in pairs:
        cases.append(Case(logits, decode_greedy(logits, ALPHABET), truth))
    weights = fit_weights(cases, lambda _: scorer, ALPHABET, rounds=2)
    return weights, *fit_rule(cases, lambda _: BeamSearch(scorer, ALPHABET, weights))


def test_the_language_model_is_heeded_as_far_as_it_helps(tmp_path):
    words = [word for word in PROSE.split() if "e" in word[2:]]
    garbled = [word[:2] + word[2:].replace("e", "c", 1) for word in words]
    helped = [(word, spelt(bad, ALPHABET, rival=word, share=0.02)) for word, bad in zip(words, garbled, strict=True)]
    weights, rule, errors = fitted(tmp_path, helped)
    assert errors["greedy"] == len(words) and errors["auto"] <= 3 and rule.doubt == 0.99
    misled = [(bad, spelt(bad, ALPHABET, rival=word, share=0.3)) for word, bad in zip(words, garbled, strict=True)]
    wary, _, errors = fitted(tmp_path, misled)
    assert wary.language < 0.3 < weights.language and np.all(np.array(list(errors.values())) == 0)
