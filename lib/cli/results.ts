// The files of results that several commands write: tables, a figure, and a report.
import { extname } from "node:path";
import { mustBe } from "../checks.ts";
import type { Subject } from "../family/subject.ts";
import { writeFileAtomic } from "../io/files.ts";
import { type TableFormat, tablesToFile } from "../io/table_formats.ts";
import type { Figure } from "../plot/figure.ts";
import type { Table } from "../table.ts";
import type { Call, Flag } from "./command.ts";
import { note, onWarning, print, printTables } from "./output.ts";
import type { Findings } from "./report.ts";

type Flags = Readonly<Record<string, Flag>>;

export const REPORT_FLAG: Flags = {
  report: {
    value: "FILE.html",
    file: "output",
    endings: [".html", ".htm"],
    help: "write one page with the model, its diagram and the results",
  },
};

export function plotFlag(help: string): Flags {
  const endings = [".svg", ".pdf", ".png"];
  return {
    plot: { value: "FILE", file: "output", endings, help: `${help}, as .svg, .pdf or .png` },
  };
}

export function wantsCharts(call: Call): boolean {
  return call.has("plot") || call.has("report");
}

/** The format asked for by a flag or else by the name of `--out`. Neither means tables. */
export function readFormat(call: Call): "csv" | "json" | undefined {
  const flagged = call.oneOf("csv", "json");
  if (flagged && call.has("measure") && !wantsCharts(call)) {
    throw mustBe(
      "--plot",
      undefined,
      "given with --measure, since CSV and JSON hold every measure",
    );
  }
  const path = call.path("out");
  if (flagged || path === undefined) return flagged;
  const extension = extname(path).slice(1).toLowerCase();
  if (extension === "csv" || extension === "json") return extension;
  if (extension === "tex" || extension === "md") return undefined;
  const expected = "a .csv or .json file, a .tex or .md table, or go with --csv or --json";
  throw mustBe("--out", call.text("out"), expected);
}

/** Writes tables to `--out`, if it is given. */
export async function saveTables(call: Call, tables: readonly Table[]): Promise<void> {
  const path = call.path("out");
  if (!path) return;
  await writeFileAtomic(path, tablesToFile(tables, extname(path).toLowerCase() as TableFormat));
  note(`Wrote ${call.text("out")}.`);
}

/** A command's results: as tables, and as a document if a format was asked for. */
export interface Results {
  readonly tables: readonly Table[];
  readonly document?: string;
}

/** Writes the document, or else the tables, to `--out`, if it is given. */
export async function saveResults(call: Call, { tables, document }: Results): Promise<void> {
  const path = call.path("out");
  if (path && document !== undefined) await writeFileAtomic(path, `${document}\n`);
  else await saveTables(call, tables);
}

/** Prints the document, unless it goes to a file, or else any tables. */
export function printResults(call: Call, { tables, document }: Results): void {
  if (document !== undefined && !call.path("out")) print(document);
  else if (tables.length > 0) printTables(tables);
}

/** Writes figures, as one, to `--plot`, if it is given. */
export async function savePlot(call: Call, figures: readonly Figure[]): Promise<void> {
  const path = call.path("plot");
  if (!path) return;
  const { panels, saveFigure } = await import("../plot/mod.ts");
  await saveFigure(panels(figures), path, { onWarning });
  note(`Wrote ${call.text("plot")}.`);
}

/** Writes the page of `--report`, if it is given. */
export async function saveReport(call: Call, subject: Subject, findings: Findings): Promise<void> {
  const path = call.path("report");
  if (!path) return;
  const { reportPage } = await import("./report.ts");
  await writeFileAtomic(path, reportPage(call.file, subject, findings));
  note(`Wrote ${call.text("report")}.`);
}
