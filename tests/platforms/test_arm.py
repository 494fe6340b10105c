"""The kernels of codes on Arm's 128-bit vectors, against the scalar loops on the same platform."""
import re

import numpy as np
import pytest

SCALAR = {"DOTNET_EnableHWIntrinsic": "0"}


@pytest.mark.parametrize("bits, metric", [(1, "dot"), (4, "l2")])
def test_neon_agrees_with_the_scalar_reference(arm, folder, bits, metric):
    for kernel, variables in ("neon", {}), ("scalar", SCALAR):
        arm.run("compress", "more.npy", "-o", f"{kernel}.linden", "--bits", bits, "--metric", metric, "--codes", "random",
                **variables)
        result = arm.json("search", "neon.linden", "queries.npy", "-o", f"{kernel}.npy", "--distances", f"{kernel} d.npy",
                          "--top", 3, **variables)
        assert result["kernel"] == kernel
    assert (folder / "neon.linden").read_bytes() == (folder / "scalar.linden").read_bytes()
    np.testing.assert_array_equal(np.load(folder / "neon.npy"), np.load(folder / "scalar.npy"))
    np.testing.assert_allclose(np.load(folder / "neon d.npy"), np.load(folder / "scalar d.npy"), rtol=1e-5)


def test_the_scan_looks_up_tables_in_registers_and_finds_the_same_rows(host, arm, folder):
    np.save(folder / "many.npy", np.random.default_rng(2).standard_normal((6000, 300)).astype(np.float32))
    host.run("compress", "many.npy", "-o", "many.linden", "--bits", 2, "--codes", "random")
    arm.run("search", "many.linden", "queries.npy", "-o", "neon.npy", "--threads", 1,
            DOTNET_JitDisasm="Linden.TableSums*:Sum*", DOTNET_JitStdOutFile=str(folder.parent / "scan.txt"))
    arm.run("search", "many.linden", "queries.npy", "-o", "scalar.npy", **SCALAR)
    np.testing.assert_array_equal(np.load(folder / "neon.npy"), np.load(folder / "scalar.npy"))
    listing = (folder.parent / "scan.txt").read_text()
    instructions = set(re.findall(r"^\s+([a-z]\w*)\s", listing, re.MULTILINE))
    assert {"tbl", "urhadd"} <= instructions
