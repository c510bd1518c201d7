// Prints Markdown tables a row at a time, as each row may take minutes.

export const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);

export function heading(...cells) {
  row(...cells);
  console.log(`|${"---|".repeat(cells.length)}`);
}

/** To two digits. */
export const short = (value) =>
  String(Number(value.toPrecision(2))).replace(/^0\.0000\d+$/, () => value.toExponential(1));

export const time = (ms) => (ms < 1000 ? `${short(ms)} ms` : `${short(ms / 1000)} s`);
