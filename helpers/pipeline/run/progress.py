"""Progress: one line redrawn on a terminal, and plain lines in a log."""

import shutil
import sys
import threading


class Progress:
    def __init__(self) -> None:
        self._live = sys.stdout.isatty()
        self._states: dict[str, str] = {}
        self._lock = threading.Lock()
        self._drawn = 0

    def update(self, name: str, state: str) -> None:
        """What `name` is doing now. A log is told only that it started."""
        with self._lock:
            if not self._live and name not in self._states:
                print(f"{name}: started")
            self._states[name] = state
            self._draw()

    def say(self, line: str, *, finished: str = "", error: bool = False) -> None:
        """A line that stays. `finished` names who has no more progress to show."""
        with self._lock:
            self._states.pop(finished, None)
            self._erase()
            print(line, file=sys.stderr if error else sys.stdout)
            self._draw()

    def log(self, line: str) -> None:
        """A line for a log alone. A terminal has the bar."""
        if not self._live:
            self.say(line)

    def close(self) -> None:
        with self._lock:
            self._erase()
            self._live = False

    def _draw(self) -> None:
        if self._live:
            line = "   ".join(f"{name} {state}" for name, state in self._states.items())
            line = line[: shutil.get_terminal_size().columns - 1]
            print("\r" + line.ljust(self._drawn), end="", flush=True)
            self._drawn = len(line)

    def _erase(self) -> None:
        if self._live:
            print("\r" + " " * self._drawn + "\r", end="", flush=True)
            self._drawn = 0


def bar(done: int, total: int, width: int = 30) -> str:
    filled = width * done // max(total, 1)
    return f"[{'#' * filled}{'.' * (width - filled)}] {done}/{total}"
