import { cached, listOf, recordOf } from "../json.js";
import type { Part, Reader, Schema } from "./reader.js";
import { type Union, unionsOf } from "./unions.js";

/** One way through the unions of a schema: the parts whose own keywords then all apply. */
export interface Branch {
  readonly parts: Set<Part>;
  /** The index of the member taken from each union. */
  readonly choices: ReadonlyMap<Union, number>;
  /** Unions that were not split into branches. */
  readonly undecided: Union[];
}

/** Unions side by side multiply. Past this many branches they are left whole, and any change in them is unjudged. */
const MAX_BRANCHES = 2000;

const NO_CHOICES: Branch["choices"] = new Map();

/** Writes a schema as a union of branches, with every `$ref` and `allOf` flattened. */
export function branchesOf({ parts, reader }: Schema): Branch[] {
  const known = new Map<Part, Union[]>();
  const unionsAt = (part: Part) => cached(known, part, () => unionsOf(part, reader));
  const extend = (branch: Branch, additions: readonly Part[]): Branch => {
    const added = flatten(additions, reader).filter((part) => !branch.parts.has(part));
    return {
      parts: new Set([...branch.parts, ...added]),
      choices: branch.choices,
      undecided: [...branch.undecided, ...added.flatMap(unionsAt)],
    };
  };

  const whole = extend({ parts: new Set(), choices: NO_CHOICES, undecided: [] }, parts);
  if (whole.undecided.length === 0) return [whole];
  const finished: Branch[] = [];
  const open = [extend(whole, [])];
  for (const branch of open) {
    const union = nextUnion(branch);
    if (!union) {
      finished.push(withTags(branch, reader));
      continue;
    }
    for (const [index, member] of union.members.entries()) {
      const next = { ...extend(branch, [member]), choices: new Map(branch.choices).set(union, index) };
      if (open.push(next) > MAX_BRANCHES) return [whole];
    }
  }
  return finished;
}

/** `parts`, and all that they include through `$ref` and `allOf`. */
function flatten(parts: readonly Part[], reader: Reader): Part[] {
  const all = new Set(parts);
  for (const part of all) {
    const target = reader.target(part);
    if (target) all.add(target);
    for (const member of listOf(part.keywords.allOf)) all.add(reader.part(member));
  }
  return [...all];
}

/** Takes a union off the branch. A subtype includes its base, whose discriminator has then nothing left to choose. */
function nextUnion({ parts, undecided }: Branch): Union | undefined {
  for (let union = undecided.shift(); union; union = undecided.shift()) {
    const { discriminator, members, owner } = union;
    if (!discriminator || !members.some((member) => member !== owner && parts.has(member))) return union;
  }
  return undefined;
}

/** Says in keywords what each discriminator implies, unless the member already fixes its own tag. */
function withTags(branch: Branch, reader: Reader): Branch {
  for (const [{ discriminator, members }, index] of branch.choices) {
    const member = members[index];
    const tags = member && discriminator?.tags.get(member);
    if (!discriminator || !tags) continue;
    const { property } = discriminator;
    const declared = flatten([member], reader).map(({ keywords }) =>
      reader.part(recordOf(keywords.properties)[property]),
    );
    const isFixed = flatten(declared, reader).some(({ keywords }) => (keywords.const ?? keywords.enum) !== undefined);
    branch.parts.add(reader.part({ required: [property], properties: isFixed ? {} : { [property]: { enum: tags } } }));
  }
  return branch;
}
