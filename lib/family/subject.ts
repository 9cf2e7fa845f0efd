// All that a study knows of the models that it solves. The inventory model is one subject, whose
// parameters are its fields; a user's family is another.
import { blame } from "../blame.ts";
import type { ClassNames } from "../class_names.ts";
import { InvalidInputError } from "../errors.ts";
import type { SteadyState } from "../inventory/steady_state.ts";
import type { QueueingInventory } from "../inventory/system.ts";
import type { Limits } from "../limits.ts";
import type { FieldValues } from "../paths.ts";
import type { Model } from "../qbd/built_model.ts";
import type { Solution } from "../qbd/built_solution.ts";
import type { QbdStability } from "../qbd/model_interface.ts";
import type { SolveOptions, SolverReport } from "../qbd/steady/choose_method.ts";
import type { Table } from "../table.ts";
import type { TimeUnit } from "../time_units.ts";
import type { Quantile } from "./quantiles.ts";

/** How each model of a study is solved. */
export type SolverChoices = Pick<SolveOptions, "method" | "tolerance" | "limits">;

/** A model that is ready to solve. */
export type Built = QueueingInventory | Model;

export type Steady = SteadyState | Solution;

/** What a solve gave. It is plain data, so that it can cross from a worker. */
export interface Measured {
  readonly measures: object;
  readonly load: number;
  readonly solver: SolverReport;
  /** By name. */
  readonly quantiles: Readonly<Record<string, number>>;
  /** Why any measure is refused. */
  readonly warnings: readonly string[];
}

/** The fields that a study varies, each with its values if they are a list. */
export type Varied = readonly { readonly path: string; readonly listed?: readonly unknown[] }[];

/** What can be measured at the points of a study. */
export interface Catalogue {
  /** The flat names of the measures, if they are known before any model is solved. */
  readonly names?: readonly string[];
  /** Those of them that the sweep files of the first release lack. */
  readonly added?: RegExp;
  /** The most classes that a quantile may name. */
  readonly classCount: number;
  /** What to say of a name that is not among them, if there is better than the nearest one. */
  advice?(name: string): string | undefined;
}

/** How a field's range is to be read. `note` tells of a guess. */
export interface FieldKind {
  readonly kind: "integer" | "number" | "other";
  readonly note?: string;
}

/** A number that `sensitivities` moves. */
export interface Rate {
  readonly name: string;
  readonly value: number;
  /** Where 0 is a valid value: the size of the rates that it competes with, from the flat measures. */
  pace?(measures: Readonly<Record<string, number | null>>): number;
  /** A cap on the step of a difference quotient. */
  readonly longestStep?: number;
  /** Set where `valuesAt(x)` makes the rate only roughly x. The measure `name` has its true value. */
  readonly measured?: boolean;
  valuesAt(x: number): FieldValues;
}

/** Plain data from which a worker opens the same subject: a model, or a module's URL. */
export interface Source {
  readonly origin: object | string;
  readonly overrides?: FieldValues;
}

/** A family of models. A *point* of it is given by the values in which it differs from the base. */
export interface Subject {
  /** What results call all the values of a point. */
  readonly pointName: "model" | "parameters";
  /** What reading it raised. */
  readonly warnings: readonly string[];
  readonly timeUnit?: TimeUnit;
  readonly classNames?: ClassNames;
  /** Missing if it has functions that only this thread can call. */
  readonly source?: Source;
  /** Whether its measures begin with the load, which an unstable point then has too. */
  readonly measuresLoad: boolean;
  /** The measures that a table of a sweep shows on a screen. Default: all. */
  readonly headlines?: RegExp;
  /** Requires a path to be one of its fields, and `choices` to suit it. */
  kindOf(path: string, choices: unknown): FieldKind;
  catalogue(varied: Varied): Catalogue;
  /** The whole model, or all the parameters. */
  pointAt(values: FieldValues): object;
  /** Text that tells subjects apart. It has their functions' source, but not what those refer to. */
  fingerprint(): string;
  /** Throws an `InvalidInputError` if the values make no model. */
  build(values: FieldValues, limits?: Limits): Built;
  stability(
    built: Built,
    values: FieldValues,
    limits?: Limits,
  ): Pick<QbdStability, "load" | "stable" | "upDrift" | "downDrift">;
  /** Solves a point. The steady state outlives the call only if `onSteady` is given. */
  measure(
    built: Built,
    values: FieldValues,
    solver: SolveOptions,
    quantiles: readonly Quantile[],
    onSteady?: (steady: Steady) => void,
  ): Measured;
  /** The rates named, or else the usual ones. */
  rates(names?: readonly string[]): Rate[];
  tables(measures: object): Table[];
}

/** A fault in a user's function. It ends a study, and is never just the status of a point. */
export class Mistake extends InvalidInputError {
  /** `where` is such as `" at S = 20"`. */
  static in(field: string, where: string, cause: unknown): Mistake {
    const { value, message } = blame(field, where, cause);
    return new Mistake(field, value, message.slice(field.length + 1), { cause });
  }
}

/** What was corrected in reading a model. One from `defineQbd` is taken as it is. */
export function correctionsOf(built: Built): readonly string[] {
  return "warnings" in built ? built.warnings : [];
}

/** Some values as a message shows them, after a verb. */
export function atValues(values: object): string {
  const shown = Object.entries(values).map(([name, value]) => {
    const text = typeof value === "number" ? String(value) : JSON.stringify(value) ?? "a function";
    return `${name} = ${text.length > 40 ? `${text.slice(0, 37)}...` : text}`;
  });
  return shown.length > 0 ? ` at ${shown.join(", ")}` : "";
}
