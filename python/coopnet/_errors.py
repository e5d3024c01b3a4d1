"""What bad or doubtful input leads to."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path


class InputError(ValueError):
    """Bad input, with its `cause`, its `remedy` and, where they are known, its `place` and `file`."""

    def __init__(self, cause: str, remedy: str, place: str | None = None, file: str | None = None) -> None:
        super().__init__(cause, remedy, place, file)
        self.cause = cause
        self.remedy = remedy
        self.place = place
        self.file = file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, f"{self.cause}; {self.remedy}") if part)


class InputWarning(UserWarning):
    """What a reader left out or assumed."""


def warn(notes: Iterable[str], folder: str = "") -> None:
    """Pass on a reader's notes. Its files in the scratch `folder` stood for data frames."""
    for note in notes:
        shown = re.sub(re.escape(folder) + r".(\w+)\.csv", r"\1", note) if folder else note
        shown = shown.replace("--row-hours", "row_hours=").replace("--restart-by", "restart_by=")
        shown = shown.replace("give the rows the weight ", "give row_weight=")
        warnings.warn(shown, InputWarning, stacklevel=4)


@contextmanager
def as_frames(folder: str) -> Iterator[None]:
    """Reword an error in a table of the scratch `folder` as one in the frame that it stood for."""
    try:
        yield
    except InputError as error:
        if not (error.file or "").startswith(folder):
            raise
        frame = Path(error.file or "").stem if error.file != folder else "entities"
        row = re.sub(
            r"^line (\d+)", lambda line: f"row {int(line[1]) - 2}" if line[1] != "1" else "columns", error.place or ""
        )
        raise InputError(error.cause, error.remedy, f"{frame}, {row}" if row else frame) from None
