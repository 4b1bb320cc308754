// A user's app that has the built package installed, and the requests that its examples are asked.
import { spawn } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

/** Makes a folder with `examples` and the package that is built in `checkout`. Other packages come from this project. */
export function createApp(examples, checkout = ".") {
  mkdirSync(".scratch", { recursive: true });
  const app = mkdtempSync(resolve(".scratch/app-"));
  for (const name of ["package.json", "dist", "vendor"]) {
    cpSync(join(checkout, name), join(app, "node_modules/zornica", name), { recursive: true });
  }
  cpSync(examples, join(app, "examples"), { recursive: true });
  writeFileSync(join(app, "package.json"), '{ "type": "module" }');
  // Without `paths`, so that "zornica" is the installed package and not the source.
  const { paths: _, ...options } = JSON.parse(readFileSync("tsconfig.json", "utf8")).compilerOptions;
  writeFileSync(join(app, "tsconfig.json"), JSON.stringify({ compilerOptions: { ...options, noEmit: true } }));
  return app;
}

/** Starts an example, and gives its answer to each of `requests`: `{ request: "PUT /a", headers?, body? }`. */
export async function answersOf(app, example, requests) {
  const env = { PORT: "0", NODE_ENV: "development", LOG_LEVEL: "silent" };
  const child = spawn(process.execPath, ["--import", "tsx", `examples/${example}/main.ts`], { cwd: app, env });
  try {
    const url = await printedOrigin(child);
    const answers = [];
    for (const { request, headers, body } of requests) {
      answers.push({ request, headers, body, ...(await ask(url, request, headers, body)) });
    }
    return answers;
  } finally {
    child.kill("SIGKILL");
  }
}

function printedOrigin(child) {
  return new Promise((found, failed) => {
    let output = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => {
        output += chunk;
        const [origin] = /http:\/\/[\w.]+:\d+(?=\D)/.exec(output) ?? [];
        if (origin) found(origin);
      });
    }
    child.on("exit", () => failed(new Error(`It ended without serving:\n${output}`)));
  });
}

async function ask(url, request, headers, body) {
  const [method, path] = request.split(" ");
  const response = await fetch(url + path, {
    method,
    headers: { ...(body !== undefined && { "content-type": "application/json" }), ...headers },
    body: body === undefined ? undefined : JSON.stringify(body),
  });
  const type = response.headers.get("content-type");
  const text = (await response.text()).replaceAll(url, "").replace(/"[\d-]{10}T[\d:]{8}\.\d{3}Z"/g, '"a time"');
  const answer = /json$|json;/.test(type) && !/ndjson/.test(type) ? JSON.parse(text) : text;
  return { status: response.status, type, answer: answer.openapi ? operationsOf(answer) : answer };
}

/** A document may gain detail, but generated clients are built on these. */
function operationsOf({ paths }) {
  return Object.entries(paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, { operationId, responses }]) =>
      [method, path, operationId, ...Object.keys(responses)].join(" "),
    ),
  );
}
