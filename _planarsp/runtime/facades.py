"""Public classes that show nothing of how they work.

What one layer needs of another stands in a record, under plain names. Users hold a *facade* round
that record. A public function takes the record out once, and the layers below see only records.
"""

import copy
from typing import Any, Generic, TypeVar

Record = TypeVar("Record")
Public = TypeVar("Public", bound="Facade[Any]")


class Facade(Generic[Record]):
    def __init__(self, record: Record) -> None:
        self._record = record


def record_of(facade: Facade[Record]) -> Record:
    return facade._record  # noqa: SLF001 - the one way from a public object to its record


def facade_of(kind: type[Public], record: Any) -> Public:
    """Wrap a record that exists, where the class's own constructor would check input."""
    facade = kind.__new__(kind)
    Facade.__init__(facade, record)
    return facade


def with_record(facade: Public, record: Any) -> Public:
    """A copy round another record. It keeps the class, and what a subclass has added."""
    twin = copy.copy(facade)
    Facade.__init__(twin, record)
    return twin
