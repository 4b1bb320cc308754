import { isRecord, toPointer } from "../json-schema.js";
import type { Conversion } from "./context.js";
import { listOf } from "./keywords.js";
import type { JsonObject, Keys } from "./walk.js";

export function removeMutualTls(components: JsonObject, keys: Keys, conversion: Conversion): void {
  if (!isRecord(components.securitySchemes)) return;
  const warn = conversion.warnAt([...keys, "securitySchemes"]);
  const schemes = Object.entries(components.securitySchemes).filter(([name]) => {
    if (schemeType(name, conversion) !== "mutualTLS") return true;
    warn("mutual-tls-removed", name, `OpenAPI 3.0 has no mutualTLS. The scheme "${name}" was removed.`);
    return false;
  });
  components.securitySchemes = Object.fromEntries(schemes);
}

/** Converts the `security` of the document or of an operation. Every alternative stays, with what 3.0 can say of it. */
export function convertRequirements(owner: JsonObject, keys: Keys, conversion: Conversion): void {
  if (!Array.isArray(owner.security)) return;
  owner.security = owner.security.filter(isRecord).map((requirement, index) => {
    const warn = conversion.warnAt([...keys, "security", `${index}`]);
    const kept = Object.entries(requirement).flatMap(([name, scopes]) => {
      const type = schemeType(name, conversion);
      if (type === "mutualTLS") {
        warn("mutual-tls-removed", name, `The 3.0 document cannot say that "${name}" needs a client certificate.`);
        return [];
      }
      if ((type === "http" || type === "apiKey") && listOf(scopes).length > 0) {
        const message = `OpenAPI 3.0 allows scopes only for OAuth 2 and OpenID Connect. The roles of "${name}" were removed.`;
        warn("security-roles-removed", name, message);
        return [[name, []]];
      }
      return [[name, scopes]];
    });
    return Object.fromEntries(kept);
  });
}

function schemeType(name: string, { resolve }: Conversion): unknown {
  const references = new Set([`#${toPointer(["components", "securitySchemes", name])}`]);
  for (const reference of references) {
    const scheme = resolve(reference)?.value;
    if (!isRecord(scheme)) break;
    if (typeof scheme.$ref !== "string") return scheme.type;
    references.add(scheme.$ref);
  }
  return undefined;
}
