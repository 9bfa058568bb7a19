"""Evaluate many designs at once, each with its tape and without. Every study is built on this."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from evapsim.arrays import Array, Index, Mask
from evapsim.case.reading import CaseSource, read_case
from evapsim.case.schema import Case
from evapsim.errors import InputError
from evapsim.heating import heating_kind
from evapsim.solver.designs import Designs
from evapsim.solver.faults import find_faults
from evapsim.solver.goals import meet
from evapsim.solver.other_flows import has_other_flows, other_flows
from evapsim.solver.problem import Problem
from evapsim.solver.rating import Wanted, guessed, pose
from evapsim.solver.selection import Selection
from evapsim.solver.solve import Solution


def load_case(path_or_mapping: CaseSource, overrides: Mapping[str, Any] | None = None) -> Case:
    """Read a case from a TOML file, a result file or a mapping, and check all that can be checked before a run.

    `overrides` sets values by dotted key, as in {"tape.twist_ratio": 6, "tube.length": "8 m"}.
    """
    case = read_case(path_or_mapping, overrides)
    _, faults = Family.of(case).screen()
    if faults:
        raise InputError(next(iter(faults.values())))
    return case


class Family(Problem):
    """The studies' door to the solver."""

    @classmethod
    def of(cls, case: Case, columns: Mapping[str, Array] | None = None) -> "Family":
        columns = columns or {}
        return cls(case, Selection.of(case), heating_kind(case), columns, len(next(iter(columns.values()), [0])))

    @property
    def tubes(self) -> tuple[str, ...]:
        return tuple(self.selection.inserts)

    def designs(self) -> Designs:
        return self.build(self.tubes[0])[1]

    def screen(self) -> tuple[Array, dict[int, str]]:
        """The status of each design before any march, and a message for each kind of fault."""
        status = np.zeros(self.size, np.int8)
        messages: dict[int, str] = {}
        with np.errstate(all="ignore"):
            for fault in find_faults(self):
                if (new := fault.designs & (status == 0)).any():
                    status[new] = fault.status
                    messages.setdefault(int(fault.status), fault.message)
        return status, messages

    def solve(
        self, tube: str | None = None, profiles: bool = False, target: Wanted | None = None, asks: Mask | None = None
    ) -> Solution:
        """Every design as this `tube`, or else as the lineup has it. The designs must have no faults.

        With a `target`, the length is sought. `asks` marks the designs whose other flows are wanted.
        """
        lined_up = self.as_tube(tube) if tube else self
        distinct, same = lined_up._distinct()
        problem = guessed(pose(lined_up.take(distinct), target))
        solution = meet(problem, profiles)
        if asks is not None and has_other_flows(problem):
            totals = solution.totals
            if (index := np.flatnonzero(asks[distinct] & (totals["status"] == 0))).size:
                found = other_flows(problem.take(index), totals["mass_flux"][index], totals["mass_flow"][index])
                for name, values in found.items():
                    solution.aside[name] = np.full(problem.size, np.nan)
                    solution.aside[name][index] = values
        return solution if len(distinct) == self.size else solution.take(same)

    def _distinct(self) -> tuple[Index, Index]:
        """The designs that need solving, and which of them each design is. Another tube's insert does not count."""
        assert self.lineup
        own, equal = self.lineup.own, np.arange(self.size)
        for kind in np.unique(own):
            others = tuple(f"{name}." for name in self.tubes if name != self.lineup.inserts[kind].name)
            alike = np.flatnonzero(own == kind)
            shaping = [column[alike] for key, column in self.columns.items() if not key.startswith(others)]
            if len(shaping) < len(self.columns):
                table = [self.lineup.bare[alike], *shaping]
                _, first, same = np.unique(table, axis=1, return_index=True, return_inverse=True)
                equal[alike] = alike[first[same.ravel()]]
        return np.unique(equal, return_inverse=True)
