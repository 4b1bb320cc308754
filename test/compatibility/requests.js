// What freeze.js asks each example, in order.
const get = (path, headers) => ({ request: `GET ${path}`, headers });
const send = (request, body, headers) => ({ request, headers, body });
const document = get("/openapi.json");

const crud = (prefix) => [
  get(`${prefix}/openapi.json`),
  send(`POST ${prefix}/users`, { name: "Grace", email: "grace@example.com", role: "admin" }),
  get(`${prefix}/users/one`),
  get(`${prefix}/users/99`),
  send(`PUT ${prefix}/users/1`, {}),
];
const booking = { room: "Rila", host: " Zoë ", from: "2026-03-01T09:00:00Z", until: "2026-03-01T10:00:00Z" };

export const REQUESTS = {
  "auth-jwt": [document, get("/greeting"), get("/me"), get("/me", { authorization: "Bearer wrong" })],
  "basic-crud": [
    ...crud(""),
    send("PATCH /users/1", { name: "Ada L." }),
    get("/users?limit=1"),
    send("POST /users", { name: "", email: "no" }),
    send("DELETE /users/1"),
  ],
  "conditional-requests": [
    document,
    get("/notes/welcome", { "if-none-match": '"1"' }),
    send("PUT /notes/welcome", { text: "Late" }, { "if-match": '"0"' }),
    send("PUT /notes/welcome", { text: "New" }, { "if-match": '"1"' }),
  ],
  "content-negotiation": [
    document,
    get("/reading", { accept: "application/yaml" }),
    get("/summary", { "accept-language": "bg" }),
  ],
  "express-adapter": [...crud("/api"), get("/health")],
  "fastify-adapter": [...crud("/api"), get("/health")],
  "file-upload": [
    document,
    send("POST /checksums/raw", "abc", { "content-type": "application/octet-stream" }),
    send("POST /albums", {}),
  ],
  "hono-adapter": [...crud("/api"), get("/health")],
  "openapi-ui": [document, get("/shelves"), send("POST /orders", {})],
  production: [document, get("/health/ready")],
  "route-groups": [document, get("/boards/rocket"), send("POST /projects", { slug: "rocket" }), get("/billing/other")],
  "static-files": [document, get("/robots.txt"), get("/api/reports/orders", { range: "bytes=0-4" }), get("/api/other")],
  "streaming-sse": [document, send("POST /rooms/lobby/messages", { text: "Hi" }), get("/rooms/lobby/messages")],
  validation: [
    document,
    send("POST /floors/1/bookings?notify=false", booking),
    send("POST /floors/10/bookings", { room: 1 }),
  ],
  versioning: [document, get("/v1/people"), get("/v2/people"), get("/status")],
};
