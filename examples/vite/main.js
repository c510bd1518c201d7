// Importing the package also defines <blackbox-lab>.
import { run } from "blackbox-lab";

const problem = { kind: "external", variables: [{ name: "dose", min: 0, max: 10 }], noisy: false };
const { best } = await run(
  { lab: "optimize", version: 2, problem, budget: 15 },
  { evaluate: ([dose]) => (dose - 3) ** 2 },
);
document.querySelector("output").value = best.x[0].toFixed(1);
