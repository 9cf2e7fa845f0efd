// Signs that the intervals of a run cannot be trusted. Batch means take the batches to be alike,
// independent and nearly normal, so the run is cut into equal *slices* and checked for a growing
// queue, for correlation between successive slices, and for events that few slices have seen.
import { sum } from "../linalg/sum.ts";

/** An event seen in fewer slices than this is too rare for a normal approximation. */
const FEWEST_SLICES = 20;
/** A spread below this share of the mean is rounding. */
const ROUNDING = 1e-9;
/** A queue that ends half as long again counts as growing if its slices are this correlated. */
const TREND_CORRELATION = 0.8;
/** Past this correlation between slices, intervals from batches of four are some 10% too narrow. */
const HARMFUL_CORRELATION = 0.4;
/** A correlation must also pass this many standard errors, each 1 / √slices, to rule out chance. */
const STANDARD_ERRORS = 3.5;

/** A figure's name, and the amount in each slice that it rests on. */
export type Series = readonly [name: string, amounts: readonly number[]];

/** What to watch in a run. */
export interface Watched {
  /** The mean of an unbounded queue. */
  readonly queue?: Series;
  readonly averages: readonly Series[];
  /** The amounts of things that can happen. */
  readonly events: readonly Series[];
}

function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** 0 for values that differ only by rounding. */
function lagOneCorrelation(values: readonly number[]): number {
  const centre = mean(values);
  const gaps = values.map((value) => value - centre);
  const variance = mean(gaps.map((gap) => gap * gap));
  if (variance <= (ROUNDING * centre) ** 2) return 0;
  return mean(gaps.map((gap, i) => i > 0 ? gap * gaps[i - 1] : 0)) / variance;
}

function growthWarning([name, sizes]: Series): string | undefined {
  const quarter = sizes.length / 4;
  const early = mean(sizes.slice(0, quarter));
  const late = mean(sizes.slice(-quarter));
  const hasGrown = late - early > Math.abs(early) / 2;
  if (!(hasGrown && lagOneCorrelation(sizes) > TREND_CORRELATION)) return undefined;
  return `${name} grew from about ${early.toPrecision(3)} in the first quarter of ` +
    `the run to ${late.toPrecision(3)} in the last. The system may be unstable, and then it has ` +
    "no long-run queue length, waiting time or cost: do not trust the intervals.";
}

function correlationWarning(series: readonly Series[]): string | undefined {
  const correlated = series.flatMap(([name, amounts]) => {
    const correlation = lagOneCorrelation(amounts);
    const threshold = Math.max(HARMFUL_CORRELATION, STANDARD_ERRORS / Math.sqrt(amounts.length));
    return correlation > threshold ? [`${name} (${correlation.toFixed(2)})`] : [];
  });
  if (correlated.length === 0) return undefined;
  return `Successive stretches of the run are correlated in ${correlated.join(", ")}, so the ` +
    "intervals are too narrow. Lengthen the run.";
}

function rarityWarning(series: readonly Series[]): string | undefined {
  const rare = series.flatMap(([name, amounts]) => {
    const seen = amounts.filter((amount) => amount > 0).length;
    if (seen >= FEWEST_SLICES) return [];
    return [`${name} (${seen === 0 ? "never seen" : `in ${seen} of ${amounts.length} stretches`})`];
  });
  if (rare.length === 0) return undefined;
  return `Too few events lie behind ${rare.join(", ")}. Do not trust the interval of such a ` +
    "measure, or of one derived from it, without a longer run.";
}

/** The reasons, if any, not to trust the intervals of a run. */
export function intervalWarnings({ queue, averages, events }: Watched): string[] {
  return [(queue && growthWarning(queue)) ?? correlationWarning(averages), rarityWarning(events)]
    .filter((warning) => warning !== undefined);
}
