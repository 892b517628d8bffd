import { extname, join } from "node:path";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".ts": "application/typescript",
  ".jpg": "image/jpeg",
};

/** The headers without which a browser withholds `SharedArrayBuffer`. */
export const ISOLATION: Record<string, string> = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

/** Serves a folder on 127.0.0.1. Port 0 takes any that is free. */
export function serve(
  folder: string,
  port: number,
  headers: Record<string, string>,
): Deno.HttpServer<Deno.NetAddr> {
  return Deno.serve({ hostname: "127.0.0.1", port, onListen() {} }, async (request) => {
    // `URL` has resolved every `..`, and the path is not decoded, so it stays within the folder.
    const path = new URL(request.url).pathname.replace(/\/$/, "/index.html");
    try {
      const file = join(folder, path);
      if ((await Deno.stat(file)).isDirectory) {
        return Response.redirect(new URL(`${path}/`, request.url));
      }
      const type = TYPES[extname(path)] ?? "application/octet-stream";
      return new Response(await Deno.readFile(file), {
        headers: { ...headers, "content-type": type },
      });
    } catch {
      return new Response("Not found", { status: 404 });
    }
  });
}
