/** Runs `declare`, and puts `subject` in front of the message of any error that it throws. */
export function withErrorPrefix<Result>(subject: string, declare: () => Result): Result {
  try {
    return declare();
  } catch (cause) {
    throw new Error(`${subject}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
  }
}
