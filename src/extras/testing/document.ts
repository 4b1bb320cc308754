import type { Ajv2020, ErrorObject } from "ajv/dist/2020.js";

const ROOT = "urn:zornica:document";

/** A place in an OpenAPI document. References are followed on the way to it, and a schema there can judge a value. */
export class Place {
  readonly #ajv: Ajv2020;
  readonly #root: unknown;
  readonly #pointer: string;
  readonly value: unknown;

  private constructor(ajv: Ajv2020, root: unknown, pointer: string, value: unknown) {
    this.#ajv = ajv;
    this.#root = root;
    this.#pointer = pointer;
    this.value = value;
  }

  /** The document is taken as JSON, which is how its readers get it. */
  static async open(document: object): Promise<Place> {
    const root = JSON.parse(JSON.stringify(document));
    const ajv = await createValidator();
    ajv.addSchema(root, ROOT);
    return new Place(ajv, root, "", root);
  }

  get keys(): string[] {
    return typeof this.value === "object" && this.value !== null ? Object.keys(this.value) : [];
  }

  at(...keys: string[]): Place {
    return keys.reduce((place: Place, key) => place.#resolved().#child(key), this);
  }

  /** What the schema here has against `value`, which is called `name`. No schema allows anything. */
  faults(name: string, value: unknown): string[] {
    if (this.value === undefined) return [];
    const validate = this.#ajv.getSchema(`${ROOT}#${this.#pointer}`);
    if (validate === undefined) throw new Error(`The document has no usable schema at ${this.#pointer}.`);
    return validate(value) ? [] : [...new Set(validate.errors?.map((error) => name + describe(error)))];
  }

  #child(key: string): Place {
    const value = this.keys.includes(key) ? (this.value as Record<string, unknown>)[key] : undefined;
    const token = encodeURIComponent(key.replaceAll("~", "~0").replaceAll("/", "~1"));
    return new Place(this.#ajv, this.#root, `${this.#pointer}/${token}`, value);
  }

  #resolved(): Place {
    const target = this.#child("$ref").value;
    if (typeof target !== "string" || !target.startsWith("#/")) return this;
    const keys = decodeURIComponent(target).split("/").slice(1);
    const root = new Place(this.#ajv, this.#root, "", this.#root);
    return root.at(...keys.map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~")));
  }
}

function describe({ instancePath, message, params }: ErrorObject): string {
  const subject =
    params.additionalProperty ?? params.unevaluatedProperty ?? params.allowedValues ?? params.allowedValue;
  return `${instancePath} ${message}${subject === undefined ? "" : `: ${JSON.stringify(subject)}`}`;
}

async function createValidator(): Promise<Ajv2020> {
  const [{ Ajv2020 }, formats] = await Promise.all([import("ajv/dist/2020.js"), import("ajv-formats")]).catch(
    (cause) => {
      const remedy = "Install them: npm install --save-dev ajv@8 ajv-formats@3";
      throw new Error(`zornica/testing checks responses with ajv and ajv-formats. ${remedy}`, { cause });
    },
  );
  const ajv = new Ajv2020({
    allErrors: true,
    // A document is not a schema, and its schemas may hold keywords and formats of OpenAPI's or the user's own.
    strict: false,
    validateSchema: false,
    logger: false,
    multipleOfPrecision: 9,
    code: { regExp: Object.assign((source: string) => compilePattern(source), { code: "new RegExp" }) },
  });
  return formats.default.default(ajv) as Ajv2020;
}

/** A pattern has lost its flags, and one written without `u` may not compile with it. */
function compilePattern(source: string): RegExp {
  try {
    return new RegExp(source, "u");
  } catch {
    return new RegExp(source);
  }
}
