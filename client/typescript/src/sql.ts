// Turns a filter into a condition for the product's own SQL.

import { InvalidError } from "./errors.js";
import type { Filter } from "./generated/schemas.js";

/**
 * Says where a row has what a filter can ask about. Each is a column or an SQL expression, which goes into the text as it is,
 * so it must never come from a request.
 */
export interface Columns {
  /** The row's ID. */
  id?: string;
  /** The ID of the environment in which the row lies at any depth. It is NULL for a row in none. */
  environment?: string;
  /**
   * For each type that can hold the row, the ID of its ancestor of that type. If a row can have several, as with
   * folders in folders, give `{ array }`: a PostgreSQL array with the IDs of them all.
   */
  within?: Record<string, string | { array: string }>;
}

export type SQLOptions =
  | {
      /** The default, which writes `= ANY($1)` and binds arrays. */
      dialect?: "postgres";
      /** The number of the first placeholder. The default is 1. */
      firstParameter?: number;
    }
  | {
      /** Writes `IN (?, ?)` and binds each ID by itself. */
      dialect: "portable";
    };

export interface SQLCondition {
  /** The condition, in parentheses. It has no IDs. */
  sql: string;
  /** The values of its placeholders, in order. */
  parameters: (string | string[])[];
}

/**
 * Returns the condition that holds for exactly the rows that a filter allows. It does not name the tenant, so
 * your query must. If the filter needs a column that `columns` lacks, it throws an InvalidError.
 */
export function filterToSQL(filter: Filter, columns: Columns, options: SQLOptions = {}): SQLCondition {
  const writer = writerFor(options);
  if (!isFilter(filter)) throw new InvalidError("The filter must be what lookupFilter returned. Did you await it?");
  if (filter.all) return { sql: "(TRUE)", parameters: [] };

  const terms: string[] = [];
  if (filter.environment_ids.length > 0) terms.push(writer.oneOf(needed(columns.environment, "environment"), filter.environment_ids));
  if (filter.outside_environments) terms.push(`${needed(columns.environment, "environment")} IS NULL`);
  const ancestors = new Map(Object.entries(columns.within ?? {}));
  for (const type of new Set(filter.within.map((holder) => holder.type))) {
    const ids = filter.within.filter((holder) => holder.type === type).map(({ id }) => id);
    const column = ancestors.get(type);
    const name = `within.${type}`;
    terms.push(typeof column === "object" ? writer.overlaps(needed(column.array, name), ids) : writer.oneOf(needed(column, name), ids));
  }
  if (filter.ids.length > 0) terms.push(writer.oneOf(needed(columns.id, "id"), filter.ids));
  return { sql: `(${terms.join(" OR ") || "FALSE"})`, parameters: writer.parameters };
}

function isFilter(filter: Partial<Filter>): boolean {
  const flags = [filter.all, filter.outside_environments];
  return flags.every((flag) => typeof flag === "boolean") && [filter.environment_ids, filter.within, filter.ids].every(Array.isArray);
}

/** Returns a column, or an expression in parentheses. */
function needed(column: string | undefined, name: string): string {
  if (!column?.trim()) throw new InvalidError(`This filter needs the column ${name}.`);
  return /^[\w.]+$/.test(column) ? column : `(${column})`;
}

/** Writes one dialect's comparisons, and gathers the values that they bind. */
interface Writer {
  parameters: SQLCondition["parameters"];
  oneOf(column: string, ids: string[]): string;
  overlaps(array: string, ids: string[]): string;
}

function writerFor(options: SQLOptions): Writer {
  switch (options.dialect) {
    case undefined:
    case "postgres":
      return postgresWriter(options.firstParameter ?? 1);
    case "portable":
      return portableWriter();
    default:
      throw new InvalidError('The dialect must be "postgres" or "portable".');
  }
}

function postgresWriter(first: number): Writer {
  if (!Number.isInteger(first) || first < 1) throw new InvalidError("The firstParameter must be a whole number, and 1 or more.");
  const parameters: string[][] = [];
  const bind = (ids: string[]): string => `$${first + parameters.push([...ids]) - 1}`;
  return {
    parameters,
    oneOf: (column, ids) => `${column} = ANY(${bind(ids)})`,
    overlaps: (array, ids) => `${array} && ${bind(ids)}`,
  };
}

function portableWriter(): Writer {
  const parameters: string[] = [];
  return {
    parameters,
    oneOf(column, ids) {
      for (const id of ids) parameters.push(id);
      return `${column} IN (${ids.map(() => "?").join(", ")})`;
    },
    overlaps(array) {
      throw new InvalidError(`Portable SQL has no arrays, so ${array} needs the dialect "postgres".`);
    },
  };
}
