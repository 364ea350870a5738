"""The central safety factor: resistance over load effect, with every variable at its mean."""

import re
from collections.abc import Mapping

import numpy as np

from relflow import Array, Problem, Task

from ..first_order.scores import given_parents

_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\w+|\S")
_MOST_TERMS = 1000


def is_threshold(problem: Problem, name: str) -> bool:
    """Whether the variable stands for fuzzy failure, and so is neither a resistance nor a load."""
    return str(getattr(problem.declared.get(name), "family", "")).endswith("_membership")


def at_means(task: Task, expressions: list[str]) -> Array:
    named = {f"term_{number}": text for number, text in enumerate(expressions)}
    problem = task.problem.replace(limit_state=named, system=None)
    return task.about(problem).components_at(means(problem)[None])[0]


def means(problem: Problem) -> Array:
    x, columns = np.zeros(len(problem.names)), {name: column for column, name in enumerate(problem.names)}
    for name in problem.variables:  # parents come first
        x[columns[name]] = given_parents(problem, name, x).mean
    return x


def signed_terms(problem: Problem) -> list[str]:
    """The terms that the one limit state adds up, or none if it is no sum."""
    spec = problem.spec["limit_state"]
    texts = list(spec.values()) if isinstance(spec, Mapping) else [spec]
    if len(texts) != 1 or not isinstance(texts[0], str):
        return []
    terms = [term for term in _split(texts[0]) if not is_threshold(problem, term.strip("-+ "))]
    if len(terms) == 1 and terms[0].startswith("(") and terms[0].endswith(")"):
        terms = _split(terms[0][1:-1])
    return terms if 1 < len(terms) <= _MOST_TERMS else []


def _split(text: str) -> list[str]:
    cuts, depth, after_operand = [0], 0, False
    for token in _TOKEN.finditer(text):
        depth += (token[0] == "(") - (token[0] == ")")
        if depth < 0:  # the outer brackets did not belong together
            return []
        if token[0] in "+-−" and depth == 0 and after_operand:
            cuts.append(token.start())
        after_operand = token[0] == ")" or token[0][0].isalnum() or token[0][0] in "_."
    return [text[start:end].strip() for start, end in zip(cuts, [*cuts[1:], None], strict=True)]
