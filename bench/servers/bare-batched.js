// The baseline, scheduled as `serve` schedules requests. It tells what comes from that apart from what the checks cost.
import { createServer } from "node:http";
import { Batch } from "../../build/adapters/node/batch.js";
import { bareHandlers } from "./bare.js";
import { listenNode } from "./listen.js";
import { plainListener, write } from "./plain.js";

const batch = new Batch(
  ({ req, res }) => handle(req, res),
  ({ res, status, body }) => write(res, status, body),
);
const handle = plainListener(
  bareHandlers((res, status, value) => batch.answered({ res, status, body: JSON.stringify(value) })),
);

export const listen = () => listenNode(createServer((req, res) => batch.add({ req, res })));
