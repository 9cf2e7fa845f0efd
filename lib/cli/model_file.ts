import process from "node:process";
import { pathToFileURL } from "node:url";
import { parse as parseJson, type ParseError } from "jsonc-parser";
import { checkPositive, mustBe } from "../checks.ts";
import { UnsupportedError } from "../errors.ts";
import { withFields } from "../family/inventory/with_fields.ts";
import { openSubject } from "../family/open_subject.ts";
import { type Built, correctionsOf, type Subject } from "../family/subject.ts";
import type { InventoryModel } from "../inventory/model.ts";
import { checkFieldPath } from "../inventory/validation/field_paths.ts";
import { readFileWithin } from "../io/files.ts";
import { MODEL_FILE, parseModel } from "../io/parse_model.ts";
import type { Limits } from "../limits.ts";
import { type Call, type Flag, parseDecimal } from "./command.ts";
import { onWarning, warn } from "./output.ts";

/** What `--help` calls the file of a command that takes a model or a module. */
export const MODEL_OPERAND = "MODEL.json|FAMILY.ts";

/** The flag of every command that reads a model. */
export const SET_FLAG: Readonly<Record<string, Flag>> = {
  set: {
    value: "PATH=VALUE",
    repeats: true,
    help: "change a field of the model (null removes it), or a parameter",
  },
};

/** The flags of every command that builds a model's chain. */
export const MODEL_FLAGS: Readonly<Record<string, Flag>> = {
  ...SET_FLAG,
  "max-phases": { value: "N", help: "raise the limit on phases (default 5e6)" },
  "max-memory": { value: "MIB", help: "raise the limit on memory, in MiB (default 4096)" },
  "max-operations": { value: "N", help: "raise the limit on multiply-adds (default 2e11)" },
};

/** The two sides of a flag's value such as `inventory.maxLevel=80`. */
export function splitAssignment(flag: string, text: string, example: string): [string, string] {
  const at = text.indexOf("=");
  if (at <= 0) throw mustBe(`--${flag}`, text, `written as in ${example}`);
  return [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}

/** A number or JSON where the text is one. Otherwise it is text, such as a name or a matrix. */
export function parseValue(text: string): unknown {
  const number = parseDecimal(text);
  if (!Number.isNaN(number)) return number;
  const errors: ParseError[] = [];
  const value = parseJson(text, errors);
  return errors.length === 0 ? value : text;
}

function readAssignments(call: Call): [path: string, value: unknown][] {
  return call.texts("set").map((assignment) => {
    const [path, text] = splitAssignment("set", assignment, "inventory.maxLevel=80");
    // A name stays text even if it looks like a number, unless it is null or in JSON's quotes.
    const isName = /(^|\.)name$/.test(path) && !/^(null|".*")$/.test(text);
    return [path, isName ? text : parseValue(text)];
  });
}

/** Whether the command's file is a module, and not a model in JSON. */
export function isModule(call: Call): boolean {
  return /\.m?[jt]s$/i.test(call.file);
}

/** The model of `--model`, if there is one. */
export async function readBaseModel(call: Call): Promise<InventoryModel | undefined> {
  const path = call.path("model");
  return path ? parseModel(await readFileWithin(MODEL_FILE, path), { onWarning }) : undefined;
}

/** The command's file, after `--set`. The whole is not yet checked again. */
export async function readSubject(call: Call): Promise<Subject> {
  // A module is read first too, so that one that is missing is reported as any file is.
  const bytes = await readFileWithin(MODEL_FILE, call.file);
  const assignments = readAssignments(call);
  if (isModule(call)) {
    if (/ts$/i.test(call.file) && !globalThis.Deno && !process.features.typescript) {
      throw new UnsupportedError(
        `Node ${process.versions.node} cannot load TypeScript. Use Node 22.18 or later, write the family as .mjs, ` +
          "or put `npx -y deno@2.9.6 run -A npm:@queueing/inventory` in place of the command's name.",
      );
    }
    return await openSubject(pathToFileURL(call.file), Object.fromEntries(assignments));
  }
  const assigned = assignments.reduce((model: InventoryModel, [path, value]) => {
    checkFieldPath(model, path);
    return withFields(model, { [path]: value });
  }, parseModel(bytes, { onWarning }));
  return await openSubject(assigned);
}

export function readLimits(call: Call): Limits {
  const read = (flag: string, unit = 1): number | undefined =>
    call.has(flag) ? unit * checkPositive(`--${flag}`, call.number(flag)) : undefined;
  return {
    phases: read("max-phases"),
    memoryBytes: read("max-memory", 2 ** 20),
    operations: read("max-operations"),
  };
}

/** The model that a subject and the flags describe. Its warnings are printed. */
export function buildModel(subject: Subject, call: Call): Built {
  const built = subject.build({}, readLimits(call));
  warn(correctionsOf(built));
  return built;
}
