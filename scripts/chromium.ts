import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

/** Starts the Chromium that CHROMIUM names, or else the first on the PATH. */
export function launch(...flags: string[]): Promise<Browser> {
  const executablePath = Deno.env.get("CHROMIUM") ??
    (Deno.env.get("PATH") ?? "").split(delimiter)
      .flatMap((folder) =>
        ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name))
      )
      .find(existsSync);
  if (executablePath === undefined) {
    throw new Error("Chromium is not on the PATH: install it, or set CHROMIUM to its executable");
  }
  return chromium.launch({
    executablePath,
    args: [
      "--enable-unsafe-swiftshader",
      "--disable-background-networking",
      "--disable-quic",
      ...flags,
    ],
  });
}
