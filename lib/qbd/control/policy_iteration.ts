// Average-cost policy iteration (Howard, 1960) on a finite problem. It seeks a cost g and relative
// values h with g = min (c + Q h) in every state, the minimum being over the options.
//
// A policy's own equation, c + Q h = g, is singular, and has no solution if the policy has several
// closed classes, as one that never serves has. So h is corrected instead by δ = (ε I − Q)⁻¹ (c + Q h):
// the cost over a long horizon 1 / ε, given h at its end. That exists for every policy, and leaves of
// the error in h about ε times the time that the chain takes to mix. The entries of c + Q h are the
// *gains* (improvement.ts), and the least and the largest of them bound g.
import { ConvergenceError } from "../../errors.ts";
import type { Budget } from "../../limits.ts";
import type { CutProblem, Policy } from "./cut_problem.ts";
import { discountedSum, transpose, type Transposed } from "./evaluation.ts";
import { FORBIDDEN, improve, type Step } from "./improvement.ts";

/** The horizon, in the mean time between the most frequent moves. Past the longest, rounding would show in ε. */
const FIRST_HORIZON = 1e6;
const LONGEST_HORIZON = 1e11;
/** The horizon is stretched when an unchanged policy's gains come together by less than this factor. */
const LEAST_HEADWAY = 100;
const STRETCH = 30;
/** The gains are brought this much closer than the tolerance, so that a tie can be told from a difference. */
const SHARPNESS = 1e-2;
/** Options tie if they differ by less than a decision's part of the tolerance, over this. */
const TIE_DIVISOR = 10;
/** The rounding in a gain, relative to the largest value times the largest rate. */
const ROUNDING = 8 * Number.EPSILON;
/** Rounding may leave the bounds this far apart, relative to the cost, whatever the tolerance. */
const WIDEST_BOUNDS = 1e-6;
const MOST_ITERATIONS = 500;
/** So many iterations without headway at the longest horizon end the search. */
const MOST_STALLS = 3;

/** The best policy of a finite problem, as far as it was found. */
export interface Iterated extends Pick<Step, "gains" | "lower" | "upper"> {
  readonly policy: Policy;
  readonly values: Float64Array;
  readonly iterations: number;
  /** False if the least cost depends on where the chain starts, so that the bounds stay apart. */
  readonly hasOneCost: boolean;
}

/** Adds δ to the values, and takes out a constant, which changes no gain. Returns their largest size. */
function correct(
  { isLive }: CutProblem,
  values: Float64Array,
  { gains, least }: Step,
  solve: (source: Float64Array) => Float64Array,
): number {
  for (let state = 0; state < gains.length; state++) {
    gains[state] = isLive[state] ? gains[state] - least : 0;
  }
  const change = solve(gains);
  const anchor = change[isLive.indexOf(1)];
  let largest = 0;
  for (let state = 0; state < values.length; state++) {
    if (isLive[state]) {
      largest = Math.max(largest, Math.abs(values[state] += change[state] - anchor));
    }
  }
  return largest;
}

/** Starts from `policy` and `values`, which it changes. `tolerance` is relative to the cost. */
export function iteratePolicy(
  problem: CutProblem,
  policy: Policy,
  values: Float64Array,
  tolerance: number,
  budget: Budget,
): Iterated {
  const choices = Math.max(problem.decisions.filter(({ length }) => length > 1).length, 1);
  let step = improve(problem, policy, values, FORBIDDEN);
  const leastScale = WIDEST_BOUNDS * (step.upper - step.least);
  let chain: Transposed | undefined;
  let horizon = FIRST_HORIZON;
  let stalls = 0;
  for (let iterations = 1; iterations <= MOST_ITERATIONS; iterations++) {
    const before = step.upper - step.least;
    if (!chain || step.changes > 0) chain = transpose(problem, policy, budget);

    const largest = correct(
      problem,
      values,
      step,
      (source) => before > 0 ? discountedSum(chain!, source, horizon, budget) : source,
    );
    const noise = ROUNDING * chain.fastest * largest;
    // Until the bounds have one sign, they say nothing of the size of the cost.
    const allowed = tolerance * Math.max(step.lower, -step.upper, 0);
    const margin = Math.max(allowed / choices / TIE_DIVISOR, noise);
    step = improve(problem, policy, values, margin);
    budget.report(`improving the policy on ${problem.levels} levels`, iterations);
    if (step.changes > 0) continue;

    const spread = step.upper - step.least;
    if (spread <= Math.max(SHARPNESS * allowed, noise)) {
      const scale = Math.max(Math.abs(step.upper), leastScale);
      if (noise > Math.max(tolerance, WIDEST_BOUNDS) * scale) {
        throw new ConvergenceError(
          `Rounding leaves the least cost, about ${step.upper.toPrecision(4)}, in doubt by ` +
            `${noise.toExponential(0)}, since some states take very long to leave. Give a larger ` +
            "tolerance.",
        );
      }
      // Rough values may have broken a tie on the way. It goes back to the model's own choice.
      const settled = problem.usualPolicy();
      const { gains, lower, upper } = improve(problem, settled, values, margin);
      return {
        policy: settled,
        gains,
        values,
        iterations,
        lower: lower - noise,
        upper: upper + noise,
        hasOneCost: true,
      };
    }
    if (LEAST_HEADWAY * spread < before) continue;
    if (horizon === LONGEST_HORIZON && 2 * spread > before && ++stalls === MOST_STALLS) {
      return { ...step, policy, values, iterations, hasOneCost: false };
    }
    horizon = Math.min(STRETCH * horizon, LONGEST_HORIZON);
  }
  throw new ConvergenceError(
    `After ${MOST_ITERATIONS} improvements, the least cost is only known to lie between ${step.lower} and ` +
      `${step.upper}. Give a larger tolerance, or bring the rates closer together.`,
  );
}
