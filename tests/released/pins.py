"""What a release promises, as data: its public surface, seeded results, pickles and homework.

To pin a release, run this file with that release first on the path:

    mkdir /tmp/release && git archive COMMIT | tar -x -C /tmp/release
    PYTHONPATH=/tmp/release .venv/bin/python tests/released/pins.py COMMIT
"""

import dataclasses
import inspect
import io
import json
import pickle
import pkgutil
import re
import sys
import tarfile
import tempfile
import tomllib
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.spatial.distance import cdist

import hopfield_core as hc
from hopfield_core import classroom

ROOT = Path(hc.__file__).parents[1]
RULES = ("hebb", "centred", "storkey", "projection", "perceptron")
UPDATES = ("shuffled", "random", "ordered", "synchronous")


def surface():
    """Each public name, with the arguments of what can be called and the value of a constant."""
    subjects = [getattr(hc, name) for name in dir(hc) if name not in hc.__all__]
    found = {}
    modules = {each.__name__: each for each in (hc, *subjects)}
    for place, module in (modules | {"hopfield_core.classroom": classroom}).items():
        for name in module.__all__:
            thing, path = getattr(module, name), f"{place}.{name}"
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


def hopfield(*words):
    """What the release's own command prints."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    main = pkgutil.resolve_name(project["scripts"]["hopfield"])
    with patch("sys.argv", ["hopfield", *words]), redirect_stdout(io.StringIO()) as printed:
        try:
            main()
        except SystemExit as end:
            assert not end.code, end.code
    return printed.getvalue()


def commands():
    """Each subcommand's positional arguments as its help shows them, such as "[FOLDER]"."""

    def usage(*words):
        return re.sub(r"\[-[^]]*\]", "", hopfield(*words, "--help").split("\n\n")[0])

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
    made["self-connected"] = hc.Network.from_patterns(xi, self_connections=True)
    with patch("hopfield_core._couplings.is_worth_packing", return_value=True):  # or it takes 1 MB
        made["packed"] = hc.Network.from_patterns(hc.random_patterns(131, 24 * 8, seed=2))
    for name in ("self-connected", "packed"):  # a network that has run holds more than a new one
        made[name].run(cue_for(made[name]), seed=0)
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


def objects():
    """Whatever else may have been pickled, each with a function that reads all of it."""
    xi, packed = hc.random_patterns(6, 12, seed=3), networks()["packed"]
    machine = hc.boltzmann.Restricted.fit(xi, hidden=3, seed=1, steps=40)
    machine.sample(1, seed=0)  # after which it holds its sum over all states
    cities = hc.read_cities(b"city,x,y\nAsh,0,0\nElm,3,0\nOak,3,4\nYew,1,5")
    return {
        "Restricted": (
            machine,
            lambda m: [m.weights, m.thresholds, m.log_likelihood(xi), m.sample(3, seed=2)],
        ),
        "a run of bits, by sweeps": (
            packed.run(cue_for(packed), temperature=0.4, max_sweeps=3, seed=1, record="sweeps"),
            lambda run: [run.states[:, :20], run.times, run.energies],
        ),
        "a run of bits, by updates": (
            packed.run(cue_for(packed), [5, 3, 9], max_sweeps=2, record="updates"),
            lambda run: record_of(run)[1:],
        ),
        "DenseMemory": (hc.modern.DenseMemory(xi, 3), lambda m: [m.recall(-xi[0], seed=1)]),
        "Cities": (cities, lambda c: [c.distances, c.coordinates, list(map(len, c.names))]),
        "Tour": (hc.tsp.solve(cities.distances, seed=1), lambda t: [t.order, t.length]),
        "Estimate": (hc.experiments.recall_overlap(30, 0.3, seed=1), lambda e: [e.mean, e.error]),
    }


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

    def bits():
        many = hc.random_patterns(300, 2**15, seed=1, dtype=np.int8)
        cues = [hc.corrupt(many[0], damage, seed=2) for damage in (0.3, 0.5)]
        return [hc.Network.from_patterns(many).recall(cues, max_sweeps=3, seed=3) @ many[:4].T]

    def boltzmann(hidden):
        machine = hc.boltzmann.Restricted.fit(xi[:, :24], hidden, seed=1, steps=30)
        return [machine.weights[0], machine.hidden_thresholds, machine.sample(2, seed=2)]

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
        "recall": lambda: [net.recall(hc.random_patterns(4, 40, seed=1), seed=2)],
        "recall from bits": bits,
        "recall_overlap from bits": lambda: [
            hc.experiments.recall_overlap(8000, 0.14, damage=0.2, repeats=1, seed=7).samples
        ],
        "recall_rate by the perceptron rule": lambda: [
            hc.experiments.recall_rate(40, 0.3, damage=0.15, rule="perceptron", **trials).samples
        ],
        "Restricted, summed": partial(boltzmann, 4),
        "Restricted, dreaming": partial(boltzmann, 10),
        "generate": lambda: [hc.modern.generate(xi, 3, seed=1, sigmas=[9, 6, 4])],
        "anneal": lambda: [hc.tsp.anneal(d, seed=1).length],
        "solve": lambda: [hc.tsp.solve(d, seed=1, restarts=2).order],
        "HopfieldTank.run": lambda: [hc.tsp.HopfieldTank(d).run(1, steps=50).states[-1, 0]],
        "HopfieldTank.run_discrete": lambda: [hc.tsp.HopfieldTank(d).run_discrete(1).states],
    }
    calls |= {f"{u} at T = {t}": partial(run, u, t) for u in UPDATES for t in (0, 0.6)}
    models = hc.sequences.plain, hc.sequences.delayed, hc.sequences.fatigued
    calls |= {model.__name__: partial(replay, model) for model in models}
    calls |= {f"object: {name}": partial(read, it) for name, (it, read) in objects().items()}
    return calls | {f"network: {name}": partial(behaviour, n) for name, n in networks().items()}


def flat(parts):
    return [float(f"{x:.12g}") for part in parts for x in np.ravel(part)]


def pin_homework(archive):
    """The folder that `hopfield assign` makes. Its two notebooks share most of their bytes."""
    with tempfile.TemporaryDirectory() as scratch, tarfile.open(archive, "w:xz") as tar:
        hopfield("assign", "01", scratch)
        tar.add(scratch, "homework")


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
    kept = {name: it for name, (it, _) in objects().items()}
    (folder / "objects.pickle").write_bytes(pickle.dumps(kept))
    pin_homework(folder / "homework.tar.xz")


if __name__ == "__main__":
    pin(Path(__file__).with_name(sys.argv[1]))
