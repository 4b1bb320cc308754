import { fork } from "node:child_process";
import { once } from "node:events";
import { stat } from "node:fs/promises";
import { extname } from "node:path";
import { fileError } from "./files.js";
import type { Answers, DocumentOptions, Question, Reply } from "./protocol.js";

const INSPECTOR = new URL(`inspector${extname(import.meta.url)}`, import.meta.url);

/**
 * Loads the user's module in a child process, and asks about its API. All its output goes to standard error, and
 * neither a server that it starts nor its `process.exit` affects this process.
 */
export async function inspect<Topic extends keyof Answers>(
  topic: Topic,
  file: string,
  exportName: string | undefined,
  options: DocumentOptions,
): Promise<Answers[Topic]> {
  await stat(file).catch((cause: unknown) => {
    throw fileError("load", file, cause);
  });
  const question: Question = { topic, file, exportName, options };
  const child = fork(INSPECTOR, { stdio: ["ignore", process.stderr.fd, process.stderr.fd, "ipc"] });
  let reply: Reply<Answers[Topic]>["zornica"] | undefined;
  child.on("message", (message: Partial<Reply<Answers[Topic]>> | null) => {
    reply ??= message?.zornica;
  });
  child.send(question);

  const [code, signal] = await once(child, "close");
  if (!reply) throw new Error(`${file} ended the process (${signal ?? `exit code ${code}`}) before it had loaded.`);
  if ("error" in reply) throw new Error(reply.error);
  return reply.answer;
}
