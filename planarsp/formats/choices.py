"""What the caller has said about a file."""

from dataclasses import dataclass
from typing import Any

from _planarsp.runtime import InputError
from planarsp.formats import FORMATS
from planarsp.tables.readings import TableChoices


@dataclass(frozen=True)
class Choices(TableChoices):
    """The options of `read_graph`. None leaves a choice to the file."""

    format: str | None = None
    header: bool | None = None
    weld: bool = True
    through_zones: bool | None = None
    neighbours: int | None = None
    band: int | None = None
    unfold: bool | None = None
    keep: Any = None  # an array, once a file of it is read; likewise the next
    leave_out: Any = None
    map_unit: str | None = None
    height_unit: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require_flags("header", "weld", "through_zones", "unfold")
        if self.format not in (None, *FORMATS):
            known = ", ".join(map(repr, FORMATS))
            raise InputError(f"format must be one of {known}, not {self.format!r}")
