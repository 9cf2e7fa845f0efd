import { extname } from "node:path";
import { checkFields, checkOnWarning, checkPositive, mustBe } from "../checks.ts";
import { LimitError } from "../errors.ts";
import { writeFileAtomic } from "../io/files.ts";
import { htmlPage } from "../io/html_page.ts";
import { TABLE_FORMATS, tablesToFile } from "../io/table_formats.ts";
import { toPdf, toPng, typesettingWarnings } from "./convert.ts";
import { drawingOf, type Figure } from "./figure.ts";
import { toTables } from "./to_table.ts";

const MOST_PNG_DOTS = 1e8;

function formatOf<Format extends string>(path: string, formats: readonly Format[]): Format {
  const format = typeof path === "string" ? extname(path).toLowerCase() : "";
  if (formats.includes(format as Format)) return format as Format;
  throw mustBe("path", path, `a file name that ends in ${formats.join(" or ")}`);
}

/** The endings of the files that a figure can be saved as. */
const FIGURE_FORMATS = [".svg", ".pdf", ".png", ".html"] as const;

/**
 * Writes a figure as SVG, PDF, PNG or a web page, as the path's ending says. `scale` is the PNG's dots
 * for each pixel; its default, 3, gives 288 dots an inch. `onWarning`, by default `console.warn`, hears
 * of letters that a PDF or a PNG cannot show.
 *
 * @example
 * ```ts
 * import { lineChart, saveFigure } from "@queueing/inventory/plot";
 *
 * await saveFigure(lineChart([1, 2, 3], { x: (n) => n, y: (n) => n * n, title: "Squares" }), "a.pdf");
 * console.log(Deno.readTextFileSync("a.pdf").slice(0, 4)); // %PDF
 * ```
 */
export async function saveFigure(
  figure: Figure,
  path: string,
  options: { scale?: number; onWarning?: (warning: string) => void } = {},
): Promise<void> {
  const drawing = drawingOf("figure", figure);
  const format = formatOf(path, FIGURE_FORMATS);
  checkFields("options", options, ["scale", "onWarning"]);
  const scale = checkPositive("options.scale", options.scale ?? 3);
  const onWarning = checkOnWarning(options.onWarning);
  if (format === ".svg") return await writeFileAtomic(path, `${figure.svg}\n`);
  if (format === ".html") {
    return await writeFileAtomic(path, htmlPage(figure.description, drawing.html ?? figure.svg));
  }
  for (const warning of await typesettingWarnings(drawing, format === ".pdf")) onWarning(warning);
  if (format === ".pdf") return await writeFileAtomic(path, await toPdf(drawing));
  if (figure.width * figure.height * scale ** 2 > MOST_PNG_DOTS) {
    throw new LimitError(`A PNG may have ${MOST_PNG_DOTS} dots. Choose a scale below ${scale}.`);
  }
  await writeFileAtomic(path, await toPng(drawing, scale));
}

/**
 * Writes anything that `show` shows as a table, or the numbers behind a chart, as CSV (`.csv`, in
 * full precision), LaTeX (`.tex`) or Markdown (`.md`). Several tables are set apart by an empty line.
 *
 * @example
 * ```ts
 * import { saveTable } from "@queueing/inventory/plot";
 *
 * await saveTable([{ policy: "(5, 50)", cost: 191.1937191 }], "costs.md");
 * console.log(Deno.readTextFileSync("costs.md").split("\n")[2]); // | (5, 50) | 191.194 |
 * ```
 */
export async function saveTable(data: object, path: string): Promise<void> {
  const format = formatOf(path, TABLE_FORMATS);
  const tables = toTables(data);
  if (tables.length === 0) throw mustBe("data", data, "a table, or a chart that has one");
  await writeFileAtomic(path, tablesToFile(tables, format));
}
