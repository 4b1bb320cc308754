import Fastify from "fastify";
import { serializerCompiler, validatorCompiler } from "fastify-type-provider-zod";
import { datedUsers, nextRequestId, sessions, timingSince } from "./domain.js";
import { addRoutes, lookup, lookupSchema } from "./fastify-routes.js";
import { listenFastify } from "./listen.js";
import * as schemas from "./schemas.js";

const app = Fastify();
app.setValidatorCompiler(validatorCompiler);
app.setSerializerCompiler(serializerCompiler);

addRoutes(app, schemas.textLookup, schemas);
app.get("/dated-users", { schema: { response: { 200: schemas.DatedUsers } } }, () => datedUsers);

// The hooks take callbacks, which is Fastify's faster style, and the plugin keeps them off the other routes.
app.register(async (admin) => {
  admin.decorateRequest("tenant", "").decorateRequest("startedAt", 0).decorateRequest("principal", null);
  admin.addHook("onRequest", (_request, reply, done) => {
    reply.header("x-request-id", nextRequestId());
    done();
  });
  admin.addHook("onRequest", (request, _reply, done) => {
    request.startedAt = performance.now();
    done();
  });
  admin.addHook("onSend", (request, reply, payload, done) => {
    reply.header("server-timing", timingSince(request.startedAt));
    done(null, payload);
  });
  admin.addHook("onRequest", (request, _reply, done) => {
    request.tenant = request.headers["x-tenant"] ?? "public";
    done();
  });
  admin.addHook("onRequest", (request, reply, done) => {
    request.principal = sessions.get(/^bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1]);
    if (!request.principal) reply.code(401).header("www-authenticate", "Bearer").send({ message: "Unauthorized" });
    else if (!request.principal.roles.includes("admin")) reply.code(403).send({ message: "Forbidden" });
    else done();
  });
  admin.get("/admin/users/:id", { schema: lookupSchema(schemas.textLookup, schemas.User) }, (request, reply) => {
    reply.header("x-tenant", request.tenant);
    return lookup(request);
  });
});

export const listen = () => listenFastify(app);
