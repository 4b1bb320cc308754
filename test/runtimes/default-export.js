import { z } from "zod";
import { createApi } from "zornica";

const api = createApi({ title: "Runtimes", version: "1" });

api.post("/who", { input: { body: z.object({ name: z.string() }) }, output: z.unknown() }, ({ body }, ctx) => ({
  name: body.name,
  clientIp: ctx.clientIp,
  binding: ctx.raw.fetch.args[0].GREETING,
}));

export default api;
