"""pinchboard-calc. A command is a module with `add_options(parser)` and `run(options)`, loaded only when asked for."""

import argparse
import os
import sys
from collections.abc import Mapping, Sequence
from importlib import import_module

from pydantic import ValidationError

from engine.model.problems import InputError
from engine.units import Units

COMMANDS = {
    "targets": ("engine.cli.targets", "least heating and cooling, the pinch and utility loads"),
    "bill": ("engine.cli.bill", "the yearly bill: today, at the targets and with no recovery"),
    "plan": ("engine.cli.plan", "what to buy, in what order, and the bill after it"),
    "cost": ("engine.cli.cost", "area, capital, yearly cost and the best ΔTmin"),
    "site": ("engine.cli.site", "Total Site targets"),
    "heat-pump": ("engine.cli.heat_pump", "place and size a heat pump"),
    "cycle": ("engine.cli.cycle", "a real compression cycle"),
    "audit": ("engine.cli.audit", "where the installed exchangers waste heat"),
    "network": ("engine.cli.network", "design an exchanger network"),
    "size": ("engine.cli.size", "size a shell-and-tube or a plate exchanger"),
    "backup": ("engine.cli.backup", "copy the shared studies to a file"),
    "restore": ("engine.cli.restore", "bring the shared studies back from a backup"),
}


def run(commands: Mapping[str, tuple[str, str]], arguments: Sequence[str]) -> int:
    for output in (sys.stdout, sys.stderr):
        if hasattr(output, "reconfigure"):
            output.reconfigure(encoding="utf-8")  # a Windows pipe would otherwise fail on Δ
    parser = argparse.ArgumentParser(prog="pinchboard-calc", description="Heat-integration calculations.")
    choices = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (module, purpose) in commands.items():
        command = choices.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if name in arguments[:1]:
            import_module(module).add_options(command)
    options = parser.parse_args(arguments)
    try:
        import_module(commands[options.command][0]).run(options)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader has seen enough, as `head` does. Python would flush again on leaving
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except InputError as error:
        print(Units(getattr(options, "units", "metric")).reworded(str(error)), file=sys.stderr)
        return 2
    except ValidationError as error:
        for details in error.errors():
            print(f"{'.'.join(map(str, details['loc']))}: {details['input']}: {details['msg']}", file=sys.stderr)
        return 2
    return 0
