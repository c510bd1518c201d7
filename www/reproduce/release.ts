// Names the code that computes a reproduction. The bundler fills in both constants.

declare const VERSION: string;
/** A fingerprint of the wasm and of this folder. Results that another build computed are never reused. */
declare const BUILD: string;

export const RELEASE: string = `${VERSION}, build ${BUILD}`;
