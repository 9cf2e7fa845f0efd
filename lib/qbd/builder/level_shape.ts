import { MoveKinds } from "../../markov/move_kinds.ts";
import type { StateSpace } from "./state_space.ts";

/** Stands for the highest values of the level variable. Its neighbours are still exact. */
export const FAR_HEIGHT = 2 ** 52;

/** How rules depend on the level variable, in heights: values counted from the least one. */
export interface LevelShape {
  /** From here on the same moves are possible in every period. `Infinity` for a finite level. */
  readonly settlesAt: number;
  /** Whether the rates of those moves still change, for ever. */
  readonly varies: boolean;
  readonly period: number;
  /** The longest step that must lead no further than the next level of the chain. */
  readonly step: number;
  /** The highest of the fixed heights that the level falls to from any height, or −1. */
  readonly highestFall: number;
  /** Where moves last appear or vanish, if that is too high to compile unless it proves to matter; or 0. */
  readonly distantChange: number;
  /** The height whose rates stand for the highest levels, where they change for ever. */
  readonly judgedAt: number;
}

/** The shape of a birth and death process. */
export const PLAIN_SHAPE: LevelShape = {
  settlesAt: 1,
  varies: false,
  period: 1,
  step: 1,
  highestFall: -1,
  distantChange: 0,
  judgedAt: FAR_HEIGHT,
};

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** The simplest shape that covers both. */
export function join(a: LevelShape, b: Partial<LevelShape>): LevelShape {
  const { settlesAt, varies, period, step, highestFall, distantChange, judgedAt } = {
    ...PLAIN_SHAPE,
    ...b,
  };
  return {
    settlesAt: Math.max(a.settlesAt, settlesAt),
    varies: a.varies || varies,
    period: a.period / greatestCommonDivisor(a.period, period) * period,
    step: Math.max(a.step, step),
    highestFall: Math.max(a.highestFall, highestFall),
    distantChange: Math.max(a.distantChange, distantChange),
    judgedAt: Math.min(a.judgedAt, judgedAt),
  };
}

/** Whether `a` covers `b`. */
export function covers(a: LevelShape, b: Partial<LevelShape>): boolean {
  return Object.entries(join(a, b)).every(([key, value]) => a[key as keyof LevelShape] === value);
}

/** The heights in one level: whole periods, and no fewer than a step. */
export function widthOf({ period, step }: LevelShape): number {
  return Math.ceil(step / period) * period;
}

/** The level of the chain from which all have the same moves. A fall from there is a leap. */
function repeatingLevel(shape: LevelShape): number {
  const width = widthOf(shape);
  return Math.max(Math.ceil(shape.settlesAt / width), Math.floor(shape.highestFall / width) + 2);
}

/** The last level that has a column of rates to itself, in a chain that is right on `levels`. */
export function lastColumn(space: StateSpace, shape: LevelShape, levels: number): number {
  return Math.min(Math.max(repeatingLevel(shape), shape.varies ? levels - 1 : 0), space.levels - 1);
}

/** An empty table of kinds, with columns up to `last` and one for the highest levels if they differ. */
export function newKinds(space: StateSpace, shape: LevelShape, last: number): MoveKinds {
  if (space.levels < Infinity) return new MoveKinds(last, space.levels - 1);
  return new MoveKinds(last, shape.varies ? Math.floor(shape.judgedAt / space.width) : last);
}
