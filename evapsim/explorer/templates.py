"""Fill in the templates of page/. Whatever they are given stays text."""

from typing import Any

from evapsim.output.templates import templates_in

_ENVIRONMENT = templates_in("evapsim.explorer", "page")


def rendered(template: str, **values: Any) -> str:
    return _ENVIRONMENT.get_template(template).render(values)
