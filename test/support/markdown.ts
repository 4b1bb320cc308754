import { readFileSync } from "node:fs";

/** The fenced blocks of a page. One whose first line is a comment such as `// api.ts` has that `file`. */
export function codeBlocks(page) {
  const text = readFileSync(page, "utf8");
  return [...text.matchAll(/^```(\w*)\n([\s\S]*?)^```$/gm)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    file: /^\/\/ ([\w./-]+\.\w+)\n/.exec(code)?.[1],
    line: text.slice(0, index).split("\n").length,
  }));
}
