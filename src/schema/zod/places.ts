import type { $ZodType } from "zod/v4/core";
import type { Direction } from "../../../openapi/schema-description.js";
import { WITHHELD } from "../library.js";
import { defOf, isCodec } from "./internals.js";
import { markOf } from "./metadata.js";
import { childrenOf } from "./tree.js";

/** A schema inside an operation's input or output. */
export interface Place {
  readonly schema: $ZodType;
  /** As in `items[].name`, and empty for the whole value. */
  readonly path: string;
  readonly isRoot: boolean;
  /** Whether it is a field of an object. */
  readonly isField: boolean;
  /** Whether it describes what travels, and not what a transform or a codec makes of that. */
  readonly isWire: boolean;
  /** Whether every value has it. */
  readonly isCertain: boolean;
}

/** Looks at one place for something that cannot work as declared. A fatal finding stops the registration. */
export type Inspection = (place: Place, direction: Direction) => { message: string; isFatal?: boolean } | undefined;

const COLLECTIONS = new Set(["array", "tuple", "set", "map", "record"]);

/** The types whose every child has a part in every value. */
const CERTAIN = new Set(["object", "tuple", "intersection", "pipe", "lazy", "readonly", "nonoptional"]);

/** Every schema in `root` that a value passes in `direction`, nearest first. Withheld fields are listed but not entered. */
export function placesIn(root: $ZodType, direction: Direction): Place[] {
  const places: Place[] = [{ schema: root, path: "", isRoot: true, isField: false, isWire: true, isCertain: true }];
  const entered = new Map<$ZodType, Set<string>>();
  for (const place of places) {
    const { schema, path } = place;
    const role = `${place.isWire} ${place.isCertain}`;
    const roles = entered.get(schema) ?? new Set();
    if (roles.has(role) || isWithheldAt(place, direction)) continue;
    entered.set(schema, roles.add(role));

    const { type } = defOf(schema);
    const sendsSecondSide = direction === "output" && !isCodec(schema);
    for (const [child, field, slot] of childrenOf(schema)) {
      const step = field === undefined ? (COLLECTIONS.has(type) ? "[]" : "") : `${path && "."}${field}`;
      places.push({
        schema: child,
        path: path + step,
        isRoot: false,
        isField: field !== undefined,
        isWire: place.isWire && slot !== (sendsSecondSide ? "in" : "out"),
        isCertain: place.isCertain && CERTAIN.has(type) && slot !== "catchall" && slot !== "rest",
      });
    }
  }
  return places;
}

export function isWithheldAt({ schema, isField }: Place, direction: Direction): boolean {
  return isField && Boolean(markOf(schema, WITHHELD[direction]));
}

/** Names a place in a message. */
export function nameOf({ path }: Place): string {
  return path || "its root";
}
