// Playwright drives only its own build of Firefox, so here a page posts its result back.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { inTempFolder } from "../../scripts/temp_folder.ts";

/** A profile that makes no request of its own. */
const PREFERENCES = {
  "app.normandy.enabled": false,
  "app.update.enabled": false,
  "app.update.auto": false,
  "browser.aboutwelcome.enabled": false,
  "browser.newtab.preload": false,
  "browser.newtabpage.enabled": false,
  "browser.region.network.url": "",
  "browser.region.update.enabled": false,
  "browser.safebrowsing.blockedURIs.enabled": false,
  "browser.safebrowsing.downloads.enabled": false,
  "browser.safebrowsing.malware.enabled": false,
  "browser.safebrowsing.phishing.enabled": false,
  "browser.search.update": false,
  "browser.shell.checkDefaultBrowser": false,
  "browser.startup.homepage_override.mstone": "ignore",
  "browser.topsites.contile.enabled": false,
  "datareporting.healthreport.uploadEnabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "datareporting.usage.uploadEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.blocklist.enabled": false,
  "extensions.getAddons.cache.enabled": false,
  "extensions.systemAddon.update.enabled": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "messaging-system.rsexperimentloader.enabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  // No name resolves, which stops whatever has no switch. The page is reached by its address.
  "network.dns.disabled": true,
  "network.proxy.type": 0,
  "network.trr.mode": 5,
  "services.settings.server": "data:,",
  "toolkit.telemetry.enabled": false,
  "toolkit.telemetry.unified": false,
};

const PAGE = '<link rel="icon" href="data:,"><script type="module" src="report.js"></script>';

/** The Firefox that FIREFOX names, or else the first on the PATH. */
function findFirefox(): string {
  const path = Deno.env.get("FIREFOX") ||
    (Deno.env.get("PATH") ?? "").split(delimiter)
      .flatMap((folder) => ["firefox-esr", "firefox"].map((name) => join(folder, name)))
      .find(existsSync);
  if (path !== undefined) return path;
  throw new Error("Firefox is not on the PATH: install it, or set FIREFOX to its executable");
}

/** Loads a module's code in headless Firefox, and returns what one of its exports does. */
export async function callInFirefox(
  code: string,
  name: string,
  headers: Record<string, string>,
): Promise<unknown> {
  const executable = findFirefox(), { promise, resolve, reject } = Promise.withResolvers();
  const scripts: Record<string, string> = {
    "/module.js": code,
    "/report.js": `import("./module.js").then((module) => module.${name}())
      .catch((error) => ({ error: String(error) }))
      .then((result) => fetch("result", { method: "POST", body: JSON.stringify(result) }));`,
  };
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async (request) => {
      if (request.method === "POST") resolve(await request.json());
      const script = scripts[new URL(request.url).pathname];
      const type = script === undefined ? "text/html; charset=utf-8" : "text/javascript";
      return new Response(script ?? PAGE, { headers: { ...headers, "content-type": type } });
    },
  );
  return await inTempFolder(async (profile) => {
    const lines = Object.entries(PREFERENCES)
      .map(([key, value]) => `user_pref("${key}", ${JSON.stringify(value)});\n`);
    await Deno.writeTextFile(join(profile, "user.js"), lines.join(""));
    const firefox = new Deno.Command(executable, {
      args: [
        "--headless",
        "--no-remote",
        "--profile",
        profile,
        `http://127.0.0.1:${server.addr.port}/`,
      ],
      env: { HOME: profile, MOZ_CRASHREPORTER_DISABLE: "1", MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" },
      stdout: "null",
      stderr: "piped",
    }).spawn();
    let running = true;
    // Its children share the pipe, so once that closes nothing writes to the profile any more.
    const ended = firefox.output().then(({ stderr }) => {
      reject(new Error(`Firefox ended with no result:\n${new TextDecoder().decode(stderr)}`));
    });
    firefox.status.then(() => running = false);
    const timer = setTimeout(() => reject(new Error("Firefox gave no result in 90 s")), 90_000);
    try {
      return await promise;
    } finally {
      clearTimeout(timer);
      if (running) firefox.kill();
      await ended;
    }
  });
}
