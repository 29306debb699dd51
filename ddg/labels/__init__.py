"""Stored climbs, which answer a pair by one minimum over two runs."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from ddg.labels.index import LabelIndex
    from ddg.labels.shelves import label_bytes

open_door(__name__)
