// The entry of the process in which the user's module runs. It answers one question from `inspect` and exits.
import { once } from "node:events";
import { messageOf } from "./command.js";
import { describeFailure, loadApi } from "./load.js";
import type { Answers, DocumentOptions, InspectedApi, Question, Reply } from "./protocol.js";

function reply(zornica: Reply["zornica"]): void {
  process.send?.({ zornica } satisfies Reply, undefined, {}, () => process.exit());
}

/** The lenient call goes first, to tell a document that cannot be built from one that `strict` turns down. */
function describe(api: InspectedApi, options: DocumentOptions): Answers["openapi"] {
  const { document, warnings } = api.openapi({ ...options, strict: false });
  try {
    if (options.strict) api.openapi(options);
    return { document, warnings };
  } catch {
    return { document, warnings, isRefused: true };
  }
}

function list(api: InspectedApi): Answers["routes"] {
  return api.operations.map(({ method, path, id, tags, version, hidden, constraints, middleware, security }) => {
    return { method, path, id, tags, version, hidden, constraints, middleware, security };
  });
}

const [{ topic, file, exportName, options }] = (await once(process, "message")) as [Question];

// This process must not outlive the command, and the channel alone must not keep it waiting for a promise.
process.once("disconnect", () => process.exit());
process.channel?.unref();
process.once("beforeExit", () => reply({ error: `${file} awaits something that never happens.` }));
process.on("uncaughtException", (error) => reply({ error: describeFailure(file, error) }));

try {
  const api = await loadApi(file, exportName);
  reply({ answer: topic === "openapi" ? describe(api, options) : list(api) });
} catch (error) {
  reply({ error: messageOf(error) });
}
