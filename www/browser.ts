// The package in a page. Importing it defines <blackbox-lab>.

import { type Api, bind } from "./api/entry.ts";
import { BlackboxLab } from "./element/element.ts";
import { pool } from "./worker/browser-pool.ts";

export { LabError } from "./api/error.ts";
export { type Experiment, readExperiment } from "./api/experiment.ts";
export { formatLink, parseLink } from "./api/link.ts";
export type * from "./api/types.ts";
export { catalogue } from "./element/core.ts";
export { BlackboxLab };

export const { run, open }: Api = bind(pool);

if (!customElements.get("blackbox-lab")) customElements.define("blackbox-lab", BlackboxLab);
