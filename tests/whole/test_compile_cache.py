"""The cache of compiled code where it is read-only, damaged or shared, and Numba's own users."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PROGRAM = """
import sys, numpy as np, _planarsp.runtime
_planarsp.runtime.CompileNotice.needs_terminal = False
_planarsp.runtime.compile_from_now()
for kind in sys.argv[1:]:
    print(*_planarsp.runtime.inverse(np.array([2, 0, 1], kind), _planarsp.runtime.Job(3)))
"""

pytestmark = [
    pytest.mark.process,
    pytest.mark.skipif(
        os.name != "posix" or (os.geteuid() == 0 and not shutil.which("setpriv")),
        reason="needs a user whom the modes of files bind",
    ),
]


@pytest.fixture
def image(tmp_path):
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "_planarsp", tmp_path / "site/_planarsp", ignore=ignore)
    yield tmp_path
    subprocess.run(["chmod", "-R", "u+w", tmp_path], check=True)


def compiles(image, *kinds, before="", after="", site="site", **environment):
    """Whether a process that the modes of files bind has to compile. Its answers must be right."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    home = {"HOME": image / "home", "XDG_CACHE_HOME": image / "home"}
    bound = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    run = subprocess.run(
        [*bound, sys.executable, "-c", before + PROGRAM + after, *kinds],
        cwd=image / site,
        env=kept | home | environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (run.returncode, run.stdout) == (0, "1 2 0\n" * len(kinds)), run.stderr
    return "Compiling" in run.stderr


def freeze(folder):
    for path in (folder, *folder.rglob("*")):
        os.utime(path, (1, 1))
        path.chmod(path.stat().st_mode & ~0o222)


def test_a_read_only_install_is_used_after_a_move_and_what_it_lacks_is_kept_elsewhere(image):
    assert compiles(image, "i4")
    freeze((image / "site").rename(image / "moved"))
    assert not compiles(image, "i4", site="moved", NUMBA_CACHE_DIR=image / "empty")
    assert compiles(image, "i8", site="moved")
    assert not compiles(image, "i4", "i8", site="moved")


def test_a_chosen_folder_is_used_where_nothing_is_writable(image):
    assert compiles(image, "i4", NUMBA_CACHE_DIR=image / "cache")
    freeze(image)
    homeless = "import os; del os.environ['HOME'], os.environ['XDG_CACHE_HOME']\n"
    homeless += "os.getuid = lambda: 43210"
    assert not compiles(image, "i4", before=homeless, NUMBA_CACHE_DIR=image / "cache")
    assert compiles(image, "i4", "i8", NUMBA_CACHE_DIR=image / "cache")


def test_damaged_code_is_replaced_and_checked_code_is_kept_apart(image):
    assert compiles(image, "i4")
    for path in image.rglob("*.nbc"):
        content = path.read_bytes()
        path.write_bytes(content[:500] + bytes(500) + content[1000:])
    assert compiles(image, "i4")
    assert compiles(image, "i4", NUMBA_BOUNDSCHECK="1")
    assert not compiles(image, "i4")


def test_a_full_disk_fails_no_call_and_leaves_no_draft(image):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"
    assert compiles(image, "i4", before="import sys; sys.dont_write_bytecode = True;" + limit)
    assert not list(image.rglob("*.tmp*"))
    assert compiles(image, "i4")
    assert not compiles(image, "i4")


def test_processes_that_save_at_once_keep_the_code_of_each_signature_apart(image):
    slow_disk = """
import os, time
def replace(draft, path, replace=os.replace):
    time.sleep(0.5 * str(path).endswith(".nbi"))
    replace(draft, path)
os.replace = replace
"""
    kinds = "i2", "i4", "i8"
    with ThreadPoolExecutor(len(kinds)) as pool:
        assert all(pool.map(lambda kind: compiles(image, kind, before=slow_disk), kinds))
    assert not compiles(image, *kinds)


def test_saving_new_code_does_not_pass_damaged_code_as_whole(image):
    damage = """
from pathlib import Path
for path in Path().rglob("*.nbc"):
    path.write_bytes(path.read_bytes()[:-100])
_planarsp.runtime.inverse(np.array([0], "i8"), _planarsp.runtime.Job(1))
"""
    assert compiles(image, "i4", after=damage)
    assert compiles(image, "i4", "i8")
    assert not compiles(image, "i4", "i8")


def test_code_that_is_added_to_a_read_only_install_is_used(image):
    assert compiles(image, "i4")
    freeze(image / "site")
    assert not compiles(image, "i4")
    subprocess.run(["chmod", "-R", "u+w", image], check=True)
    assert compiles(image, "i8")
    freeze(image / "site")
    assert not compiles(image, "i4", "i8")


def test_a_fork_outlasts_another_thread_that_saves_code(image):
    fork = """
import faulthandler, os, threading, time
faulthandler.dump_traceback_later(60, exit=True)
given = np.array([0], "i8"), _planarsp.runtime.Job(1)
threading.Thread(target=_planarsp.runtime.inverse, args=given).start()
time.sleep(0.02)
if not os.fork():
    os._exit(int(_planarsp.runtime.inverse(*given)[0]))
assert os.wait()[1] == 0
"""
    assert compiles(image, "i4", after=fork)


def test_the_settings_and_functions_of_the_user_are_left_alone(image):
    before = "import gc, numba; settings = dict(vars(numba.config))"
    after = """
assert dict(vars(numba.config)) == settings and gc.isenabled()
assert numba.njit(lambda: min(np.ones(3)))() == 1
"""
    assert compiles(image, "i4", before=before, after=after)
