"""Write the list of models in docs/models.md, and docs/references.md, from the registry."""

from pathlib import Path
from typing import Any

from evapsim.correlations.registry import models
from evapsim.correlations.sources import NOT_OPENED, cited
from evapsim.everyday_units import listed
from evapsim.output.listings import by_kind, model_facts

DOCS = Path(__file__).parents[1] / "docs"
MARKER = "<!-- The rest of this page is written by scripts/model_table.py. -->"


def _escaped(text: str) -> str:
    return text.replace("*", "\\*").replace("<", "&lt;")


def _shared_notes(group: list[dict[str, Any]]) -> dict[str, tuple[str, ...]]:
    """Each note that several of these models have word for word, with their names."""
    owners: dict[str, tuple[str, ...]] = {}
    for model in group:
        for note in model["readings"]:
            owners[note] = (*owners.get(note, ()), model["name"])
    return {note: names for note, names in owners.items() if len(names) > 1}


def _section(title: str, group: list[dict[str, Any]]) -> list[str]:
    lines, shared = ["", f"## {title}"], _shared_notes(group)
    for names in dict.fromkeys(shared.values()):
        whose = "every model here" if len(names) == len(group) else listed([f"`{name}`" for name in names])
        notes = " ".join(_escaped(note) for note in shared if shared[note] == names)
        lines += ["", f"**For {whose}:** {notes}"]
    for model in group:
        lines += ["", f"### {model['name']}{' (default)' * model['default']}", ""]
        lines += [
            f"- {'' if label == 'note' else f'**{label.capitalize()}:** '}{_escaped(text)}"
            for label, text in model_facts(model)
            if text not in shared
        ]
    return lines


def page() -> str:
    lines = [(DOCS / "models.md").read_text(encoding="utf-8").partition(MARKER)[0] + MARKER]
    for title, group in by_kind(models()).items():
        lines += _section(title, group)
    return "\n".join(lines) + "\n"


def references() -> str:
    users: dict[str, dict[str, None]] = {}
    for model in models():
        for entry in cited([model.source]):
            users.setdefault(entry, {})[f"`{model.name}`"] = None
    lines = ["# References", "", MARKER.replace("The rest of this", "This"), "", NOT_OPENED, ""]
    lines += ["The originals behind the tape and bank models are known only through papers that quote them."]
    # Here and not in the list, which also goes to consoles and pages that have no Chinese font.
    lines += ["The review's journal is 制冷学报 in Chinese.", ""]
    lines += [f"- {_escaped(entry)} Used by {', '.join(names)}." for entry, names in sorted(users.items())]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    (DOCS / "models.md").write_text(page(), encoding="utf-8")
    (DOCS / "references.md").write_text(references(), encoding="utf-8")
