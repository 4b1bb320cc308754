import { unicodeEscape } from "../../base/unicode-escape.js";

/** What a terminal would obey rather than show: control characters, line separators and changes of direction. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function printable(text: string): string {
  return text.replace(UNPRINTABLE, unicodeEscape);
}

/** Writes lines to standard output. Text from a document can neither start another line nor drive the terminal. */
export function print(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(""));
}

/** As `print`, to standard error. */
export function printNotice(lines: readonly string[]): void {
  process.stderr.write(lines.map((line) => `${printable(line)}\n`).join(""));
}

/** JSON and YAML writers leave DEL and the C1 controls raw. Both put them in double quotes, where `\u` means the same. */
export function escapeRawControls(serialized: string): string {
  return serialized.replace(/[\u007f-\u009f]/g, unicodeEscape);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${escapeRawControls(JSON.stringify(value, undefined, 2))}\n`);
}

/** Lines whose cells start in the same columns. */
export function aligned(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, { length }] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, length);
  }
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}
