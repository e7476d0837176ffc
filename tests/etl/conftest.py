import pytest


@pytest.fixture(scope="session")
def decide():
    """Run `correct` on a line of a file: with a field and a value, with "accept", or with neither, to exclude it."""

    def run(shad, file, line, *what):
        options = ["--field", what[0], "--value", what[1]] if len(what) == 2 else [f"--{(*what, 'exclude')[0]}"]
        result = shad.run("correct", "--file", file, "--line", line, *options, "--reason", "Paper", "--by", "Manager")
        assert result.exit_code == 0, result.output
        return result.output

    return run
