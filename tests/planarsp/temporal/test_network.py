"""Temporal networks, against exact fresh solves."""

import copy
import itertools
import pickle
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import inf

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from dateutil import tz

from _planarsp.runtime.interpreter import interpret
from _planarsp.search.paths import dynamic_distances
from planarsp import InfeasibleError, InputError, TemporalNetwork, plot, verify
from tests.graphs import rounds


def all_pairs(rules, count):
    """Floyd and Warshall's algorithm on exact numbers; None if the rules conflict."""
    table = [[0 if one == other else inf for other in range(count)] for one in range(count)]
    for one, other, least, most, *_ in rules:
        if most is not None:
            table[one][other] = min(table[one][other], Fraction(str(most)))
        if least is not None:
            table[other][one] = min(table[other][one], -Fraction(str(least)))
    for via, one, other in itertools.product(range(count), repeat=3):
        table[one][other] = min(table[one][other], table[one][via] + table[via][other])
    return None if any(table[at][at] < 0 for at in range(count)) else table


def random_rule(rng, count, scale=1):
    least, most = (
        int(each) / scale if scale > 1 else int(each) for each in rng.integers((-9, -2), (6, 20))
    )
    bounds = [(least, None), (None, most), (least, most)][rng.integers(3)]
    return (*rng.integers(0, count, 2).tolist(), *bounds)


@pytest.mark.parametrize("scale", [1, 10])
@pytest.mark.parametrize("seed", range(rounds(2, 20)))
def test_a_long_run_of_edits_agrees_with_fresh_solves(scale, seed, monkeypatch):
    for module in ("encoding", "network"):
        monkeypatch.setattr(f"planarsp.temporal.{module}.MANY", 3)
    rng, network = np.random.default_rng(seed), TemporalNetwork(0)
    for _ in range(150):
        rules, before = network.constraints, network.earliest()
        if len(rules) > rng.integers(3, 15):
            network = pickle.loads(pickle.dumps(network)) if rng.random() < 0.1 else network
            network.remove(rules[rng.integers(len(rules))])
        elif all_pairs(
            rules + (new := [random_rule(rng, 7, scale) for _ in range(rng.integers(1, 4))]), 7
        ):
            network.add_all(new)
        else:
            with pytest.raises(InfeasibleError) as caught:
                network.add_all(new)
            assert all_pairs(caught.value.constraints, 7) is None
            assert (network.constraints, network.earliest()) == (rules, before)
            verify(network.graph, caught.value)
        table, events = all_pairs(network.constraints, 7), list(network.latest())
        one, other = rng.choice(events, 2).tolist()
        assert network.bounds(one, other) == (float(-table[other][one]), float(table[one][other]))
        for event in events:
            assert network.window(event) == (float(-table[event][0]), float(table[0][event]))


@pytest.mark.parametrize("seed", range(rounds(8, 60)))
def test_conflicts_are_the_fewest_rows(seed):
    rng, network = np.random.default_rng(seed), TemporalNetwork(0)
    fixed, rows = network.add_all([(0, 1, 2, 4)]), [random_rule(rng, 4) for _ in range(8)]
    subsets = (each for size in range(8, -1, -1) for each in itertools.combinations(rows, size))
    most = next(len(each) for each in subsets if all_pairs([*fixed, *each], 4))
    dropped = network.conflicts(rows)
    assert (len(dropped), network.constraints) == (8 - most, fixed)
    for rule in dropped:
        rows.remove(rule[:4])
    network.add_all(rows)


def test_a_conflict_is_told_by_name_and_a_copy_is_its_own():
    network = TemporalNetwork("start")
    drying = network.add("start", "pour", at_least=3, name="drying")
    with pytest.raises(InfeasibleError, match="miss by 1:") as caught:
        network.add("start", "pour", at_most=2, name="deadline")
    assert "\n  drying: pour is at least 3 after start" in str(
        pickle.loads(pickle.dumps(caught.value))
    )
    for twin in (copy.copy(network), copy.deepcopy(network)):
        twin.remove(drying)
        assert (twin.window("pour"), network.window("pour")) == ((-inf, inf), (3, inf))
    assert plot.schedule(network).get_yticklabels()[0].get_text() == "pour"


def test_a_millisecond_is_seen_since_1970_and_rounding_is_not():
    network = TemporalNetwork("epoch")
    network.add_all([("epoch", "a", 1.7e9 + 0.1), ("a", "b", 0.2), ("a", "b", None, 0.3 - 0.1)])
    network.add("epoch", "b", at_most=1.7e9 + 0.1 + 0.2)
    with pytest.raises(InfeasibleError):
        network.add("epoch", "b", at_most=1.7e9 + 0.299)


@pytest.mark.parametrize(
    ("moment", "step"),
    [
        (datetime(2026, 3, 1, 8), timedelta(microseconds=1)),
        (datetime(2026, 3, 1, 8, tzinfo=UTC), timedelta(hours=1)),
        (np.datetime64("2026-03-01"), np.timedelta64(1, "ns")),
        (pd.Timestamp("2026-03-01 08:00", tz=UTC), pd.Timedelta(1, "ns")),
    ],
)
def test_dates_are_exact_and_come_back_in_kind(moment, step):
    for origin in ("epoch", moment):
        network = TemporalNetwork(origin)
        network.add_all([(origin, "a", moment, moment), ("a", "b", step, 3 * step)])
        assert network.window("b") == (moment + step, moment + 3 * step)
        assert type(network.window("b")[0]) is type(moment)
        assert network.bounds("b", "a") == (-3 * step, -step)
        with pytest.raises(InfeasibleError):
            network.add(origin, "b", at_most=moment)
        assert plot.schedule(network).get_xlim()[1] == pytest.approx(20513, rel=0.1)


def test_a_frame_may_have_empty_cells():
    frame = pd.DataFrame({"earlier": ["s", "a"], "later": ["a", "b"], "name": ["x", None]})
    frame["at_least"], frame["at_most"] = (
        pd.to_timedelta(["1h", "2h"]),
        pd.to_timedelta([None, "3h"]),
    )
    (network := TemporalNetwork("s")).add_all(frame)
    assert network.window("b") == (pd.Timedelta("3h"), inf)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("s", "a", None)], "neither"),
        ([("s", "a", "3")], "a bound must be"),
        ([("s", "a", inf)], "a bound must be"),
        ([("s", None, 1)], "two events"),
        ([("s", "a")], "first three to five"),
        ([("s", "a", 1), ("a", "b", timedelta(1))], "either numbers"),
        ([("a", "b", datetime(2026, 1, 1))], "from the origin"),
        ([("s", "a", datetime(2026, 1, 1)), ("s", "b", timedelta(1))], "has no date"),
        ([("s", "a", 0), ("s", "b", datetime(2026, 1, 1))], "has no date"),
        ([("s", "b", datetime(2026, 1, 1)), ("s", "a", 0)], "has no date"),
        ({"earlier": ["s"], "later": ["a"], "at_least": [1], "max": [2]}, "spelt so"),
        ([("s", "a", np.timedelta64(1, "M"))], "no fixed length"),
        ({"earlier": ["s"], "later": ["a"], "at_least": [1], "At most": [2]}, "spelt so"),
    ],
)
def test_mistakes_are_named_and_add_nothing(rows, message):
    with pytest.raises(InputError, match=message):
        (network := TemporalNetwork("s")).add_all(rows)
    assert network.earliest() == {"s": 0}


def test_an_edit_scans_only_what_it_changes(monkeypatch):
    """A chain is built from either end without moving what is already there."""
    pushes, push = [], dynamic_distances.push
    monkeypatch.setattr(dynamic_distances, "push", lambda *given: pushes.append(0) or push(*given))
    monkeypatch.setattr(dynamic_distances, "_link", partial(call_plain, dynamic_distances._link))
    for order in (range(500), range(499, -1, -1)):
        network = TemporalNetwork(0)
        for event in order:
            network.add(event, event + 1, at_least=1)
    assert 1000 <= len(pushes) < 70 * 1000


def call_plain(kernel, *arguments):
    return interpret(kernel.py_func, arguments)


def test_an_interrupted_edit_leaves_the_network_as_it_was(monkeypatch):
    (network := TemporalNetwork(0)).add_all([(0, 1, 2, 9), (1, 2, 3)])
    link = dynamic_distances._link

    def interrupted(*arguments):
        link(*arguments)
        raise KeyboardInterrupt

    network.window(2)
    monkeypatch.setattr(dynamic_distances, "_link", interrupted)
    with pytest.raises(KeyboardInterrupt):
        network.add_all([(0, 2, 8), (2, 3, 1)])
    monkeypatch.undo()
    assert network.earliest() == {0: 0, 1: 2, 2: 5}


@pytest.mark.parametrize("unit", [1, 0.1, 2**60 + 1, timedelta(hours=1)])
def test_many_rules_at_once_equal_the_same_one_by_one(unit):
    rng, together, apart = np.random.default_rng(0), TemporalNetwork(0), TemporalNetwork(0)
    times = rng.integers(0, 99, 60).tolist()
    rows = [
        (one, other, (gap - slack) * unit, None if slack % 2 else (gap + 1) * unit)
        for one, other, slack in rng.integers(0, 60, (700, 3)).tolist()
        for gap in [times[other] - times[one]]
    ]
    assert together.add_all(rows[:300]) + together.add_all(rows[300:]) == together.constraints
    for one, other, least, most in rows:
        apart.add(one, other, at_least=least, at_most=most)
    assert together.constraints == apart.constraints
    assert (together.earliest(), together.latest()) == (apart.earliest(), apart.latest())
    with pytest.raises(InfeasibleError):
        together.add_all([*rows, *rows, (0, 1, 999 * unit, None), (0, "new", unit, None)])
    assert (together.constraints, together.latest()) == (apart.constraints, apart.latest())


@pytest.mark.parametrize("seed", range(rounds(30, 300)))
def test_the_first_whole_rules_are_solved_as_columns(seed, monkeypatch):
    """Some events are tied to the origin in one direction or in none, and some sets conflict."""
    monkeypatch.setattr("planarsp.temporal.network.MANY", 3)
    rng, kind = np.random.default_rng(seed), [int, np.int32][seed % 2]
    rows = [
        (int(one), f"e{other}" if other % 2 else int(other), *bounds)
        for one, other, least, more in rng.integers(0, [9, 9, 5, 3], (10, 4)).tolist()
        for bounds in [[(kind(least - 1), None), (None, kind(least)), (-3, least + 1)][more]]
    ]
    at_once, singly = TemporalNetwork(0), TemporalNetwork(0)
    try:
        expected = [singly.add(*row[:2], at_least=row[2], at_most=row[3]) for row in rows]
    except InfeasibleError:
        with pytest.raises(InfeasibleError):
            at_once.add_all(rows)
        assert at_once.earliest() == {0: 0}
        return
    rules = at_once.add_all(rows)
    assert repr([at_once.earliest(), at_once.latest(), at_once]) == repr(
        [singly.earliest(), singly.latest(), singly]
    )
    assert "_rules" not in vars(at_once._batch)
    assert copy.copy(rules) == rules == expected == at_once.constraints
    assert [*rules[:2], *rules[2:]] == pickle.loads(pickle.dumps(rules))
    twins = copy.copy(at_once), pickle.loads(pickle.dumps(at_once))
    rules.clear()
    for network in (at_once, singly):
        network.remove(expected[3])
        network.add(0, "new", at_most=7)
    assert (at_once.earliest(), at_once.latest()) == (singly.earliest(), singly.latest())
    for twin in twins:
        assert (
            twin.add_all([(0, "new", 1)] * 3) + twin.constraints[:-3]
            == twin.constraints[-3:] + expected
        )


@pytest.mark.parametrize("bound", [2**52, 2**53 + 1, 2**70, 0.5, Fraction(1, 4)])
def test_many_rules_that_floats_would_round_stay_exact(bound):
    (network := TemporalNetwork(0)).add_all([(at, at + 1, bound + at % 2) for at in range(300)])
    assert network.window(299) == (299 * bound + 149, inf)


@pytest.mark.parametrize("row", [(0, 1, np.array(1)), (0, None, 1), (np.nan, 1, 1), (0, [1], 1)])
def test_many_rules_are_checked_like_one(row):
    with pytest.raises(InputError):
        TemporalNetwork(0).add_all([(0, 1, 1)] * 300 + [row])


def test_named_tuples_go_by_their_fields():
    for columns in (["later", "earlier", "at_least"], ["x", "y", "z"]):
        frame = pd.DataFrame([[7, 5, 1]], columns=columns)
        (rule,) = TemporalNetwork(0).add_all(frame.itertuples())
        assert rule[:3] == ((7, 5, 1) if "x" in columns else (5, 7, 1))


def test_the_two_readings_of_a_repeated_hour_are_two_rules():
    first, network = (
        datetime(2027, 10, 31, 2, 30, tzinfo=tz.tzstr("CET-1CEST,M3.5.0,M10.5.0/3")),
        TemporalNetwork(0),
    )
    rules = network.add_all([(0, 1, first), (0, 1, first.replace(fold=1))])
    network.remove(rules[0])
    assert network.window(1)[0].utcoffset() == timedelta(hours=1)


@pytest.mark.parametrize("far", [[], [(0, 2000, None, 10**15)], [(0, 1, 10**12)]])
def test_a_large_batch_needs_no_repairs(far, monkeypatch):
    (network := TemporalNetwork(0)).add_all([(at, at + 1, 0, 10) for at in range(1, 2000)])
    pushes, push = [], dynamic_distances.push
    monkeypatch.setattr(dynamic_distances, "push", lambda *given: pushes.append(0) or push(*given))
    monkeypatch.setattr(dynamic_distances, "_link", partial(call_plain, dynamic_distances._link))
    network.add_all([(at, at + 1, 1) for at in range(1000)] + far)
    assert not pushes


def test_a_generator_may_reuse_its_row():
    row, network = {"at_least": 1}, TemporalNetwork(0)
    network.add_all(row.update(earlier=at, later=at + 1) or row for at in range(3))
    assert network.earliest() == {0: 0, 1: 1, 2: 2, 3: 3}


@pytest.mark.parametrize(
    "rows",
    [
        [(0, (0, 1), 1, 5), (0, np.int64(1), 1, 5)],
        [(0, 1, np.int64(3)), (0, 1, Decimal(2))],
        [(0, 1, 2**53 + 1), (0, 1, np.float64(2**53))],
        [(0, 1, 0.1), (0, 1, np.float32(0.1))],
    ],
)
def test_remove_takes_the_rule_that_is_named(rows):
    first, second = (network := TemporalNetwork(0)).add_all(rows)
    network.remove(first)
    assert [rule is second for rule in network.constraints] == [True]


@pytest.mark.parametrize(
    "rows_of",
    [
        pd.DataFrame.to_records,
        partial(pd.DataFrame.to_records, index=False),
        lambda frame: list(np.asarray(frame.to_records())),
        lambda frame: [row for _, row in frame.iterrows()],
        pd.DataFrame.itertuples,
    ],
)
def test_records_and_series_go_by_their_names(rows_of):
    def window(*columns):
        frame = pd.DataFrame([["s", "a", 3]], columns=columns)
        (network := TemporalNetwork("s")).add_all(rows_of(frame))
        return network.window("a")

    assert window("earlier", "later", "at_most") == (-inf, 3)
    assert window("later", "earlier", "at_most") == (-3, inf)
    assert window("x", "y", "at_least") == window(0, 1, 2) == (3, inf)
    with pytest.raises(InputError, match="must include earlier"):
        window("x", "y", "at_most")


@pytest.mark.parametrize(
    "name",
    [
        "at_most_days",
        "max_lag",
        "maxLag",
        "LAG_MAX",
        "upper_bound",
        "latest",
        "Deadline",
        "at_mots",
    ],
)
def test_a_column_like_a_bound_is_refused_unless_both_are_there(name):
    table = {"earlier": ["s"], "later": ["a"], "at_least": [1]}
    table |= {each: [2] for each in ("owner", "cost", "minutes", "last_edit", "date", 7)}
    with pytest.raises(InputError, match=f"{name}' looks like a bound.*empty column at_most"):
        TemporalNetwork("s").add_all({**table, name: [3]})
    for clean in (table, {**table, name: [3], "at_most": [None]}):
        assert TemporalNetwork("s").add_all(clean) == [("s", "a", 1, None, None)]


@pytest.mark.parametrize("dtype", ["float16", "float32", "Float32", "float32[pyarrow]"])
@pytest.mark.parametrize("convert", [pd.DataFrame, dict, pa.table])
def test_narrow_floats_in_a_table_count_as_they_are_printed(dtype, convert):
    frame = pd.DataFrame({"at_least": [0.1, 0.6, None], "at_most": [None, None, 0.7]}, dtype=dtype)
    (network := TemporalNetwork(0)).add_all(
        convert(frame.assign(earlier=[0, 1, 0], later=[1, 2, 2]))
    )
    assert network.earliest() == network.latest() == {0: 0, 1: 0.1, 2: 0.7}


@pytest.mark.parametrize("origin", ["start", datetime(2027, 1, 4)])
@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("count", [1, 300])
def test_a_date_is_no_event_where_times_are_dates(origin, step, count):
    rows = [(origin, "a", datetime(2027, 1, 14)), ("a", date(2027, 1, 6), timedelta(0))][::step]
    with pytest.raises(InputError, match="is a date, but only a bound"):
        (network := TemporalNetwork(origin)).add_all(rows * count)
    assert list(network.earliest()) == [origin]


def test_the_origin_is_one_event_in_every_type_of_date():
    days = date(2027, 1, 4), datetime(2027, 1, 4), pd.Timestamp(2027, 1, 4)
    for origin, same in itertools.permutations([*days, np.datetime64("2027-01-04")], 2):
        rule = (network := TemporalNetwork(origin)).add(same, "a", at_least=timedelta(1))
        assert list(network.earliest()) == [origin, "a"]
        assert network.bounds(same, "a") == (timedelta(1), inf)
        network.remove(rule)
        with pytest.raises(InputError, match="is a date"):
            network.add(datetime(2027, 1, 4, tzinfo=UTC), "a", at_least=timedelta(1))


@pytest.mark.parametrize("day", [datetime(2027, 1, 4), datetime(1950, 1, 4)])
@pytest.mark.parametrize("bound", ["at_least", "at_most"])
def test_a_plot_of_dates_leaves_out_the_1970_of_a_named_origin(day, bound):
    (network := TemporalNetwork("start")).add("start", "a", **{bound: day})
    network.add_all([("a", "b", timedelta(4)), ("order", "a", timedelta(1))])
    ends = np.array(plot.schedule(network).collections[0].get_segments())[..., 0]
    assert ends.shape == (3, 2)
    assert abs(ends - (day - datetime(1970, 1, 1)).days).max() <= 5
    assert network.earliest()["start"] == datetime(1970, 1, 1)
