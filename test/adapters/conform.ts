import { describe, test } from "vitest";
import { conformanceCases } from "../../src/extras/testing/conformance/index.js";

/**
 * Runs the suite on a host. `differences` are the cases that docs/adapters.md says it cannot meet, each with how it
 * fails, so that the page cannot keep one that has gone.
 */
export function conform(title, host, differences = {}) {
  describe.concurrent(title, () => {
    for (const name of Object.keys(differences)) {
      if (!conformanceCases.some((each) => each.name === name)) throw new Error(`There is no case "${name}".`);
    }
    for (const { name, run } of conformanceCases) {
      const failure = differences[name];
      if (failure === undefined) test(name, () => run(host));
      else if (failure === HANGS) test.skip(`${name} (a listed difference)`);
      else test(`${name} (a listed difference)`, ({ expect }) => expect(run(host)).rejects.toThrow(failure));
    }
  });
}

/** The host waits for the whole body first, so the case could only time out. */
export const HANGS = Symbol("hangs");
