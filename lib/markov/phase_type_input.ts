import { checkFields, checkOnWarning } from "../checks.ts";
import { InvalidInputError } from "../errors.ts";
import { budgetMaker, DEFAULT_LIMITS, type WorkOptions } from "../limits.ts";
import { readSparse } from "../linalg/kronecker.ts";
import { type MatrixInput, readVector, type VectorInput } from "../linalg/matrix_input.ts";
import type { SparseMatrix } from "../linalg/sparse_matrix.ts";
import { trappedPhase } from "./absorbing_chain.ts";
import { reachable } from "./components.ts";
import { EXIT, type LevelChain, lumped } from "./level_chain.ts";
import { MoveKinds } from "./move_kinds.ts";
import { absorptionTime, type PhaseType } from "./phase_type.ts";
import {
  checkDistribution,
  checkStartLength,
  exitRateOf,
  FLOATING_POINT_MISS,
  neverEnds,
  sumOfRates,
} from "./rate_checks.ts";

function readSubGenerator(input: MatrixInput | SparseMatrix): SparseMatrix {
  const T = readSparse("T", input);
  if (T.rows === T.columns) return T;
  throw new InvalidInputError("T", input, `is ${T.rows} × ${T.columns}, but must be square.`);
}

/** A checked sub-generator as a chain of one level, with an exit from each row that sums to less than 0. */
function chainOf(T: SparseMatrix, warnings: string[]): LevelChain {
  const kinds = new MoveKinds(0);
  const target: number[] = [];
  const kind: number[] = [];
  const start = new Int32Array(T.rows + 1);
  const entries = T.entries();
  const add = (to: number, rate: number): void => {
    target.push(to);
    kind.push(kinds.intern({ shift: 0, renews: false, rates: [rate] }));
  };
  for (let i = 0, entry = entries.next(); i < T.rows; start[++i] = target.length) {
    let diagonal = 0;
    let outflow = 0;
    for (; !entry.done && entry.value[0] === i; entry = entries.next()) {
      const [, j, rate] = entry.value;
      if (j === i) diagonal = rate;
      else if (rate < 0) {
        throw new InvalidInputError(`T[${i}][${j}]`, rate, `is ${rate}, but must be at least 0.`);
      } else {
        add(j, rate);
        outflow += rate;
      }
    }
    // Of the row itself, only the diagonal is read.
    const row = { name: `T row ${i}`, row: [diagonal], i: 0, outflow };
    const exit = exitRateOf(row, target.length - start[i] + 1, warnings);
    if (exit > 0) add(EXIT, exit);
  }
  return {
    phases: T.rows,
    start,
    target: new Int32Array(target),
    kind: kinds.list(kind),
    kinds,
  };
}

/**
 * The phase-type distribution PH(α, T): the time until a chain that starts by `alpha` and moves by
 * the sub-generator `T` is absorbed. If `alpha` sums to less than 1, the rest is an atom at 0.
 * A row of `T` that exceeds 0 by printed rounding is corrected and reported to `onWarning`, by
 * default `console.warn`.
 *
 * @example
 * ```ts
 * import { phaseType } from "@queueing/inventory";
 *
 * const erlang = phaseType({ alpha: [1, 0], T: [[-2, 2], [0, -2]] });
 * console.log(erlang.mean.toFixed(4)); // 1.0000
 * console.log(erlang.survival(1).toFixed(4)); // 0.4060
 * ```
 */
export function phaseType(
  representation: { readonly alpha: VectorInput; readonly T: MatrixInput | SparseMatrix },
  options: WorkOptions & { readonly onWarning?: (warning: string) => void } = {},
): PhaseType<number> {
  const newBudget = budgetMaker(options, DEFAULT_LIMITS, ["onWarning"]);
  const onWarning = checkOnWarning(options.onWarning);
  const warnings: string[] = [];
  // `states` lets the result of representation() come back as it is.
  checkFields("representation", representation, ["alpha", "T", "states"]);
  let alpha = readVector("alpha", representation.alpha);
  const total = sumOfRates("alpha", alpha);
  const atZero = total < 1 - FLOATING_POINT_MISS ? 1 - total : 0;
  if (atZero === 0) alpha = checkDistribution("alpha", alpha, warnings);
  const chain = chainOf(readSubGenerator(representation.T), warnings);
  checkStartLength("alpha", alpha, chain.phases);
  const roots = Int32Array.from(alpha.keys()).filter((phase) => alpha[phase] > 0);
  const trap = trappedPhase(chain, roots);
  if (trap !== undefined) throw neverEnds("T", representation.T, [trap]);
  for (const warning of warnings) onWarning(warning);
  const values = Float64Array.from(roots, (phase) => alpha[phase]);
  const start = { phases: roots, levels: 1, stride: 1, values };
  const source = { chain, phases: reachable(chain, roots), cut: lumped(1, 0), start, atZero };
  return absorptionTime({ whole: () => source }, newBudget, (_, phase) => phase);
}
