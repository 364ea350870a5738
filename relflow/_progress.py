"""Where long work reports how far it has come."""

from typing import Literal

Level = Literal["cases", "step", "runs"]


class Progress:
    """Shows nothing. The command line overrides it."""

    def show(self, level: Level, label: str, done: float, total: float | None = None) -> None:
        """Report on the cases of a sweep, the present step or a batch of model runs. Any thread may call it."""

    def hide(self, level: Level) -> None:
        """The work at this level has ended."""
