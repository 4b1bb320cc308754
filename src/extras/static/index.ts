export { memoryFiles } from "./memory.js";
export { sendFile, sendsFile } from "./send.js";
export { serveFile, serveFiles } from "./serve.js";
export type { FileSource } from "./source.js";
