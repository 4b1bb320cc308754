import { type JsonSchema, mapSubschemas } from "../../../openapi/json-schema.js";
import { type Direction, NOT_EXPRESSIBLE } from "../../../openapi/schema-description.js";
import { warn } from "../../base/error-prefix.js";
import { itemsOf, nodesOf } from "./graph.js";
import { INPUT_WARNING, WARNING } from "./hints.js";
import { isMarked } from "./marks.js";
import { readNodesOf } from "./sides.js";

/** Tells the developer what one side of a schema cannot honour, and at which field. */
export function giveWarnings(graph: JsonSchema, direction: Direction): void {
  const paths = pathsIn(graph);
  const messages = (direction === "input" ? readNodesOf(graph) : nodesOf(graph)).flatMap((node) => {
    const found = [node[WARNING], ...(direction === "input" ? inputWarningsOf(node) : [])];
    const place = `In the ${direction} schema, at ${paths.get(node)?.join(".") || "its root"}`;
    return found.filter((warning) => typeof warning === "string").map((warning) => `${place}: ${warning}`);
  });
  for (const message of new Set(messages)) warn(message);
}

function inputWarningsOf(node: JsonSchema): unknown[] {
  return [
    node[INPUT_WARNING],
    node[NOT_EXPRESSIBLE] && `${node[NOT_EXPRESSIBLE]}, so no JSON request or parameter can hold it.`,
    itemsOf(node).some((item) => isMarked(item, "readOnly")) &&
      "An item of a list is marked readOnly, but only a field can be dropped. Mark the list itself.",
  ];
}

/** The names of the fields that lead to each schema in `root`, by the shortest way. */
function pathsIn(root: JsonSchema): Map<JsonSchema, readonly string[]> {
  const paths = new Map<JsonSchema, readonly string[]>([[root, []]]);
  for (const [node, path] of paths) {
    mapSubschemas(node, (inner, [keyword, name = ""]) => {
      if (!paths.has(inner)) paths.set(inner, keyword === "properties" ? [...path, name] : path);
      return inner;
    });
  }
  return paths;
}
