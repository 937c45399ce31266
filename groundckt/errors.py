"""What groundckt raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input was refused. The message names the field and the remedy."""


class RunError(RuntimeError):
    """A calculation failed and gave no result. After a failed simulation it carries the deck and the log."""

    def __init__(self, message: str, deck: str | None = None, log: str | None = None) -> None:
        super().__init__(message)
        self.deck = deck
        self.log = log


class ModelWarning(UserWarning):
    """A result stands on an assumption, or on a model used outside its range."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a file or field name in front of each line of the errors raised inside."""
    try:
        yield
    except (InputError, RunError) as error:
        error.args = ("\n".join(f"{place}: {line}" for line in str(error).split("\n")),)
        raise
