"""The command line. Each module of `commands` defines one `command`."""

import ast
import atexit
import gc
import importlib
import io
import logging
import pkgutil
import sys
import warnings
from pathlib import Path
from typing import Any

import click

import overland
from overland.base.errors import InputError, OverlandWarning
from overland.cli import commands
from overland.cli.console import tell


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name.rstrip("_") for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module in pkgutil.iter_modules(commands.__path__):
            if module.name.rstrip("_") == cmd_name:
                found = importlib.import_module(f"{commands.__name__}.{module.name}")
                command: click.Command = found.command
                return command
        return None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Lists the commands from their source, since importing them all would slow `--help`."""
        files = sorted(Path(commands.__path__[0]).glob("[!_]*.py"))
        with formatter.section("Commands"):
            formatter.write_dl([(file.stem.rstrip("_"), _purpose(file)) for file in files])

    def invoke(self, ctx: click.Context) -> Any:
        logger, handler = logging.getLogger("overland"), _Teller()
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("default", OverlandWarning)
                warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {message}")
                return super().invoke(ctx)
        except InputError as error:
            tell(f"Error: {error}")
            ctx.exit(2)
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            tell(f"Error: {place}{error.strerror or error}")
            ctx.exit(1)
        except MemoryError:
            tell(
                "Error: out of memory. Use fewer cells, a longer run.output_interval, or fewer "
                "workers, and leave out the fields."
            )
            ctx.exit(1)
        finally:
            logger.removeHandler(handler)


def _purpose(file: Path) -> str:
    functions = (n for n in ast.parse(file.read_bytes()).body if isinstance(n, ast.FunctionDef))
    command = next(function for function in functions if function.name == "command")
    return (ast.get_docstring(command) or "").partition("\n")[0]


class _Teller(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(overland.__version__, prog_name="overland")
def cli() -> None:
    """Model rain running off hillslopes and small watersheds."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy code page has no ψ or ³
            stream.reconfigure(errors="replace")
    # Importing and compiling make many lasting objects, which the collector would scan in vain.
    gc.set_threshold(300_000)
    atexit.register(gc.freeze)
    cli(prog_name="overland")
