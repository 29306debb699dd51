"""The process that runs a command. Whatever goes wrong in it, its exit status is never 1."""

import contextlib
import ctypes
import io
import os
import signal
import sys
import textwrap
import traceback

import click

from _planarsp.runtime import CompileNotice, address_limit, available_bytes
from planarsp.cli.commands import commands
from planarsp.cli.options import INTERRUPTED, REFUSED
from planarsp.cli.output import STOP_SIGNALS, Outputs

_OWN_STATUS = 64  # A child adds it to its status, because OpenBLAS and LLVM exit with 1.
_PR_SET_PDEATHSIG, _M_ARENA_MAX = 1, -8  # These come from prctl.h and malloc.h.

# By default these libraries reserve address space for each CPU, or a gigabyte at once.
_SMALL_RESERVES = {
    "OPENBLAS_NUM_THREADS": "1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",
    "JE_ARROW_MALLOC_CONF": "background_thread:false",
}
_BLAS_BYTES = 80 << 20  # for its code and its first buffer


class _BlasGuard:
    """SciPy's OpenBLAS spins for ever if it is loaded without memory. Numba can do without it."""

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name.startswith(("scipy.linalg", "scipy.special")) and available_bytes() < _BLAS_BYTES:
            raise ImportError(f"there is no memory left for {name}")


def main() -> None:
    """Run the command line."""
    if (out := sys.__stdout__) and out is sys.stdout:
        # Without a buffer, as under `python -u`, a write that a full disk cuts short is no error.
        sys.stdout = open(1, "w", -1, out.encoding, "backslashreplace", closefd=False)  # noqa: SIM115
    CompileNotice.needs_terminal = False
    sys.exit(_status_of_a_child() if address_limit() else _status())


def _status() -> int:
    status, complaint = REFUSED, io.StringIO()
    try:
        status = commands.main(prog_name="planarsp", standalone_mode=False) or 0
    except click.ClickException as error:
        error.show(complaint)
    except SystemExit as error:  # Click exits with 1 on a broken pipe.
        status = REFUSED if error.code else 0
    except (click.Abort, KeyboardInterrupt):
        status = INTERRUPTED
    except Exception as error:
        cause = textwrap.shorten(f"{type(error).__name__}: {error}", 200)
        hint = "; the limit on memory (ulimit -v) may be too low" * bool(address_limit())
        complaint.write(traceback.format_exc() * sys.flags.dev_mode + f"Error: {cause}{hint}\n")
    with contextlib.suppress(OSError):
        click.echo(complaint.getvalue(), err=True, nl=False)
    sys.stdout = sys.stderr = io.StringIO()  # Python would fail again to flush a full stream.
    return status


def _status_of_a_child() -> int:
    """Native libraries abort when an allocation fails, so another process must report that."""
    os.environ.update(_SMALL_RESERVES)
    libc, received = ctypes.CDLL(None), []
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # If it is ignored, the child's status is lost.
    try:
        child = os.fork()
    except OSError:
        return _status()
    if not child:
        with contextlib.suppress(AttributeError):
            libc.prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
            libc.mallopt(_M_ARENA_MAX, 1)
        sys.meta_path.insert(0, _BlasGuard())
        os._exit(_OWN_STATUS + _status())

    def pass_on(number: int, _: object) -> None:
        received.append(number)
        with contextlib.suppress(ProcessLookupError):
            os.kill(child, signal.SIGTERM)

    for number in (signal.SIGINT, *STOP_SIGNALS):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, pass_on)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) - _OWN_STATUS
    if status in (0, 1, REFUSED, INTERRUPTED):
        return status
    command = commands.commands.get("".join(sys.argv[1:2]), commands)
    given = command.make_context(None, sys.argv[2:], resilient_parsing=True).params
    Outputs(False, *map(given.get, ("output", "plot", "slacks"))).remove_drafts()
    if received:
        return 128 + received[0]
    with contextlib.suppress(OSError):
        os.write(2, b"Error: the command was cut short; its memory (ulimit -v) may be too small\n")
    return REFUSED
