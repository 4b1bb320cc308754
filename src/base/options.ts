/** A misspelled option would be ignored in silence, and one of them is `security`. */
export function checkKeys(options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) throw new Error("Its options must be an object; {} will do.");
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new Error(`There is no option "${unknown}". The options are ${known.join(", ")}.`);
}

/** Runs `declare`, and puts `subject` in front of the message of any mistake that it finds. */
export function withErrorPrefix<Result>(subject: string, declare: () => Result): Result {
  try {
    return declare();
  } catch (cause) {
    throw new Error(`${subject}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
  }
}
