// Large problems, made from a seed: tables of runs, and a road network.

import { listOf, seeded } from "../seeded.mjs";

const normal = (random) => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());

/** Each gives a run's output from its four inputs, which lie from 0 to 1, and a standard normal. */
export const SIMULATORS = {
  "Smooth, with noise": ([a, b, c, d], z) => Math.sin(5 * a) + Math.cos(3 * b) * c + d * d + 0.2 * z,
  "Smooth, without noise": ([a, b, c, d]) => Math.sin(Math.PI * a * b) + 2 * (c - 0.5) ** 2 + d,
  "Ripples on a slope": ([a, b, c], z) => 2 * c + Math.sin(25 * a) * Math.sin(20 * b) + 0.1 * z,
  "A crease": ([a, b, c, d], z) => Math.abs(a - b) + Math.max(c, d) + 0.02 * z,
  "Several decades": ([a, b, c, d], z) => Math.exp(3 * Math.sin(4 * a) + 2 * b * c + d + 0.3 * z),
  "Uneven noise": ([a, b, c, d], z) => Math.sin(5 * a) + b * c + (0.03 + d * d) * z,
};

/** @returns {{x: number[][], y: number[]}} */
export function runsOf(simulator, sites, seed = 1) {
  const random = seeded(seed);
  const x = listOf(sites, () => listOf(4, random));
  return { x, y: x.map((site) => simulator(site, normal(random))) };
}

export const asCsv = ({ x, y }) => ["a,b,c,d,cost", ...x.map((site, row) => [...site, y[row]])].join("\n");

/**
 * A jammed region with 4,600 nodes, about 6,700 links and 250 zones, as the two TNTP files. Its roads are one-way, and
 * cross on a grid, with a few nodes along each block. About a quarter of the pairs of zones have a flow.
 */
export function roadNetwork(seed = 1) {
  const [random, zones, side, nodes] = [seeded(seed), 250, 43, 4600];
  const junction = (row, column) => zones + 1 + row * side + column;
  const blocks = [];
  for (let line = 0; line < side; line++) {
    // The roads along the edge go round, so that every junction reaches every other.
    const isForward = line % 2 === 0 && line < side - 1;
    for (let place = 0; place < side - 1; place++) {
      const [from, to] = isForward ? [place, place + 1] : [place + 1, place];
      blocks.push([junction(line, from), junction(line, to), line], [junction(to, line), junction(from, line), line]);
    }
  }
  const links = [];
  const link = (from, to, capacity, time) => links.push(`${from} ${to} ${capacity} 1 ${time} 0.15 1.5 0 0 1 ;`);
  let last = zones + side * side;
  const spare = nodes - last;
  for (const [index, [from, to, line]] of blocks.entries()) {
    const bends = Math.floor(((index + 1) * spare) / blocks.length) - Math.floor((index * spare) / blocks.length);
    const way = [from, ...listOf(bends, () => ++last), to];
    for (let leg = 1; leg < way.length; leg++)
      link(way[leg - 1], way[leg], line % 7 < 2 ? 6000 : 1500, (0.5 + random()) / (way.length - 1));
  }
  for (let zone = 1; zone <= zones; zone++) {
    const gate = zones + 1 + Math.floor(random() * side * side);
    link(zone, gate, 1e5, 0.1);
    link(gate, zone, 1e5, 0.1);
  }
  const flowsFrom = (origin) =>
    listOf(zones, (index) => index + 1)
      .filter((zone) => zone !== origin && random() < 0.275)
      .map((zone) => `${zone} : ${Math.ceil(-40 * Math.log(random()))};`);
  const head = `<NUMBER OF ZONES> ${zones}\n`;
  const sizes = `<NUMBER OF NODES> ${nodes}\n<FIRST THRU NODE> ${zones + 1}\n<NUMBER OF LINKS> ${links.length}\n`;
  const origins = listOf(zones, (index) => `Origin ${index + 1}\n${flowsFrom(index + 1).join(" ")}`);
  return {
    "net.tntp": `${head}${sizes}<END OF METADATA>\n${links.join("\n")}\n`,
    "trips.tntp": `${head}<END OF METADATA>\n${origins.join("\n")}\n`,
  };
}
