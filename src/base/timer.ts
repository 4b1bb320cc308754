export type Timer = ReturnType<typeof setTimeout> | undefined;

/** Past this, `setTimeout` fires at once. */
export const LONGEST_DELAY = 2 ** 31 - 1;

/** `setTimeout`, except that a delay too long for it, such as Infinity, never fires. */
export function startTimer(callback: () => void, ms: number): Timer {
  return ms <= LONGEST_DELAY ? setTimeout(callback, ms) : undefined;
}

/** Resolves once timers and other connections have had their turn. A microtask would not give them one. */
export function nextTurn(): Promise<void> {
  const { setImmediate = setTimeout } = globalThis as { setImmediate?: (callback: () => void) => unknown };
  return new Promise((resolve) => setImmediate(() => resolve()));
}
