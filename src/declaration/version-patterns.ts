export const PLACEHOLDER = "{version}";

const WEIGHT = /;\s*q=([\d.]+)/i;

/** Matches the start of a path such as `/v2/users` against `/v{version}`, and captures the version. */
export function pathPattern(template: string): RegExp {
  return new RegExp(`^${fill(template, "([^/]+)")}(?=/|$)`);
}

/** Reads the version that an Accept header prefers. `q=0` refuses one, and of equal weights the first wins. */
export function acceptReader(template: string): (header: string) => string | undefined {
  const source = fill(template, '"?([\\w.-]+)"?')
    // Other parameters may come first, and the suffix chooses a format, not a version.
    .replace(/\s*;\s*/g, "\\s*;(?:.*;)?\\s*")
    .replace(/\\\+\w+/, "\\+\\w+");
  const pattern = new RegExp(`^${source}\\s*(?:;|$)`, "i");

  return (header) => {
    let best: { readonly version: string | undefined; readonly weight: number } = { version: undefined, weight: 0 };
    for (const range of header.split(",")) {
      const version = pattern.exec(range.trim())?.[1];
      const weight = version === undefined ? 0 : Number(WEIGHT.exec(range)?.[1] ?? 1);
      if (weight > best.weight) best = { version, weight };
    }
    return best.version;
  };
}

/** `template` as the source of a RegExp, with `capture` in the version's place. */
function fill(template: string, capture: string): string {
  return template
    .split(PLACEHOLDER)
    .map((literal) => literal.replace(/[^\w;\s]/g, "\\$&"))
    .join(capture);
}
