import { bodyCases } from "./bodies.js";
import type { ConformanceCase } from "./case.js";
import { documentCases } from "./document.js";
import { endingCases } from "./endings.js";
import { formCases } from "./forms.js";
import { limitCases } from "./limits.js";
import { parameterCases } from "./parameters.js";
import { responseCases } from "./responses.js";
import { routingCases } from "./routing.js";
import { streamCases } from "./streams.js";

export type { ConformanceCase, ConformanceHost } from "./case.js";

/**
 * What every adapter must do, as cases for any test runner. Each builds an API, has the host serve it, and checks the
 * answers.
 *
 * @example
 * for (const { name, run } of conformanceCases) test(name, () => run(myHost));
 */
export const conformanceCases: readonly ConformanceCase[] = [
  ...routingCases,
  ...parameterCases,
  ...bodyCases,
  ...formCases,
  ...limitCases,
  ...responseCases,
  ...streamCases,
  ...endingCases,
  ...documentCases,
];
