import { setMember } from "../../formats/numeric-keys.js";
import { problem } from "../../http/problem.js";
import { formatLocation } from "../../schema/validation.js";

/** A part of a multipart form. The schema decides whether it is text or a file. */
export interface Upload {
  /** Whether it was sent with a file name. */
  readonly isFile: boolean;
  /** Whether it has neither content nor a file name, as a file input that was left empty. */
  readonly isBlank: boolean;
  /** Its declared media type, in lower case and without parameters. */
  readonly type: string | undefined;
  text(): string;
  file(): File;
}

export type Leaf = string | Upload;

/** What was sent under one name. Children are kept by key, so that no index allocates and no key reaches a prototype. */
export class TextNode {
  readonly values: Leaf[] = [];
  children: Map<string, TextNode> | undefined;
  /** On the node of `rows[]`, whose children are the first row: the rows after it. */
  laterRows: TextNode[] | undefined;

  constructor(
    readonly key: string,
    readonly parent?: TextNode,
    /** Set on one of several values of the parent, read as an item: it cannot be a list in its turn. */
    readonly isItem = false,
  ) {}

  child(key: string): TextNode {
    this.children ??= new Map();
    let child = this.children.get(key);
    if (!child) {
      child = new TextNode(key, this);
      this.children.set(key, child);
    }
    return child;
  }

  /** Tells this node from the others of its request. `location` cannot, because it cuts long keys short. */
  get id(): string {
    return `${this.parent?.id ?? ""}${this.key.length}:${this.key}`;
  }

  /** Reads like `query.filter.tags[3]`. */
  get location(): string {
    if (!this.parent) return this.key;
    return /^\d{0,16}$/.test(this.key)
      ? `${this.parent.location}[${this.key}]`
      : formatLocation(this.parent.location, [this.key]);
  }
}

const KEY = /\[([^\]]*)\]|\.([^.[]+)/y;

/** Splits what follows a name, such as `[a][0].b`, into keys; `undefined` where it is not such a suffix. */
export function splitKeys(name: string, from: number, depth: number): string[] | undefined {
  const keys: string[] = [];
  KEY.lastIndex = from;
  while (KEY.lastIndex < name.length) {
    const match = KEY.exec(name);
    if (!match) return undefined;
    if (keys.push(match[1] ?? match[2] ?? "") > depth) {
      throw problem(400, `A field name is nested more than ${depth} levels deep.`);
    }
  }
  return keys;
}

/** Makes a declared member such as `valueOf` absent to a schema, which would otherwise find the inherited one. */
export function hideInherited(object: Record<string, unknown>, key: string): void {
  if (key in object && !Object.hasOwn(object, key)) setMember(object, key, undefined);
}
