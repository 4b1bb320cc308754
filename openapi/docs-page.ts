export interface DocsPage {
  readonly title: string;
  /** The URLs below are relative to the page, so it works under any prefix that a host or a proxy adds. */
  readonly documentUrl: string;
  readonly assetsUrl: string;
  /** Where "try it" sends requests, or undefined to leave that to the document's `servers`. */
  readonly serverUrl: string | undefined;
}

/** Nothing is loaded from elsewhere. `connect-src` is open because "try it" may call any server that the document names. */
export const DOCS_POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; connect-src *; frame-ancestors 'self'";

export function docsPage({ title, documentUrl, assetsUrl, serverUrl }: DocsPage): string {
  const server = serverUrl === undefined ? "" : ` data-server="${escapeHtml(serverUrl)}"`;
  const assets = escapeHtml(assetsUrl);
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${escapeHtml(title)}</title>
    <link rel="icon" href="data:,">
    <link rel="stylesheet" href="${assets}/elements.css">
    <script defer src="${assets}/elements.js"></script>
    <script defer src="${assets}/start.js"></script>
  </head>
  <body style="margin: 0; height: 100vh" data-document="${escapeHtml(documentUrl)}"${server}>
    <noscript>This page needs JavaScript. The document is at <a href="${escapeHtml(documentUrl)}">${escapeHtml(documentUrl)}</a>.</noscript>
  </body>
</html>
`;
}

/** Only the browser knows the address that it reached the API by, so it is the one to name the server. */
const START_SCRIPT = `(async () => {
  const { document: documentUrl, server } = document.body.dataset;
  const response = await fetch(documentUrl);
  if (!response.ok) throw new Error("the server answered " + response.status);
  const description = await response.json();
  if (server !== undefined) description.servers = [{ url: new URL(server, location.href).href.replace(/\\/$/, "") }];
  const viewer = document.createElement("elements-api");
  viewer.setAttribute("router", "hash");
  viewer.setAttribute("layout", "responsive");
  viewer.setAttribute("tryItCredentialsPolicy", "same-origin");
  document.body.append(viewer);
  viewer.apiDescriptionDocument = description; // Set any earlier, it would be reset.
})().catch((error) => {
  document.body.textContent = "The OpenAPI document could not be loaded: " + error.message + ".";
});
`;

/** The files that the page loads, by name. The viewer is 2 MB, so it is imported when first asked for. */
export const DOCS_ASSETS: Readonly<Record<string, { readonly type: string; load(): Promise<string> }>> = {
  "start.js": { type: "text/javascript", load: async () => START_SCRIPT },
  "elements.js": { type: "text/javascript", load: async () => (await import("#elements")).script },
  "elements.css": { type: "text/css", load: async () => (await import("#elements")).styles },
};

/** The URL of `target` as seen from the page at `from`; both are absolute paths. */
export function relativeUrl(from: string, target: string): string {
  return ("../".repeat(from.split("/").length - 2) || "./") + target.slice(1);
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
