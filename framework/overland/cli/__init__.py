"""The command line. Each module of `commands` defines one `command`."""

from __future__ import annotations

import importlib
import io
import logging
import pkgutil
import sys
import warnings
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
        except (OSError, MemoryError) as error:
            tell(f"Error: {error or 'out of memory.'}")
            ctx.exit(1)
        finally:
            logger.removeHandler(handler)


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
    cli(prog_name="overland")
