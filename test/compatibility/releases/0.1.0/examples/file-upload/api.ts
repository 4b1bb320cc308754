import { createHash, randomUUID } from "node:crypto";
import { z } from "zod";
import { binary, createApi, formParts, problem, text } from "zornica";

export const api = createApi({
  title: "Uploads",
  version: "1.0.0",
  openapi: { info: { description: "Small files are checked and kept in memory; large ones are streamed." } },
});

const PAGE = `<!doctype html>
<meta charset="utf-8">
<title>New album</title>
<form action="albums" method="post" enctype="multipart/form-data">
  <p><label>Title <input name="title" required></label>
  <p><label>Photos <input name="photos" type="file" accept="image/png,image/jpeg" multiple required></label>
  <p><label>Notes <input name="notes" type="file"></label>
  <p><label><input name="shared" type="checkbox"> Shared</label>
  <p><button>Upload</button>
</form>`;

api.get("/", { hidden: true, output: text("text/html") }, () => PAGE);

const Stored = z.object({ name: z.string(), type: z.string(), size: z.int(), url: z.url() }).meta({ id: "Stored" });

const MOST_FILES = 50;
// The key is ours: a file's name is the client's text, and never belongs in a path.
const files = new Map<string, File>();

function store(file: File, baseUrl: string): z.output<typeof Stored> {
  const id = randomUUID();
  files.set(id, file);
  for (const old of [...files.keys()].slice(0, -MOST_FILES)) files.delete(old);
  return { name: file.name, type: file.type, size: file.size, url: baseUrl + download.url({ path: { id } }) };
}

api.post(
  "/albums",
  {
    operationId: "createAlbum",
    summary: "Upload photos with a form",
    input: {
      body: z.object({
        title: z.string().min(1),
        photos: z.array(z.file().max(2_000_000).mime(["image/png", "image/jpeg"])).max(10),
        notes: z.file().max(100_000).optional(),
        shared: z.boolean().default(false),
      }),
    },
    output: {
      status: 201,
      body: z.object({ title: z.string(), shared: z.boolean(), photos: z.array(Stored), notes: Stored.optional() }),
    },
    limits: { bodyBytes: 10_000_000, bodyTimeoutMs: 60_000 },
  },
  ({ body }, { baseUrl }) => {
    const photos = body.photos.map((photo) => store(photo, baseUrl));
    return { body: { ...body, photos, notes: body.notes && store(body.notes, baseUrl) } };
  },
);

const download = api.get(
  "/files/{id}",
  {
    operationId: "download",
    summary: "Download a file",
    output: binary(["application/octet-stream", "image/png", "image/jpeg"]),
    errors: [404],
  },
  ({ path }) => {
    const file = files.get(path.id);
    if (!file) throw problem(404, "No such file");
    return file;
  },
);

const Checksum = z.object({ size: z.int(), sha256: z.string() }).meta({ id: "Checksum" });

async function checksum(chunks: AsyncIterable<Uint8Array>): Promise<z.output<typeof Checksum>> {
  const hash = createHash("sha256");
  let size = 0;
  for await (const chunk of chunks) {
    hash.update(chunk);
    size += chunk.length;
  }
  return { size, sha256: hash.digest("hex") };
}

const large = api.group("/checksums", { limits: { bodyBytes: 2 ** 32 } });

large.post(
  "/form",
  {
    operationId: "checksumForm",
    summary: "Stream the files of a form",
    input: { body: formParts() },
    output: z.array(Checksum.extend({ name: z.string() })),
  },
  async ({ body }) => {
    const sums = [];
    for await (const part of body) if (part.filename) sums.push({ name: part.filename, ...(await checksum(part)) });
    return sums;
  },
);

large.post(
  "/raw",
  {
    operationId: "checksumRaw",
    summary: "Stream one file as the whole body",
    input: { body: binary("application/octet-stream", { stream: true }) },
    output: Checksum,
  },
  ({ body }) => checksum(body),
);
