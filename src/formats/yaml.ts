import { warnOfUnknownKeys } from "../base/options.js";
import type { Format } from "./format.js";
import { limitNumericKeys } from "./numeric-keys.js";
import { perMebibyte } from "./scaled-limit.js";
import { decodeText } from "./text.js";

interface YamlOptions {
  /**
   * The most scalars, punctuation marks, comments and line breaks in a request body. Past it: 413. Default: 175,000,
   * and more in proportion where `limits.bodyBytes` is above 1 MiB. `Infinity` lifts it.
   */
  readonly maxTokens?: number;
}

/** 1 MiB of an OpenAPI document holds up to 160,000. The time and memory of parsing rise with each one. */
const DEFAULT_TOKENS = 175_000;

/**
 * YAML 1.2, in and out. The parser is loaded by this call, so an API that does not use it pays nothing.
 *
 * @example
 * createApi({ title, version, formats: { "application/yaml": await yamlFormat() } });
 */
export async function yamlFormat(options?: YamlOptions): Promise<Format> {
  warnOfUnknownKeys("yamlFormat", options, ["maxTokens"]);
  const maxTokens = options?.maxTokens;
  if (maxTokens !== undefined && !(typeof maxTokens === "number" && maxTokens >= 1)) {
    throw new TypeError(
      `yamlFormat: maxTokens must be a number of at least 1, or Infinity; it is ${String(maxTokens)}.`,
    );
  }
  const [{ serializeYaml }, { parseYaml }] = await Promise.all([
    import("./yaml-serialize.js"),
    import("./yaml-parse.js"),
  ]);
  return {
    serialize: serializeYaml,
    parse(bytes, { charset, depth, bodyBytes }) {
      const value = parseYaml(decodeText(bytes, charset), depth, maxTokens ?? perMebibyte(DEFAULT_TOKENS, bodyBytes));
      limitNumericKeys(value, bodyBytes);
      return value;
    },
  };
}
