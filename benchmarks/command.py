"""Runs one `gasledger` command on a made-up day: python -m benchmarks.command DAY ARGUMENTS"""

import atexit
import re
import sys
from datetime import datetime
from pathlib import Path

from gasledger import clock
from gasledger.cli import main as cli


def on_day(day):
    return clock.stopped_at(datetime.fromisoformat(f"{day}T09:00+09:00"))


def tell_peak_memory():
    """The figure that a parent gets for its child is never less than its own, so this asks Linux."""
    status = Path("/proc/self/status")
    if status.exists():
        print(re.search(r"VmHWM:.*", status.read_text())[0], file=sys.stderr)


if __name__ == "__main__":
    atexit.register(tell_peak_memory)
    with on_day(sys.argv.pop(1)):
        cli.main()
