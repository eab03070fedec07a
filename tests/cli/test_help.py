import re

import pytest
from typer.main import get_command

from rerank.cli.app import build_app


def commands(group, path=()):
    yield path, group
    for name, command in getattr(group, "commands", {}).items():
        yield from commands(command, (*path, name))


COMMANDS = dict(commands(get_command(build_app())))


def test_every_help_has_an_example(rerank):
    assert len(COMMANDS) > 20
    assert [path for path in COMMANDS if "Example" not in rerank(*path, "--help").out] == []


@pytest.mark.parametrize("path", [path for path in COMMANDS if path], ids=" ".join)
def test_a_summary_is_shown_whole(rerank, path):
    summary = COMMANDS[path].help.partition("\n")[0]
    assert summary.endswith(".")
    assert f"{path[-1]} {summary}" in " ".join(rerank(*path[:-1], "--help").out.split())


def test_every_option_is_explained_in_sentences():
    texts = {(*path, own.name): own.help for path, c in COMMANDS.items() for own in c.params}
    assert {
        key: text for key, text in texts.items() if not re.fullmatch(r"[A-Z][^;]{8,}\.", text or "")
    } == {}


def test_the_shell_completes_commands_and_options(rerank, monkeypatch):
    monkeypatch.setenv("_RERANK_COMPLETE", "complete_bash")
    for words, expected in [("rerank sel", "select-edits"), ("rerank combine --method me", "memt")]:
        monkeypatch.setenv("COMP_WORDS", words)
        monkeypatch.setenv("COMP_CWORD", str(words.count(" ")))
        assert rerank().out.split() == [expected]
