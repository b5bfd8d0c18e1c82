"""The pinchboard-calc program: the engine's commands, and the report, which needs the charts."""

import atexit
import gc
import os
import sys


def main() -> int:
    gc.set_threshold(200_000)  # importing makes many objects and no garbage: collecting then only slows the start
    atexit.register(gc.freeze)  # and collecting at the end only slows the exit
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # spares a search through every installed package
    from engine.cli import COMMANDS, run

    return run({**COMMANDS, "report": ("components.report.command", "write the HTML report")}, sys.argv[1:])
