"""The fluid and the models that a case selects."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from evapsim.case.schema import Case, Mixture, PropertyOverrides
from evapsim.correlations.calibrated import check_calibration
from evapsim.correlations.flow import Parameters
from evapsim.correlations.registry import Model, find
from evapsim.correlations.two_phase import DEFAULTS, dryout_model, mist_model
from evapsim.inserts import INSERTS, Insert
from evapsim.properties import Fluid, load_fluid


@dataclass(frozen=True)
class Physics:
    fluid: Fluid
    inserts: Mapping[str, Insert]
    """By tube. The one to be judged comes first, and the plain one next."""
    void_fraction: Model

    @classmethod
    def of(cls, case: Case) -> "Physics":
        for check in (check_calibration, dryout_model, mist_model):
            check(Parameters(case.models))
        found = {insert.name: insert for kind in INSERTS if (insert := kind.of(case))}
        rivals = [name for name in found if name != "plain"]
        void = find("void_fraction", case.models.void_fraction or DEFAULTS["void_fraction"], "models.void_fraction")
        inserts = {name: found[name] for name in (*rivals[:1], "plain", *rivals[1:])}
        return cls(fluid_of(case.fluid, case.properties), inserts, void)

    @property
    def plain(self) -> Insert:
        return self.inserts["plain"]

    @property
    def tape(self) -> Insert | None:
        return self.inserts.get("tape")

    def with_models(self, tube: str, **chosen: Model) -> "Physics":
        return replace(self, inserts={**self.inserts, tube: replace(self.inserts[tube], **chosen)})


def fluid_of(fluid: str | Mixture, properties: PropertyOverrides) -> Fluid:
    overrides = {
        name: (given["temperature"], given["value"]) if isinstance(given, dict) else given
        for name, given in properties
        if given is not None
    }
    if isinstance(fluid, str):
        return load_fluid(fluid, overrides=overrides)
    return load_fluid(fluid.components, fluid.basis, overrides)
