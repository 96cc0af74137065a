"""Running the command line."""

import json
import re

from typer.testing import CliRunner

from contigua._cli.main import app


def cli(*words, code=0):
    result = CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def facts(*words):
    return json.loads(cli(*words, "--json").stdout)


def without_remedies(message):
    """Up to the first option that it names, from which on Python and the command line differ."""
    return re.split(r"--[a-z]|\b[a-z_]+=", message)[0]


def refusal(*words):
    """The one message of a run that must end with code 2."""
    result = cli(*words, code=2)
    assert result.stdout == ""
    assert "Traceback" not in result.stderr
    assert result.stderr.count("Error:") == 1
    return result.stderr
