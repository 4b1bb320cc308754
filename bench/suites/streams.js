import { setTimeout as sleep } from "node:timers/promises";
import { open, post, sendExpecting } from "../harness/http.js";
import { withSubject } from "../harness/process.js";
import { fixed, millisecondsOf, printTable, progress, under } from "../harness/report.js";

const CHUNK = Buffer.from(Uint8Array.from({ length: 50_000 }, (_, index) => (index * 7919) % 251));
const THOUSAND_ITEMS = '{"sku":"ABC-1234","quantity":3,"price":10.25}\n'.repeat(1000);
const BOUNDARY = "benchmark-boundary";

function* repeat(chunk, times) {
  for (let index = 0; index < times; index++) yield chunk;
}

function* multipart(chunks) {
  yield `--${BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="large.bin"\r\n\r\n`;
  yield* chunks;
  yield `\r\n--${BOUNDARY}--\r\n`;
}

const upload = async (port, ...message) => Number((await sendExpecting(200, port, post(...message))).body);

/** Reads nothing for two seconds, and then rests for 5 ms after each MB. */
async function readSlowly(port, path, sizeOf) {
  const response = await open(port, { path });
  await sleep(2000);
  let total = 0;
  let sinceRest = 0;
  for await (const chunk of response) {
    total += sizeOf(chunk);
    sinceRest += chunk.length;
    if (sinceRest < 1e6) continue;
    sinceRest = 0;
    await sleep(5);
  }
  return total;
}

const linesIn = (chunk) => chunk.toString("latin1").split("\n").length - 1;

export async function run({ quick }) {
  const [bytes, items] = quick ? [1e7, 1e4] : [1e9, 1e6];
  const file = () => repeat(CHUNK, bytes / CHUNK.length);
  const [size, count] = [`${fixed(bytes / 1e6)} MB`, `${fixed(items)} NDJSON items`];
  // Each gives how much arrived, which must be all of it.
  const transfers = [
    [`${size} upload, binary`, bytes, (port) => upload(port, "/bytes", file(), "application/octet-stream")],
    [
      `${size} upload, multipart`,
      bytes,
      (port) => upload(port, "/parts", multipart(file()), `multipart/form-data; boundary=${BOUNDARY}`),
    ],
    [`${size} download, slow reader`, bytes, (port) => readSlowly(port, `/bytes/${bytes}`, (chunk) => chunk.length)],
    [
      `${count} in`,
      items,
      (port) => upload(port, "/items", repeat(THOUSAND_ITEMS, items / 1000), "application/x-ndjson"),
    ],
    [`${count} out, slow reader`, items, (port) => readSlowly(port, `/items/${items}`, linesIn)],
  ];

  const rows = [["Transfer", "Seconds", "Added resident MB", "Target"]];
  for (const [label, expected, transfer] of transfers) {
    progress(label);
    await withSubject({ module: "subjects/bodies.js" }, async (subject) => {
      const port = await subject.call("listen");
      let arrived;
      let added;
      const time = await millisecondsOf(async () => {
        added = await subject.residentGrowth(async () => {
          arrived = await transfer(port);
        });
      });
      if (arrived !== expected) throw new Error(`${label}: ${arrived} arrived, not ${expected}.`);
      rows.push([label, fixed(time / 1000, 1), fixed(added), under(100, added)]);
    });
  }
  progress();
  printTable("Streams", "The peak of a new server during one transfer, less its resident memory before.", rows);
}
