"""The kinds of tube that a case can compare. Each is one module here, and one entry in `INSERTS`."""

from evapsim.case.fields import Section
from evapsim.case.schema import Case
from evapsim.inserts.insert import Insert
from evapsim.inserts.microfin import MicrofinTube
from evapsim.inserts.plain import PlainTube
from evapsim.inserts.tape import TapedTube

INSERTS: list[type[Insert]] = [TapedTube, MicrofinTube, PlainTube]


def add_insert(kind: type[Insert], table: type[Section]) -> None:
    """Enter a kind of tube from outside the package, with the keys of its table in a case."""
    Case.add_table(kind.name, table)
    INSERTS.insert(-1, kind)


__all__ = ["INSERTS", "Insert", "add_insert"]
