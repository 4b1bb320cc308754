/** Controls, halves of surrogate pairs, and the marks that reorder text so that `fdp.exe` shows as `exe.pdf`. */
const UNSAFE = /[\p{Control}\p{Surrogate}\p{Bidi_Control}\u2028\u2029]/gu;
/** What clients read differently inside quotes: anything beyond ASCII, the quote itself, and percent escapes. */
const NOT_PORTABLE = /[^ -~]|"|%(?=[0-9a-f]{2})/gi;

/**
 * The Content-Disposition header for a download (RFC 6266). Any text is safe as `filename`: directories are dropped,
 * control characters are replaced, and a name beyond ASCII is sent in UTF-8 (RFC 8187) beside a plain fallback.
 *
 * @example
 * ctx.setHeader("content-disposition", contentDisposition("résumé.pdf"));
 * // attachment; filename="resume.pdf"; filename*=UTF-8''r%C3%A9sum%C3%A9.pdf
 */
export function contentDisposition(filename: string, options: { readonly inline?: boolean } = {}): string {
  const type = options.inline ? "inline" : "attachment";
  const name = baseName(filename).replace(UNSAFE, "_").trim();
  if (/^\.*$/.test(name)) return type;

  // NFD, not NFKD, which would turn a full-width solidus into a path separator.
  const fallback =
    name
      .normalize("NFD")
      .replace(/\p{Mark}/gu, "")
      .replace(NOT_PORTABLE, "_") || "_";
  const header = `${type}; filename="${fallback}"`;
  return fallback === name ? header : `${header}; filename*=UTF-8''${percentEncode(name)}`;
}

function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

function percentEncode(text: string): string {
  return encodeURIComponent(text).replace(/['()*]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
}
