import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";
import { findProgram } from "./programs.js";

const executablePath = findProgram("chromium", "chromium-browser", "google-chrome");

/** For `describe.skipIf(noBrowser)`. */
export const noBrowser = executablePath === undefined;

/** A page in a real Chromium that can reach loopback and nothing else. It closes with the test. */
export async function openPage() {
  const offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1";
  const browser = await chromium.launch({ executablePath, args: [offline, "--no-proxy-server"] });
  onTestFinished(() => browser.close());
  return browser.newPage({ viewport: { width: 1400, height: 900 } });
}
