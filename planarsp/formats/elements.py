"""The elements of an XML file, one after the other. No tree is built, and no entity is expanded."""

from typing import Any
from xml.parsers import expat

from _planarsp.runtime import InputError
from planarsp.opening.text import Text

MOST_DEPTH = 100

_BLOCK = 1 << 20


class Walk:
    """A subclass says what to do at the start of each element and at its end."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self.open: list[Any] = []  # what `enter` gave for each element that has not ended
        self._characters: list[str] = []
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters.append
        parser.EntityDeclHandler = self.refuse_entity

    def enter(self, tag: str, given: dict[str, str], before: str) -> Any:
        """`before` is the text since the latest tag."""

    def leave(self, entered: Any, content: str) -> None:
        """`content` is the text since the latest tag."""

    def parse(self) -> None:
        content = self.text.content
        try:
            for start in range(0, len(content), _BLOCK):
                self.parser.Parse(content[start : start + _BLOCK].encode(errors="replace"))
                self.text.report("reading", min((start + _BLOCK) / len(content), 1.0))
            self.parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise self.error(f"the XML is damaged: {expat.ErrorString(error.code)}") from None

    def error(self, message: str) -> InputError:
        return self.text.error(self.parser.CurrentLineNumber, message)

    def refuse_entity(self, name: str, *_: Any) -> None:
        raise self.error(f"the XML entity {name[:40]!r} is refused, as all entities are")

    def _start(self, tag: str, given: dict[str, str]) -> None:
        if len(self.open) == MOST_DEPTH:
            raise self.error(f"the XML is nested deeper than the limit of {MOST_DEPTH}")
        self.open.append(self.enter(tag, given, "".join(self._characters).strip()))
        self._characters.clear()

    def _end(self, _: str) -> None:
        self.leave(self.open.pop(), "".join(self._characters).strip())
        self._characters.clear()
