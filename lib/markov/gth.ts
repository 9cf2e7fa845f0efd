// The elimination of Grassmann, Taksar and Heyman (1985), on small dense chains. Taking out state k
// leaves the chain watched on the others, with the rates q_ij + q_ik q_kj / q_k. The rate q_k out of k
// is summed from its row, and not read from the diagonal, so nothing is ever subtracted.
import { checkFields, checkOnWarning } from "../checks.ts";
import { ConvergenceError, InvalidInputError } from "../errors.ts";
import type { MatrixInput } from "../linalg/matrix_input.ts";
import { sum } from "../linalg/sum.ts";
import { closedClassesOf, type Rates } from "./components.ts";
import { checkGenerator, showStates } from "./rate_checks.ts";

/** The closed classes that an error lists. */
const MOST_NAMED = 6;

/**
 * Censors states n−1 … 0 in turn, in place, and returns the rate out of each as it goes: the sum of
 * its rates to lower states and of `exits`, so nothing is subtracted. Row k is left holding the
 * probabilities of its jumps to lower states, and column k the rates into k from them.
 */
function eliminate(rates: number[][], exits: number[]): number[] {
  const outflow = exits.slice();
  for (let k = rates.length - 1; k >= 0; k--) {
    const pivot = rates[k];
    for (let j = 0; j < k; j++) outflow[k] += pivot[j];
    if (outflow[k] === 0) continue;
    for (let j = 0; j < k; j++) pivot[j] /= outflow[k];
    for (let i = 0; i < k; i++) {
      const row = rates[i];
      const into = row[k];
      if (into === 0) continue;
      for (let j = 0; j < k; j++) row[j] += into * pivot[j];
      exits[i] += into * (exits[k] / outflow[k]);
      outflow[i] = exits[i];
    }
  }
  return outflow;
}

/** The stationary vector of an irreducible chain. It overwrites `rates`. */
function solveIrreducible(rates: number[][]): number[] {
  const outflow = eliminate(rates, rates.map(() => 0));
  const weights = [1];
  for (let k = 1; k < rates.length; k++) {
    let inflow = 0;
    for (let i = 0; i < k; i++) inflow += weights[i] * rates[i][k];
    // The largest weight is kept at 1, so that none overflows.
    if (inflow > outflow[k]) {
      for (let i = 0; i < k; i++) weights[i] *= outflow[k] / inflow;
    }
    weights.push(Math.min(1, inflow / outflow[k]));
  }
  const total = sum(weights);
  if (total > 0) return weights.map((weight) => weight / total);
  throw new ConvergenceError(
    "Parts of the chain are joined by rates too small for floating point. Solve them apart.",
  );
}

/**
 * The stationary vector of checked rates, whose diagonal is not read. If there is more than one,
 * the error says that `field` has `states` in several closed classes.
 */
export function stationaryVector(Q: Rates, field: string, states = "states"): number[] {
  const classes = closedClassesOf(Q);
  if (classes.length > 1) {
    const named = classes.slice(0, MOST_NAMED).map(showStates).join(" and ");
    throw new InvalidInputError(
      field,
      classes,
      `has ${states} that fall into ${classes.length} closed classes, ` +
        `${
          classes.length > MOST_NAMED ? "among them " : ""
        }${named}, so the long run depends on the ` +
        "start. Add rates between the classes, or keep only one.",
    );
  }
  const [closed] = classes;
  const distribution = Q.map(() => 0);
  solveIrreducible(closed.map((i) => closed.map((j) => Q[i][j])))
    .forEach((probability, k) => distribution[closed[k]] = probability);
  return distribution;
}

/**
 * The map b ↦ (−T)⁻¹ b for transient rates T with exit rates −T e. The diagonal of T is not read.
 * For b ≥ 0 nothing is subtracted, so stiff rates lose no digits.
 */
export function transientSolver(
  T: Rates,
  exitRates: readonly number[],
): (b: readonly number[]) => number[] {
  const rates = T.map((row) => row.slice());
  const outflow = eliminate(rates, exitRates.slice());
  return (b: readonly number[]): number[] => {
    const x = b.slice();
    for (let k = x.length - 1; k >= 0; k--) {
      x[k] /= outflow[k];
      for (let i = 0; i < k; i++) if (rates[i][k] > 0) x[i] += rates[i][k] * x[k];
    }
    for (let k = 1; k < x.length; k++) {
      for (let j = 0; j < k; j++) if (rates[k][j] > 0) x[k] += rates[k][j] * x[j];
    }
    return x;
  };
}

/**
 * The stationary distribution π of a finite continuous-time chain: π Q = 0 and π e = 1.
 *
 * The elimination of Grassmann, Taksar and Heyman never subtracts, so tiny probabilities keep
 * their relative accuracy. Transient states get 0. Several closed classes are an error that names
 * them. A row that misses 0 by printed rounding (relative 1e-4) is corrected and reported to
 * `onWarning`, by default `console.warn`.
 *
 * @example
 * ```ts
 * import { stationaryDistribution } from "@queueing/inventory";
 *
 * console.log(stationaryDistribution([[-1, 1], [1, -1]])); // [ 0.5, 0.5 ]
 * ```
 */
export function stationaryDistribution(
  Q: MatrixInput,
  options: { readonly onWarning?: (warning: string) => void } = {},
): number[] {
  checkFields("options", options, ["onWarning"]);
  const onWarning = checkOnWarning(options.onWarning);
  const warnings: string[] = [];
  const distribution = stationaryVector(checkGenerator("Q", Q, warnings), "Q");
  for (const warning of warnings) onWarning(warning);
  return distribution;
}
