export type { FileSource } from "../../http/file-source.js";
export { memoryFiles } from "./memory.js";
export { sendFile, sendsFile } from "./send.js";
export { serveFile, serveFiles } from "./serve.js";
