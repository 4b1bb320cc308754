import { z } from "zod";
import { createApi } from "zornica";
import { memoryFiles, securityHeaders, sendFile, sendsFile, serveFile, serveFiles } from "zornica/middleware";
import { compression, directory } from "zornica/node";

export const api = createApi({ title: "Static files", version: "1.0.0", use: [securityHeaders(), compression()] });

// A single-page app at the root. The operations below still come first.
serveFiles(api, "/", directory(new URL("public", import.meta.url)), {
  fallback: "index.html",
  exclude: ["/api"],
  cacheControl: (name) => (name.startsWith("assets/") ? "max-age=3600" : undefined),
});

// One file, which needs no disk.
const bundled = memoryFiles({ "robots.txt": "User-agent: *\nDisallow: /api/\n" });
serveFile(api, "/robots.txt", bundled, "robots.txt");

api.get("/api/greeting", { operationId: "getGreeting", output: z.object({ text: z.string() }) }, () => ({
  text: "Hello from the API",
}));

// A file that a handler chooses. The name is the client's, and cannot lead out of the folder.
const reports = directory(new URL("reports", import.meta.url));
api.get("/api/reports/{name}", { ...sendsFile("text/csv"), operationId: "getReport" }, ({ path }, ctx) =>
  sendFile(ctx, reports, `${path.name}.csv`, { download: true }),
);
