// The measured time of a run is cut into equal *slices*, several to a batch.
import type { RunRecord } from "./run_options.ts";

/** Each batch is run as this many slices, whose correlation is easier to detect. */
const SLICES_PER_BATCH = 4;

/** The time at which each slice ends. */
export function sliceEnds(
  { warmUp, duration, batches }: Pick<RunRecord, "warmUp" | "duration" | "batches">,
): number[] {
  const count = batches * SLICES_PER_BATCH;
  return Array.from({ length: count }, (_, i) => warmUp + duration * ((i + 1) / count));
}

/** The slices of each batch. */
export function inBatches<Slice>(slices: readonly Slice[]): Slice[][] {
  return Array.from(
    { length: slices.length / SLICES_PER_BATCH },
    (_, b) => slices.slice(b * SLICES_PER_BATCH, (b + 1) * SLICES_PER_BATCH),
  );
}
