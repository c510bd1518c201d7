// A stand-in for your own simulator: `node reactor.mjs TEMPERATURE MINUTES SEED` prints the yield of a batch.
// A turns into the product B, which heat also spoils. Above 190 °C the reaction runs away, and the program fails.

const [celsius, minutes, seed] = process.argv.slice(2).map(Number);
if (celsius > 190) {
  console.error("The reaction ran away.");
  process.exit(1);
}
const rate = (at150, steepness) => at150 * Math.exp(steepness * (celsius - 150));
const [making, spoiling] = [rate(0.08, 0.02), rate(0.02, 0.05)];
const share = (making / (spoiling - making)) * (Math.exp(-making * minutes) - Math.exp(-spoiling * minutes));
const noise = (seed % 1000) / 1000 - 0.5;
console.log(100 * share + 2 * noise);
