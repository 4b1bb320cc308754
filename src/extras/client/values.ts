export function refuse(where: string, reason: string): never {
  throw new TypeError(`Cannot send ${where}: ${reason}.`);
}

export const isContainer = (value: unknown): value is object =>
  typeof value === "object" && !!value && !(value instanceof Blob);

/** A scalar as text. The server refuses digits past 2^53, which claim to be exact; an exponent claims no such thing. */
export const textOf = (value: unknown): string =>
  typeof value === "number" && Math.abs(value) >= 2 ** 53 ? value.toExponential() : `${value}`;

/** The members that are sent. */
export const membersOf = (value: object): [string, unknown][] =>
  Object.entries(value).filter(([, member]) => member !== undefined);

/** The value in the wire's own types, files aside. What JSON would turn into `null` is refused. */
export function plain(value: unknown, where: string): unknown {
  if ((typeof value === "number" || value instanceof Date) && !Number.isFinite(+value)) {
    refuse(where, `it is ${value}`);
  }
  if (typeof value === "bigint") return `${value}`;
  if (!isContainer(value)) return value;
  if (typeof (value as Date).toJSON === "function") return (value as Date).toJSON();
  if (Array.isArray(value) || value instanceof Set) return [...value].map((item, at) => plain(item, `${where}[${at}]`));
  return Object.fromEntries(
    (value instanceof Map ? [...value] : membersOf(value)).map(([key, member]) => [
      key,
      plain(member, `${where}.${key}`),
    ]),
  );
}

export const toJson = (value: unknown, where: string): string =>
  JSON.stringify(plain(value, where), (_, member) =>
    member instanceof Blob ? refuse(where, "a file needs `form`") : member,
  );
