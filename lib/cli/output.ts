import { writeSync } from "node:fs";
import process from "node:process";
import { isatty } from "node:tty";
import { FORMAT_VERSION } from "../inventory/validation/schema.ts";
import { fileError, hasCode } from "../io/files.ts";
import { block } from "../notebook.ts";
import { type Table, tableToText } from "../table.ts";

/** The library's names for some options, as its messages give them, and their flags. */
const FLAG_NAMES: Readonly<Record<string, string>> = {
  "limits.phases": "--max-phases",
  "limits.memoryBytes": "--max-memory",
  "limits.operations": "--max-operations",
  maxEvents: "--max-events",
  maxEvaluations: "--max-evaluations",
  warmUp: "--warm-up",
};

const encoder = new TextEncoder();

const STDOUT = 1;
export const STDERR = 2;

/** Writes all of `text` to an open file, which one call to `writeSync` need not do. */
export function writeAll(descriptor: number, text: string): void {
  const bytes = encoder.encode(text);
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(descriptor, bytes, at);
    } catch (error) {
      // A pipe that does not block is full.
      if (!hasCode(error, "EAGAIN")) throw error;
      block(1);
    }
  }
}

/** Prints a line of results. If the reader has gone, as `head` does, the program ends quietly. */
export function print(text: string): void {
  try {
    writeAll(STDOUT, `${text}\n`);
  } catch (error) {
    if (hasCode(error, "EPIPE")) process.exit(0);
    throw fileError("The output", "written", error);
  }
}

export function printTables(tables: readonly Table[]): void {
  print(tables.map(tableToText).join("\n\n"));
}

/** A JSON document that begins with its `formatVersion`. */
export function jsonDocument(content: object): string {
  return JSON.stringify({ formatVersion: FORMAT_VERSION, ...content }, null, 2);
}

export function printJson(content: object): void {
  print(jsonDocument(content));
}

/** A message of the library's, with its options under the names of their flags. */
export function withFlagNames(message: string): string {
  return Object.entries(FLAG_NAMES).reduce(
    (words, [option, flag]) => words.replaceAll(option, flag),
    message,
  );
}

/** Tells the user something on standard error, which keeps the results clean. */
export function note(text: string): void {
  // Control characters from a user's file could otherwise drive the terminal.
  const line = `${text.replace(/[^\P{Cc}\n]/gu, " ")}\n`;
  try {
    // On a terminal, first wipe any progress bar from the line.
    writeAll(STDERR, isatty(STDERR) ? `\x1b[K${line}` : line);
  } catch {
    // There is nowhere left to say so.
  }
}

export function onWarning(warning: string): void {
  note(`warning: ${withFlagNames(warning)}`);
}

export function warn(warnings: readonly string[]): void {
  warnings.forEach(onWarning);
}
