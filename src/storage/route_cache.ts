// Each table keeps its routes in a small hash table with no probing, so a hit is one comparison.

import type { Route } from "./route.ts";
import { storeAt, type StoredTable } from "./table.ts";

/** Beyond this length, a route that collides takes the other's place. */
const MAX_LENGTH = 1024;

export function remember(route: Route<StoredTable>): Route<StoredTable> {
  const { from, key } = route;
  let routes = from.routes;
  // The first length is that of the array which all new tables share.
  while (routes.length === 1 || routes[key & (routes.length - 1)] && routes.length < MAX_LENGTH) {
    const old = routes;
    routes = [undefined];
    from.routes = routes;
    storeAt(routes, 4 * old.length - 1, undefined);
    for (const kept of old) if (kept !== undefined) routes[kept.key & (routes.length - 1)] = kept;
  }
  const rival = routes[key & (routes.length - 1)];
  if (rival !== undefined) forget(rival);
  route.to.arrivals.push(route);
  routes[key & (routes.length - 1)] = route;
  return route;
}

/** Forgets every route to or from a table. */
export function isolate(table: StoredTable): void {
  for (const route of table.routes) if (route !== undefined) forget(route);
  while (table.arrivals.length > 0) forget(table.arrivals.at(-1)!);
}

function forget(route: Route<StoredTable>): void {
  const { from: { routes }, to: { arrivals } } = route;
  routes[route.key & (routes.length - 1)] = undefined;
  arrivals[arrivals.lastIndexOf(route)] = arrivals.at(-1)!;
  arrivals.pop();
}
