import { checkFields, checkOnWarning } from "../checks.ts";
import type { InventoryModel } from "../inventory/model.ts";
import { checkModel } from "../inventory/validation/check_model.ts";
import { Faults } from "../inventory/validation/faults.ts";
import { readModel } from "../inventory/validation/read_model.ts";
import { valueAt } from "../paths.ts";
import { decodeText, type FileKind, type TextInput } from "./decode_text.ts";
import { type JsonDocument, parseJson } from "./json_text.ts";

/** The name and the size limit of a model file. */
export const MODEL_FILE: FileKind = { name: "the model file", mostBytes: 16e6 };

/** The line of the deepest field of the file that lies on the path to `field`. */
function lineOf({ value, lines }: JsonDocument, field: string): number | undefined {
  const path = field.split(/[.[\] ]+/);
  return path.map((key, depth) => lines.get(valueAt(value, path.slice(0, depth)))?.get(key))
    .findLast((line) => line !== undefined);
}

/**
 * Reads and checks a model file: JSON that may have comments, trailing commas and pasted matrices.
 * Bytes that are not UTF-8 or UTF-16 are read as Windows-1252, and `onWarning` (by default
 * `console.warn`) is told; name any other code page as `encoding`. An error lists every mistake.
 *
 * The result is a plain object with matrices as rows of numbers. Rounded rows stay as written:
 * `queueingInventory` corrects them, and lists each correction in its `warnings`.
 *
 * @example
 * ```ts
 * import { parseModel } from "@queueing/inventory";
 *
 * const model = parseModel(`{
 *   "arrivals": { "D": ["[-3 1; 2 -6]", "rbind(c(2, 0), c(0, 4))"] }, // MATLAB and R
 *   "classes": [{ "serviceRate": 7 }],
 *   "inventory": { "reorderPoint": 5, "maxLevel": 50, "leadTimeRate": 10 },
 * }`);
 * console.log(model.arrivals.D); // [ [ [ -3, 1 ], [ 2, -6 ] ], [ [ 2, 0 ], [ 0, 4 ] ] ]
 * ```
 */
export function parseModel(
  input: TextInput,
  options: { readonly encoding?: string; readonly onWarning?: (warning: string) => void } = {},
): InventoryModel {
  checkFields("options", options, ["encoding", "onWarning"]);
  const onWarning = checkOnWarning(options.onWarning);
  const warnings: string[] = [];
  const document = parseJson(decodeText(MODEL_FILE, input, warnings, options.encoding));
  warnings.forEach((warning) => onWarning(warning));
  const locate = (field: string): string => {
    const line = lineOf(document, field);
    return line ? ` (line ${line})` : "";
  };
  checkModel(document.value, false, new Faults(locate));
  return readModel(document.value, []);
}
