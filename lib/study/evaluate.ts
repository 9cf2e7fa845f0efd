import { InvalidInputError, QueueingError, UnstableError } from "../errors.ts";
import type { Quantile } from "../family/quantiles.ts";
import {
  type Built,
  correctionsOf,
  Mistake,
  type SolverChoices,
  type Subject,
} from "../family/subject.ts";
import type { FieldValues } from "../paths.ts";

/**
 * How a point turned out: solved, without a steady state, not a valid model, or valid but beyond
 * the solver's accuracy or limits.
 */
export type PointStatus = "ok" | "unstable" | "invalid" | "failed";

/** One point to solve. Jobs and outcomes are plain data, so that they can cross to a worker. */
export interface Job {
  readonly values: FieldValues;
  readonly solver: SolverChoices;
  readonly stabilityOnly?: boolean;
  readonly quantiles?: readonly Quantile[];
  /** Set where the study chose values that the user's functions need not take. */
  readonly isTentative?: boolean;
}

/** What came of a job. */
export interface Outcome {
  readonly status: PointStatus;
  /** Why the status is not `"ok"`, or else any correction made to the model. */
  readonly message?: string;
  readonly load?: number;
  readonly measures?: object;
  /** The solver's own, for the measures. */
  readonly errorEstimate?: number;
  /** Numbers beside the measures, by name: the load, the drifts and the quantiles. */
  readonly extras?: Readonly<Record<string, number>>;
}

/** Solves a point that is built. Whatever goes wrong is thrown. */
export function solveBuilt(subject: Subject, built: Built, job: Job): Outcome {
  const { values, solver, stabilityOnly, quantiles: wanted = [] } = job;
  const corrections = correctionsOf(built);
  const message = (more: readonly string[]): string | undefined =>
    [...corrections, ...more].join(" ") || undefined;
  if (stabilityOnly) {
    const { stable, load, upDrift, downDrift } = subject.stability(built, values, solver.limits);
    return {
      status: stable ? "ok" : "unstable",
      load,
      extras: { load, upDrift, downDrift },
      message: message([]),
    };
  }
  const { measures, load, quantiles, warnings, solver: { errorEstimate } } = subject.measure(
    built,
    values,
    solver,
    wanted,
  );
  return {
    status: "ok",
    measures,
    load,
    errorEstimate,
    extras: quantiles,
    message: message(warnings),
  };
}

/** Solves one point. Our own errors become a status. A user's mistake, or a bug, is thrown. */
export function evaluate(subject: Subject, job: Job): Outcome {
  let built: Built | undefined;
  try {
    built = subject.build(job.values, job.solver.limits);
    return solveBuilt(subject, built, job);
  } catch (error) {
    if (!(error instanceof QueueingError) || (error instanceof Mistake && !job.isTentative)) {
      throw error;
    }
    const { message } = error;
    if (error instanceof UnstableError) {
      const { load } = error;
      return { status: "unstable", message, load, extras: subject.measuresLoad ? { load } : {} };
    }
    const isInvalid = error instanceof Mistake || (!built && error instanceof InvalidInputError);
    return { status: isInvalid ? "invalid" : "failed", message };
  }
}
