"""Runs one `gasledger` command on a made-up day: python -m benchmarks.command DAY ARGUMENTS"""

import sys
from datetime import datetime

from gasledger import clock
from gasledger.cli import main as cli


def on_day(day):
    return clock.stopped_at(datetime.fromisoformat(f"{day}T09:00+09:00"))


if __name__ == "__main__":
    with on_day(sys.argv.pop(1)):
        cli.main()
