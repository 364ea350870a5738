"""What someone needs to get the same numbers again."""

import json
import shlex

from ..blocks import facts, note, section
from ..markup import Markup, tag
from ..reading import Reading
from ..wording import number

_MOST_CHARACTERS = 100_000


def provenance(reading: Reading) -> Markup | None:
    study = reading.study
    model, text = study.get("model"), study.get("text") or ""
    pairs = [
        ("Command", study.get("file") and tag("code", _command(reading))),
        ("Seed", study.get("seed") is not None and str(study["seed"])),
        ("Changed for this run", ", ".join(_settings(reading))),
        ("Versions", ", ".join(f"{name} {version}" for name, version in (study.get("versions") or {}).items())),
        ("Model fingerprint", model and [tag("code", model["fingerprint"]), f" ({model['type']})"]),
    ]
    cut = f"These are the first {number(_MOST_CHARACTERS)} characters. results.json has the whole study."
    return section(
        "To reproduce this",
        facts(pairs),
        [tag("h4", study.get("file") or "The study"), tag("pre", text[:_MOST_CHARACTERS])] if text else None,
        note(cut) if len(text) > _MOST_CHARACTERS else None,
    )


def _command(reading: Reading) -> str:
    sets = [word for setting in _settings(reading) for word in ("--set", setting)]
    return shlex.join(["relflow", "run", reading.study["file"], "--seed", str(reading.study.get("seed", 0)), *sets])


def _settings(reading: Reading) -> list[str]:
    return [f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in (reading.study.get("set") or {}).items()]
