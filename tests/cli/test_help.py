import re
from importlib.metadata import version

import typer
from typer.testing import CliRunner

from sharedprint.cli import build_app


def test_the_version():
    result = CliRunner().invoke(build_app(), ["--version"])
    assert (result.exit_code, result.stdout) == (0, f"sharedprint {version('sharedprint')}\n")


def test_help_lists_each_command_once_under_who_uses_it():
    app = build_app()
    text = CliRunner().invoke(app, ["--help"]).stdout
    listed = re.findall(r"^  ([a-z][a-z-]+)  ", text, re.MULTILINE)
    assert sorted(listed) == sorted(typer.main.get_command(app).commands)
    assert "\n  query " in text.partition("For analysts:")[2]
