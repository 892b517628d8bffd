import { existsSync } from "node:fs";

/** Other people's files with known answers. They are no part of the project. */
export const DATA = new URL("../../../shared/data/", import.meta.url);
export const needsData = { ignore: !existsSync(DATA) };
