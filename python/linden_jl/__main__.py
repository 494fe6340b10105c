"""The `linden` script, and `python -m linden_jl`."""
import os
import signal
import subprocess
import sys

from ._command import BUNDLED


def main() -> None:
    # Neither LINDEN_COMMAND nor the PATH is asked, since either may name this very script.
    if not BUNDLED.is_file():
        print(f"linden: {BUNDLED} is missing. Install the wheel, or run build_native.py --command.", file=sys.stderr)
        sys.exit(3)
    words = [str(BUNDLED), *sys.argv[1:]]
    if sys.platform == "win32":
        # Windows has no exec. The console sends Ctrl-C to the command too, which then tidies up and ends.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(words))
    os.execv(BUNDLED, words)


if __name__ == "__main__":
    main()
