import { deepFreeze } from "../checks.ts";
import { checkModel } from "../inventory/validation/check_model.ts";
import type { ArrivalTrace } from "../markov/arrivals/trace.ts";
import { type Table, tablesInUnit, warningTables, withTables } from "../table.ts";
import type { TimeUnit } from "../time_units.ts";
import { intervalWarnings } from "./diagnostics.ts";
import { Engine, type PathPoint } from "./engine.ts";
import { estimateMeasures, type SimulatedMeasures } from "./estimates.ts";
import { type Plan, planRun, type SimulationOptions } from "./options.ts";
import type { QbdSimulation } from "./rules/simulate_built.ts";
import type { RunRecord } from "./run_options.ts";
import { inBatches, sliceEnds } from "./slices.ts";
import { estimateTables, pathTable } from "./tables.ts";
import { sumTallies, type Tally } from "./tallies.ts";
import { watchedIn } from "./watched.ts";

/** Times drawn evenly from the whole measured run, in no particular order. */
export interface SimulatedSamples {
  /** Between deliveries. */
  readonly recycleTimes: Float64Array;
  /** For each class, from arrival to departure or abandonment. */
  readonly sojournTimes: readonly Float64Array[];
  /** For each class, from arrival to reaching a server or abandonment. */
  readonly waitingTimes: readonly Float64Array[];
}

/** What one run showed. An extended system has `means` and `rates` as a built model does, and no `samples`. */
export interface Simulation extends RunRecord, Partial<Pick<QbdSimulation, "means" | "rates">> {
  readonly measures: SimulatedMeasures;
  readonly samples: SimulatedSamples;
  /** The state at time 0 and after each change, up to `pathLength` points. */
  readonly path: readonly PathPoint[];
  /** Present with `recordArrivals`. */
  readonly arrivals?: ArrivalTrace;
  /** The model's, if it has one. */
  readonly timeUnit?: TimeUnit;
}

/** Runs the warm-up, and then the measured time in equal slices, several to a batch. */
function runSlices(engine: Engine, plan: Plan): Tally[] {
  if (plan.warmUp > 0) {
    engine.runTo(plan.warmUp);
    engine.clearSamples();
  }
  const slices = sliceEnds(plan).map((end) => engine.runTo(end));
  engine.clock.report();
  return slices;
}

/** Simulates a model customer by customer. This shares no rules with the solver. */
export function simulateCustomers(given: unknown, options: SimulationOptions): Simulation {
  const checked = checkModel(given);
  const model = checked.parameters;
  const warnings = [...checked.warnings];
  const plan = planRun(checked, options, warnings);
  const { timeUnit } = model;
  const unit = timeUnit && { timeUnit };
  const { seed, warmUp, duration, batches, confidence } = plan;

  const engine = new Engine(model, plan);
  const slices = runSlices(engine, plan);
  const batchTallies = inBatches(slices).map((batch) => sumTallies(batch));
  const measures = estimateMeasures(model, batchTallies, confidence);
  warnings.push(...intervalWarnings(watchedIn(model, slices)));

  const tables = (): Table[] => estimateTables(measures, confidence, checked.model);
  const arrivals = engine.recorded && {
    times: Float64Array.from(engine.recorded.times),
    classes: Int32Array.from(engine.recorded.classes),
    classNames: model.classes.map(({ name }) => name),
    ...unit,
  };
  const result: Simulation = {
    measures: withTables(measures, tables),
    warnings,
    samples: {
      recycleTimes: engine.recycleTimes.values(),
      sojournTimes: engine.sojournTimes.map((kept) => kept.values()),
      waitingTimes: engine.waitingTimes.map((kept) => kept.values()),
    },
    path: withTables(engine.path, () => tablesInUnit([pathTable(engine.path)], timeUnit)),
    ...(arrivals && { arrivals }),
    ...unit,
    seed,
    warmUp,
    duration,
    batches,
    confidence,
    events: engine.clock.events,
  };
  return deepFreeze(withTables(result, () => [...tables(), ...warningTables(warnings)]));
}
