// Quantiles, and estimates with their confidence intervals, for the results of several seeds.

/** A value with its 95% confidence interval. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
}

export interface FiveNumberSummary {
  count: number;
  min: number;
  lower_quartile: number;
  median: number;
  upper_quartile: number;
  max: number;
}

export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

export function standardDeviation(values: number[]): number {
  const centre = mean(values);
  return Math.sqrt(values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (values.length - 1));
}

/** Between two values it interpolates, as R and NumPy do. */
export function quantile(values: number[], probability: number): number {
  const [sorted, position] = [[...values].sort((a, b) => a - b), probability * (values.length - 1)];
  const [low = NaN, high = NaN] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return low === high ? low : low + (position % 1) * (high - low);
}

export function fiveNumberSummary(values: number[]): FiveNumberSummary {
  const [min = NaN, lower_quartile = NaN, median = NaN, upper_quartile = NaN, max = NaN] = [0, 0.25, 0.5, 0.75, 1].map(
    (probability) => quantile(values, probability),
  );
  return { count: values.length, min, lower_quartile, median, upper_quartile, max };
}

/** The 97.5% quantile of Student's t, for 1 to 9 degrees of freedom. Past those the formula is within 0.2%. */
const T_QUANTILES = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262];

export function tQuantile(degrees: number): number {
  return T_QUANTILES[degrees - 1] ?? 1.96 + 2.372 / degrees + 3 / degrees ** 2;
}

/** The mean, with Student's t interval. */
export function meanEstimate(values: number[]): Estimate {
  const [value, halfWidth] = [
    mean(values),
    (tQuantile(values.length - 1) * standardDeviation(values)) / Math.sqrt(values.length),
  ];
  return { value, low: value - halfWidth, high: value + halfWidth };
}

/** The share of true outcomes, with Wilson's score interval. */
export function proportionEstimate(outcomes: boolean[]): Estimate {
  const [value, weight] = [mean(outcomes.map(Number)), 1.96 ** 2 / outcomes.length];
  const halfWidth = Math.sqrt(weight * (value * (1 - value) + weight / 4));
  const end = (sign: number): number =>
    Math.min(1, Math.max(0, (value + weight / 2 + sign * halfWidth) / (1 + weight)));
  return { value, low: end(-1), high: end(1) };
}
