"""How each kind of result is shown. A new kind gets its entry here."""

import pkgutil
from collections.abc import Mapping
from typing import Any, NamedTuple

from evapsim.errors import InputError


class View(NamedTuple):
    """Functions are named as "module:function" below `evapsim.output`, so that each is imported only when used."""

    title: str
    tables: str
    """Yields the tables of the screen and the report."""
    figures: str
    """Returns the figures by their captions."""
    sheets: str
    """Yields a workbook's sheets of results."""
    overview: str
    """Yields the tables of a workbook's first sheet."""
    rows: tuple[str, ...] = ()
    """The first of these dimensions that a result has makes the rows of its table. Without any, its axes do."""
    document: str = "json_export:result_summary"
    is_one_design: bool = False
    is_abridged: bool = True
    """Whether the screen has a brief form. How measurements were read is never left out."""
    not_as_given: Mapping[str, str] = {}
    """The keys of the case that the study did not keep to, each with what it did in their place."""
    model_dims: Mapping[str, tuple[str, str]] = {}
    """Each dimension that runs over models, with the field and the value that mark those in `models`."""

    def call(self, function: str, *arguments: Any) -> Any:
        return pkgutil.resolve_name(f"evapsim.output.{function}")(*arguments)


_RUN = View(
    "One design",
    tables="summary.design:tables",
    figures="plots.run:figures",
    sheets="workbook.sheets:of_one_design",
    overview="workbook.summary:of_one_design",
    rows=("z", "z_fraction"),
    is_one_design=True,
)
_VALIDATION = View(
    "Models against measurements",
    tables="validation_summary:validation_tables",
    figures="plots.validation:figures",
    sheets="workbook.sheets:of_measurements",
    overview="workbook.summary:of_measurements",
    rows=("point", "run"),
    document="validation_summary:validation_document",
    is_abridged=False,
)
VIEWS = {
    "run": _RUN,
    "size": _RUN._replace(title="Sizing", not_as_given={"tube.length": "sized"}),
    "optimization": _RUN._replace(title="Optimisation", tables="summary.studies:optimization_tables", rows=("pareto",)),
    "sweep": View(
        "Sweep",
        tables="summary.studies:sweep_tables",
        figures="plots.sweep:figures",
        sheets="workbook.sheets:of_many",
        overview="workbook.summary:of_a_sweep",
        document="json_export:sweep_summary",
    ),
    "comparison": View(
        "Comparison of models",
        tables="summary.studies:comparison_tables",
        figures="plots.comparison:figures",
        sheets="workbook.sheets:of_many",
        overview="workbook.summary:of_a_comparison",
        rows=("pair",),
        not_as_given=dict.fromkeys(("models.heat_transfer", "models.pressure_drop"), "compared"),
    ),
    "point": View(
        "Local states",
        tables="summary.point:point_tables",
        figures="plots.point:figures",
        sheets="workbook.sheets:of_local_states",
        overview="workbook.summary:of_local_states",
        document="summary.point:point_document",
        is_abridged=False,
        model_dims={dim: ("role", dim) for dim in ("heat_transfer_model", "friction_model")},
    ),
    "bank": View(
        "Gas side of a finned bank",
        tables="summary.studies:bank_tables",
        figures="plots.bank:figures",
        sheets="workbook.sheets:of_many",
        overview="workbook.summary:of_a_bank",
        rows=("model",),
        model_dims={"model": ("kind", "bank")},
    ),
    "validation": _VALIDATION,
    "calibration": _VALIDATION._replace(
        title="Calibration",
        tables="validation_summary:calibration_tables",
        figures="plots.validation:calibration_figures",
        document="validation_summary:calibration_document",
    ),
}


def view_of(result: object) -> View:
    kind = getattr(result, "attrs", {}).get("kind")
    if kind is None:
        raise InputError(
            "result: not a result of evapsim. Give what a study, such as simulate, or load_result returns."
        )
    if kind not in VIEWS:
        raise InputError(f"result: there is no way to show a result of kind {kind!r}. Give one of: {', '.join(VIEWS)}.")
    return VIEWS[kind]
