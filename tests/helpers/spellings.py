"""Known patterns and cities, written in random mixtures of the forms that people use."""

import numpy as np

NAMES = ["Alder", "New Birch", "Cedar 2", "O'Dale", "Élm", "X", "o", "T", "Łąka", "1st", "-Quarry"]
NAMES += ["Nr", "E", "W", "St. Ives", "#7", "Ox"]
CAPTIONS = ["Letter {name}", "{name}", "{name}:", "{k}", "Pattern {k}", "# {name} here", "[{k}]"]
COMMENTS = ["# made by hand", "% from MATLAB", "// 3 of 4", "#", "# 1, 0 or more"]
TITLES = ["My data", "Results of 2024", "Data, version 2", "x and y"]
PENS = ["#.", "X.", "X-", "*.", "* ", "# ", "10", "1 ", "+-", "█░", "o.", "@_", "O "]
VALUES = [("1", "0"), ("1", "-1"), ("+1", "-1"), ("1.0", "0.0"), ("TRUE", "FALSE"), ("yes", "no")]
VALUES += [("1.000000000000000000e+00", "-1.000000000000000000e+00")]
SEPARATORS = [",", ", ", ";", "\t", " ", "   ", " | "]


class Dice:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def pick(self, options):
        return options[self.rng.integers(len(options))]

    def chance(self, rate):
        return self.rng.random() < rate

    def names(self, count):
        return [NAMES[k] for k in self.rng.choice(len(NAMES), count, replace=False)]

    def saved(self, lines, drawn=False):
        """The lines as a file, with a comment here and there, though not within a drawing."""
        lines = list(lines)
        while self.chance(0.2):
            place = self.pick([0, 0, len(lines)] + [len(lines) // 2] * (not drawn))
            lines.insert(place, self.pick(COMMENTS[:3] if drawn else COMMENTS))
        end = self.pick(["\n", "\n", "\r\n"])
        text = end.join(lines) + end * self.pick([0, 1, 1, 2])
        encoding = self.pick(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1250"])
        return text.encode(encoding if set(text) <= {*map(chr, range(128)), *"ÉŁą"} else "utf-8")


def patterns(seed):
    """A file's contents, and the ±1 patterns that it holds."""
    dice = Dice(seed)
    count, rows, columns = dice.rng.integers([1, 3, 3], [7, 7, 7])
    on = dice.rng.random((count, rows, columns)) < 0.5
    on[0, 0, :2] = True, False
    write = dice.pick([_table, _table, _drawings, _drawings, _strings])
    return write(dice, on), np.where(on, 1, -1).reshape(count, -1)


def _table(dice, on):
    (yes, no), separator = dice.pick(VALUES), dice.pick(SEPARATORS)
    rows = np.where(on, yes, no).reshape(len(on), -1).tolist()
    header = [f"{stem}{k}" for stem in [dice.pick(["p", "n_", ""])] for k in range(on[0].size)]
    headed = dice.chance(0.4)
    if headed and not header[0].isdigit() and dice.chance(0.3):
        header.append(dice.pick(["target", "label", "class", "y", "kind"]))
        rows = [[*row, dice.pick([yes, no])] for row in rows]
    labels = dice.pick(["", "", "names", "colons"] + ["numbers"] * (len(on) > 1))
    names = dice.names(len(on)) if labels != "numbers" else map(str, range(1, len(on) + 1))
    joint = ": " if labels == "colons" else separator
    lines = [
        (name + joint) * bool(labels) + separator.join(row)
        for name, row in zip(names, rows, strict=True)
    ]
    if headed:
        corner = [dice.pick(["name", "id"])] * (labels in ("names", "numbers"))
        lines.insert(0, separator.join(corner + header))
    return dice.saved([dice.pick(TITLES)] * dice.chance(0.15) + lines)


def _strings(dice, on):
    joint = dice.pick([",", ";", "\t", " ", ": "])
    rows = ("".join(row) for row in np.where(on, "1", "0").reshape(len(on), -1))
    lines = [name + joint + row for name, row in zip(dice.names(len(on)), rows, strict=True)]
    return dice.saved([f"name{joint}bits"] * dice.chance(0.5) + lines)


def _drawings(dice, on):
    ink, paper = dice.pick(PENS + VALUES[:2])
    gap = dice.pick([" ", ","]) if (ink, paper) in VALUES[:2] and dice.chance(0.7) else ""
    gap = " " if paper == "-1" and not gap else gap
    if gap and len(on) == 1:  # one block of separated values is a table, as the manual says
        return _table(dice, on)
    if paper == " ":  # a margin of trimmed spaces leaves no trace in a file
        on[:, 0, 0] = on[:, -1, -1] = True
    caption, trimmed = dice.pick(["", "", *CAPTIONS]), dice.chance(0.5)
    tall = on.shape[1] >= on.shape[2]  # two flat drawings with nothing between look like one
    blank = [""] * dice.pick([1, 1, 1, 2] + [0] * int(tall))
    lines = [f"{on.shape[1]} {on.shape[2]}"] * dice.chance(0.1)
    for k, (name, drawing) in enumerate(zip(dice.names(len(on)), on, strict=True)):
        lines += blank * (k > 0) + [caption.format(name=name, k=k)] * bool(caption)
        rows = map(gap.join, np.where(drawing, ink, paper))
        lines += [row.rstrip() if trimmed else row for row in rows]
    return dice.saved(lines, drawn=True)


def cities(seed):
    """A file's contents, the cities' names or None, and their places or their distances."""
    dice = Dice(seed)
    count = int(dice.rng.integers(3, 8))
    names = dice.names(count) if dice.chance(0.7) else None
    write = dice.pick([_plane, _plane, _sphere, _matrix])
    header, rows, truth = write(dice, count, names)
    separator = dice.pick([*SEPARATORS, "aligned"])
    table = [header] * bool(header) + rows
    if separator in (";", "\t") and dice.chance(0.5):
        table = [[c if c in NAMES else c.replace(".", ",") for c in row] for row in table]
    if separator == "aligned":
        lines = ["".join(cell.ljust(14) for cell in row).rstrip() for row in table]
    else:
        filler = "0" if not separator.strip(" ") and write is not _matrix else ""
        lines = [separator.join(cell or filler for cell in row) for row in table]
    lines = [dice.pick(TITLES)] * dice.chance(0.15) + lines
    lines += dice.pick([[], [], [], ["EOF"], ["", "From an atlas"]])
    return dice.saved(lines), names, truth


def _columns(dice, columns, names):
    """A header and rows, with names and other columns among the given ones."""
    count = len(next(iter(columns.values())))
    if names:
        columns = {dice.pick(["name", "City"]): names} | columns
    if dice.chance(0.3):
        columns = {"id": [str(k + 1) for k in range(count)]} | columns
    items = list(columns.items())
    while dice.chance(0.3):
        cells = [str(dice.rng.integers(10, 999)) * dice.chance(0.8) for _ in range(count)]
        heading = dice.pick(["population", "height", "rank", "z"])
        items.insert(dice.rng.integers(len(items) + 1), (heading, cells))
    header, cells = zip(*items, strict=True)
    return list(header), [list(row) for row in zip(*cells, strict=True)], len(items) > len(columns)


def _plane(dice, count, names):
    points = dice.rng.uniform(-50, 900, (count, 2)).round(dice.pick([0, 1, 2]))
    x, y = ([f"{value:g}" for value in axis] for axis in points.T)
    header, rows, extra = _columns(dice, {"x": x, "Y": y}, names)
    if not extra:
        header = dice.pick([header, header, [], [str(k) for k in range(len(header))]])
    return header, rows, points


def _sphere(dice, count, names):
    minutes = dice.rng.integers(-80 * 60, 80 * 60, (count, 2))
    columns = {}
    style = dice.pick(["decimal", "letters", "marks", "parts"])
    for axis, compass, values in ("lat", "NS", minutes[:, 1]), ("lon", "EW", minutes[:, 0]):
        sides = [compass[int(value < 0)] for value in values]
        if style == "marks":
            columns[axis] = [
                f"{abs(v) // 60}°{abs(v) % 60}′{s}" for v, s in zip(values, sides, strict=True)
            ]
        elif style == "parts":
            columns[f"{axis}_deg"] = [f"{'-' * int(v < 0)}{abs(v) // 60}" for v in values]
            columns[f"{axis}_min"] = [str(abs(v) % 60) for v in values]
        elif style == "letters" and dice.chance(0.7):
            columns[axis] = [f"{abs(v) / 60:.6f}" for v in values]
            columns[dice.pick(["/".join(compass), f"side{compass[0]}"])] = sides
        else:
            columns[axis] = [f"{v / 60:.6f}" for v in values]
    header, rows, _ = _columns(dice, columns, names)
    return header, rows, minutes / 60


def _matrix(dice, count, names):
    upper = np.triu(dice.rng.integers(3, 300, (count, count)), 1)
    distances = upper + upper.T
    shown = dice.pick([np.not_equal, np.not_equal, np.less, np.greater])
    diagonal = dice.pick(["0", "0", "-", "9999"])
    rows = [
        [diagonal if i == j else str(distances[i, j]) * bool(shown(i, j)) for j in range(count)]
        for i in range(count)
    ]
    side = bool(names) and dice.chance(0.8)
    side |= bool(names) and names[0].startswith("#")  # or the header would be a comment
    top = bool(names) and (not side or dice.chance(0.8))
    rows = [[name, *row] for name, row in zip(names, rows, strict=True)] if side else rows
    return [dice.pick(["", "km"])] * side + names if top else [], rows, distances
