export { type FileSource, memoryFiles, sendFile, sendsFile, serveFile, serveFiles } from "../static/index.js";
export { type AccessLogEntry, accessLog } from "./access-log.js";
export { cors } from "./cors.js";
export { principalRateLimit, rateLimit } from "./rate-limit/index.js";
export { requestId } from "./request-id.js";
export { securityHeaders } from "./security-headers.js";
export { timeout } from "./timeout.js";
