import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { api } from "../../examples/file-upload/api.js";
import { noBrowser, openPage } from "../support/browser.js";
import { listen } from "../support/server.js";

test.skipIf(noBrowser)("a form in Chromium uploads files, which download under their names", async () => {
  const page = await openPage();
  await page.goto(await listen(api));
  const photos = [
    { name: "Мусала é.png", mimeType: "image/png", buffer: randomBytes(200_000) },
    { name: 'say "cheese".jpg', mimeType: "image/jpeg", buffer: Buffer.from("\r\n--\r\n") },
  ];
  await page.getByLabel("Title").fill("Лято & 100% 🌞");
  await page.getByLabel("Photos").setInputFiles(photos);
  await page.getByLabel("Shared").check();
  const [response] = await Promise.all([page.waitForResponse("**/albums"), page.getByText("Upload").click()]);

  expect(response.status()).toBe(201);
  const album = await response.json();
  // The input for the notes was left blank.
  expect(album).toEqual({
    title: "Лято & 100% 🌞",
    shared: true,
    photos: photos.map(({ name, mimeType, buffer }) => ({
      name,
      type: mimeType,
      size: buffer.length,
      url: expect.any(String),
    })),
  });

  await page.waitForURL("**/albums");
  const saving = page.waitForEvent("download");
  await page.evaluate((url) => location.assign(url), album.photos[0].url);
  const download = await saving;
  expect(readFileSync(await download.path()).equals(photos[0].buffer)).toBe(true);
  expect(download.suggestedFilename()).toBe("Мусала é.png");
});
