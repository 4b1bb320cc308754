import type { JsonSchema } from "../../../../openapi/json-schema.js";
import { ignore } from "../../../base/step.js";
import { INPUT_WARNING, instanceOf, UNDEFINED } from "../hints.js";
import { toBuffer } from "../native.js";
import { accepts, type Zod3Schema } from "./zod3-run.js";

const NO_INSTANCE =
  "z.instanceof() takes a class that no JSON request or parameter can hold. Declare the text or object that a " +
  "client sends, and make the instance in a transform.";

/** `z.instanceof()` hides its class in a function, so the only way to find an upload, a date or bytes is to offer some. */
export function describeClassTest(schema: Zod3Schema): JsonSchema | undefined {
  const isAccepted = (value: unknown) => accepts(schema, value);
  if (isAccepted({}) !== false || isAccepted("") !== false) return undefined;
  const samples = [new File(["a"], "a"), new Date(0), new Uint8Array(1), toBuffer(new Uint8Array(1))];
  const name = samples.find(isAccepted)?.constructor.name;
  if (name !== undefined) return instanceOf(name);
  if (!readsOnlyPrototype(schema) || ["text", 1, true, []].some(isAccepted)) return undefined;
  return { [INPUT_WARNING]: NO_INSTANCE, ...(!isAccepted(undefined) && { [UNDEFINED]: false }) };
}

/** Whether a refinement asks an object for its prototype and nothing else, as `instanceof` does. */
function readsOnlyPrototype(schema: Zod3Schema): boolean {
  const { effect } = schema._def as { effect: { refinement(value: unknown, context: object): unknown } };
  const asked = new Set<string>();
  const trapOf = (name: "getPrototypeOf" | "get" | "has" | "ownKeys") => [
    name,
    (...parameters: unknown[]) => {
      asked.add(name);
      return Reflect.apply(Reflect[name], undefined, parameters);
    },
  ];
  const traps = Object.fromEntries((["getPrototypeOf", "get", "has", "ownKeys"] as const).map(trapOf));
  try {
    Promise.resolve(effect.refinement(new Proxy({}, traps), { addIssue: ignore, path: [] })).catch(ignore);
  } catch {
    return false;
  }
  return asked.size === 1 && asked.has("getPrototypeOf");
}
