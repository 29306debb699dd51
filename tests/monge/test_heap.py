import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from sortedcontainers import SortedList

from monge import MongeHeap
from planarsp import InputError
from tests.monge.matrices import RISING, SHAPES, cases, masked


def play(heap, values, rng):
    """Activate and pop at random, beside a sorted list of all sums in the columns that are left."""
    model, popped = SortedList(), set()
    waiting, last = rng.permutation(len(values)).tolist(), -1000
    eagerness, spread = rng.choice([0.2, 0.5, 1]), rng.choice([1, 5, 100])
    while waiting or model:
        if waiting and (not model or rng.random() < eagerness):
            row = waiting.pop()
            offset = int(last - min(values[row].min(), 1e9) + rng.integers(spread))
            heap.activate(row, offset)
            columns = set(np.flatnonzero(values[row] < np.inf).tolist()) - popped
            model.update((values[row, column] + offset, row, column) for column in columns)
        else:
            seen = heap.peek()
            assert heap.pop() == seen
            assert seen.value == model[0][0]
            assert (seen.value, seen.row, seen.column) in model
            popped.add(seen.column)
            model, last = SortedList(each for each in model if each[2] != seen.column), seen.value
    assert heap.pop() is None


@pytest.mark.parametrize("kind", RISING)
def test_the_heap_agrees_with_a_sorted_list(kind):
    for rng, matrix, ranges in cases(kind, 48, SHAPES[:-1]):
        values = masked(matrix, ranges)
        heap = MongeHeap((matrix, values, matrix.tolist())[rng.integers(3)], ranges=ranges)
        for _ in range(2):
            play(heap, values, rng)
            heap.reset()


def test_operations_take_logarithmically_many_sums():
    sums = 0

    class Counted(Fraction):
        def __add__(self, other):
            nonlocal sums
            sums += 1
            return int(self) + other

    for count in (32, 1024):
        points, sums = np.arange(count), 0
        heap = MongeHeap((points[:, None] - points) ** 2)
        for row in np.random.default_rng(0).permutation(count):
            heap.activate(row, Counted(0))
        assert sorted(heap.pop().column for _ in points) == points.tolist()
        assert count < sums < 4 * count * math.log2(count)


def test_the_heap_refuses_what_would_break_its_order():
    heap = MongeHeap(np.array([[5, 6], [5, 5]]))
    heap.activate(0)
    assert heap.pop() == (5, 0, 0)
    for arguments, cause in [
        ((1, -1), "offers 4, but 5"),
        ((0,), "already active"),
        ((2,), "no row 2"),
        ((1, math.inf), "not finite"),
    ]:
        with pytest.raises(InputError, match=cause):
            heap.activate(*arguments)
    heap = pickle.loads(pickle.dumps(heap))
    heap.activate(1)
    assert heap.pop() == (5, 1, 1)
    with pytest.raises(InputError, match="rightward"):
        MongeHeap([[0, 0], [0, 0]], ranges=(0, [2, 1]))


def test_a_heap_without_entries():
    for shape in ((0, 0), (2, 0), (0, 2)):
        assert MongeHeap(np.empty(shape)).pop() is None
