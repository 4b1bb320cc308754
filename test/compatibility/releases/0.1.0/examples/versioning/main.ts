import { serve } from "zornica/node";
import { api } from "./api.js";

const server = await serve(api, { port: Number(process.env.PORT || 3000) });
console.log(`Listening on ${server.url}\nDocs at ${server.url}/docs`);
