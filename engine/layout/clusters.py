"""Turns the network's opinions of pairs into groups. Both methods weigh all the opinions, so that no single mistake
joins two paragraphs or parts a row."""

import heapq
from collections import defaultdict

import numpy as np

_SURE = 6.0  # logits count up to this
_CUT = 0.5  # what a cut must gain, so that nothing is cut without cause
_MOST_PLACES, _WIDEST_BAND = 2000, 400


def clusters(count: int, ends: np.ndarray, logits: np.ndarray) -> np.ndarray:
    """Each item's group, by greedy additive edge contraction. `logits` say whether the two ends are in one group."""
    sums: list[dict[int, float]] = [defaultdict(float) for _ in range(count)]
    for (a, b), logit in zip(ends.tolist(), np.clip(logits, -_SURE, _SURE).tolist(), strict=True):
        sums[a][b] = sums[b][a] = sums[a][b] + logit
    heap = [(-total, a, b) for a, own in enumerate(sums) for b, total in own.items() if a < b and total > 0]
    heapq.heapify(heap)
    members = [[item] for item in range(count)]
    while heap:
        total, a, b = heapq.heappop(heap)
        if sums[a].get(b) != -total:
            continue
        a, b = (a, b) if len(sums[a]) >= len(sums[b]) else (b, a)
        members[a] += members[b]
        del sums[a][b], sums[b][a]
        for other, more in sums[b].items():
            del sums[other][b]
            sums[a][other] = sums[other][a] = sums[a][other] + more
            if sums[a][other] > 0:
                heapq.heappush(heap, (-sums[a][other], a, other))
        members[b], sums[b] = [], {}
    groups = np.zeros(count, int)
    for number, items in enumerate(filter(None, members)):
        groups[items] = number
    return groups


def members_of(groups: np.ndarray) -> list[np.ndarray]:
    """The sorted indices in each group, by the groups' numbers."""
    order = np.argsort(groups, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(groups[order])) + 1) if len(groups) else []


def bands(places: np.ndarray, step: float, ends: np.ndarray, logits: np.ndarray) -> np.ndarray:
    """Each item's band, from 0, in the cutting of a line that agrees best with `logits`. Items that lie within the
    same `step` of it stay together."""
    step = max(step, float(np.ptp(places)) / _MOST_PLACES)
    steps, slot = np.unique(np.floor(places / step), return_inverse=True)
    count, (first, second) = len(steps), np.sort(slot[ends], axis=1).T
    votes = np.zeros((count + 1, count + 1))
    np.add.at(votes, (first, second + 1), np.clip(logits, -_SURE, _SURE))
    within = votes[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)  # [a, b] sums the pairs that lie in slots a to b - 1
    # Of places for a cut that no pair tells apart, the widest gap wins.
    gaps = np.diff(steps, prepend=steps[0])
    cost = _CUT * (1 - 0.5 * gaps / (gaps + 10))
    best, start = np.zeros(count + 1), np.zeros(count + 1, int)
    for end in range(1, count + 1):
        least = max(end - _WIDEST_BAND, 0)
        gains = best[least:end] + within[least:end, end] - cost[least:end]
        start[end], best[end] = least + gains.argmax(), gains.max()
    opens, end = np.zeros(count, int), count
    while end := start[end]:
        opens[end] = 1
    return opens.cumsum()[slot]
