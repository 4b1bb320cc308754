import { execFile } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { startExample } from "../support/examples.js";
import { findProgram } from "../support/programs.js";

const curlPath = findProgram("curl");
const photo = randomBytes(300_000);
const bytesAt = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());

test("fetch uploads a FormData, and gets each file back as a download", async () => {
  const url = await startExample("file-upload");
  const upload = (...files) => {
    const body = new FormData();
    body.set("title", "Рила");
    for (const file of files) body.append(file.type === "text/html" ? "notes" : "photos", file);
    return fetch(`${url}/albums`, { method: "POST", body }).then((response) => response.json());
  };

  const page = new File(["<script>"], "notes.html", { type: "text/html" });
  const album = await upload(new File([photo], "връх.png", { type: "image/png" }), page);
  expect(album).toMatchObject({ title: "Рила", shared: false, photos: [{ name: "връх.png", size: photo.length }] });
  expect((await bytesAt(album.photos[0].url)).equals(photo)).toBe(true);
  expect(Object.fromEntries((await fetch(album.notes.url)).headers)).toMatchObject({
    "content-type": "application/octet-stream",
    "content-disposition": 'attachment; filename="notes.html"',
    "content-length": "8",
  });

  const refused = await upload(
    new File([new Uint8Array(2_000_001)], "big.png", { type: "image/png" }),
    new File(["GIF89a"], "a.gif", { type: "image/gif" }),
  );
  expect(refused.errors).toMatchObject([
    { location: "body.photos[0]", code: "too_big" },
    { location: "body.photos[1]", code: "invalid_value" },
  ]);
});

test.skipIf(!curlPath)("curl uploads a form, a streamed form and a raw file", async () => {
  const url = await startExample("file-upload");
  const cwd = mkdtempSync(join(tmpdir(), "zornica-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const video = randomBytes(12_000_000);
  writeFileSync(join(cwd, "été 1.png"), photo);
  writeFileSync(join(cwd, "video.bin"), video);
  const curl = async (path, ...args) =>
    JSON.parse((await promisify(execFile)(curlPath, ["-sS", "--noproxy", "*", url + path, ...args], { cwd })).stdout);

  const album = await curl("/albums", "-F", "title=Été", "-F", "shared=true", "-F", "photos=@été 1.png");
  expect(album).toMatchObject({ title: "Été", shared: true, photos: [{ name: "été 1.png", type: "image/png" }] });
  expect((await bytesAt(album.photos[0].url)).equals(photo)).toBe(true);
  expect(await curl("/albums", "-F", "title=x", "-F", "photos=@video.bin")).toMatchObject({ status: 413 });

  const sum = { size: video.length, sha256: createHash("sha256").update(video).digest("hex") };
  expect(await curl("/checksums/form", "-F", "a=b", "-F", "file=@video.bin")).toEqual([{ name: "video.bin", ...sum }]);
  const raw = ["-X", "POST", "-T", "video.bin", "-H", "content-type: application/octet-stream"];
  expect(await curl("/checksums/raw", ...raw)).toEqual(sum);
  expect(await curl("/checksums/raw", ...raw, "-H", "transfer-encoding: chunked")).toEqual(sum);
});
