"""Progress and messages on the terminal."""

import sys
import time

Outcome = tuple[str, int]
"""A command's text for the standard output, and its exit status."""


def say(message: str) -> None:
    """Print to stderr, with no control character that a name could carry."""
    print("".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in message), file=sys.stderr)


class Progress:
    """Silent for the first second. Then one line that rewrites itself, or in a log a line every few seconds."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._next = time.monotonic() + (1 if self._live else 3)
        self._study = ""
        self._width = 0

    def __call__(self, message: str) -> None:
        if message.startswith(("study ", "writing ", "point ")):
            self._study = ""
        line = f"{self._study}{message}"[:100]
        if message.startswith("study "):
            self._study = f"{message}: "
        if (now := time.monotonic()) >= self._next:
            self._next = now + (0.1 if self._live else 3)
            print(f"\r{line:<{self._width}}" if self._live else f"{line}\n", end="", file=sys.stderr, flush=True)
            self._width = len(line) * self._live

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':<{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = 0
