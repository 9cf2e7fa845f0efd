import { withClassIndex } from "../class_names.ts";
import { readQuantile } from "../family/quantiles.ts";
import { correctionsOf, type Steady } from "../family/subject.ts";
import { tablesToFile } from "../io/table_formats.ts";
import { withProgress } from "../study/progress_display.ts";
import { numbersOf, rowTable } from "../study/rows.ts";
import { sensitivitiesOf } from "../study/sensitivity/sensitivities.ts";
import { tablesOf, warningTables } from "../table.ts";
import type { Call, Command } from "./command.ts";
import { buildModel, MODEL_OPERAND, readSubject } from "./model_file.ts";
import { jsonDocument, warn } from "./output.ts";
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
import { readSolverChoices, SOLVER_FLAGS } from "./solver_flags.ts";

async function run(call: Call): Promise<void> {
  const format = readFormat(call);
  const choices = readSolverChoices(call);
  const subject = await readSubject(call);
  const { timeUnit, classNames } = subject;
  const wanted = call.texts("quantile").map((name) =>
    readQuantile("--quantile", withClassIndex(classNames, name), subject.catalogue([]).classCount)
  );
  const built = buildModel(subject, call);
  let steady: Steady;
  const { measures, solver, quantiles, warnings: refusals } = await withProgress((progress) =>
    subject.measure(built, {}, { ...choices, progress }, wanted, (found) => steady = found)
  );
  const responses = call.has("sensitivities") ? await sensitivitiesOf(subject, choices) : undefined;
  const { phaseCount } = built;
  const isFamily = subject.pointName === "parameters";
  const corrections = correctionsOf(built);
  // The tables of an inventory model already say why a measure was refused.
  if (isFamily || format) warn(refusals);

  const tables = [
    ...subject.tables(measures),
    ...wanted.length > 0
      ? [{ columns: ["quantile", "value"], rows: Object.entries(quantiles), classNames }]
      : [],
    ...tablesOf(responses) ?? [],
    {
      columns: ["method", "phases", "errorEstimate"],
      rows: [[solver.method, phaseCount, Number(solver.errorEstimate.toPrecision(2))]],
    },
  ];
  const csvTables = [
    [numbersOf({ measures, extras: quantiles })],
    ...responses ? [responses.map((row) => ({ ...row }))] : [],
  ];
  const document = format &&
    (format === "csv"
      ? tablesToFile(csvTables.map((rows) => rowTable(rows)), ".csv").trimEnd()
      : jsonDocument({
        timeUnit,
        parameters: isFamily ? subject.pointAt({}) : undefined,
        measures,
        quantiles: wanted.length > 0 ? quantiles : undefined,
        phaseCount,
        solver,
        sensitivities: responses,
        warnings: [...corrections, ...refusals],
      }));
  await saveResults(call, { tables, document });
  printResults(call, { tables, document });

  if (!wantsCharts(call)) return;
  const { steadyCharts } = await import("./steady_charts.ts");
  const figures = steadyCharts(steady!, subject, call.texts("measure"));
  await savePlot(call, figures);
  await saveReport(call, subject, { tables: [...tables, ...warningTables(corrections)], figures });
}

export const command: Command = {
  name: "solve",
  summary: "Solve a model for its long-run measures and costs.",
  operand: MODEL_OPERAND,
  flags: {
    json: { help: "print JSON in place of tables" },
    csv: { help: "print every measure as one row of CSV" },
    out: { value: "FILE", file: "output", help: "write the results to .csv, .json, .tex or .md" },
    quantile: {
      value: "NAME",
      repeats: true,
      help: "add one, such as classes[0].sojournTimeQuantile(0.95)",
    },
    ...plotFlag("draw the distributions of the stock and the queues"),
    measure: { value: "NAME", repeats: true, help: "draw the one behind this measure instead" },
    ...REPORT_FLAG,
    sensitivities: { help: "add how each measure responds to each rate" },
    ...SOLVER_FLAGS,
  },
  examples: [
    "model.json --report report.html",
    "model.json --set inventory.maxLevel=80 --json",
    "vacations.ts --set returnRate=4",
  ],
  run,
};
