/** Builds the browser examples and serves them, on the port given or else on 8000 if it is free. */
import { ISOLATION, serve } from "./serve.ts";
import { buildSite, SITE } from "./site.ts";

await buildSite(SITE);
let server: Deno.HttpServer<Deno.NetAddr>;
try {
  server = serve(SITE, Number(Deno.args[0] ?? 8000), ISOLATION);
} catch (error) {
  if (!(error instanceof Deno.errors.AddrInUse)) throw error;
  server = serve(SITE, 0, ISOLATION);
}
console.log(`The examples are at http://127.0.0.1:${server.addr.port}/ (Ctrl+C stops the server)`);
