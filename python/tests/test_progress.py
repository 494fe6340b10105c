"""Progress and Ctrl-C, in child processes on a real pseudo-terminal."""
import os
import re
import select
import signal
import subprocess
import sys
import textwrap
import time

import pytest

pty = pytest.importorskip("pty")

START = """
import signal, threading, time
import numpy as np, linden_jl as jl
signal.signal(signal.SIGINT, signal.default_int_handler)
random = np.random.default_rng(0).random
def repeated(count, width):
    return np.broadcast_to(random(width, np.float32), (count, width))
"""
ENDLESS = "X = random((200_000, 32), np.float32); call = lambda: jl.verify(X, X[:, :4], sample=10**11, threads=1)"


class Child:
    """Runs `code`, then the `call` that it defines, and then `after` if the call was interrupted."""

    def __init__(self, code, after="pass", terminal=True, **variables):
        self.text = ""
        self.screen, errors = pty.openpty() if terminal else os.pipe()
        program = START + textwrap.dedent(code) + textwrap.dedent(f"""
            print("started", flush=True)
            try:
                call()
            except KeyboardInterrupt:
                print("stopped", flush=True)
                {after}
        """)
        self.process = subprocess.Popen(
            [sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=errors, text=True,
            env={**os.environ, "TERM": "xterm", "LINDEN_PROGRESS": "", **variables})
        os.close(errors)

    def __enter__(self):
        assert self.process.stdout.readline() == "started\n", self.read(1)
        return self

    def __exit__(self, *error):
        self.process.kill()
        self.process.communicate()
        os.close(self.screen)

    def read(self, seconds, until=None):
        end = time.monotonic() + seconds
        while not (until and re.search(until, self.text)):
            if time.monotonic() > end or not select.select([self.screen], [], [], max(0, end - time.monotonic()))[0]:
                break
            try:
                data = os.read(self.screen, 4096)
            except OSError:
                break
            if not data:
                break
            self.text += data.decode()
        return self.text

    def interrupt(self, seconds=15):
        self.process.send_signal(signal.SIGINT)
        output = self.process.communicate(timeout=seconds)[0]
        assert self.process.returncode == 0, self.read(1)
        return output.split()


def left_on_screen(text):
    line = ""
    for part in text.split("\r"):
        line = part + line[len(part):]
    return line.strip(" ")


@pytest.mark.parametrize("code, shown", [
    (ENDLESS, r"Verifying 0:0\d so far"),
    ("X = random((100_000, 256), np.float32); call = lambda: jl.advise(X, threads=1)", "Measuring recall"),
    ("X = random((20_000, 1024), np.float32); call = lambda: jl.Codec.learn(X, recall=0.9, threads=1)", "Making the codec"),
    ("c = jl.Codec.create(1024, 16); call = lambda: c.encode(repeated(20_000_000, 1024), threads=1)",
     r"Coding \[#*-+\] \d+% of 20,000,000 rows, \d+:\d\d left"),
    ("p = jl.Projection('gaussian', 4096, 4); call = lambda: p.project(repeated(50_000_000, 4096), threads=1)",
     r"Projecting \[#*-+\] \d+% of 50,000,000 rows"),
    # One block, of minutes, with a matrix too large to keep.
    ("p = jl.Projection('gaussian', 2_000_000, 20_000); X = random((4, 2_000_000)); call = lambda: p.project(X, threads=1)",
     r"Projecting 0:0\d so far"),
], ids=["verify", "advise", "learn", "encode", "project", "one block"])
def test_a_long_call_shows_progress_until_ctrl_c_stops_it(code, shown):
    with Child(code, after="print(jl.verify(np.eye(10), np.eye(10), threads=1).pairs)") as child:
        assert re.search(shown, child.read(30, until=shown))
        assert child.interrupt() == ["stopped", "45"]
        assert left_on_screen(child.read(1)) == ""


@pytest.mark.parametrize("options", [{"terminal": False}, {"LINDEN_PROGRESS": "0"}, {"TERM": "dumb"}], ids=str)
def test_silence(options):
    with Child(ENDLESS, **options) as child:
        child.read(3)
        assert child.interrupt() == ["stopped"]
        assert child.read(1) == ""


def test_short_calls_show_nothing():
    with Child("X = random((100, 32)); call = lambda: jl.verify(X, jl.Projection('gaussian', 32, 8).project(X))") as child:
        assert child.read(60) == "" and child.process.wait(10) == 0


def test_out_is_not_written_after_ctrl_c():
    # The wait for a block is cut to nothing, so that any block outlasts it.
    code = """
        jl._library._STOP_SECONDS = 0.001
        p, X = jl.Projection("gaussian", 4096, 2048), np.ones((8000, 4096))
        out = np.zeros((8000, 2048))
        def press():
            while not out[0].any():
                time.sleep(0.001)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        threading.Thread(target=press, daemon=True).start()
        call = lambda: p.project(X, out, threads=1)
    """
    with Child(code, after="print(out[-1].all())") as child:
        assert child.process.communicate(timeout=120)[0].split() == ["stopped", "True"]
