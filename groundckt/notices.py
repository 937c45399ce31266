"""Warnings and progress, passed from the solvers to whoever is listening."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from groundckt.errors import ModelWarning

_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)
_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def warn(message: str) -> None:
    """Record a warning in the running study, or raise a Python warning when nothing collects them."""
    collected = _collected.get()
    if collected is None:
        warnings.warn(message, ModelWarning, stacklevel=2)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collecting() -> Iterator[list[str]]:
    """Gather the warnings given inside, in place of passing them on."""
    collected: list[str] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)


def progress(message: str) -> None:
    """Say what long work is being done."""
    if listener := _listener.get():
        listener(message)


@contextmanager
def listening(listener: Callable[[str], None]) -> Iterator[None]:
    """Send the progress messages given inside to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
