"""The commands, and the options that come before any of them.

A command is a function in a file of its own. It imports the rest of creditnet inside its body, so
that `--help` stays quick, and raises `InputError` for anything that the user got wrong.
"""

from collections.abc import Sequence
from typing import Annotated

import typer

from ..support.narrow_output import spell_out_what_cannot_be_printed
from .batch import batch
from .exit_codes import exit_code
from .market_risk import market_risk
from .own_code import import_own
from .params import params
from .plain_warnings import plain_warnings
from .replicate import replicate
from .run import run
from .sensitivity import sensitivity
from .serve import serve
from .stress import stress
from .warn import warn

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

# One line per command: app.command()(function)
app.command()(serve)
app.command()(run)
app.command()(params)
app.command()(batch)
app.command()(sensitivity)
app.command()(replicate)
app.command()(stress)
app.command()(warn)
app.command()(market_risk)


@app.callback(invoke_without_command=True)
def creditnet(
    context: typer.Context,
    imports: Annotated[
        list[str] | None,
        typer.Option(
            "--import",
            metavar="MODULE_OR_FILE",
            help="Run your own Python first, to register its economies and agents. Repeats.",
        ),
    ] = None,
    show_version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """See, teach and explore how credit networks breed crises."""
    if show_version:
        from importlib.metadata import version

        typer.echo(f"creditnet {version('creditnet')}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        typer.echo(context.get_help())
        raise typer.Exit
    for source in imports or ():
        import_own(source)


def main(args: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit code."""
    spell_out_what_cannot_be_printed()
    with plain_warnings():
        return exit_code(
            lambda: app(
                args,
                prog_name="creditnet",
                standalone_mode=False,
                help_option_names=["-h", "--help"],
            )
        )
