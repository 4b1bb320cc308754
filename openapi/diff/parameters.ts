import {
  at,
  compareRequired,
  type Finding,
  finding,
  type Located,
  narrowed,
  type Sender,
  unresolved,
  widened,
} from "./changes.js";
import type { Context } from "./context.js";
import type { Endpoint } from "./endpoints.js";
import { distinct, type JsonObject, listOf, recordOf } from "./json.js";
import { danglingIn, type Source } from "./source.js";

/** Parameters or response headers, each under what identifies it on the wire. */
type Parameters = Map<string, JsonObject>;

export function compareParameters(before: Endpoint, after: Endpoint, sender: Sender, context: Context): Located[] {
  const [old, current] = [parametersOf(before, context.before), parametersOf(after, context.after)];
  return compareEach("parameter", old, current, sender, context);
}

export function compareHeaders(before: unknown, after: unknown, sender: Sender, context: Context): Located[] {
  return compareEach("header", headersOf(before, context.before), headersOf(after, context.after), sender, context);
}

function parametersOf({ kind, address, item, operation }: Endpoint, source: Source): Parameters {
  const template = kind === "path" ? Array.from(address.matchAll(/\{([^{}]*)\}/g), ([, name]) => name) : [];
  const parameters: Parameters = new Map();
  // A path parameter is known by its position, and is there whether it is declared or not.
  for (const [position, name] of template.entries()) {
    parameters.set(`path ${position}`, { in: "path", name, required: true, schema: { type: "string" } });
  }
  for (const value of [...listOf(item.parameters), ...listOf(operation.parameters)]) {
    const parameter = source.follow(value);
    const name = String(parameter.$ref ?? parameter.name);
    if (parameter.in === "path") parameters.set(`path ${template.indexOf(name)}`, { ...parameter, required: true });
    else parameters.set(`${parameter.in} ${parameter.in === "header" ? name.toLowerCase() : name}`, parameter);
  }
  return parameters;
}

function headersOf(headers: unknown, source: Source): Parameters {
  const entries = Object.entries(recordOf(headers)).filter(([name]) => name.toLowerCase() !== "content-type");
  return new Map(entries.map(([name, value]) => [name.toLowerCase(), { ...source.follow(value), in: "header", name }]));
}

function compareEach(
  noun: "parameter" | "header",
  before: Parameters,
  after: Parameters,
  sender: Sender,
  context: Context,
): Located[] {
  // A parameter that seems new may be the one that an unresolved reference stood for.
  const mayHaveMoved = [...before.values()].some(({ name }) => name === undefined);
  return distinct([...before.keys(), ...after.keys()]).flatMap((key) => {
    const [old, current] = [before.get(key), after.get(key)];
    const { in: place, name } = { ...old, ...current };
    const location = name === undefined ? "parameters" : `${place}.${name}`;
    const dangling = danglingIn([old, current]);
    if (dangling.length > 0) return at(location, dangling.map(unresolved));
    if (old && current) return compareParameter(old, current, location, sender, context);
    if (current?.required === true) {
      const severity = mayHaveMoved ? "unjudged" : narrowed(sender);
      return at(location, [finding(`${noun}-added`, severity, `A required ${noun} was added.`)]);
    }
    if (current) return at(location, [finding(`${noun}-added`, "compatible", `An optional ${noun} was added.`)]);
    const removal =
      sender === "api"
        ? finding(`${noun}-removed`, "breaking", `The ${noun} is no longer sent.`)
        : finding(`${noun}-removed`, "unjudged", `The ${noun} was removed. Clients that send it may lose its effect.`);
    return at(location, [removal]);
  });
}

function compareParameter(
  before: JsonObject,
  after: JsonObject,
  location: string,
  sender: Sender,
  context: Context,
): Located[] {
  const schemas = [schemaOf(before), schemaOf(after)] as const;
  const isStructured = context.schemas.shareStructure(...schemas);
  const [old, current] = [serializationOf(before, isStructured), serializationOf(after, isStructured)];
  const findings: Finding[] = compareRequired(before.required === true, after.required === true, sender);
  if (old !== current) {
    findings.push(finding("serialization-changed", "breaking", `It was written as ${old}, and is now ${current}.`));
  }
  for (const flag of ["allowReserved", "allowEmptyValue"]) {
    const isAllowed = after[flag] === true;
    if ((before[flag] === true) === isAllowed) continue;
    const severity = isAllowed ? widened(sender) : narrowed(sender);
    findings.push(finding("serialization-changed", severity, `${flag} is now ${isAllowed}.`));
  }
  return [...at(location, findings), ...context.schemas.compare(...schemas, sender, location)];
}

function schemaOf({ schema, content }: JsonObject): unknown {
  return schema ?? recordOf(Object.values(recordOf(content))[0]).schema;
}

/** Only arrays and objects show `explode`, and only in a path does the style of a single value show. */
function serializationOf(parameter: JsonObject, isStructured: boolean): string {
  const [mediaType] = Object.keys(recordOf(parameter.content));
  if (mediaType !== undefined) return mediaType.toLowerCase();
  const usual = parameter.in === "query" || parameter.in === "cookie" ? "form" : "simple";
  const style = parameter.style ?? usual;
  if (!isStructured) return `style ${parameter.in === "path" ? style : usual}`;
  if (style === "deepObject") return "style deepObject";
  return `style ${style} with explode ${parameter.explode ?? style === "form"}`;
}
