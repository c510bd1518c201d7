// Other people's files, which the project holds no copy of.

import { existsSync, readFileSync } from "node:fs";

const folder = new URL("../../../shared/public/", import.meta.url);

/** Why a test that needs them is skipped, or false. In CI it runs anyway, and fails. */
export const skip = !existsSync(folder) && !process.env.BLACKBOX_LAB_NEEDS_PUBLIC && "../shared/public is absent";

export const publicFile = (name) => readFileSync(new URL(name, folder));
