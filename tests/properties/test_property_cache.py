"""The cache saves time and never changes a result."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from evapsim.errors import EvapsimError, InputError
from evapsim.properties import cache, isolation, load_fluid, load_medium
from evapsim.properties.builders.tables import build_fluid
from evapsim.properties.cache import Entry, cached
from evapsim.properties.names import resolve

VALUES = np.linspace(0, 1, 15, dtype=np.float32).reshape(3, 5)

RUN = """
import sys, numpy as np
from evapsim.properties import load_fluid, load_medium
fluid, pressure = load_fluid("r-134A"), np.linspace(1e5, 3e6, 5)
print(fluid.saturated(pressure, 0.5).liquid_viscosity.tolist(), fluid.enthalpy(pressure, 400.0, True).tolist(),
      load_medium("water", 2e5).enthalpy(np.array(300.0)))
print(*(name for name in ("CoolProp", "scipy", "thermo") if name in sys.modules))
"""


SPOILER = """
from concurrent.futures import ThreadPoolExecutor
from CoolProp import CoolProp
from evapsim.properties import load_fluid, load_medium
CoolProp.set_reference_state("R290", "ASHRAE")
CoolProp.set_reference_state("Water", "NBP")
CoolProp.set_config_bool(CoolProp.ENABLE_SUPERANCILLARIES, False)
with ThreadPoolExecutor(4) as pool:
    list(pool.map(load_fluid, ["R290"] * 4))
load_medium("water", 2e5)
assert abs(CoolProp.PropsSI("H", "T", 233.15, "Q", 0, "R290")) < 1
assert not CoolProp.get_config_bool(CoolProp.ENABLE_SUPERANCILLARIES)
"""


class Builder:
    def __init__(self):
        self.builds = 0

    def __call__(self):
        self.builds += 1
        return Entry({"text": "°C\n"}, {"odd": VALUES, "after": np.arange(3.0)})

    def check(self, key="key"):
        entry = cached(key, self)
        assert entry.facts == {"text": "°C\n"}
        assert_array_equal(entry.arrays["odd"], VALUES, strict=True)
        assert entry.arrays["after"].tolist() == [0, 1, 2]
        return self.builds


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("EVAPSIM_CACHE_DIR", str(tmp_path / "cache"))
    # So that the builds can be counted.
    monkeypatch.setattr(isolation, "isolated", lambda build: build())
    return tmp_path / "cache"


def test_an_entry_is_built_once_for_each_version(folder, monkeypatch):
    builder = Builder()
    assert [builder.check(), builder.check()] == [1, 1]
    monkeypatch.setattr(cache, "LAYOUT_VERSION", -1)
    assert builder.check() == 2
    monkeypatch.setattr(cache, "library_versions", lambda: {"CoolProp": "99"})
    assert builder.check() == 3


def test_any_damage_is_noticed_and_repaired(folder):
    builder = Builder()
    builder.check()
    (path,) = folder.iterdir()
    sound = path.read_bytes()
    flipped = [sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :] for at in range(0, len(sound), 7)]
    for count, damaged in enumerate([b"", sound[:-8], sound + b"x", *flipped], start=2):
        path.write_bytes(damaged)
        assert builder.check() == count
        assert path.read_bytes() == sound


def test_another_entrys_file_is_not_taken(folder):
    cached("other", lambda: Entry({}, {}))
    (other,) = folder.iterdir()
    Builder().check()
    (own,) = set(folder.iterdir()) - {other}
    other.replace(own)
    assert Builder().check() == 1


def test_an_unwritable_cache_only_costs_time(folder):
    # A file in the folder's place stops even the superuser.
    folder.write_text("not a folder")
    builder = Builder()
    assert [builder.check(), builder.check()] == [1, 2]


@pytest.mark.parametrize("name", ["R32", "R410A"])
def test_a_rebuilt_table_is_the_same_to_the_last_bit(name):
    first, second = build_fluid(resolve(name, None)), build_fluid(resolve(name, None))
    assert first.facts == second.facts
    assert all(np.array_equal(first.arrays[table], second.arrays[table]) for table in first.arrays)


def test_two_processes_fill_it_at_once_and_a_warm_run_needs_no_heavy_library(folder):
    def start():
        return subprocess.Popen([sys.executable, "-c", RUN], stdout=subprocess.PIPE, text=True, env=os.environ)

    cold = [process.communicate()[0].splitlines() for process in [start(), start()]]
    values, imported = start().communicate()[0].splitlines()
    assert cold[0][0] == cold[1][0] == values
    assert imported == ""
    assert {path.suffix for path in folder.iterdir()} == {".table"}
    assert len(list(folder.iterdir())) == 3


def test_tables_built_under_threads_and_a_users_coolprop_settings_equal_clean_ones(tmp_path):
    settings = {"EVAPSIM_CACHE_DIR": str(tmp_path), "COOLPROP_ENABLE_SUPERANCILLARIES": "false"}
    subprocess.run([sys.executable, "-c", SPOILER], env=os.environ | settings, check=True)
    load_fluid("R290"), load_medium("water", 2e5)
    built, clean = list(tmp_path.iterdir()), Path(os.environ["EVAPSIM_CACHE_DIR"])
    assert len(built) == 3
    assert all(path.read_bytes() == (clean / path.name).read_bytes() for path in built)


def test_each_thread_gets_its_own_answer_whatever_a_builder_prints():
    with ThreadPoolExecutor(4) as pool:
        answers = pool.map(lambda number: isolation.isolated(lambda: print(number, flush=True) or number), range(40))
    assert list(answers) == list(range(40))


def test_a_builders_error_arrives_and_its_death_is_survived():
    def refuse():
        raise InputError("fluid: no")

    with pytest.raises(InputError, match=r"^fluid: no$"):
        isolation.isolated(refuse)
    with pytest.raises(EvapsimError, match="did not answer"):
        isolation.isolated(lambda: os._exit(1))
    assert isolation.isolated(os.getpid) != os.getpid()


@pytest.mark.parametrize(("program", "frozen"), [("python.exe", True), ("EXCEL.EXE", False), ("", False)])
def test_an_application_builds_in_place_and_keeps_its_tables_to_itself(tmp_path, monkeypatch, program, frozen):
    monkeypatch.setenv("EVAPSIM_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / program).touch()
    with monkeypatch.context() as application:
        application.setattr(sys, "executable", str(tmp_path / program) if program else "")
        application.setattr(sys, "frozen", frozen, raising=False)
        application.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("The application was started again."))
        builder = Builder()
        assert [builder.check(), builder.check()] == [1, 1]
        assert cached("outer", lambda: cached("inner", builder)).facts == {"text": "°C\n"}
    assert cached("key", lambda: Entry({"clean": True}, {})).facts == {"clean": True}


def test_a_builder_that_never_gets_ready_is_ended(monkeypatch):
    command = [sys.executable, "-c", "print('A splash screen', flush=True); input()"]
    mute = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    monkeypatch.setattr(isolation, "_process", None)
    monkeypatch.setattr(isolation, "_start", lambda: mute)
    monkeypatch.setattr(isolation, "_SECONDS_TO_START", 0.2)
    with pytest.raises(EvapsimError, match="was not ready within"):
        isolation.isolated(os.getpid)
    assert mute.poll() is not None
