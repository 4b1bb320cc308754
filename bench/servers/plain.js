import { createServer } from "node:http";
import { listenNode } from "./listen.js";

export function reply(res, status, value) {
  write(res, status, JSON.stringify(value));
}

export function write(res, status, body) {
  res.writeHead(status, { "content-type": "application/json", "content-length": Buffer.byteLength(body) });
  res.end(body);
}

/** The least that `node:http` needs to tell the workloads apart and read their input: no router and no limits. */
export function plainListener({ lookup, list, create }) {
  return (req, res) => {
    const { method, url } = req;
    if (method === "POST") {
      const chunks = [];
      req.on("data", (chunk) => chunks.push(chunk));
      req.on("end", () =>
        create(res, JSON.parse((chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)).toString())),
      );
    } else if (url === "/users") {
      list(res);
    } else {
      const mark = url.indexOf("?");
      const search = new URLSearchParams(mark === -1 ? "" : url.slice(mark + 1));
      const [maxTags, upperCase] = [search.get("maxTags"), search.get("upperCase")];
      lookup(res, Number(url.slice("/users/".length, mark === -1 ? url.length : mark)), {
        maxTags: maxTags === null ? undefined : Number(maxTags),
        upperCase: upperCase === null ? undefined : toBoolean(upperCase),
      });
    }
  };
}

export const listenPlain = (handlers) => listenNode(createServer(plainListener(handlers)));

const toBoolean = (text) => (text === "true" || text === "false" ? text === "true" : text);
