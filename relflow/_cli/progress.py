"""Shows on stderr how far long work has come, and how long the rest will take."""

import sys
import threading
import time
from dataclasses import dataclass
from typing import Self, get_args

from .._progress import Level, Progress
from .streams import printable, say

#: Short work shows nothing. A log gets a line now and then, where a terminal is redrawn.
_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.25
_LOG_SECONDS = (5.0, 60.0)


@dataclass(frozen=True)
class Reading:
    label: str
    done: float
    total: float | None
    at: float
    #: The first reading of this work. What was done by then, as on resuming, says nothing of the pace.
    first: "Reading | None" = None

    def describe(self, now: float) -> str:
        start = self.first or self
        if not self.total:
            return f"{self.label}: {self.done:,.0f} so far, {_duration(now - start.at)}"
        text = f"{self.label}: {self.done:,.0f} of {self.total:,.0f} ({100 * self.done / self.total:.0f} %)"
        if self.done <= start.done:
            return f"{text}, {_duration(now - start.at)} so far"
        left = (self.total - self.done) * (self.at - start.at) / (self.done - start.done) - (now - self.at)
        return f"{text}, about {_duration(max(left, 1))} left"


class Display(Progress):
    """Reports only note the figures. A thread of its own draws them, so that a silent hour still shows a clock."""

    def __init__(self) -> None:
        self._readings: dict[Level, Reading] = {}
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._draw if sys.stderr.isatty() else self._log, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *details: object) -> None:
        self._stop.set()
        self._thread.join()

    def show(self, level: Level, label: str, done: float, total: float | None = None) -> None:
        last = self._readings.get(level)
        continues = last is not None and last.label == label and last.done <= done
        first = (last.first or last) if last and continues else None
        self._readings[level] = Reading(label, done, total, time.monotonic(), first)

    def hide(self, level: Level) -> None:
        self._readings.pop(level, None)

    def _lines(self) -> list[str]:
        readings, now = self._readings.copy(), time.monotonic()
        return [readings[level].describe(now) for level in get_args(Level) if level in readings]

    def _log(self) -> None:
        pause, longest = _LOG_SECONDS
        while not self._stop.wait(pause):
            if lines := self._lines():
                say("; ".join(lines), sys.stderr)
            pause = min(1.5 * pause, longest)

    def _draw(self) -> None:
        if self._stop.wait(_QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        terminal = sys.stderr
        with Live(console=Console(file=terminal), auto_refresh=False, transient=True, redirect_stdout=False) as live:
            while not self._stop.wait(_REDRAW_SECONDS):
                live.update(Text(printable("\n".join(self._lines()), terminal)), refresh=True)


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    minutes = round(seconds / 60)
    return f"{minutes} min" if minutes < 100 else f"{minutes // 60} h {minutes % 60} min"
