import type { Rules } from "../../qbd/builder/check_definition.ts";
import type { QbdState } from "../../qbd/builder/definition.ts";
import { describe } from "../../qbd/builder/variables.ts";
import { Clock } from "../clock.ts";
import { intervalWarnings, type Series } from "../diagnostics.ts";
import { type Bounds, type Estimate, withIntervals } from "../intervals.ts";
import { randomStreams } from "../random_streams.ts";
import type { RunRecord, RunSettings, Span } from "../run_options.ts";
import { inBatches, sliceEnds } from "../slices.ts";
import { Stretch, type Tracked } from "./stretch.ts";
import { Walker } from "./walker.ts";

/** Functions of the state, by name. */
export type Observers = Readonly<Record<string, (state: QbdState) => number | boolean>>;

/** The state from `time` on, and the event that led to it. */
export interface Visit {
  readonly time: number;
  readonly event: string | null;
  readonly state: QbdState;
}

/** What a run of some rules needs. */
export interface RulesPlan extends RunSettings, Span {
  readonly start: QbdState;
  readonly observers: Observers;
}

/** A finished run. */
export class RulesRun {
  readonly whole: Stretch;
  readonly visits: Visit[] = [];
  readonly record: RunRecord;
  readonly #rules: Rules;
  readonly #plan: RulesPlan;
  readonly #tracked: Tracked;
  readonly #walker: Walker;
  readonly #clock: Clock;
  readonly #withoutEachBatch: readonly Stretch[];
  /** The values of the averaged quantities in the present state. */
  readonly #values: number[] = [];
  /** The time at which that state ends. */
  #nextEvent = 0;

  constructor(rules: Rules, plan: RulesPlan) {
    const { start, seed, warmUp, duration, batches, confidence, observers } = plan;
    const { names } = rules.variables;
    this.#rules = rules;
    this.#plan = plan;
    const walker = this.#walker = new Walker(rules, start, randomStreams(seed)());
    const clock = this.#clock = new Clock(warmUp + duration, plan.maxEvents, plan.progress);
    this.#tracked = {
      variables: names,
      averaged: [...names, ...Object.keys(observers)],
      events: walker.eventNames,
    };
    this.#enter(Object.entries(observers));
    this.#runTo(warmUp);
    const slices = sliceEnds(plan).map((end) => this.#runTo(end));
    clock.report();
    const whole = this.whole = Stretch.joined(slices);
    this.#withoutEachBatch = inBatches(slices).map((batch) => whole.without(Stretch.joined(batch)));
    this.record = {
      seed,
      warmUp,
      duration,
      batches,
      confidence,
      events: clock.events,
      warnings: this.#warnings(slices),
    };
  }

  /** Some figures of the run, with an estimate in place of each number. */
  estimate(figures: (stretch: Stretch) => object, bounds: Bounds): unknown {
    return withIntervals(
      figures(this.whole),
      this.#withoutEachBatch.map(figures),
      this.#plan.confidence,
      bounds,
    );
  }

  /** The means of the variables and of some observers, and the rates of the events. */
  meansAndRates(observed: readonly string[]): Record<"means" | "rates", Record<string, Estimate>> {
    const { level, phases, names } = this.#rules.variables;
    const table = (
      keys: readonly string[],
      part: "mean" | "rate",
      bounds: Bounds,
    ): Record<string, Estimate> =>
      this.estimate(
        (stretch) => Object.fromEntries(keys.map((key) => [key, stretch[part](key)])),
        bounds,
      ) as Record<string, Estimate>;
    const range: Bounds = (name) => {
      const { min = -Infinity, max = Infinity } =
        [level, ...phases].find((each) => each.name === name) ?? {};
      return [min, max];
    };
    return {
      means: table([...names, ...observed], "mean", range),
      rates: table(this.#tracked.events, "rate", () => [0, Infinity]),
    };
  }

  /** Takes in the present state, which `event` has led to. */
  #enter(observers: readonly [string, Observers[string]][], event?: number): void {
    const walker = this.#walker;
    const values = this.#values;
    const { now } = this.#clock;
    let at = 0;
    for (const value of walker.values) values[at++] = value;
    for (const [name, observer] of observers) values[at++] = walker.observe(name, observer);
    if (this.visits.length < this.#plan.pathLength) {
      this.visits.push({
        time: now,
        event: walker.eventNames[event!] ?? null,
        state: { ...walker.state },
      });
    }
    this.#nextEvent = now + walker.wait();
  }

  #runTo(end: number): Stretch {
    const stretch = new Stretch(this.#tracked);
    const clock = this.#clock;
    const move = stretch.move.bind(stretch);
    const observers = Object.entries(this.#plan.observers);
    while (this.#nextEvent <= end) {
      stretch.stay(this.#nextEvent - clock.now, this.#values);
      clock.now = this.#nextEvent;
      const event = this.#walker.step(move);
      stretch.count(event);
      clock.countEvent();
      this.#enter(observers, event);
    }
    stretch.stay(end - clock.now, this.#values);
    clock.now = end;
    return stretch;
  }

  #warnings(slices: readonly Stretch[]): string[] {
    const { level, names } = this.#rules.variables;
    const { state, eventNames, wasPossible } = this.#walker;
    if (this.#nextEvent === Infinity) {
      const end = describe(state);
      return [
        `The run came to ${end}, where no event can happen. Its figures are those of this one path.`,
      ];
    }
    const mean = (name: string): Series => [name, slices.map((slice) => slice.mean(name))];
    return intervalWarnings({
      queue: level.max === Infinity ? mean(level.name) : undefined,
      averages: names.map(mean),
      events: eventNames.filter((_, e) => wasPossible[e])
        .map((name) => [`the rate of ${name}`, slices.map((slice) => slice.rate(name))]),
    });
  }
}
