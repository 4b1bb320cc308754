import type { JsonSchema } from "../../../openapi/json-schema.js";
import { type Direction, READING } from "../../../openapi/schema-description.js";
import { WITHHELD } from "../library.js";
import { counterpartsOf, typedParts } from "./counterparts.js";
import {
  branchesOf,
  fieldOf,
  fieldsOf,
  isAnything,
  isOpen,
  itemsOf,
  nodesOf,
  partsOf,
  restOf,
  schemasIn,
  stagesOf,
  typesOf,
  withParts,
} from "./graph.js";
import { WARNING } from "./hints.js";

export type Mark = "readOnly" | "writeOnly";

/**
 * Whether a value is marked as a whole, on any of its wrappers or branches. The outermost setting wins. A list, tuple
 * or record of secrets is a secret, so `writeOnly` is looked for in their members too.
 */
export function isMarked(node: JsonSchema, mark: Mark, seen = new Set<JsonSchema>()): boolean {
  if (node[mark] !== undefined) return node[mark] === true;
  if (seen.has(node)) return false;
  seen.add(node);
  const members = mark === "writeOnly" ? [...itemsOf(node), ...(fieldsOf(node).length > 0 ? [] : restOf(node))] : [];
  return [...partsOf(node), ...members].some((part) => isMarked(part, mark, seen));
}

/** Whether `mark` is set anywhere in `root`. */
export function holdsMark(root: JsonSchema, mark: Mark): boolean {
  return nodesOf(root).some((node) => node[mark] === true);
}

/**
 * Changes `root` so that it shows every mark that applies to it: those on the other stages of its pipes, and those on
 * the other members of its intersections. Filters and documents then need to read `root` alone.
 */
export function gatherMarks(root: JsonSchema, direction: Direction): void {
  const nodes = new Set(nodesOf(root));
  for (const node of nodes) for (const inner of stagesOf(node).flatMap((stage) => nodesOf(stage))) nodes.add(inner);
  const innermostFirst = [...nodes].reverse();

  for (const mark of Object.values(WITHHELD)) {
    if (!innermostFirst.some((node) => node[mark] === true)) continue;
    // A mark that one round moves may have further to go, as in a pipe inside a recursive schema.
    for (let isSettled = false; !isSettled; ) {
      const copier = new MarkCopier(mark, mark === WITHHELD[direction]);
      for (const node of innermostFirst) {
        for (const stage of stagesOf(node)) copier.copy(stage, node, { isStage: true, named: [], rivals: [] });
        const members = [...schemasIn(node.allOf), ...(node.properties ? [{ ...node, allOf: [] }] : [])];
        for (const from of members) {
          for (const to of members)
            if (from !== to) copier.copyInside(from, to, { isStage: false, named: [], rivals: [] });
        }
      }
      isSettled = !copier.hasChanged;
    }
  }
}

interface Place {
  /** Whether the marks come from another stage of a pipe, and not from another member of an intersection. */
  readonly isStage: boolean;
  /** The named schemas around this place that the marks are no part of. Once changed, they lose their names. */
  readonly named: readonly JsonSchema[];
  /** What the other branches of a union have at this place, if the marks go to a schema that stands for them too. */
  readonly rivals: readonly JsonSchema[];
}

/** Copies one mark from a schema to another schema of the same value, field by field. */
class MarkCopier {
  hasChanged = false;
  readonly #visited = new Map<JsonSchema, Set<JsonSchema>>();

  constructor(
    readonly mark: Mark,
    /** Whether marked values must be dropped on this side. If not, the mark only informs the document. */
    readonly isWithheld: boolean,
  ) {}

  copy(from: JsonSchema, to: JsonSchema, place: Place): void {
    const { mark } = this;
    if (to[mark] === undefined && isMarked(from, mark) && !isMarked(to, mark)) {
      this.#set(to, { [mark]: true }, place);
      if (this.isWithheld && place.rivals.some((rival) => !isMarked(rival, mark))) to[WARNING] = merged(mark);
    }
    if (!isMarked(to, mark)) this.copyInside(from, to, place);
  }

  copyInside(from: JsonSchema, to: JsonSchema, place: Place): void {
    const visited = this.#visited.get(from) ?? new Set();
    if (visited.has(to) || !holdsMark(from, this.mark)) return;
    this.#visited.set(from, visited.add(to));

    const ids = withParts(from).map(({ id }) => id);
    const around = (target: JsonSchema): Place => {
      const named = withParts(to).filter((part) => part.id !== undefined && !ids.includes(part.id));
      return { ...place, named: [...place.named, ...named.filter((part) => withParts(part).includes(target))] };
    };

    // A schema that takes anything has no fields to mark, so it takes on the shape of the one that has.
    const shapeless = this.isWithheld ? withParts(to).filter(isAnything) : [];
    for (const part of shapeless) {
      if (withParts(from).includes(part)) continue;
      this.#set(part, { allOf: [from], ...(place.isStage && this.mark === "readOnly" && RAW) }, around(part));
    }

    for (const source of typedParts(from).filter((part) => holdsMark(part, this.mark))) {
      const targets = counterpartsOf(source, typedParts(to));
      const others = place.isStage ? [...place.rivals, ...branchesBeside(source, from)].flatMap(typedParts) : [];
      for (const target of targets.filter((other) => other !== source)) {
        const rivals = others.filter((other) => counterpartsOf(other, typedParts(to)).includes(target));
        if (typesOf(source).includes("array")) this.#copyItems(source, target, { ...around(target), rivals });
        if (typesOf(source).includes("object")) this.#copyFields(source, target, { ...around(target), rivals });
      }
      if (targets.length === 0 && place.isStage && this.isWithheld) to[WARNING] = unplaced(this.mark);
    }
  }

  #copyItems(from: JsonSchema, to: JsonSchema, place: Place): void {
    if (to.items === undefined && !to.prefixItems && this.isWithheld) this.#set(to, { items: {} }, place);
    const length = Math.max(from.prefixItems?.length ?? 0, to.prefixItems?.length ?? 0);
    for (let index = 0; index <= length; index++) {
      const itemOf = (list: JsonSchema) => schemasIn(list.prefixItems?.[index] ?? list.items);
      const [[source], [target]] = [itemOf(from), itemOf(to)];
      if (source && target) this.copy(source, target, { ...place, rivals: place.rivals.flatMap(itemOf) });
    }
  }

  #copyFields(from: JsonSchema, to: JsonSchema, place: Place): void {
    // A library may hand the next stage a field that the first does not declare.
    const passesOthers = isOpen(to) || (place.isStage && this.mark === "readOnly" && to.additionalProperties !== false);
    for (const [name, source] of fieldsOf(from)) {
      if (!fieldOf(to, name) && this.isWithheld && passesOthers && holdsMark(source, this.mark)) {
        const rest = restOf(to);
        // Without this, listing one field would close an object that listed none.
        if (!to.properties && !to.patternProperties) to.additionalProperties ??= true;
        to.properties ??= {};
        this.#set(to.properties, { [name]: rest.length > 0 ? { anyOf: rest } : {} }, place);
      }
      const target = fieldOf(to, name);
      const rivals = place.rivals.flatMap((rival) => schemasIn(fieldOf(rival, name) ?? restOf(rival)));
      if (target) this.copy(source, target, { ...place, rivals });
    }
    for (const source of restOf(from).filter((rest) => holdsMark(rest, this.mark))) {
      if (this.isWithheld && isOpen(to) && restOf(to).length === 0) this.#set(to, { additionalProperties: {} }, place);
      const unlisted = fieldsOf(to).flatMap(([name, field]) => (fieldOf(from, name) ? [] : [field]));
      const rivals = place.rivals.flatMap(restOf);
      for (const target of [...unlisted, ...restOf(to)]) this.copy(source, target, { ...place, rivals });
    }
  }

  #set(target: object, keywords: object, { named }: Place): void {
    Object.assign(target, keywords);
    for (const schema of named) delete schema.id;
    this.hasChanged = true;
  }
}

/** The branches of the unions in `node` that are alternatives to `part`. */
function branchesBeside(part: JsonSchema, node: JsonSchema): JsonSchema[] {
  const unions = withParts(node).map(branchesOf);
  const holdsPart = (branch: JsonSchema) => withParts(branch).includes(part);
  return unions.filter((union) => union.some(holdsPart)).flatMap((union) => union.filter((one) => !holdsPart(one)));
}

/** The first stage gets the client's text as it came, whatever a later stage describes. */
const RAW = { [READING]: "raw" };

function unplaced(mark: Mark): string {
  return (
    `A ${mark} field is inside one stage of a pipe whose other stage has another type, so the field cannot be ` +
    "dropped. Use a schema without that field in the pipe."
  );
}

function merged(mark: Mark): string {
  return (
    `This field is ${mark} in one branch of a union, on one stage of a pipe. Another stage does not tell the ` +
    "branches apart, so the field is dropped from all of them. Mark the first and last stages too, or rename the field."
  );
}
