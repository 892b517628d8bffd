import { raceRegistries } from "./ecs/suite.ts";

await raceRegistries("aged");
