import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { memoryCounter } from "../../../src/extras/middleware/rate-limit/memory.js";
import { seeded } from "../../support/property.js";

test("with up to half of maxKeys in use, the counter agrees with one that forgets nothing", () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => void vi.useRealTimers());
  const steps = fc.array(fc.tuple(fc.constantFrom("a", "b", "c", "d"), fc.nat(60)), { maxLength: 100, size: "max" });
  fc.assert(
    fc.property(steps, (requests) => {
      const count = memoryCounter(100, 8);
      const windows = {};
      for (const [key, wait] of requests) {
        vi.advanceTimersByTime(wait);
        const now = performance.now();
        if (!(windows[key]?.endsAt > now)) windows[key] = { count: 0, endsAt: now + 100 };
        expect(count(key)).toEqual({ count: ++windows[key].count, resetMs: windows[key].endsAt - now });
      }
    }),
    seeded(),
  );
});
