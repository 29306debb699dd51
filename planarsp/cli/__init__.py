"""The command line."""

from planarsp.cli.commands import main as main
