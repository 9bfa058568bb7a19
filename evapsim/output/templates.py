"""How every HTML page is filled in: whatever a template is given stays text."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import jinja2


def templates_in(package: str, folder: str) -> "jinja2.Environment":
    import jinja2

    return jinja2.Environment(
        loader=jinja2.PackageLoader(package, folder),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
