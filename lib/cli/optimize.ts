import process from "node:process";
import { mustBe } from "../checks.ts";
import type { InventoryModel } from "../inventory/model.ts";
import { writeFileAtomic } from "../io/files.ts";
import { modelText } from "../io/model_text.ts";
import { tableToCsv } from "../io/table_formats.ts";
import type { Constraint } from "../study/goal.ts";
import { type OptimizeOptions, optimizeSubject } from "../study/optimize.ts";
import type { Optimum } from "../study/optimum.ts";
import { rowTable } from "../study/rows.ts";
import { tablesOf } from "../table.ts";
import { type Command, parseDecimal } from "./command.ts";
import { isModule, MODEL_OPERAND } from "./model_file.ts";
import { jsonDocument, warn } from "./output.ts";
import { printResults, readFormat, REPORT_FLAG, saveResults } from "./results.ts";
import { OVER_FLAG, readStudy, STUDY_FLAGS } from "./study_flags.ts";
import { drawStudy, readMeasures, STUDY_CHART_FLAGS } from "./study_results.ts";

/** Reads a bound such as `stockoutProbability<=0.01` or `stockoutProbability<=1%`. */
function parseConstraint(text: string): Constraint<object, object> {
  const [, measure, relation, bound = "", percent] = /^(.+?)(<=|>=)(.+?)(%?)$/.exec(text) ?? [];
  const value = parseDecimal(bound) / (percent ? 100 : 1);
  if (Number.isFinite(value)) {
    return { measure: measure.trim(), [relation === "<=" ? "max" : "min"]: value };
  }
  throw mustBe("--require", text, 'a bound with <= or >=, in quotes: "stockoutProbability<=0.01"');
}

function optimumText(optimum: Optimum<object, object>, format: "csv" | "json"): string {
  if (format === "csv") return tableToCsv(rowTable(optimum.points)).trimEnd();
  const { threads: _, best = null, ...result } = optimum;
  return jsonDocument({ best, ...result });
}

export const command: Command = {
  name: "optimize",
  summary: "Find the values of some fields that give the least cost, within constraints.",
  operand: MODEL_OPERAND,
  flags: {
    ...OVER_FLAG,
    minimize: { value: "MEASURE", help: "the objective (default totalCost, or else cost)" },
    maximize: { value: "MEASURE", help: "an objective to make as large as possible" },
    require: {
      value: "BOUND",
      repeats: true,
      help: 'a constraint, such as "classes[1].lossProbability<=0.01"',
    },
    search: { value: "NAME", help: "auto (default), exhaustive or local" },
    "max-evaluations": { value: "N", help: "the most points to try (default 20000)" },
    starts: { value: "N", help: "the number of local searches (default 8)" },
    seed: { value: "N", help: "chooses where they start (default 1)" },
    csv: { help: "print every point tried as CSV, in place of tables" },
    json: { help: "print the whole result as JSON" },
    out: {
      value: "FILE",
      file: "output",
      help: "write that .csv or .json to a file, or the tables to .tex or .md",
    },
    "save-model": { value: "FILE", file: "output", help: "write the best model as a model file" },
    ...STUDY_CHART_FLAGS,
    ...REPORT_FLAG,
    ...STUDY_FLAGS,
  },
  examples: [
    "model.json --over inventory.reorderPoint=0..20 --over inventory.maxLevel=1..60",
    'model.json --over inventory.leadTimeRate=0.5..20 --require "stockoutProbability<=0.01"',
    "production.ts --over s=0..10 --over S=5..30",
  ],
  async run(call): Promise<void> {
    const format = readFormat(call);
    const modelPath = call.path("save-model");
    const sense = call.oneOf("minimize", "maximize");
    if (modelPath && isModule(call)) {
      throw mustBe(
        "--save-model",
        call.text("save-model"),
        "left out, since a model file cannot hold functions. Use --out",
      );
    }
    const [subject, options] = await readStudy(call);
    const optimum = await optimizeSubject(subject, {
      ...options,
      objective: sense && call.text(sense),
      maximize: sense === "maximize",
      constraints: call.texts("require").map(parseConstraint),
      search: call.text("search") as OptimizeOptions["search"],
      maxEvaluations: call.number("max-evaluations"),
      starts: call.number("starts"),
      seed: call.number("seed"),
    });
    const { best, warnings, points, search } = optimum;
    const tables = tablesOf(optimum)!;
    // Any warnings are the last table, and go to standard error instead.
    const results = {
      tables: warnings.length > 0 ? tables.slice(0, -1) : tables,
      document: format && optimumText(optimum, format),
    };
    // Files come first, so that a closed pipe cannot cost them; a failed one costs no results.
    try {
      await saveResults(call, results);
      if (modelPath && best) {
        await writeFileAtomic(modelPath, modelText(subject.pointAt(best.values) as InventoryModel));
      }
    } finally {
      printResults(call, results);
      warn(warnings);
    }
    await drawStudy(call, subject, {
      rows: points,
      measures: readMeasures(call, subject, Object.keys(points[0] ?? {})),
      tables,
      isGrid: search === "exhaustive",
      best: best?.values,
      maximize: sense === "maximize",
    });
    if (!best) process.exitCode ||= 1;
  },
};
