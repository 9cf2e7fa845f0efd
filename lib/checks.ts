import { distance } from "fastest-levenshtein";
import { InvalidInputError } from "./errors.ts";

/** A value as an error message quotes it: short, and with strings in quotes. */
export function quote(value: unknown): string {
  if (value === undefined) return "missing";
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "object" && value !== null) return "an object";
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}...` : value);
}

/** The error "`field` is `value`, but must be `expected`." */
export function mustBe(field: string, value: unknown, expected: string): InvalidInputError {
  return new InvalidInputError(field, value, `is ${quote(value)}, but must be ${expected}.`);
}

/** A sentence that suggests the nearest of the known names, or else lists them. */
export function suggest(name: string, known: readonly string[]): string {
  const typed = name.slice(0, 100).toLowerCase();
  const letters = (word: string): string => [...word].sort().join("");
  const gaps = known.map((candidate) => {
    const word = candidate.toLowerCase();
    const gap = distance(typed, word);
    // Two swapped letters are one slip, not two.
    return gap === 2 && letters(word) === letters(typed) ? 1 : gap;
  });
  const least = Math.min(...gaps);
  return least <= typed.length / 3
    ? `Did you mean "${known[gaps.indexOf(least)]}"?`
    : `Choose from: ${known.join(", ")}.`;
}

/** Requires an object with no field outside `known`, so that a misspelling is never ignored. */
export function checkFields(field: string, value: unknown, known: readonly string[]): void {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw mustBe(field, value, `an object with fields from: ${known.join(", ")}`);
  }
  for (const [key, entry] of Object.entries(value)) {
    if (known.includes(key)) continue;
    throw new InvalidInputError(`${field}.${key}`, entry, `is not known. ${suggest(key, known)}`);
  }
}

/** Requires a whole number from `min` to `max`. */
export function checkInteger(field: string, value: unknown, min = 0, max = Infinity): number {
  if (Number.isInteger(value) && (value as number) >= min && (value as number) <= max) {
    return value as number;
  }
  const range = max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`;
  throw mustBe(field, value, `a whole number ${range}`);
}

/** Requires a finite number above zero. */
export function checkPositive(field: string, value: unknown): number {
  if (typeof value === "number" && value > 0 && value < Infinity) return value;
  throw mustBe(field, value, "a finite number above 0");
}

/** Requires a finite number of at least zero. */
export function checkNonNegative(field: string, value: unknown): number {
  if (typeof value === "number" && value >= 0 && value < Infinity) return value;
  throw mustBe(field, value, "a finite number of at least 0");
}

/** Requires a number from 0 to 1. */
export function checkProbability(field: string, value: unknown): number {
  if (typeof value === "number" && value >= 0 && value <= 1) return value;
  throw mustBe(field, value, "a probability from 0 to 1");
}

/** Requires one of a few strings. */
export function checkChoice<T extends string>(
  field: string,
  value: unknown,
  choices: readonly T[],
): T {
  if (choices.includes(value as T)) return value as T;
  throw new InvalidInputError(field, value, `is ${quote(value)}. ${suggest(`${value}`, choices)}`);
}

/** Requires the option `onWarning` to be a function. Without one, warnings go to the console. */
export function checkOnWarning(
  onWarning: (warning: string) => void = console.warn,
): (warning: string) => void {
  if (typeof onWarning === "function") return onWarning;
  throw mustBe("options.onWarning", onWarning, "a function");
}

/** Freezes plain objects and arrays at every depth. */
export function deepFreeze<T>(value: T): T {
  const plain = Array.isArray(value) ||
    (typeof value === "object" && value !== null &&
      Object.getPrototypeOf(value) === Object.prototype);
  if (plain) Object.values(Object.freeze(value) as object).forEach(deepFreeze);
  return value;
}
