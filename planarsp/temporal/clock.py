"""Numbers, durations and dates as whole *ticks*, so that all sums are exact."""

from __future__ import annotations

import math
import numbers
from datetime import UTC, date, datetime, timedelta, tzinfo
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import InputError

TICKS = 10**30
"""In the number 1, or in a second."""

DATES = date, np.datetime64

_LARGEST = 10**32  # so that sums of ticks fit 256 bits
_ROUNDING_BITS = 50  # A float that is not whole may be off by a few of its last bits.
_MICROSECOND = TICKS // 10**6
_UNITS = {"W": 604_800 * TICKS, "D": 86_400 * TICKS, "h": 3600 * TICKS, "m": 60 * TICKS, "s": TICKS}
_UNITS |= {f"{prefix}s": TICKS // 1000**power for power, prefix in enumerate("munpfa", 1)}
_EPOCH = datetime(1970, 1, 1)
_LIBRARIES = "python", "numpy", "pandas"


class Clock(NamedTuple):
    """What a network's times have been so far, which is also how it gives them back."""

    kind: str = ""  # "int", "float", "duration" or "date"; empty while nothing has shown it
    library: int = 0  # in `_LIBRARIES`
    zone: tzinfo | None = None
    start: int | None = None  # of an origin that is itself a date
    has_offset: bool = False  # whether a duration ties some event to an origin that is no date

    @staticmethod
    def at(origin: Any) -> Clock:
        if not isinstance(origin, DATES):
            return Clock()
        ticks, library, zone = _of_date(origin)
        return Clock("date", library, zone, ticks)

    def read(self, value: Any, ties_origin: int) -> tuple[Clock, int, int]:
        """The clock that knows of a bound, its ticks, and those by which rounding may miss it.

        `ties_origin` is 1 for a rule from the origin, -1 for one to it, and else 0.
        """
        if isinstance(value, DATES):
            return self._read_date(value, ties_origin)
        if isinstance(value, timedelta | np.timedelta64):
            ticks, library = _of_duration(value)
            has_offset = self.has_offset or (ties_origin != 0 and self.start is None)
            return self._timed(self.kind or "duration", library, has_offset), ticks, 0
        if not isinstance(value, numbers.Real | Decimal) or not _is_in_range(value):
            rule = "a number below 1e32, a timedelta or a datetime"
            raise InputError(f"a bound must be {rule}, not {value!r:.60}")
        if not value and ties_origin and self.start is None and self.kind not in ("int", "float"):
            return self._timed(self.kind, self.library, True), 0, 0
        if not value:
            return self, 0, 0
        if self.kind in ("duration", "date"):
            raise InputError(f"the number {value!r} has no unit, and other times are {self.kind}s")
        if isinstance(value, numbers.Integral):
            return self if self.kind else Clock("int"), int(value) * TICKS, 0
        is_exact = isinstance(value, Fraction | Decimal)
        ticks = round(Fraction(value if is_exact else str(value)) * TICKS)  # type: ignore[arg-type]
        bits = 23 if isinstance(value, np.float32) else _ROUNDING_BITS
        return Clock("float"), ticks, ticks % TICKS and 1 + (0 if is_exact else abs(ticks) >> bits)

    def times(self, ticks: list[Any]) -> list[Any]:
        return list(map(self.time if self.kind in ("duration", "date") else self.number, ticks))

    def number(self, ticks: float) -> Any:
        """Durations and dates count in seconds."""
        if abs(ticks) == math.inf:
            return ticks
        return ticks // TICKS if self.kind in ("", "int") else ticks / TICKS

    def duration(self, ticks: float) -> Any:
        if self.kind not in ("duration", "date") or abs(ticks) == math.inf:
            return self.number(ticks)
        if _LIBRARIES[self.library] == "python":
            return timedelta(microseconds=ticks // _MICROSECOND)
        unit = "ns" if ticks % _MICROSECOND else "us"
        span = np.timedelta64(int(ticks) // _UNITS[unit], unit)  # type: ignore[call-overload]
        if _LIBRARIES[self.library] == "numpy":
            return span
        import pandas as pd

        return pd.Timedelta(span)

    def time(self, ticks: float) -> Any:
        """The time of an event that is so far from the origin."""
        if self.kind != "date" or abs(ticks) == math.inf:
            return self.duration(ticks)
        span = self.duration(ticks + (self.start or 0))
        if isinstance(span, np.timedelta64):
            return np.datetime64(0, "us") + span
        if self.library:
            import pandas as pd

            moment = pd.Timestamp(np.datetime64(0, "us") + span.to_timedelta64())
        else:
            moment = _EPOCH + span
        return moment.replace(tzinfo=UTC).astimezone(self.zone) if self.zone else moment

    def _read_date(self, value: Any, ties_origin: int) -> tuple[Clock, int, int]:
        if ties_origin != 1:
            raise InputError(f"{value!r} is a date, so it can only bound a rule from the origin")
        ticks, library, zone = _of_date(value)
        if self.kind == "date" and (zone is None) != (self.zone is None):
            raise InputError(f"of {value!r} and the dates before it, only some have a time zone")
        clock = self._timed("date", library, self.has_offset)._replace(zone=self.zone or zone)
        return clock, ticks - (self.start or 0), 0

    def _timed(self, kind: str, library: int, has_offset: bool) -> Clock:
        if self.kind in ("int", "float"):
            raise InputError("a network has either numbers, or timedeltas and datetimes")
        if kind == "date" and has_offset:
            raise InputError(
                "both dates and durations tie events to the origin, which has no date; make the "
                "origin itself a datetime"
            )
        return Clock(kind, max(self.library, library), self.zone, self.start, has_offset)


def is_same_date(one: Any, other: Any) -> bool:
    """Whether both are dates, of whatever types, and of one moment."""
    if not (isinstance(one, DATES) and isinstance(other, DATES)):
        return False
    (ticks, _, zone), (other_ticks, _, other_zone) = _of_date(one), _of_date(other)
    return ticks == other_ticks and (zone is None) == (other_zone is None)


def _is_in_range(number: Any) -> bool:
    size: Any = number if isinstance(number, int | Fraction) else float(number)
    return bool(abs(size) < _LARGEST)


def _of_duration(value: Any) -> tuple[int, int]:
    if hasattr(value, "to_timedelta64"):
        return _of_duration(value.to_timedelta64())[0], _LIBRARIES.index("pandas")
    if isinstance(value, timedelta):
        return value // timedelta(microseconds=1) * _MICROSECOND, 0
    unit, step = np.datetime_data(value.dtype)
    if unit not in _UNITS:
        raise InputError(f"{value!r} has no fixed length; give weeks, days or a smaller unit")
    return int(value.astype(np.int64)) * step * _UNITS[unit], _LIBRARIES.index("numpy")


def _of_date(value: Any) -> tuple[int, int, tzinfo | None]:
    if hasattr(value, "to_datetime64"):
        return _of_date(value.to_datetime64())[0], _LIBRARIES.index("pandas"), value.tzinfo
    if isinstance(value, np.datetime64):
        return *_of_duration(value - np.datetime64(0, "D")), None
    moment = value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
    epoch = _EPOCH.replace(tzinfo=UTC) if moment.tzinfo else _EPOCH
    return _of_duration(moment - epoch)[0], 0, moment.tzinfo
