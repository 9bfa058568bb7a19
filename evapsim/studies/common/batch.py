"""Check and solve many designs of one case at once."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from evapsim.arrays import Array, Index, Mask, pick
from evapsim.case.keys import with_columns
from evapsim.case.outlet import Outlet
from evapsim.case.reading import CaseSource, read_case
from evapsim.case.schema import Case
from evapsim.errors import InputError
from evapsim.heating import heating_kind
from evapsim.solver.designs import Designs
from evapsim.solver.faults import find_faults
from evapsim.solver.goals import meet
from evapsim.solver.heating import Circuiting
from evapsim.solver.other_flows import has_other_flows, other_flows
from evapsim.solver.physics import Physics
from evapsim.solver.problem import LENGTH, Problem
from evapsim.solver.rating import Requirement, guessed, pose
from evapsim.solver.solve import Effort, Solution, solve


def load_case(path_or_mapping: CaseSource, overrides: Mapping[str, Any] | None = None) -> Case:
    """Read a case from a TOML file, a result file or a mapping, and check all that can be checked before a run.

    `overrides` sets values by dotted key, as in {"tape.twist_ratio": 6, "tube.length": "8 m"}.
    """
    case = read_case(path_or_mapping, overrides)
    _, faults = DesignBatch.of(case).screen()
    if faults:
        raise InputError(next(iter(faults.values())))
    return case


class DesignBatch(Problem):
    """The studies' door to the solver."""

    @classmethod
    def of(cls, case: Case, columns: Mapping[str, Array] | None = None) -> "DesignBatch":
        columns = columns or {}
        return cls(case, Physics.of(case), heating_kind(case), columns, len(next(iter(columns.values()), [0])))

    @property
    def tubes(self) -> tuple[str, ...]:
        return tuple(self.physics.inserts)

    def designs(self) -> Designs:
        return self.build(self.tubes[0])[1]

    def circuiting(self) -> Circuiting | None:
        return self.build("plain")[0].circuiting()

    def restated(self, dropped: Iterable[str], columns: Mapping[str, Array]) -> "DesignBatch":
        """The same designs without some keys, and with others."""
        changes = dict.fromkeys(dropped)
        kept = {key: column for key, column in self.columns.items() if key not in changes}
        # The case itself must name the new conditions too, since its keys choose the goals.
        named = {key: float(column[0]) for key, column in columns.items()}
        case = with_columns(self.case, {"outlet": self.case.outlet or Outlet()} | changes | named)
        return replace(self, case=case, columns={**kept, **columns})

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
        self,
        tube: str | None = None,
        profiles: bool = False,
        target: Requirement | None = None,
        diagnosed: Mask | bool = False,
        effort: Effort | None = None,
        leaders: Index | None = None,
    ) -> Solution:
        """Every design as this `tube`, or else as `kinds` has it. The designs must have no faults.

        With a `target`, the length is sought. Other flows that meet the outlet state are sought for the designs that
        are `diagnosed`. With an `effort`, only the solution next to the first guess is sought. `meet` explains
        `leaders`.
        """
        members = self.as_tube(tube) if tube else self
        distinct, same = members._distinct()
        problem, is_diagnosed = guessed(pose(members.take(distinct), target)), pick(diagnosed, distinct)
        leaders = None if leaders is None else same[leaders[distinct]]
        solution = solve(problem, profiles, (effort,)) if effort else meet(problem, profiles, is_diagnosed, leaders)
        totals = solution.totals
        if target:
            totals["length"] = np.where(totals["status"] == 0, solution.found[LENGTH], np.nan)
        index = np.flatnonzero(is_diagnosed & (totals["status"] == 0))
        if index.size and has_other_flows(problem):
            found = other_flows(problem.take(index), totals["mass_flux"][index], totals["mass_flow"][index])
            for name, values in found.items():
                solution.diagnostics[name] = np.full(problem.size, np.nan)
                solution.diagnostics[name][index] = values
        return solution if len(distinct) == self.size else solution.take(same)

    def _distinct(self) -> tuple[Index, Index]:
        """The designs that need solving, and which of them each design is. Another tube's insert does not count."""
        assert self.kinds
        own, equal = self.kinds.own, np.arange(self.size)
        for kind in np.unique(own):
            others = tuple(f"{name}." for name in self.tubes if name != self.kinds.inserts[kind].name)
            alike = np.flatnonzero(own == kind)
            shaping = [column[alike] for key, column in self.columns.items() if not key.startswith(others)]
            if len(shaping) < len(self.columns):
                table = [self.kinds.bare[alike], *shaping]
                _, first, same = np.unique(table, axis=1, return_index=True, return_inverse=True)
                equal[alike] = alike[first[same.ravel()]]
        return np.unique(equal, return_inverse=True)
