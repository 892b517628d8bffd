import { raceRegistries } from "./registry/suite.ts";

await raceRegistries("aged");
