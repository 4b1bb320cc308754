import type { Format } from "./format.js";
import { decodeText } from "./text.js";

/**
 * YAML 1.2, in and out. The parser is loaded by this call, so an API that does not use it pays nothing.
 *
 * @example
 * createApi({ title, version, formats: { "application/yaml": await yamlFormat() } });
 */
export async function yamlFormat(): Promise<Format> {
  const [{ stringify }, { parseYaml }] = await Promise.all([import("yaml"), import("./yaml-parse.js")]);
  return {
    // `compat` quotes what a YAML 1.1 reader would not take for text, such as `no` and `2026-03-01`.
    serialize: (value) => stringify(value ?? null, { aliasDuplicateObjects: false, compat: "yaml-1.1", lineWidth: 0 }),
    parse: (bytes, { charset, depth }) => parseYaml(decodeText(bytes, charset), depth),
  };
}
