import { z } from "zod";
import { createApi } from "zornica";

export const api = createApi({
  title: "People",
  version: "2.0.0",
  openapi: { info: { description: "Two live versions. The old one is described at `/docs?version=1`." } },
  versioning: {
    versions: ["1", "2"],
    default: "2",
    accept: "application/vnd.people.v{version}+json",
    path: "/v{version}",
    header: "API-Version",
    query: "version",
    deprecated: {
      "1": {
        since: new Date("2026-01-01T00:00:00Z"),
        sunset: new Date("2099-01-01T00:00:00Z"),
        link: "https://example.com/migrate-to-v2",
      },
    },
    goneAfterSunset: true,
  },
});

const people = [{ id: 1, givenName: "Ada", familyName: "Lovelace" }];

// Outside a versioned group, an operation belongs to every version.
api.get("/status", { output: z.object({ version: z.string().optional() }) }, (_, ctx) => ({ version: ctx.version }));

// Each version has its own document, so both can use the same operation id and schema id.
const PersonV1 = z.object({ id: z.int(), name: z.string() }).meta({ id: "Person" });
const v1 = api.group("/people", { version: "1", tags: ["People"] });
v1.get("/", { operationId: "listPeople", output: z.array(PersonV1) }, () =>
  people.map(({ id, givenName, familyName }) => ({ id, name: `${givenName} ${familyName}` })),
);

const PersonV2 = z.object({ id: z.int(), givenName: z.string(), familyName: z.string() }).meta({ id: "Person" });
const v2 = api.group("/people", { version: "2", tags: ["People"] });
v2.get("/", { operationId: "listPeople", output: z.array(PersonV2) }, () => people);
