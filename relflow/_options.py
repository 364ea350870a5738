"""Frozen, validated settings, and the wording of what is wrong with them."""

from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, TypeAlias, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError, ValidationInfo

from ._errors import InputError, inside, quoted, unknown


class Options(BaseModel):
    """The base of a plugin's settings: a pydantic model that is frozen and refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def _checked_step(step: str | dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    if info.context:
        info.context(step)
    return {"method": step} if isinstance(step, str) else step


#: The type of an option that holds another step, for ``Task.solve``: a method's name, or a step's mapping.
InnerStep: TypeAlias = Annotated[str | dict[str, Any], AfterValidator(_checked_step)]

SomeOptions = TypeVar("SomeOptions", bound=Options)


def validate(
    kind: type[SomeOptions],
    given: Mapping[str, Any],
    *,
    other_keys: Iterable[str] = (),
    check_step: Callable[[Any], object] | None = None,
) -> SomeOptions:
    """Build ``kind`` from a user's mapping. ``other_keys`` are valid beside it, and only serve as hints."""
    _refuse_strangers(kind, given, other_keys)
    try:
        return kind.model_validate(dict(given), context=check_step)
    except ValidationError as errors:
        raise _first_complaint(kind, errors) from None


def mapping(value: object, example: str) -> dict[str, Any]:
    """``value`` as a dict, or an error that shows what was expected."""
    if not isinstance(value, Mapping):
        raise InputError(f"expected a mapping such as {example}, but found {quoted(value)}.")
    return dict(value)


def _refuse_strangers(kind: type[Options], given: Mapping[str, Any], other_keys: Iterable[str]) -> None:
    fields = {field.alias or name: field for name, field in kind.model_fields.items()}
    for key, value in given.items():
        if key not in fields:
            raise unknown("key", key, [*fields, *other_keys], [str(key)])
        # pydantic would read true as the number 1.
        if isinstance(value, bool) and not _mentions(fields[key].annotation, bool):
            with inside(key):
                raise InputError(f"{str(value).lower()} is not a valid value here.")


def _mentions(annotation: object, wanted: type) -> bool:
    return annotation in (wanted, Any) or any(
        isinstance(part, wanted) or _mentions(part, wanted) for part in get_args(annotation)
    )


def _models_in(annotation: object) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation, *(m for field in annotation.model_fields.values() for m in _models_in(field.annotation))]
    return [model for part in get_args(annotation) for model in _models_in(part)]


def _first_complaint(kind: type[Options], errors: ValidationError) -> InputError:
    # A misspelt key also leaves the right one missing, and a union reports every branch: the deepest says most.
    error = max(errors.errors(), key=lambda e: (e["type"] == "extra_forbidden", len(e["loc"])))
    path = [key for key in error["loc"] if isinstance(key, int) or not _is_type_label(kind, key)]
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(cause.message, [*path, *cause.path], cause.place)
    if cause is not None:
        return InputError(str(cause), path)
    if error["type"] == "extra_forbidden":
        nested = [name for model in _models_in(kind)[1:] for name in model.model_fields]
        return unknown("key", path[-1], nested, path)
    if error["type"] == "missing":
        return InputError(f"the key {path[-1]!r} is required; add it.", path[:-1])
    return InputError(f"{error['msg'].replace('Input should', 'this should')}, but is {quoted(error['input'])}.", path)


def _is_type_label(kind: type[Options], key: str) -> bool:
    """Whether pydantic put ``key`` in an error's path to name the branch of a union."""
    labels = {"str", "int", "float", "bool", *(model.__name__ for model in _models_in(kind))}
    return key in labels or "[" in key or key.startswith("constrained-")
