/** Where a key stands in its window, the request in hand included. */
export interface Usage {
  readonly count: number;
  readonly resetMs: number;
}

interface Window {
  count: number;
  readonly endsAt: number;
}

/**
 * Counts in fixed windows, each begun by its key's first request. Keys live in two generations, and the older is
 * dropped whole, so there is no timer and no sweep, and a key that stays in use outlives any flood of new ones.
 */
export function memoryCounter(windowMs: number, maxKeys: number): (key: string) => Usage {
  const generationSize = Math.floor(maxKeys / 2);
  let young = new Map<string, Window>();
  let old = new Map<string, Window>();
  let youngSince = 0;

  return (key) => {
    const now = Math.floor(performance.now());
    const recent = young.get(key);
    let window = recent ?? old.get(key);
    if (window === undefined || window.endsAt <= now) window = { count: 0, endsAt: now + windowMs };

    // Every old window began before `youngSince`, so dropping them a window later loses nothing.
    if (now - youngSince >= windowMs || (recent === undefined && young.size >= generationSize)) {
      old = young;
      young = new Map();
      youngSince = now;
    }
    young.set(key, window);
    return { count: ++window.count, resetMs: window.endsAt - now };
  };
}
