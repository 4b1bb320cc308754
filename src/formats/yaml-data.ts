import { type Alias, isAlias, isMap, isScalar, type ParsedNode, type Scalar, type YAMLMap } from "yaml";
import { type Problem, problem } from "../http/problem.js";
import { setMember } from "./numeric-keys.js";
import { tooDeep } from "./plain-data.js";
import { positionAt } from "./position.js";

/** Aliases may repeat ten times the document's length, but no more than a body of the default limit could hold. */
const ALIAS_BUDGET = { factor: 10, least: 2 ** 16, most: 2 ** 20 };

/**
 * Turns a YAML node into a tree of plain data, in which every alias is a copy. The library's `toJS` is not used: it
 * builds cycles, and takes quadratic time over many aliases.
 */
export function yamlToData(root: ParsedNode | null, text: string, depth: number): unknown {
  const anchors = new Map<string, ParsedNode>();
  /** Fixed when an alias is first read, as a later anchor may take the same name. */
  const targets = new Map<Alias, ParsedNode>();
  const open = new Set<ParsedNode>();
  let budget = Math.min(Math.max(text.length * ALIAS_BUDGET.factor, ALIAS_BUDGET.least), ALIAS_BUDGET.most);

  function read(node: ParsedNode | null, level: number, copying: boolean): unknown {
    if (node === null) return null;
    if (isAlias(node)) return read(resolve(node), level, true);
    if (node.anchor && !copying) anchors.set(node.anchor, node);
    if (isScalar(node)) return readScalar(node);

    if (level > depth) throw tooDeep(depth, positionAt(text, node.range[0]));
    open.add(node);
    const value = isMap(node) ? readMap(node, level, copying) : node.items.map((n) => read(n, level + 1, copying));
    open.delete(node);
    return value;
  }

  function resolve(alias: Alias.Parsed): ParsedNode {
    const target = targets.get(alias) ?? anchors.get(alias.source);
    if (!target) throw refused(alias, "the alias has no anchor before it");
    if (open.has(target)) throw refused(alias, "the alias is inside the value that it names");
    budget -= target.range[1] - target.range[0] + 1;
    if (budget < 0) throw refused(alias, "aliases repeat too much of the document");
    targets.set(alias, target);
    return target;
  }

  function readScalar(node: Scalar.Parsed): unknown {
    if (typeof node.value === "number" && !Number.isFinite(node.value)) throw refused(node, "the number is not finite");
    return node.value;
  }

  function readMap(map: YAMLMap.Parsed, level: number, copying: boolean): unknown {
    const object: Record<string, unknown> = {};
    for (const pair of map.items) {
      const key = readKey(pair.key, copying);
      if (Object.hasOwn(object, key)) throw refused(pair.key, "the key is repeated");
      setMember(object, key, read(pair.value, level + 1, copying));
    }
    return object;
  }

  /** A key is its text as written, so `1.10` and `007` are not renamed by passing through a number. */
  function readKey(node: ParsedNode, copying: boolean): string {
    const key = isAlias(node) ? resolve(node) : node;
    if (!isScalar(key)) throw refused(node, "a key must be a scalar");
    if (key === node && key.anchor && !copying) anchors.set(key.anchor, key);
    if (key.source === "<<" && key.type === "PLAIN") throw refused(node, "merge keys are not part of YAML 1.2");
    return key.source;
  }

  function refused(node: ParsedNode, cause: string): Problem {
    return problem(400, `Unsupported YAML at ${positionAt(text, node.range[0])}: ${cause}.`);
  }

  return read(root, 1, false);
}
