export type Timer = ReturnType<typeof setTimeout> | undefined;

/** Past this, `setTimeout` fires at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** `setTimeout`, except that a delay too long for it, such as Infinity, never fires. */
export function startTimer(callback: () => void, ms: number): Timer {
  return ms <= LONGEST_DELAY ? setTimeout(callback, ms) : undefined;
}
