// A decision problem on a finite run of levels, as tables. A step up from the top level stays there.
// The states are numbered row × levels + level, with a row for each phase that some policy reaches.
import type { Budget } from "../../limits.ts";
import type { LevelChain } from "../../markov/level_chain.ts";
import { canHappen } from "../builder/choices.ts";
import { CALL_COST, compile } from "../builder/compile.ts";
import type { QbdState } from "../builder/definition.ts";
import type { ReachedChain } from "../builder/reached_chain.ts";
import { checkedCost, costRate, type Decision, type Option } from "./decisions.ts";

/** What a state takes in all the vectors of a run, besides a byte for each decision. */
const BYTES_PER_STATE = 160;

/** A kind of move, level by level. */
export interface Profile {
  readonly rates: Float64Array;
  readonly landings: Int32Array;
  /** Whether from the top level it would leave the run. */
  readonly isBlocked: boolean;
  readonly renews: boolean;
}

/** A function of the state, as the values on the levels of a row. */
type ByRow = (row: number) => Float64Array;

export interface CutOption {
  /** Per unit time. `Infinity` where the option is not open. */
  readonly cost: ByRow;
  /** Calls `visit` for each move out of a row, with the number of levels, from 0, at which it counts. */
  forEachMove(row: number, visit: (profile: Profile, target: number, levels: number) => void): void;
}

/**
 * For each decision, the *place* in its list of the option taken in each state, or −1. A decision
 * with one option has no entries.
 */
export type Policy = Int8Array[];

/** The levels that are kept. With `countsDrift`, the only cost is the speed at which the level rises. */
export interface Run {
  readonly base: number;
  readonly levels: number;
  readonly countsDrift?: boolean;
}

/** A model's decisions and its cost per unit time, with the states that any policy reaches. */
export interface Problem {
  readonly decisions: readonly Decision[];
  readonly cost: (state: QbdState) => number;
  readonly reached: ReachedChain;
}

export class CutProblem {
  readonly reached: ReachedChain;
  readonly levels: number;
  readonly rows: number;
  /** The row of each phase, or −1. */
  readonly rowOf: Int32Array;
  /** Flags the *live* states: those that some policy reaches. Nothing holds of the others. */
  readonly isLive: Uint8Array;
  readonly cost: ByRow;
  /** The options of each decision. */
  readonly decisions: readonly (readonly CutOption[])[];
  readonly #usual: Policy;
  readonly #run: Run;
  readonly #budget: Budget;

  constructor({ decisions, cost, reached }: Problem, run: Run, budget: Budget) {
    const { phases, space, states } = this.reached = reached;
    const levels = this.levels = run.levels;
    const count = (this.rows = phases.length) * levels;
    budget.requireMemory((BYTES_PER_STATE + 2 * decisions.length) * count);
    this.#run = run;
    this.#budget = budget;
    this.rowOf = new Int32Array(space.phases.count).fill(-1);
    this.isLive = new Uint8Array(count);
    phases.forEach((phase, row) => {
      this.rowOf[phase] = row;
      for (let n = 0; n < levels; n++) {
        this.isLive[row * levels + n] = Number(states.has(run.base + n, phase));
      }
    });
    this.cost = this.#tabulate((state) =>
      run.countsDrift ? 0 : checkedCost("cost", state, () => cost(state))
    );
    this.decisions = decisions.map(({ options }) =>
      options.map((option) => this.#cutOption(option))
    );
    this.#usual = decisions.map(({ options, usual }) => {
      const places = new Int8Array(options.length > 1 ? count : 0);
      const byRow = this.#tabulate(usual);
      for (let row = 0; row * levels < places.length; row++) places.set(byRow(row), row * levels);
      return places;
    });
  }

  /** A copy of the model's own policy, since improving a policy changes it. */
  usualPolicy(): Policy {
    return this.#usual.map((places) => places.slice());
  }

  /** A function at every state. What it throws matters only in a live one. */
  #tabulate(of: (state: QbdState) => number): ByRow {
    const { levels, reached: { space, phases } } = this;
    const { base } = this.#run;
    let hasThrown = false;
    const { support, values } = space.tabulate((probe) => {
      const column = new Float64Array(levels);
      probe.levelRead = false;
      for (let n = 0; n < levels; n++) {
        probe.level = base + n;
        try {
          column[n] = of(probe.state);
        } catch {
          column[n] = NaN;
          hasThrown = true;
        }
        if (!probe.levelRead) return column.fill(column[0]);
      }
      this.#budget.spend(CALL_COST * levels);
      return column;
    }, { among: phases });
    const cellOf = space.phases.projection(support);
    const byRow: ByRow = (row) => values[cellOf[phases[row]]];
    for (let state = 0; hasThrown && state < this.isLive.length; state++) {
      const row = Math.floor(state / levels);
      const n = state % levels;
      if (this.isLive[state] && Number.isNaN(byRow(row)[n])) {
        // Calling it again lets its error through.
        of(space.decode({ level: base + n, phase: phases[row] }));
      }
    }
    return byRow;
  }

  #profileOf({ kinds }: LevelChain, kind: number): Profile {
    const { base, levels } = this.#run;
    const landing = (n: number): number => kinds.landing(kind, base + n) - base;
    return {
      rates: new Float64Array(levels).map((_, n) => kinds.rate(kind, base + n)),
      landings: new Int32Array(levels).map((_, n) => Math.min(Math.max(landing(n), 0), levels - 1)),
      isBlocked: landing(levels - 1) >= levels,
      renews: kinds.renews[kind],
    };
  }

  #cutOption(option: Option): CutOption {
    const { levels, rowOf, isLive, reached: { space, shape, phases } } = this;
    const { base, countsDrift } = this.#run;
    const chain = compile(space, shape, [option], base + levels, this.#budget);
    const { start, target, kind, kinds } = chain;
    const profiles = kinds.shift.map((_, k) => this.#profileOf(chain, k));
    const { name, event } = option;
    const price = this.#tabulate((state) =>
      canHappen(event, state) ? costRate(name, event, state) : Infinity
    );
    const drift: ByRow = (row) => {
      let speed = 0;
      for (let move = start[phases[row]]; move < start[phases[row] + 1]; move++) {
        speed += kinds.shift[kind[move]] * kinds.rate(kind[move], base);
      }
      return price(row).map((cost) => cost < Infinity ? speed : cost);
    };
    return {
      cost: countsDrift ? drift : price,
      forEachMove(row, visit): void {
        for (let move = start[phases[row]]; move < start[phases[row] + 1]; move++) {
          // Only a state that is not live leads outside the rows.
          const into = rowOf[target[move]] ?? -1;
          if (into < 0) continue;
          const profile = profiles[kind[move]];
          const staysPut = profile.isBlocked && !isLive[(into + 1) * levels - 1];
          visit(profile, into, levels - Number(staysPut));
        }
      },
    };
  }
}
