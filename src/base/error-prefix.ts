/** The subjects of the `withErrorPrefix` calls in progress. Declaring is synchronous, so one list serves everyone. */
const subjects: string[] = [];

/** Runs `declare`, and puts `subject` in front of the message of any error that it throws or warning that it gives. */
export function withErrorPrefix<Result>(subject: string, declare: () => Result): Result {
  subjects.push(subject);
  try {
    return declare();
  } catch (cause) {
    throw new Error(`${subject}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
  } finally {
    subjects.pop();
  }
}

/** Tells the developer, on the console, of a mistake that does not stop the program. Never call it per request. */
export function warn(message: string): void {
  console.warn(["zornica", ...subjects, message].join(": "));
}
