// A Hopfield network with the projection rule, W = ξᵀC⁻¹ξ/N, where C = ξξᵀ/N and the diagonal is
// cleared. Like hopfield_core, it keeps the patterns' overlaps and never builds the matrix.
class Network {
  constructor(patterns) {
    this.patterns = patterns;
    const inverse = invert(patterns.map((a) => patterns.map((b) => dot(a, b))));
    // For each neuron: its value in each pattern, and what it gets from each pattern's overlap.
    this.values = Array.from(patterns[0], (_, i) => patterns.map((pattern) => pattern[i]));
    this.gains = this.values.map((values) => inverse.map((row) => dot(row, values)));
  }

  start(cue) {
    this.state = Int8Array.from(cue);
    this.sums = this.patterns.map((pattern) => dot(pattern, this.state));
  }

  // Updates these neurons one at a time, and counts the flips. A tie keeps a neuron as it is.
  visit(neurons) {
    let flips = 0;
    for (const i of neurons) {
      const [values, gains, s] = [this.values[i], this.gains[i], this.state[i]];
      const field = dot(gains, this.sums) - dot(gains, values) * s;
      if (field * s > -1e-12) continue;
      this.state[i] = -s;
      values.forEach((value, mu) => (this.sums[mu] -= 2 * s * value));
      flips++;
    }
    return flips;
  }

  overlaps() {
    return this.sums.map((sum) => sum / this.state.length);
  }
}

function dot(a, b) {
  return a.reduce((sum, x, i) => sum + x * b[i], 0);
}

// Gauss and Jordan's elimination. The overlaps of independent patterns need no pivoting.
function invert(matrix) {
  let rows = matrix.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))]);
  for (let k = 0; k < rows.length; k++) {
    const pivot = rows[k].map((x) => x / rows[k][k]);
    rows = rows.map((row, i) => (i === k ? pivot : row.map((x, j) => x - row[k] * pivot[j])));
  }
  return rows.map((row) => row.slice(rows.length));
}
