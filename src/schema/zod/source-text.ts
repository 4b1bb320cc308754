/* Calling a callback to see what it reads could have effects, so its source text is searched instead. */

/** A function of one parameter, which is a name or a flat pattern such as `{ id, role: r }`. */
const ONE_PARAMETER = /^(?:async\b\s*)?(?:function\b[^(]*)?\(?\s*(?:([\w$]+)|\{([\w$\s,:]*)\})\s*\)?\s*(?:=>|\{)(.*)$/s;

/** Every word that `callback` may use as the name of a field, of any object. */
export function namesUsedBy(callback: object): string[] {
  return String(callback).match(/(?<=\.|[({,]\s*)[\w$]+(?![\w$]|\s*:)/g) ?? [];
}

/** The fields that `callback` reads from its argument. `mayReadOthers` is false only where the text shows them all. */
export function fieldsReadBy(callback: object): { names: string[]; mayReadOthers: boolean } {
  const [, parameter, pattern, body] = ONE_PARAMETER.exec(String(callback)) ?? [];
  if (body === undefined) return { names: [], mayReadOthers: true };
  const seesArguments = /\b(?:arguments|eval)\b/.test(body);
  if (pattern !== undefined) {
    return { names: pattern.match(/(?<=(?:^|,)\s*)[\w$]+/g) ?? [], mayReadOthers: seesArguments };
  }
  const uses = [...body.matchAll(/([\w$]+)(?=(?:\??\.([\w$]+))?)/g)].filter(([, word]) => word === parameter);
  const names = uses.flatMap(([, , name]) => name ?? []);
  return { names, mayReadOthers: seesArguments || names.length < uses.length };
}
