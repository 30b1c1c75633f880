"""The verdict on whether a menu separates its types."""

from dataclasses import dataclass
from typing import NamedTuple

from menus._envelope import OPT_OUT


class Violation(NamedTuple):
    """A type that does not strictly prefer the contract meant for it."""

    type: float
    """The agent's type."""
    contract: int
    """The index of the contract meant for it."""
    prefers: int
    """The index of the contract that it likes best instead, or -1 for opting out."""
    gain: float
    """The utility it gains by that; 0 for a tie."""

    def __str__(self) -> str:
        if self.gain == 0:
            return (
                f"type {self.type:.9g} is indifferent between its own contract "
                f"({self.contract}) and contract {self.prefers}"
            )
        rival = "opting out" if self.prefers == OPT_OUT else f"contract {self.prefers}"
        return (
            f"type {self.type:.9g} prefers {rival} to its own contract "
            f"({self.contract}), by {self.gain:.4g}"
        )


@dataclass(frozen=True, repr=False)
class Audit:
    """The result of :meth:`Menu.audit`. It is true if the menu is separating.

    Examples
    --------
    >>> test = menus.BetaTest(0.5)
    >>> menus.Menu(test, [0.4, 0.6], [0.25, 0.04], [100, 100], [5, 5]).audit()
    Not separating: type 0.6 prefers contract 0 to its own contract (1), by 24.6.
    """

    violations: tuple[Violation, ...]
    """Every :class:`Violation`, in order of type."""

    @property
    def separating(self) -> bool:
        """Whether every type takes part and strictly prefers its own contract."""
        return not self.violations

    @property
    def weakly_separating(self) -> bool:
        """Whether every type takes part and likes no contract better than its own."""
        return all(violation.gain == 0 for violation in self.violations)

    def __bool__(self) -> bool:
        return self.separating

    def __repr__(self) -> str:
        if self.separating:
            return "Separating: every type takes part and prefers its own contract."
        tied = self.weakly_separating
        verdict = "Separating up to ties" if tied else "Not separating"
        worst = max(self.violations, key=lambda violation: violation.gain)
        others = len(self.violations) - 1
        more = f" (and {others:,} more in .violations)" if others else ""
        return f"{verdict}: {worst}{more}."
