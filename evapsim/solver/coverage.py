"""Which models apply at each place, and whether they are in range there. Flags and warnings both come from here."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Index, Mask
from evapsim.correlations.flow import Flow, SinglePhaseFlow
from evapsim.correlations.registry import Model
from evapsim.correlations.two_phase import applied_models, in_range, mist_is_guarded
from evapsim.solver.local import Site
from evapsim.solver.physics import Physics
from evapsim.solver.status import Phase

OWN_ROLES = ("heat transfer", "friction")
SINGLE_PHASE_ROLES = ("liquid", "vapour")
ROLES = (*OWN_ROLES, "plain-tube heat transfer", "plain-tube friction", "dryout", "mist", *SINGLE_PHASE_ROLES)


def outside_share(role: str) -> str:
    """The name of a total: the share of the length that could have this role over which its model is out of range."""
    return f"{role} outside"


class Use(NamedTuple):
    """A model at work on some places of a site."""

    places: Index | slice
    role: str
    model: Model
    flow: Flow | SinglePhaseFlow
    applies: Mask

    @property
    def is_outside(self) -> Mask:
        if isinstance(self.flow, SinglePhaseFlow):
            return self.applies & ~self.model.fitted.covers(self.flow)
        outside = ~in_range(self.model, self.flow)
        return self.applies & (outside | mist_is_guarded(self.flow) if self.role == "mist" else outside)


def uses(physics: Physics, site: Site) -> Iterator[Use]:
    # The bare part of a taped tube is a plain tube in all but its models' roles.
    for places, group in site.split_by(site.phase + 3 * site.has_insert + 6 * site.kinds):
        insert, flow = group.insert_and_flow(physics)
        if group.phase[0] == Phase.TWO_PHASE:
            applied = applied_models(insert.heat_transfer, insert.friction, flow)
            for role, model, applies in applied:
                is_bare = role in OWN_ROLES and not group.has_insert[0]
                if applies.any():
                    yield Use(places, f"plain-tube {role}" if is_bare else role, model, flow, applies)
        else:
            role, everywhere = "vapour" if group.phase[0] == Phase.VAPOUR else "liquid", np.ones(len(group.phase), bool)
            yield Use(places, role, insert.single_phase, group.single_phase_flow(flow), everywhere)


def uncovered(physics: Physics, site: Site) -> Mask:
    """A row for each of `ROLES`: where its model is out of range."""
    outside = np.zeros((len(ROLES), len(site.phase)), bool)
    for use in uses(physics, site):
        outside[ROLES.index(use.role), use.places] |= use.is_outside
    return outside
