// Whether a model has a steady state. To *weigh* its chain is to find the closed classes, and the load
// (drift.ts) of each class of phases at high levels. The highest load must be below 1, in the
// classes that are only passed on the way in too.
import { UnstableError, UnsupportedError } from "../../errors.ts";
import type { Budget } from "../../limits.ts";
import type { Rules } from "../builder/check_definition.ts";
import { FAR_HEIGHT, join, type LevelShape } from "../builder/level_shape.ts";
import type { ReachedChain } from "../builder/reached_chain.ts";
import { describe } from "../builder/variables.ts";
import { type TailPhases, tailPhases } from "./decay_ratio.ts";
import { type HighLevels, solveHighLevels } from "./drift.ts";
import { analyse, type Analysis, reachFromInitial } from "./recurrent_chain.ts";

/** What the high levels of a model do. */
interface Drift {
  /** The closed class of phases with the highest load, if ever higher levels are reached. */
  readonly worst?: HighLevels;
  /** The tail of the steady state, if there is one and it has no last level. */
  readonly tail?: TailPhases;
  /** Whether a class with no drift has a say in the verdict. */
  readonly isTied?: boolean;
}

/** Above every change that is compiled, yet low enough for a drift like 1 / n to outlast rounding. */
const NEARER_HEIGHT = 2 ** 24;

function isStable({ worst }: Drift): boolean {
  return !worst || worst.load < 1;
}

function mostLoaded(classes: readonly HighLevels[]): HighLevels | undefined {
  return classes.reduce<HighLevels | undefined>((a, b) => a && a.load >= b.load ? a : b, undefined);
}

/** Weighs the high levels. It throws if the model cannot escape, yet has no single long run. */
function driftOf({ reached, recurrent, refusal }: Analysis, budget: Budget): Drift {
  if (!recurrent) {
    const worst = mostLoaded(refusal!.certain ? [] : solveHighLevels(reached, undefined, budget));
    if (worst && worst.load > 1) return { worst };
    throw refusal!.error;
  }
  const own = solveHighLevels(recurrent, recurrent.plan, budget);
  const passing = recurrent.states === reached.states
    ? []
    : solveHighLevels(reached, undefined, budget);
  // On the way in, a level with no drift is sure to come down, though it may take long.
  const worst = mostLoaded([...own, ...passing.filter(({ load }) => load !== 1)]);
  const hasTail = recurrent.levels === Infinity && worst!.load < 1;
  const isTied = mostLoaded([...own, ...passing])?.load === 1;
  return { worst, tail: hasTail ? tailPhases(recurrent, own) : undefined, isTied };
}

/**
 * Drifts that are equal only in the limit decide nothing: with births at rate 1 and deaths at
 * 1 + c / n, there is a steady state just when c > 1. So the verdict must hold at a nearer height too.
 */
function requireSameVerdict(far: Drift, nearer: Drift, levelName: string): void {
  if (isStable(far) === isStable(nearer)) return;
  throw new UnsupportedError(
    `The load tends to 1 from ${isStable(nearer) ? "below" : "above"} as ${levelName} grows, so ` +
      `the drifts cannot tell whether the system is stable. Give the level a max, or move the ` +
      `load away from 1. transient() works at any load.`,
  );
}

/** A model's closed classes, and what its high levels do. */
export interface Weighed {
  readonly analysis: Analysis;
  readonly drift: Drift;
}

/** Weighs a chain that `initial` reaches. A change at a distant level is compiled if the chain may get there. */
export function weigh(rules: Rules, reached: ReachedChain, budget: Budget): Weighed {
  const analysis = analyse(rules, reached, budget);
  const { space, shape, states } = analysis.reached;
  const isSettled = shape.distantChange <= shape.settlesAt;
  const drift = isSettled || analysis.recurrent?.states === states
    ? driftOf(analysis, budget)
    : undefined;
  const reachWith = (more: Partial<LevelShape>): ReachedChain =>
    reachFromInitial(rules, 0, budget, { space, shape: join(shape, more) });
  if (!drift || !(isSettled || isStable(drift))) {
    return weigh(rules, reachWith({ settlesAt: shape.distantChange }), budget);
  }
  if (drift.isTied && shape.varies) {
    const nearer = analyse(rules, reachWith({ judgedAt: NEARER_HEIGHT }), budget);
    requireSameVerdict(drift, driftOf(nearer, budget), space.variables.level.name);
  }
  return { analysis, drift };
}

/** A tail like n^(−α) takes 100,000 levels at α = 5, and many millions below this. */
const LEAST_TAIL_POWER = 4.5;

/**
 * Refuses a stable model whose tail is too heavy to hold. If the level climbs at a speed b n and
 * falls to a fixed level at a rate c, the chance of passing n is about n^(−c / b).
 */
export function requireLightTail(
  { analysis: { recurrent }, drift: { worst, tail } }: Weighed,
): void {
  if (!tail || recurrent!.validLevels === Infinity || worst!.downDrift < Infinity) return;
  const { up, down, falls } = worst!;
  const power = falls * (FAR_HEIGHT / recurrent!.space.width) / (up - down);
  if (!(power > 0 && power < LEAST_TAIL_POWER)) return;
  const { name } = recurrent!.space.variables.level;
  throw new UnsupportedError(
    `${name} rises ever faster as it grows, and only a fall brings it back. The chance of passing ` +
      `a level n shrinks about as n^-${power.toPrecision(2)}, which is too slowly to compute` +
      `${power <= 1 ? ", and the mean is infinite" : ""}. Give the level a max.`,
  );
}

/** Refuses a model that has no steady state. */
export function requireStable(
  { analysis: { reached: { space, states } }, drift: { worst } }: Weighed,
): void {
  if (!worst || worst.load < 1) return;
  const [load, up, down] = [worst.load, worst.upDrift, worst.downDrift]
    .map((figure) => Number(figure.toPrecision(7)));
  const { phaseAt } = worst.plan;
  const where = phaseAt.length < states.phasesFrom(0).length && space.variables.phases.length > 0
    ? `, in the phases that ${describe(space.decodePhase(phaseAt[0]))} leads to,`
    : "";
  throw new UnstableError(
    worst.load,
    `The system is unstable: its load is ${load}, and must be below 1. When ` +
      `${space.variables.level.name} is high${where} it rises at rate ${up} and falls at rate ${down}. ` +
      `Speed up service or supply, or slow the arrivals. transient() works at any load.`,
  );
}
