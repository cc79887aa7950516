import ast
import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest

from routeswarm.solver.compiled import cache, numba_support
from routeswarm.solver.kernels.jit import apart, entry

needs_jit = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    (tmp_path / "temp").mkdir()
    monkeypatch.delenv("ROUTESWARM_KERNEL_CACHE", raising=False)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    monkeypatch.setattr(cache, "SHIPPED", tmp_path / "shipped")
    monkeypatch.setattr(cache, "_compiled", [])
    monkeypatch.setattr(cache, "_loaded", [])


def triple(number):
    return 3 * number


def start(argument=2):
    """As a new process would: what it had to compile."""
    cache._compiled.clear()
    cache._loaded.clear()
    assert entry(triple)(argument) == 3 * argument
    cache.mark_warm()
    return cache.compiled()


def make_home_read_only(user_home):
    (user_home / "cache").touch()  # permissions would not stop root


@needs_jit
def test_a_second_start_from_another_folder_compiles_nothing(tmp_path, monkeypatch, user_home, caplog):
    caplog.set_level("INFO", "routeswarm")
    assert not cache.is_warm()
    assert start() == ("triple",)
    monkeypatch.chdir(tmp_path)
    assert cache.is_warm()
    assert start() == ()
    assert cache.folder().is_relative_to(user_home)
    assert caplog.messages == ["Kernels ready: 1 compiled, 0 loaded", "Kernels ready: 0 compiled, 1 loaded"]


@needs_jit
@pytest.mark.parametrize("name", ["numba.core.compiler.CompileResult._rebuild", "numba.core.serialize.dumps"])
def test_without_a_private_name_of_numba_kernels_run_uncached_and_the_log_says_why(name, monkeypatch, caplog):
    with monkeypatch.context() as lacking:
        lacking.delattr(name)
        kernels = [entry(triple), entry(triple)]
    assert [kernel(2) for kernel in kernels] == [6, 6]
    assert not cache.folder().exists()
    (message,) = caplog.messages
    assert f"{name.rpartition('.')[2]}, so the solver compiles at every start" in message


@needs_jit
def test_where_numba_cannot_call_by_address_a_kernel_is_called_directly(monkeypatch, caplog):
    assert numba_support.can_call_by_address()
    assert numba_support.can_compile_helpers()
    with monkeypatch.context() as lacking:
        lacking.setattr(numba_support, "_can_shorten", numba_support._can_shorten.__wrapped__)
        lacking.delattr("numba.core.funcdesc.FunctionDescriptor.llvm_func_name")
        lacking.delattr("numba.core.compiler.compile_extra")
        callee = apart(triple)
    assert numba.njit(lambda number: callee(number))(2) == 6
    assert "llvm_func_name, so compiling takes longer" in caplog.text
    assert "compile_extra, so compiling takes longer" in caplog.text


@needs_jit
def test_each_signature_and_closure_is_kept_apart():
    assert [start(2), start(0.5), start(2), start(0.5)] == [("triple",), ("triple",), (), ()]

    def times(factor):
        return entry(lambda number: factor * number)

    assert [times(2)(5), times(3)(5)] == [10, 15]


@needs_jit
@pytest.mark.parametrize(
    "damage",
    [
        lambda old: b"",
        lambda old: old[: len(old) // 2],
        lambda old: old[:500] + bytes([old[500] ^ 1]) + old[501:],
    ],
    ids=["emptied", "cut", "one bit"],
)
def test_a_damaged_kernel_is_compiled_again(damage):
    start()
    (kernel,) = cache.folder().glob("*.kernel")
    kernel.write_bytes(damage(kernel.read_bytes()))
    assert not cache.is_warm()
    assert [start(), start()] == [("triple",), ()]


@needs_jit
def test_an_intact_file_that_numba_cannot_load_is_compiled_again():
    start()
    (kernel,) = cache.folder().glob("*.kernel")
    cache.store(kernel.name, b"not a kernel")
    assert [start(), start()] == [("triple",), ()]


@needs_jit
def test_a_kernel_that_holds_an_address_runs_but_is_not_stored():
    table = np.ones(200_000)  # numba refers to a large array rather than copy it
    assert entry(lambda index: table[index])(5) == 1
    cache.mark_warm()
    assert not cache.is_warm()


@needs_jit
def test_a_read_only_home_still_compiles_only_once(user_home):
    make_home_read_only(user_home)
    assert [start(), start()] == [("triple",), ()]
    assert cache.is_warm()


@needs_jit
@pytest.mark.skipif(os.name == "nt", reason="each user has a temporary folder")
def test_a_stand_in_that_others_can_write_is_not_trusted(user_home, tmp_path):
    make_home_read_only(user_home)
    start()
    (stand_in,) = (tmp_path / "temp").iterdir()
    stand_in.chmod(0o777)
    assert [start(), start()] == [("triple",), ("triple",)]


@needs_jit
def test_kernels_shipped_for_any_cpu_are_used_and_survive_damage(tmp_path):
    build = "from routeswarm.solver.compiled import cache; from routeswarm.solver.kernels.jit import entry\n"
    build += f"__name__ = {__name__!r}\ndef triple(number): return 3 * number\n"
    build += "entry(triple)(2); cache.mark_warm()"
    variables = {"NUMBA_CPU_NAME": "generic", "ROUTESWARM_KERNEL_CACHE": str(cache.SHIPPED)}
    subprocess.run([sys.executable, "-c", build], env=os.environ | variables, check=True)
    assert cache.is_warm()
    assert start() == ()
    (kernel,) = cache.SHIPPED.rglob("*.kernel")
    kernel.write_bytes(b"damaged")
    assert [start(), start()] == [("triple",), ()]


def test_writers_at_once_never_leave_half_a_file():
    contents = [bytes([writer]) * 200_000 for writer in range(4)]

    def write_then_read(content):
        cache.store("shared.kernel", content)
        return cache.load("shared.kernel")

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(write_then_read, contents * 10)) <= set(contents)
    assert [path.name for path in cache.folder().iterdir()] == ["shared.kernel"]


def test_windows_on_arm_finds_the_kernels_shipped_for_x64(monkeypatch):
    names = set()
    cache.kernel_hash()  # its imports must see the real system
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(cache.sysconfig, "get_platform", lambda: "win-amd64")
    for machine in ("AMD64", "ARM64"):
        monkeypatch.setattr(cache.platform, "machine", lambda machine=machine: machine)
        names.add(cache.kernel_hash.__wrapped__())
    assert len(names) == 1


def test_an_upgrade_or_an_edit_to_any_kernel_renews_the_cache(tmp_path, monkeypatch):
    fresh_hash = cache.kernel_hash.__wrapped__
    monkeypatch.setattr(cache, "SOURCES", shutil.copytree(cache.SOURCES, tmp_path / "kernels"))
    hashes = [fresh_hash(), fresh_hash()]
    (cache.SOURCES / "jit.py").write_text("# edited")
    hashes.append(fresh_hash())
    monkeypatch.setattr("importlib.metadata.version", lambda library: "99.0")
    hashes.append(fresh_hash())
    assert hashes[0] == hashes[1]
    assert len(set(hashes)) == 3


@pytest.mark.parametrize(("ages", "kept"), [([1, 29, 31], 2), (range(9), cache.KEPT_VERSIONS - 1)])
def test_old_versions_are_pruned_and_nothing_else(ages, kept):
    cache.store("a.kernel", b"current")
    versions = [cache.folder().with_name(f"{days:016x}") for days in ages]
    unrelated = cache.folder().with_name("photos")
    for path, days in [*zip(versions, ages, strict=True), (unrelated, 1000)]:
        path.mkdir()
        os.utime(path, (time.time() - days * 24 * 3600,) * 2)
    cache.mark_warm()
    assert set(cache.folder().parent.iterdir()) == {cache.folder(), unrelated, *versions[:kept]}


def test_kernels_take_nothing_from_outside_that_the_hash_misses():
    outside = {
        alias.name
        for source in cache.SOURCES.rglob("*.py")
        for node in ast.walk(ast.parse(source.read_bytes()))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("routeswarm")
        for alias in node.names
        if not node.module.startswith("routeswarm.solver.kernels")
    }
    compile_or_annotate = {"Floats", "Indices", *vars(numba_support)}
    assert outside - compile_or_annotate == {"LONG_DAY", "RELOAD"}
