import { mustBe } from "../checks.ts";
import type { Controlled } from "../inventory/control/controlled_rules.ts";
import { type OptimalPolicy, optimalPolicy } from "../inventory/control/optimal_policy.ts";
import { tableToCsv } from "../io/table_formats.ts";
import { Model } from "../qbd/built_model.ts";
import type { QbdPolicy } from "../qbd/control/built_policy.ts";
import { withProgress } from "../study/progress_display.ts";
import { rowTable } from "../study/rows.ts";
import { tablesOf } from "../table.ts";
import type { Call, Command } from "./command.ts";
import { buildModel, MODEL_FLAGS, MODEL_OPERAND, readLimits, readSubject } from "./model_file.ts";
import { jsonDocument } from "./output.ts";
import {
  plotFlag,
  printResults,
  readFormat,
  REPORT_FLAG,
  savePlot,
  saveReport,
  saveResults,
  wantsCharts,
} from "./results.ts";

/** The flags that only the inventory model has a use for. */
const INVENTORY_FLAGS = ["control", "plot"];

function policyText(
  policy: OptimalPolicy | QbdPolicy,
  format: "csv" | "json",
  timeUnit?: string,
): string {
  const { model: _, steady, ...result } = policy;
  const curves = "switchingCurves" in policy ? policy.switchingCurves() : undefined;
  if (format === "json") {
    return jsonDocument({ timeUnit, ...result, ...curves ? { curves } : { steady } });
  }
  const rows = curves!.flatMap(({ name, points }) =>
    points.map((point) => ({ decision: name, ...point }))
  );
  return tableToCsv(rowTable(rows)).trimEnd();
}

async function run(call: Call): Promise<void> {
  const format = readFormat(call);
  const subject = await readSubject(call);
  const built = buildModel(subject, call);
  const stray = INVENTORY_FLAGS.find((flag) => call.has(flag)) ??
    (format === "csv" ? "csv" : undefined);
  if (built instanceof Model && stray) {
    throw mustBe(`--${stray}`, call.text(stray) || "given", "left out for a model from defineQbd");
  }
  const options = {
    tolerance: call.number("tolerance"),
    upTo: call.number("up-to"),
    limits: readLimits(call),
  };
  const words = call.texts("control").flatMap((text) => text.split(",")).map((word) => word.trim());
  const control = words.length > 0 ? words as Controlled[] : undefined;
  const policy = await withProgress<OptimalPolicy | QbdPolicy>((progress) =>
    built instanceof Model
      ? optimalPolicy(built, { ...options, progress })
      : optimalPolicy(built, { ...options, control, progress })
  );
  const tables = [...tablesOf(policy)!, ...built instanceof Model ? tablesOf(policy.steady)! : []];
  const document = format && policyText(policy, format, subject.timeUnit);
  await saveResults(call, { tables, document });
  printResults(call, { tables, document });

  if (!wantsCharts(call)) return;
  const { policyChart } = await import("../plot/policy_chart.ts");
  const figures = "switchingCurves" in policy ? [policyChart(policy)] : [];
  await savePlot(call, figures);
  await saveReport(call, subject, { tables, figures });
}

export const command: Command = {
  name: "control",
  summary:
    "Find the best of all policies that see the whole state, and what the model's own loses to it.",
  operand: MODEL_OPERAND,
  flags: {
    control: {
      value: "WHAT",
      repeats: true,
      help: "rationing, ordering, or rationing,ordering (the default)",
    },
    json: { help: "print the result, with its switching curves, as JSON" },
    csv: { help: "print the switching curves as CSV" },
    out: {
      value: "FILE",
      file: "output",
      help: "write that .json or .csv, or the tables to .tex or .md",
    },
    ...plotFlag("draw the switching curves"),
    ...REPORT_FLAG,
    tolerance: { value: "X", help: "the accuracy of the cost (default 1e-8)" },
    "up-to": { value: "N", help: "find the choices for a first queue of up to N at least" },
    ...MODEL_FLAGS,
  },
  examples: ["model.json --plot policy.pdf", "model.json --control rationing --json"],
  run,
};
