"""The progress hook of long calls, and the bar that `progress=True` shows."""

import contextlib
import sys
from collections.abc import Callable
from typing import Any

Hook = Callable[[str, float], object]
"""Called with the name of a stage and the share of it that is done, from 0 to 1."""

Progress = Hook | bool | None

_NOTICE = (
    "Compiling for this machine; later runs reuse the code. `planarsp compile` does all at once."
)


class CompileNotice:
    """Says once in a process, on standard error, that a kernel is about to be compiled."""

    needs_terminal = True
    is_given = False

    @classmethod
    def give(cls) -> None:
        if not cls.is_given:
            cls.is_given = True
            # The stream may be closed.
            with contextlib.suppress(OSError, ValueError, AttributeError):
                if not cls.needs_terminal or sys.stderr.isatty():
                    sys.stderr.write(_NOTICE + "\n")


class Bar:
    """A hook that draws each stage on standard error, if that is a terminal and it takes long."""

    def __init__(self) -> None:
        self._bar: Any = None

    def __call__(self, stage: str, share: float) -> None:
        if sys.stderr is None or not sys.stderr.isatty():
            return
        if self._bar is None:
            from tqdm import tqdm

            layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
            self._bar = tqdm(total=1.0, bar_format=layout, delay=0.5, leave=False, miniters=0)
        self._bar.desc, self._bar.n = stage, min(share, 1.0)
        self._bar.update(0)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
