"""A model made ready to be sent to another process, or to another machine."""

import os
import pickle
import sys
import uuid
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from .._errors import ModelError
from .._user_code import MODULE_PREFIX
from .model import Model


class Unsendable(ModelError):
    """The model cannot be rebuilt in a worker."""

    @classmethod
    def because(cls, error: BaseException) -> "Unsendable":
        return cls(
            f"The model cannot be sent to a worker ({type(error).__name__}: {error}). "
            "Open files, locks and connections inside the function, not outside it."
        )


@dataclass
class Job:
    model: Model
    #: The inputs, in the order in which they are packed.
    names: tuple[str, ...]
    token: str = field(default_factory=lambda: uuid.uuid4().hex)

    @cached_property
    def pickled(self) -> bytes:
        import cloudpickle

        # A worker cannot import a study's own plugin file by name.
        for name, module in list(sys.modules.items()):
            if name.startswith(MODULE_PREFIX):
                cloudpickle.register_pickle_by_value(module)
        try:
            return cloudpickle.dumps(self.model)
        except Exception as error:
            raise Unsendable.because(error) from error


@dataclass(frozen=True)
class Parcel:
    """A job with the contents of its files, for a machine that cannot see ours."""

    pickled: bytes
    names: tuple[str, ...]
    #: The model's folder and each file's path, as parts below the folder that holds them all.
    folder: tuple[str, ...]
    files: dict[tuple[str, ...], tuple[bytes, int]]

    @classmethod
    def of(cls, job: Job) -> "Parcel":
        folder, *paths = (Path(os.path.normpath(path.absolute())) for path in (job.model.folder, *job.model.files()))
        paths = [path for path in paths if path.anchor == folder.anchor]
        depth = len(Path(os.path.commonpath([folder, *paths])).parts)
        files = {path.parts[depth:]: (path.read_bytes(), path.stat().st_mode) for path in paths}
        return cls(job.pickled, job.names, folder.parts[depth:], files)

    @property
    def size(self) -> int:
        return len(self.pickled) + sum(len(content) for content, _ in self.files.values())

    def unpack(self, root: Path) -> Job:
        for parts, (content, mode) in self.files.items():
            path = root.joinpath(*parts)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            path.chmod(mode | 0o600)
        try:
            model = pickle.loads(self.pickled)
        except Exception as error:
            raise Unsendable.because(error) from error
        model.folder = root.joinpath(*self.folder)
        model.folder.mkdir(parents=True, exist_ok=True)
        return Job(model, self.names)
