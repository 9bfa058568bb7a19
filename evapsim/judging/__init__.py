"""Judge solved designs once: every check, then one ranking. Studies and output only read what comes of it."""

# Importing these enters their checks.
from evapsim.judging import compressor, failures, fairness, inputs, inserts, jumps, machine, operation, validity
