"""Run many seeded random cases: python scripts/fuzz_cases.py [COUNT [FIRST_SEED]] [--ratings].

Each must give finite physical values, a flagged status or an InputError, within a minute.
Of ten, two have a coil or microfins,
two a shell or an ambient, one an [outlet], and one a compressor of fixed size. With --ratings they are sensible
evaporators stated at their outlet instead, and each answer is marched again from its inlet. The tests run the first
few of both.
"""

import argparse
import signal
import sys
import traceback
import warnings
from collections import Counter
from functools import partial
from multiprocessing import Pool
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from random_cases import (
    check_outcome,
    random_case,
    random_coil_case,
    random_machine_case,
    random_outlet_case,
    random_shell_case,
)
from random_ratings import check_rating, random_rating

KINDS = (*[random_case] * 4, *[random_coil_case, random_shell_case] * 2, random_outlet_case, random_machine_case)
SECONDS_FOR_A_CASE = 60


def out_of_time(*_: object) -> None:
    raise TimeoutError


def outcome_of(seed: int, ratings: bool) -> str:
    warnings.simplefilter("error", RuntimeWarning)
    signal.signal(signal.SIGALRM, out_of_time)
    signal.alarm(SECONDS_FOR_A_CASE)
    try:
        return check_rating(random_rating(seed)) if ratings else check_outcome(KINDS[seed % len(KINDS)](seed))
    except TimeoutError:
        print(f"Seed {seed}: stopped after {SECONDS_FOR_A_CASE} s.", file=sys.stderr)
        return "STOPPED"
    except Exception:
        print(f"Seed {seed}:\n{traceback.format_exc(limit=-3)}", file=sys.stderr)
        return "FAULT"
    finally:
        signal.alarm(0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=2000)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    parser.add_argument("--ratings", action="store_true")
    given = parser.parse_args()
    seeds = range(given.first_seed, given.first_seed + given.count)
    with Pool() as pool:
        outcomes = Counter(pool.imap_unordered(partial(outcome_of, ratings=given.ratings), seeds, chunksize=4))
    print(", ".join(f"{number} {name}" for name, number in outcomes.most_common()))
    sys.exit("FAULT" in outcomes or "STOPPED" in outcomes)
