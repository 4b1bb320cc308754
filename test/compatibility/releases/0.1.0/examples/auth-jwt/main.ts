import { serve } from "zornica/node";
import { api } from "./api.js";
import { issueToken } from "./tokens.js";

// Your identity provider would issue these. They are printed only for a throwaway key, which opens nothing else.
if (process.env.JWT_SECRET === undefined) {
  if (process.env.NODE_ENV === "production") throw new Error("Set JWT_SECRET to run this in production.");
  console.log(`Token of ada, an admin: ${await issueToken({ name: "ada", roles: ["admin"] })}`);
  console.log(`Token of bob: ${await issueToken({ name: "bob", roles: [] })}`);
}

const server = await serve(api, { port: Number(process.env.PORT || 3000) });
console.log(`Listening on ${server.url}\nDocs at ${server.url}/docs`);
