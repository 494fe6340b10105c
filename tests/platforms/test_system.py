"""What differs between systems: names, renaming, locks, pipes, signals and the console."""
import io
import os
import pty
import re
import signal
import subprocess
from pathlib import Path

import numpy as np

CODES = ("--bits", 2, "--codes", "random")


def hidden(folder):
    return sorted(path.name for path in folder.glob(".*"))


def has_mapped(process, name):
    return name.encode() in Path(f"/proc/{process.pid}/maps").read_bytes()


def test_an_output_is_replaced_whole_or_not_at_all(guest, folder):
    name = "résultat 结果.npy"
    (folder / name).write_bytes(b"old")
    assert name in guest.run("project", "more.npy", "-o", name, "--dim", 8)[0].decode()
    assert guest.json("project", "more.npy", "-o", name, "--dim", 12)["output"] == name
    (folder / "cut.npy").write_bytes((folder / "rows.npy").read_bytes()[:-100])
    guest.run("project", "-", "-o", name, "--dim", 16, stdin=(folder / "cut.npy").read_bytes(), status=2)
    assert np.load(folder / name).shape == (90, 12)
    assert guest.json("info", f"{name}.linden.json")["dim"] == 12
    assert not hidden(folder)


def test_windows_knows_its_input_in_another_case_and_by_its_drive(windows, folder):
    before = (folder / "more.npy").read_bytes()
    output = "Z:" + str(folder / "MORE.npy").replace("/", "\\")
    assert "same file" in windows.run("project", "more.npy", "-o", output, "--dim", 8, status=2)[1]
    assert (folder / "more.npy").read_bytes() == before


def test_pipes_carry_bytes_unchanged(host, guest, folder):
    options = ("--dim", 40, "--method", "sparse", "--recipe", "map.json")
    piped, _ = guest.run("project", "-", "-o", "-", *options, stdin=(folder / "rows.npy").read_bytes())
    host.run("project", "rows.npy", "-o", "small.npy", *options)
    np.testing.assert_array_equal(np.load(io.BytesIO(piped)), np.load(folder / "small.npy"))


def test_codes_are_appended_to_and_replaced_while_a_search_has_them_mapped(host, windows, folder):
    host.run("compress", "rows.npy", "-o", "base.linden", *CODES)
    host.run("search", "base.linden", "queries.npy", "-o", "before.npy")
    with windows.started("search", "base.linden", "-", "-o", "during.npy") as search:
        windows.wait_until(search, lambda: has_mapped(search, "base.linden"))
        windows.run("compress", "more.npy", "-o", "base.linden", "--append")
        assert host.json("info", "base.linden")["rows"] == 790
        windows.run("compress", "more.npy", "-o", "base.linden", *CODES)
        assert host.json("info", "base.linden")["rows"] == 90
        windows.finish(search, (folder / "queries.npy").read_bytes())
    np.testing.assert_array_equal(np.load(folder / "during.npy"), np.load(folder / "before.npy"))
    assert not hidden(folder)


def test_appends_take_turns(host, windows, folder):
    host.run("compress", "more.npy", "-o", "base.linden", *CODES)
    rows = (folder / "rows.npy").read_bytes()
    with windows.started("compress", "-", "-o", "base.linden", "--append") as first:
        first.stdin.write(rows[:-100])
        first.stdin.flush()
        windows.wait_until(first, (folder / ".base.linden.lock").exists)
        with windows.started("compress", "queries.npy", "-o", "base.linden", "--append") as second:
            assert "wait" in second.stderr.readline().decode().lower()
            windows.finish(first, rows[-100:])
            windows.finish(second)
    assert host.json("info", "base.linden")["rows"] == 90 + 700 + 7
    assert not hidden(folder)


def test_ctrl_c_leaves_no_file(guest, folder):
    before = sorted(folder.iterdir())
    whole = io.BytesIO()
    np.save(whole, np.ones((8000, 300), np.float32))
    with guest.started("project", "-", "-o", "small.npy", "--dim", 8) as process:
        process.stdin.write(whole.getvalue()[:-100])
        process.stdin.flush()
        guest.wait_until(process, lambda: hidden(folder))
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 130
    assert sorted(folder.iterdir()) == before


def test_the_console_keeps_its_code_page(windows, folder):
    program = "Z:" + windows.program[-1].replace("/", "\\")
    (folder / "run.bat").write_text(f'@chcp 850\r\n@"{program}" --version > version.txt\r\n@chcp > after.txt\r\n')
    keyboard, terminal = pty.openpty()
    try:
        subprocess.run(["setsid", "--ctty", "--wait", "wine", "cmd", "/c", "run.bat"], cwd=folder, env=windows.environment,
                       stdin=terminal, stdout=terminal, stderr=terminal, timeout=120, check=True)
    finally:
        os.close(terminal)
        os.close(keyboard)
    assert re.match(r"\d+\.\d+", (folder / "version.txt").read_text())
    assert re.findall(r"\d+", (folder / "after.txt").read_text()) == ["850"]
