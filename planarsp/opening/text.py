"""A file as text: decoded, and with one kind of line end."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import charset_normalizer

from _planarsp.runtime import Hook, InputError
from planarsp.opening import foreign
from planarsp.opening.packed import Raw, file_error, read_raw

MOST_LINE_LENGTH = 100_000

_BLOCK = 1 << 20
_DECLARED = re.compile(rb"<\?xml[^>]*encoding=[\"']((?:iso|windows|cp|shift|euc|gb)[-\w]*)", re.I)


def _unheard(stage: str, share: float) -> None:
    """The hook of a file whose progress nobody follows."""


class Text(NamedTuple):
    name: str
    content: str
    report: Hook
    encoding: str = "utf-8"
    is_guessed: bool = False  # whether it was read as Windows-1252 for want of anything better
    longest_line: int = MOST_LINE_LENGTH
    is_whole: bool = True  # or else only the first lines of the file
    first_line: int = 1

    def error(self, line: int | None, message: str) -> InputError:
        return file_error(self.name, line, message)

    def line_at(self, place: int) -> int:
        return self.content.count("\n", 0, place) + 1

    def with_long_lines(self) -> Text:
        """Allow long lines, for a format in which one line may list every vertex."""
        return self._replace(longest_line=1 << 28)

    def chunks(self) -> Iterator[tuple[int, str]]:
        """Runs of whole lines, each with the number of its first."""
        start, number, size = 0, self.first_line, 1 << 12
        while start < len(self.content):
            end = self.content.find("\n", start + size)
            end = len(self.content) if end < 0 else end
            if end > start + size + self.longest_line:
                raise self._too_long(number + self.content.count("\n", start, end))
            chunk = self.content[start:end]
            yield number, chunk
            start, number, size = end + 1, number + chunk.count("\n") + 1, min(4 * size, _BLOCK)
            self.report("reading", min(start / len(self.content), 1.0))

    def split(self, number: int, chunk: str) -> list[str]:
        """The lines of a chunk."""
        lines = chunk.split("\n")
        if (longest := max(map(len, lines))) > self.longest_line:
            raise self._too_long(number + list(map(len, lines)).index(longest))
        return lines

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line with its number."""
        for number, chunk in self.chunks():
            yield from enumerate(self.split(number, chunk), number)

    def records(self, comment: str) -> Iterator[tuple[int, list[str]]]:
        """The words of each line that has some before any `comment` mark, with its number."""
        for number, line in self.lines():
            if fields := line.partition(comment)[0].split():
                yield number, fields

    def _too_long(self, line: int) -> InputError:
        return self.error(line, f"the line is longer than {self.longest_line:,} characters")


def detector(pattern: str, within: int = 10_000) -> Callable[[Text], bool]:
    """The test of whether a text starts with `pattern`."""
    return lambda text: re.match(pattern, text.content[:within]) is not None


def read_text(path: Any, encoding: str | None, report: Hook = _unheard) -> Text:
    return as_text(read_raw(path), encoding, report)


def as_text(raw: Raw, encoding: str | None, report: Hook = _unheard) -> Text:
    foreign.refuse_binary(raw, raw.data)
    content, used = _decode(raw, encoding)
    if "\0" in content:
        raise raw.error(None, "this is not a text file")
    content = with_newlines(content.lstrip("\ufeff").rstrip("\x1a"))
    if not raw.is_whole:
        content = content[: content.rfind("\n") + 1]
    elif not content or content.isspace():
        raise raw.error(None, "the file is empty")
    is_guessed = not encoding and used == "cp1252"
    return Text(raw.name, content, report, used, is_guessed, is_whole=raw.is_whole)


def with_newlines(content: str) -> str:
    if "\r" not in content:
        return content
    return content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode(raw: Raw, encoding: str | None) -> tuple[str, str]:
    """The text and its encoding: the one that is named, or else Unicode or Windows-1252."""
    if declared := _DECLARED.match(raw.data[:200]):
        encoding = encoding or declared[1].decode()
    try:
        if encoding:
            return raw.data.decode(encoding), encoding
    except (LookupError, TypeError):
        raise raw.error(None, f"there is no text encoding {encoding!r}") from None
    except UnicodeError as error:
        line = raw.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise raw.error(line, f"this is not {encoding} text; name another (--encoding)") from None
    # Left to weigh the letters, the library takes short tables for UTF-16, and UTF-8 for
    # Windows-1252. So it gets one form of Unicode, no sample to speak of, and no threshold.
    held_to = [json.detect_encoding(raw.data).removesuffix("-sig"), "cp1252"]
    options = {"steps": 1, "chunk_size": 1, "threshold": math.inf, "preemptive_behaviour": False}
    found = charset_normalizer.from_bytes(raw.data, cp_isolation=held_to, **options).best()  # type: ignore[arg-type]
    if found is None:
        raise raw.error(None, "this is not a text file, unless you name its encoding (--encoding)")
    return str(found), found.encoding
