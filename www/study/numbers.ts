// Summaries of a few numbers.

/** A value with its 95% interval. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
}

export interface Spread {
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
export function quantile(values: number[], share: number): number {
  const [sorted, place] = [[...values].sort((a, b) => a - b), share * (values.length - 1)];
  const [low = NaN, high = NaN] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return low === high ? low : low + (place % 1) * (high - low);
}

export function spread(values: number[]): Spread {
  const [min = NaN, lower_quartile = NaN, median = NaN, upper_quartile = NaN, max = NaN] = [0, 0.25, 0.5, 0.75, 1].map(
    (share) => quantile(values, share),
  );
  return { count: values.length, min, lower_quartile, median, upper_quartile, max };
}

/** Student's 97.5% point, for 1 to 9 degrees of freedom. Past those the formula is within 0.2%. */
const STUDENT = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262];

export function student(freedom: number): number {
  return STUDENT[freedom - 1] ?? 1.96 + 2.372 / freedom + 3 / freedom ** 2;
}

export function meanOf(values: number[]): Estimate {
  const [value, reach] = [
    mean(values),
    (student(values.length - 1) * standardDeviation(values)) / Math.sqrt(values.length),
  ];
  return { value, low: value - reach, high: value + reach };
}

/** With Wilson's interval. */
export function shareOf(outcomes: boolean[]): Estimate {
  const [value, weight] = [mean(outcomes.map(Number)), 1.96 ** 2 / outcomes.length];
  const reach = Math.sqrt(weight * (value * (1 - value) + weight / 4));
  const end = (sign: number): number => Math.min(1, Math.max(0, (value + weight / 2 + sign * reach) / (1 + weight)));
  return { value, low: end(-1), high: end(1) };
}
