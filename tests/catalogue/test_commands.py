"""The catalogue and the runnable techniques agree."""

import shlex

import pytest

from litreview.catalogue.techniques import load_catalogue
from litreview.validation.options import options_of
from litreview.validation.registry import find_technique, runnable

COMMANDS = {name: it.command for name, it in load_catalogue().items() if it.runnable}
OPTIONS_OF_VALIDATE = {"--html"}


def test_the_entries_with_a_command_are_the_modules_that_run():
    assert set(COMMANDS) == {*runnable(), "auto"}


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_gives_the_required_options_and_no_unknown_one(name):
    words = shlex.split(COMMANDS[name])
    assert words[:3] == ["litreview", "validate", name]
    given = {word for word in words if word.startswith("--")} - OPTIONS_OF_VALIDATE
    options = options_of(find_technique(name))
    assert {option.flag for option in options if option.required} <= given
    assert given <= {option.flag for option in options}
    assert given, "a command with no options has nothing to work on"


@pytest.mark.parametrize("name", runnable())
def test_an_entry_needs_the_data_that_its_module_takes(name):
    technique = load_catalogue()[name]
    takes_real = "--real" in {option.flag for option in options_of(find_technique(name))}
    assert takes_real == (technique.data != "none")
    assert (".paired." in runnable()[name]) == (technique.data == "inputs-and-outputs")
