export { compression } from "./compression.js";
export { directory } from "./directory.js";
export { listener } from "./listener.js";
export { writeReply } from "./reply.js";
export { fromNodeRequest } from "./request.js";
export { type Server, serve } from "./serve.js";
