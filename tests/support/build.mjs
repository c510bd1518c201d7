// Which of the two builds is in dist/.

import { parts } from "../../pkg-config/wasm.mjs";

/** The options of a test that only the shipping build can pass. */
export const shippingOnly = { skip: parts().length === 0 && "dist/ holds the quick build" };
