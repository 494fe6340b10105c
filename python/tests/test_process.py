"""Loading the library, and living with Python's forks, threads and signals."""
import os
import re
import shutil
import subprocess
import sys

import pytest

import linden_jl
from linden_jl import _loader, _processor
from linden_jl._library import library

posix = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and signals")
V3 = {"AVX", "AVX2", "FMA3", "F16C"}
V4 = V3 | {"AVX512F", "AVX512CD", "AVX512BW", "AVX512DQ", "AVX512VL"}


@pytest.mark.kernels
def test_the_build_runs_its_own_kernel_at_full_width():
    kernel = os.environ.get("LINDEN_KERNEL") or _processor.usable_kernels()[0]
    assert linden_jl.kernel() == kernel
    assert library().ask("describe")["vector_bits"] == {"avx512": 512, "avx2": 256}.get(kernel, 128)


@pytest.mark.kernels
@pytest.mark.skipif(not shutil.which("objdump") or _processor.usable_kernels() == ["neon"], reason="needs objdump on x86-64")
def test_the_build_holds_multiply_adds_of_its_own_width():
    code = subprocess.run(["objdump", "-d", _loader.find()], capture_output=True, text=True, check=True).stdout
    registers = set(re.findall(r"vfmadd\d+ps .*%([yz]mm)", code))
    assert max(registers, default=None) == {"avx512": "zmm", "avx2": "ymm", "sse": None}[linden_jl.kernel()]


@pytest.mark.parametrize("features, flags, best", [
    (V4, None, "avx512"), (V4, {"bmi1", "bmi2", "movbe"}, "avx512"), (V4, {"bmi1"}, "sse"),
    (V3 | {"AVX512F", "AVX512CD"}, None, "avx2"), (V4 - {"FMA3"}, None, "sse"), (set(), None, "sse"),
])
def test_the_choice_of_build(features, flags, best):
    assert _processor.x86_kernels(features, flags)[0] == best


@pytest.mark.parametrize("variable, message", [("LINDEN_KERNEL", "can run only"), ("LINDEN_NATIVE_DIR", "is missing")])
def test_a_wrong_setting_is_named(variable, message, monkeypatch):
    monkeypatch.setenv(variable, "absent")
    with pytest.raises(RuntimeError, match=f"absent.*{message}"):
        _loader.find()


def test_a_build_of_one_lower_kernel_is_pointed_to(tmp_path, monkeypatch):
    for module in _loader, _processor:
        monkeypatch.setattr(module, "usable_kernels", lambda: ["avx512", "avx2", "sse"])
    monkeypatch.delenv("LINDEN_KERNEL", raising=False)
    monkeypatch.setenv("LINDEN_NATIVE_DIR", str(tmp_path))
    (tmp_path / f"linden-avx2{_loader._SUFFIX}").touch()
    with pytest.raises(RuntimeError, match="avx512.* is missing.*LINDEN_KERNEL to avx2"):
        _loader.find()


def test_importing_needs_only_numpy(script):
    assert script("""
        import sys, linden_jl
        linden_jl.Projection("hadamard", 2, 1).project([1, 2])
        print([name for name in ("scipy", "sklearn", "pandas", "dask") if name in sys.modules])
    """) == "[]"


@posix
@pytest.mark.parametrize("setting", ["", "os.__dict__.pop('memfd_create', None)"])
def test_children_and_grandchildren_work_while_the_parent_is_busy(script, setting):
    assert script(f"""
        import multiprocessing, os, sys, threading, warnings
        import numpy as np, linden_jl as jl
        warnings.simplefilter("ignore", DeprecationWarning)
        {setting}
        X = np.random.default_rng(0).random((3000, 128))
        maps, index = [jl.Projection("orthogonal", 128, 32), jl.fit(X[:50], 0.5)], jl.SearchIndex(X, dim=64)

        def answers():
            # Dropping a map this large runs the collector.
            jl.Projection("sparse", 2, 2**24, nonzeros=2**24)
            return [p.project(X, threads=4).tobytes() for p in maps] + [index.search(X[:9], threads=4).indices.tobytes()]

        def child(generations):
            assert answers() == expected
            if generations:
                assert forked(generations - 1) == 0

        def forked(generations):
            process = multiprocessing.get_context("fork").Process(target=child, args=(generations,))
            process.start()
            process.join()
            return process.exitcode

        def busy():
            while not done:
                assert answers() == expected

        expected, done = answers(), False
        thread = threading.Thread(target=busy)
        thread.start()
        print([forked(generations) for generations in (0, 0, 0, 2)], flush=True)
        done = True
        thread.join()
        if os.fork() == 0:
            sys.exit(answers() != expected)
        print(os.wait()[1])
    """) == "[0, 0, 0, 0]\n0"


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_under_a_limit_on_addresses_children_work_until_there_is_no_room(script):
    lines = script("""
        import os, resource, warnings
        import numpy as np, linden_jl as jl
        warnings.simplefilter("ignore", DeprecationWarning)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (6 << 30), resource.RLIM_INFINITY))
        try:
            while True:
                print(jl.Projection("gaussian", 64, 8).project(np.ones(64)).shape, flush=True)
                if os.fork():
                    os._exit(os.wait()[1] != 0)
        except MemoryError as error:
            print(error)
    """).splitlines()
    assert lines[:2] == ["(8,)", "(8,)"] and "ulimit -v leaves" in lines[-1]


@posix
@pytest.mark.parametrize("call", [
    "jl.verify(X, X[:, :4], sample=10**11)",
    "jl.fit(X, 0.5, max_rows=10**6)",
    "jl.search(X, X, exact=True)",
])
def test_ctrl_c_stops_hours_of_work(script, call):
    assert script(f"""
        import os, signal, threading
        import numpy as np, linden_jl as jl
        signal.signal(signal.SIGINT, signal.default_int_handler)
        X = np.random.default_rng(0).random((2_000_000, 32), np.float32)
        threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            {call}
        except KeyboardInterrupt:
            for thread in threading.enumerate():
                if thread is not threading.current_thread():
                    thread.join()
            print(jl.verify(X[:10], X[:10]).pairs)
    """) == "45"


def test_the_gil_is_released(script):
    assert script("""
        import sys, threading
        import numpy as np, linden_jl as jl
        p, X, out = jl.Projection("gaussian", 2048, 1024), np.ones((4000, 2048)), np.zeros((4000, 1024))
        # Python now changes threads only where one lets go.
        sys.setswitchinterval(1000)
        thread = threading.Thread(target=p.project, args=(X, out, 1))
        thread.start()
        while out[0, 0] == 0:
            thread.join(0.0001)
        print(out[-1, 0] == 0)
    """) == "True"


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_dropped_map_gives_its_memory_back(script):
    assert script("""
        import numpy as np, linden_jl as jl

        def megabytes():
            return next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmRSS")) / 1000

        p = jl.Projection("gaussian", 8192, 2048)
        p.project(np.ones(8192))
        before = megabytes()
        del p
        print(before - megabytes() > 100)
    """) == "True"
