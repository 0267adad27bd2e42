"""The perceptron rule for one neuron, in whole numbers.

The weights are never formed. They are a sum of the patterns, so it is enough to count how often
each pattern has been added, and to keep the neuron's field in each. A correction costs O(P).
"""

from . import Array
from ._cache import kernel


@kernel()
def correct(
    gram: Array,
    targets: Array,
    left_out: int,
    goal: int,
    fields: Array,
    counts: Array,
    start: int,
    budget: int,
) -> int:
    """Visit the patterns in rotation from `start`, adding each whose aligned field is below `goal`.

    `gram` is ξξᵀ. The `fields` include the neuron's input from itself, and `left_out` is 1 if that
    should not count. Gives −1 once no pattern needs correcting, or else the pattern to go on from
    after `budget` corrections.
    """
    count = len(targets)
    goal += left_out * int(counts.sum())  # each correction adds 1 to the neuron's own weight
    mu, content = start, 0
    while content < count:
        sign = targets[mu]
        if sign * fields[mu] >= goal:
            content += 1
        elif budget == 0:
            return mu
        else:
            content, budget, goal = 0, budget - 1, goal + left_out
            counts[mu] += 1
            for nu in range(count):
                fields[nu] += sign * gram[mu, nu]
        mu = mu + 1 if mu + 1 < count else 0
    return -1
