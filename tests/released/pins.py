"""What a release promises, as data: its public surface, seeded results and pickled networks.

To pin a release, run this file with that release first on the path:

    mkdir /tmp/release && git archive COMMIT | tar -x -C /tmp/release
    PYTHONPATH=/tmp/release .venv/bin/python tests/released/pins.py COMMIT
"""

import dataclasses
import inspect
import json
import pickle
import re
import subprocess
import sys
import tomllib
from functools import partial
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

import hopfield_core as hc
from hopfield_core import classroom

ROOT = Path(hc.__file__).parents[1]
RULES = ("hebb", "centred", "storkey", "projection")
UPDATES = ("shuffled", "random", "ordered", "synchronous")


def surface():
    """Each public name, with the arguments of what can be called and the value of a constant."""
    subjects = [getattr(hc, name) for name in dir(hc) if name not in hc.__all__]
    found = {}
    for module in (hc, classroom, *subjects):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            found[path] = describe(thing)
            if inspect.isclass(thing):
                fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
                for member in {*dir(thing), *(field.name for field in fields)} - {
                    *dir(tuple),
                    *dir(Exception),
                }:
                    if not member.startswith("_"):
                        method = getattr(thing, member, None)
                        found[f"{path}.{member}"] = describe(method) if callable(method) else None
    return dict(sorted(found.items()))


def describe(thing):
    if dataclasses.is_dataclass(thing):  # a result, which only the package makes
        return None
    if inspect.isclass(thing) and issubclass(thing, BaseException):
        return None
    if not callable(thing):
        return repr(thing)
    parameters = inspect.signature(thing).parameters.values()
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters
    ]


def exercises():
    lessons = "".join(path.read_text("utf-8") for path in ROOT.glob("notebooks/*.ipynb"))
    return sorted(set(re.findall(r'cr\.check\(\\"([\w.]+)', lessons)))


def commands():
    """Each subcommand's positional arguments as its help shows them, such as "[FOLDER]"."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    module, function = project["scripts"]["hopfield"].split(":")

    def usage(*words):
        program = [sys.executable, "-c", f"from {module} import {function}; {function}()"]
        said = subprocess.check_output([*program, *words, "--help"], text=True, cwd=ROOT)
        return re.sub(r"\[-[^]]*\]", "", said.split("\n\n")[0])

    names = re.search(r"{(.*?)}", usage())[1].split(",")
    return {name: usage(name).split()[3:] for name in names}


def networks():
    """A network of each form in which one is stored."""
    xi = hc.random_patterns(4, 24, seed=0)
    weights = np.random.default_rng(0).integers(-2, 3, (24, 24))
    made = {rule: hc.Network.from_patterns(xi, rule) for rule in RULES}
    made["padded"] = hc.Network.from_patterns(hc.random_patterns(17, 24, seed=1))
    made["binary"] = hc.Network.from_patterns(hc.to_binary(xi), "centred", levels=(0, 1))
    made["coupled"] = hc.Network.from_patterns(xi, coupling=np.eye(4, k=1), thresholds=0.1)
    made["dense"] = hc.Network(weights, thresholds=1, tie="keep")
    made["with its matrix"] = hc.Network.from_patterns(xi, tie="off")
    assert made["with its matrix"].weights.any()
    return made


def cue_for(net):
    return np.where(hc.random_patterns(1, net.size, seed=5)[0] > 0, 1, net.levels[0])


def behaviour(net):
    """Numbers that depend on every part of a network."""
    cue = cue_for(net)
    run = net.run(cue, temperature=[0.5, 0.2, 0], max_sweeps=9, seed=1)
    try:
        more = net.with_patterns(cue).fields(cue)
    except ValueError:
        more = []
    return [net.weights @ cue, net.thresholds, net.energy(cue), run.state, run.sweeps, more]


def recorded_run():
    net = networks()["hebb"]
    return net.run(cue_for(net), max_sweeps=2, seed=2, record="updates")


def record_of(run):
    return [run.state, run.sweeps, run.times, run.neurons, run.fields, run.energies]


def seeded():
    """Calls by name, each of which gives a list of numbers and arrays."""
    xi = hc.random_patterns(6, 40, seed=3)
    cue, net = hc.corrupt(xi[0], 0.35, seed=4), hc.Network.from_patterns(xi)
    d = cdist(*[np.random.default_rng(6).random((8, 2))] * 2)
    trials = {"repeats": 3, "seed": 7}

    def run(update, temperature):
        rng = np.random.default_rng(8)
        end = net.run(cue, update, temperature, 7, rng, clamp=[0, 5])
        return [end.state, end.sweeps, end.period or 0, rng.random()]  # and what it used of rng

    def replay(model):
        return [model(xi[:3], sweeps=12, every=3, seed=9).overlaps]

    calls = {
        "random_patterns": lambda: [xi[0], xi[-1]],
        "corrupt": lambda: [cue],
        "a recorded run": lambda: record_of(recorded_run()),
        "measure": lambda: [
            hc.experiments.measure(lambda x, r: r.normal(x), [0, 1], **trials).samples
        ],
        "recall_overlap": lambda: [
            hc.experiments.recall_overlap(60, 0.2, [0, 0.5], **trials).samples
        ],
        "recall_rate": lambda: [
            hc.experiments.recall_rate(60, [0.15, 0.25], cues=5, **trials).samples
        ],
        "basin_radius": lambda: [hc.experiments.basin_radius(60, 0.08, **trials).samples],
        "census": lambda: [hc.experiments.census(60, 0.1, **trials).samples],
        "Melody": lambda: [
            hc.sequences.Melody("C4 D4 C4", pitch_neurons=5, context_neurons=9, seed=1).patterns
        ],
        "DenseMemory": lambda: [
            hc.modern.DenseMemory(xi, 2).recall(hc.corrupt(cue, 0.4, 1), seed=2)
        ],
        "anneal": lambda: [hc.tsp.anneal(d, seed=1).length],
        "solve": lambda: [hc.tsp.solve(d, seed=1, restarts=2).order],
        "HopfieldTank.run": lambda: [hc.tsp.HopfieldTank(d).run(1, steps=50).states[-1, 0]],
        "HopfieldTank.run_discrete": lambda: [hc.tsp.HopfieldTank(d).run_discrete(1).states],
    }
    calls |= {f"{u} at T = {t}": partial(run, u, t) for u in UPDATES for t in (0, 0.6)}
    models = hc.sequences.plain, hc.sequences.delayed, hc.sequences.fatigued
    calls |= {model.__name__: partial(replay, model) for model in models}
    return calls | {f"network: {name}": partial(behaviour, n) for name, n in networks().items()}


def flat(parts):
    return [float(f"{x:.12g}") for part in parts for x in np.ravel(part)]


def pin(folder):
    folder.mkdir(exist_ok=True)
    tables = {
        "surface": surface(),
        "exercises": dict.fromkeys(exercises()),
        "commands": commands(),
        "results": {name: flat(call()) for name, call in seeded().items()},
    }
    for title, table in tables.items():
        rows = ",\n".join(f"{json.dumps(key)}: {json.dumps(row)}" for key, row in table.items())
        (folder / f"{title}.json").write_text(f"{{\n{rows}\n}}\n", "utf-8")
    (folder / "networks.pickle").write_bytes(pickle.dumps(networks()))
    (folder / "run.pickle").write_bytes(pickle.dumps(recorded_run()))


if __name__ == "__main__":
    pin(Path(__file__).with_name(sys.argv[1]))
