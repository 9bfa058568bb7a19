"""Read tables of measurements (CSV, TSV, xlsx, DataFrame) as people save them, into SI arrays."""

from evapsim.measurements.tables.reader import Source, TableLike
from evapsim.measurements.tables.table import MeasuredTable
