// The package in Node.

import { type Api, bind } from "./api/entry.ts";
import { pool } from "./worker/node-pool.ts";

export { LabError } from "./api/error.ts";
export { type Experiment, readExperiment } from "./api/experiment.ts";
export { formatLink, parseLink } from "./api/link.ts";
export type * from "./api/types.ts";

export const { run, open }: Api = bind(pool);
