import { mayBe, type Shape } from "./shape.js";

/**
 * What a blank stands for in a field that may not be absent: `null` if that is allowed, or else `""` for a string, so
 * that the client gets the schema's own message, as in `.min(1, "Enter your name")`. Otherwise `undefined`.
 */
export function requiredBlank(shape: Shape): null | "" | undefined {
  if (mayBe(shape, "null")) return null;
  return shape.variants.some((variant) => variant.kind === "string" && variant.isText) ? "" : undefined;
}
