"""Checks a study without running any of its code or commands."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from .._errors import InputError
from .._progress import Progress
from .source import Source
from .steps import read_steps, step_specs
from .study import Study, read_settings
from .unseen import Unseen, WaryRegistry


class Inspection(NamedTuple):
    #: None if the problem itself rests on the study's own plugins.
    study: Study | None
    #: The names that those plugins are expected to supply.
    unseen: list[str]


def inspect_study(source: Source, overrides: Mapping[str, Any], progress: Progress) -> Inspection:
    with source.placing():
        registry = WaryRegistry(read_settings(source.data).plugins or (), source.folder)
        try:
            study = Study(source, overrides, registry=registry)
            study.check(may_import_model=False, progress=progress)
        except (Unseen, InputError) as error:
            if isinstance(error, InputError) and not _is_about_unseen_family(error, registry):
                raise
            read_steps(step_specs(source.data.get("steps")), registry)
            return Inspection(None, list(registry.unseen))
    return Inspection(study, list(registry.unseen))


def _is_about_unseen_family(error: InputError, registry: WaryRegistry) -> bool:
    """Families have many spellings, and so are not asked for by name as other plugins are."""
    found = re.search(r"unknown (?:distribution|shape) '(.*?)'", error.message)
    return found is not None and registry.expects(found[1])
