import { warn } from "../base/error-prefix.js";
import type { Exchange, Settings, Step } from "../exchange/exchange.js";
import type { Template } from "../routing/template.js";
import type { Schema } from "../schema/contract.js";
import { describe, forParameters, parserOf, testsForFileClass } from "../schema/index.js";
import { invalidInput } from "../schema/validation.js";
import { type BodyInput, compileBody } from "./body/compile.js";
import { compileParameters, type ParameterLocation, type Parameters } from "./parameters/index.js";
import type { InputSpec } from "./spec.js";
import type { Revision } from "./text/revision.js";
import { validator } from "./validate.js";

/** What an operation's `input` comes to: the steps that read it, and what the document and `url()` need. */
export interface CompiledInput {
  readonly steps: readonly Step[];
  readonly parameters: Readonly<Partial<Record<ParameterLocation, Parameters>>>;
  readonly body: BodyInput | undefined;
}

export interface QueryRules {
  readonly strict: boolean;
  /** Names that other stages read, such as an API key's. A strict query does not refuse them. */
  readonly allowed: readonly string[];
}

const LOCATIONS = { path: "path", query: "query", headers: "header", cookies: "cookie" } as const;

export function compileInput(
  spec: InputSpec,
  template: Template,
  settings: Settings,
  query: QueryRules,
  strictBody: boolean,
): CompiledInput {
  const unknown = Object.keys(spec).find((key) => key !== "body" && !Object.hasOwn(LOCATIONS, key));
  if (unknown !== undefined) throw new Error(`input takes path, query, headers, cookies and body, not "${unknown}".`);

  const steps: Step[] = [];
  const parameters: Partial<Record<ParameterLocation, Parameters>> = {};
  for (const [key, location] of Object.entries(LOCATIONS)) {
    const declared = spec[key as keyof typeof LOCATIONS];
    if (declared === undefined) continue;
    const schema = forParameters(declared);
    if (testsForFileClass(schema)) {
      warn(`input.${key} holds a File or a Blob, which no parameter can carry. Move it to the body, as z.file().`);
    }
    const options = { limits: settings.limits, ...(location === "query" && query) };
    parameters[location] = compileParameters(location, describe(schema, "input"), options);
    steps.push(readParameters(parameters[location], schema, key, location));
  }

  const undeclared = undeclaredPathNames(template, parameters.path);
  if (spec.path === undefined || undeclared.length > 0) steps.push(readPlainPath(undeclared));
  if (spec.query === undefined && query.strict) steps.push(refuseAnyQuery(settings, query));
  const body = spec.body === undefined ? undefined : compileBody(spec.body, settings, strictBody);
  if (body !== undefined) steps.push(body.read);
  if (Object.keys(spec).length > 0 || query.strict) steps.push(refuseInvalidInput);
  return { steps, parameters, body };
}

export function undeclaredPathNames(template: Template, path: Parameters | undefined): string[] {
  const declared = path?.declared.map(({ name }) => name) ?? [];
  const stray = declared.find((name) => !template.names.includes(name));
  if (stray !== undefined) throw new Error(`input.path declares "${stray}". Add {${stray}} to the path, or remove it.`);
  return template.names.filter((name) => !declared.includes(name));
}

export function refuseInvalidInput({ errors, settings }: Exchange): void {
  if (errors !== undefined) throw invalidInput(errors, settings.limits.errors);
}

function readParameters(parameters: Parameters, schema: Schema, key: string, location: string): Step {
  const validate = validator(parserOf(schema), key, location);
  const reread = (revision: Revision, exchange: Exchange) => parameters.read(exchange, revision);
  return (exchange) => validate(parameters.read(exchange), exchange, reread);
}

function readPlainPath(names: readonly string[]): Step {
  return ({ input, params }) => {
    const values: Record<string, unknown> = { ...(input.path as object | undefined) };
    for (const name of names) values[name] = decodeURIComponent(params[name] as string);
    input.path = values;
  };
}

function refuseAnyQuery({ limits }: Settings, rules: QueryRules): Step {
  const schema = { type: "object", properties: {} } as const;
  const none = compileParameters("query", { direction: "input", schema, definitions: {} }, { limits, ...rules });
  return (exchange) => {
    none.read(exchange);
  };
}
