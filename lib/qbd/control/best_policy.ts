// The best policy of a model whose level may be unbounded. The level is cut, and the cut is raised
// until the least cost stops changing. A policy could still live off the cut, where the level rises
// for free. So it is also continued over all levels and given to the ordinary solver, and is accepted
// only if it costs the same there.
import {
  ConvergenceError,
  InvalidInputError,
  LimitError,
  UnstableError,
  UnsupportedError,
} from "../../errors.ts";
import type { Budget } from "../../limits.ts";
import { Workspace } from "../../markov/sweep/workspace.ts";
import type { Rules } from "../builder/check_definition.ts";
import { initialState } from "../builder/choose_space.ts";
import type { Control } from "../builder/choices.ts";
import { CutProblem, type Problem } from "./cut_problem.ts";
import { decisionsOf, reachByAnyPolicy } from "./decisions.ts";
import { iteratePolicy } from "./policy_iteration.ts";
import { PolicyTable } from "./policy_table.ts";
import { iterateClearOfTraps } from "./traps.ts";

const FIRST_CUT = 20;
/** The cut doubles until its effect is within so many times the tolerance. A small step then confirms it. */
const NEARLY_SETTLED = 1e5;
const LAST_GROWTH = 1.25;
/** The share of the levels, from the lowest, that are far enough from the cut for their choices to be trusted. */
const TRUSTED = 0.5;
/** Further cuts that are tried after the cost has settled, for a policy that passes the check. */
const MOST_RECHECKS = 3;
/** The ordinary solver's cost has an error of its own, of about this share. */
const SOLVER_ERROR = 1e-10;
/** A drift below this share of the fastest move is none. */
const NO_DRIFT = 1e-12;
/** The relative tolerance to which the least drift is found. */
const DRIFT_TOLERANCE = 1e-6;

/** The least long-run cost, and how well it is known. */
export interface LeastCost {
  /** The least long-run cost per unit time, over all policies that see the whole state. */
  readonly cost: number;
  /** Bounds on it from the last improvement step, moved outwards by `cutEffect` and to take in the policy's cost on all levels. */
  readonly lower: number;
  readonly upper: number;
  /** How much the cost changed when the cut was last raised. 0 if the level is finite. */
  readonly cutEffect: number;
  /** The values of the level that were kept, and the improvement steps over all the cuts. */
  readonly levels: number;
  readonly iterations: number;
}

export interface Search<Checked> {
  readonly tolerance: number;
  /** The choices are to be trusted up to this value of the level, at least. */
  readonly upTo: number;
  /** Solves the uncut model under a policy. It throws an `UnstableError` if that has no steady state. */
  check(policy: PolicyTable): Checked & { readonly cost: number };
  /** What to say if it is best to let the level grow for ever. */
  readonly ifEndless: string;
}

/** Refuses a model whose high levels rise under every policy: the least drift is a least cost too. */
function requireSomeStablePolicy(problem: Problem, budget: Budget): void {
  const { validLevels, regularFrom, chain: { kinds }, space } = problem.reached;
  if (validLevels < Infinity || kinds.hasLeaps) return;
  const high = new CutProblem(problem, { base: regularFrom, levels: 1, countsDrift: true }, budget);
  const { lower, upper } = iteratePolicy(
    high,
    high.usualPolicy(),
    new Float64Array(high.rows),
    DRIFT_TOLERANCE,
    budget,
  );
  const fastest = kinds.shift.reduce(
    (most, _, kind) => Math.max(most, kinds.rate(kind, regularFrom)),
    0,
  );
  if (lower < -NO_DRIFT * fastest) return;
  const speed = Number((Math.max(lower + upper, 0) / 2 * space.width).toFixed(9));
  throw new UnstableError(
    Infinity,
    `No policy is stable: while ${space.variables.level.name} is high, even the best lets it rise by ${speed} ` +
      "per unit time. Speed up service or supply, or slow the arrivals.",
  );
}

function checkedOrUnstable<Checked>(
  search: Search<Checked>,
  policy: PolicyTable,
  cost: number,
): ReturnType<typeof search.check> | undefined {
  try {
    return search.check(policy);
  } catch (error) {
    if (error instanceof UnstableError) return undefined;
    if (!(error instanceof InvalidInputError && error.field === "events")) throw error;
    throw new UnsupportedError(
      `The least cost is ${cost.toPrecision(6)}, but the best policy has no single steady state, ` +
        `as when it is best never to serve. Under it, the ${error.message}`,
    );
  }
}

function firstCut(
  { reached: { levels, regularFrom, space } }: Problem,
  rules: Rules,
  upTo: number,
): number {
  if (levels < Infinity) return levels;
  const { name, min } = rules.variables.level;
  const wanted = (Math.max(rules.initial[name], upTo) - min) / space.width;
  return Math.max(FIRST_CUT, Math.ceil(Math.max(wanted, regularFrom)) + 2);
}

/** Solves on ever more levels. `onRise` is told when the cost changes by no less than it did before. */
function raiseCuts<Checked>(
  rules: Rules,
  problem: Problem,
  search: Search<Checked>,
  budget: Budget,
  onRise: (levels: number, cost: number) => void,
): LeastCost & { policy: PolicyTable; checked: Checked } {
  const { reached, decisions } = problem;
  const initial = initialState(rules, reached.space);
  const isFinite = reached.levels < Infinity;
  let policy: PolicyTable | undefined;
  let lastCost = NaN;
  let lastChange = Infinity;
  let iterations = 0;
  let rechecks = 0;
  for (let levels = firstCut(problem, rules, search.upTo);;) {
    const cut = new CutProblem(problem, { base: 0, levels }, budget);
    const start = policy?.continuedOn(levels) ?? cut.usualPolicy();
    const from = cut.rowOf[initial.phase] * levels + initial.level;
    const found = iterateClearOfTraps(
      cut,
      start,
      { start: from, tolerance: search.tolerance },
      budget,
    );
    const { lower, upper } = found;
    iterations += found.iterations;
    const trustedLevels = isFinite ? levels : Math.floor(TRUSTED * levels);
    policy = new PolicyTable(cut, decisions, found, trustedLevels - 1);
    const cost = (lower + upper) / 2;
    const cutEffect = isFinite ? 0 : Math.abs(cost - lastCost);
    const allowed = search.tolerance * Math.abs(cost) + upper - lower;
    if (cutEffect <= allowed) {
      const checked = checkedOrUnstable(search, policy, cost);
      if (checked && Math.abs(checked.cost - cost) <= allowed + SOLVER_ERROR * Math.abs(cost)) {
        const bounds = {
          lower: Math.min(lower - cutEffect, checked.cost),
          upper: Math.max(upper + cutEffect, checked.cost),
        };
        const kept = levels * reached.space.width;
        return { cost, ...bounds, cutEffect, levels: kept, iterations, policy, checked };
      }
      if (isFinite || rechecks++ === MOST_RECHECKS) {
        if (!checked) throw new UnsupportedError(search.ifEndless);
        throw new ConvergenceError(
          `The best policy costs ${cost} on ${levels} levels, but ${checked.cost} on all. Give a larger tolerance.`,
        );
      }
    } else if (cutEffect >= lastChange) {
      requireSomeStablePolicy(problem, budget);
      onRise(levels, cost);
    }
    lastCost = cost;
    lastChange = cutEffect;
    const isNearlySettled = cutEffect > allowed && cutEffect < NEARLY_SETTLED * allowed;
    levels = Math.ceil(levels * (isNearlySettled ? LAST_GROWTH : 2));
  }
}

export function bestPolicy<Checked>(
  rules: Rules,
  control: Control,
  search: Search<Checked>,
  budget: Budget,
): LeastCost & { policy: PolicyTable; checked: Checked } {
  const decisions = decisionsOf(control);
  const reached = reachByAnyPolicy(rules, decisions, budget);
  const problem = { decisions, cost: control.cost ?? ((): number => 0), reached };
  let doubt = "";
  const onRise = (levels: number, cost: number): void => {
    doubt = ` On ${levels} levels the least cost, ${cost.toPrecision(6)}, was still growing ` +
      "ever faster, so perhaps no policy is stable.";
  };
  try {
    return Workspace.hold(() => raiseCuts(rules, problem, search, budget, onRise));
  } catch (error) {
    throw error instanceof LimitError ? new LimitError(error.message + doubt) : error;
  }
}
