"""The Rosenblatt transform."""

from collections.abc import Sequence
from typing import Any

from pydantic import Field, field_validator

from relflow import Distribution, InputError, MethodError, Options, Plugin, Problem, Transform

from ..support.names import did_you_mean
from ..support.probability.copulas import COPULAS
from ..support.probability.gaussian import exact_links
from ..support.probability.joint import Joint, Link


class RosenblattOptions(Options):
    order: tuple[str, ...] = Field(
        (), description="The order of conditioning, which changes FORM's β but not pf. Variables left out come after."
    )

    @field_validator("order")
    @classmethod
    def _each_once(cls, order: tuple[str, ...]) -> tuple[str, ...]:
        if len(set(order)) < len(order):
            raise ValueError("a variable is listed twice. Delete one.")
        return order


def rosenblatt(problem: Problem, options: RosenblattOptions) -> Transform:
    """Conditions each variable on those before it: for conditional distributions, copulas and correlations.

    After Rosenblatt (1952), and Hohenbichler and Rackwitz (1981).
    """
    _check_names(problem, options.order)
    chosen = {name: place for place, name in enumerate(options.order)}

    def in_order(names: Sequence[str]) -> list[str]:
        return sorted(names, key=lambda name: chosen.get(name, len(chosen)))

    links = exact_links(problem, in_order(problem.names))
    links += [COPULAS[copula.type](in_order(copula.variables), copula.theta) for copula in problem.dependence.copulas]
    for name, marginal in problem.variables.items():
        if not isinstance(marginal, Distribution) and in_order([*marginal.parents, name])[-1] != name:
            links.append(_before_its_parent(problem, name, marginal, links))
    return Joint(problem, links)


def _check_names(problem: Problem, order: Sequence[str]) -> None:
    for index, name in enumerate(order):
        if name not in problem.declared and name not in problem.constants:
            cure = did_you_mean(name, problem.declared) or "List only the study's variables."
            raise InputError(f"unknown variable {name[:60]!r}. {cure}", ["transform", "order", index])


def _before_its_parent(problem: Problem, name: str, child: Any, links: Sequence[Link]) -> Link:
    from ..support.probability.reversal import reversal

    first, parent = child.parents[0], problem.variables[child.parents[0]]
    linked = any(first in link.names or name in link.names for link in links)
    if len(child.parents) > 1 or not isinstance(parent, Distribution) or linked:
        raise MethodError(
            f"`order` puts {name} before a variable that it is conditional on. That needs it to have one parent, "
            f"and the two to be otherwise independent. Put {', '.join(child.parents)} first."
        )
    return reversal((name, first), child, parent)


PLUGIN = Plugin(rosenblatt, RosenblattOptions)
