//! DIRECT (dividing rectangles; Jones, Perttunen and Stuckman, 1993): global search in the unit box.

use super::{Points, arg_min, ascending};

/// A rectangle is not divided once its sides are 3⁻⁸. Local search is quicker from there.
const MAX_CUTS: usize = 8;

/// Samples `objective` about `budget` times, more densely where it is low. Returns every point and value.
/// The objective gets a batch of points at a time, and may give +∞ to rule a point out.
pub fn explore(
    objective: &dyn Fn(&Points) -> Vec<f64>,
    dimension: usize,
    budget: usize,
) -> (Points, Vec<f64>) {
    let centres = Points::single(&vec![0.5; dimension]);
    let mut by_size = vec![Vec::new(); dimension * (MAX_CUTS + 1) + 1];
    by_size[0].push(0);
    let mut search =
        Rectangles { values: objective(&centres), centres, cuts: vec![vec![0; dimension]], by_size };
    while search.values.len() < budget {
        let chosen = search.take_potentially_optimal();
        if chosen.is_empty() {
            break;
        }
        let mut samples = Points::new(dimension);
        for &rectangle in &chosen {
            search.push_thirds(rectangle, &mut samples);
        }
        let mut first_child = search.values.len();
        search.values.extend(objective(&samples));
        for centre in samples.rows() {
            search.centres.push(centre);
        }
        search.cuts.resize(search.values.len(), Vec::new());
        for rectangle in chosen {
            first_child += search.divide(rectangle, first_child);
        }
    }
    (search.centres, search.values)
}

/// A partition of the unit box. A rectangle is an index into the first three lists.
struct Rectangles {
    centres: Points,
    /// The objective at each centre.
    values: Vec<f64>,
    /// How many times each side of each rectangle has been cut in three.
    cuts: Vec<Vec<u8>>,
    /// Rectangles by their total number of cuts, which fixes their size.
    by_size: Vec<Vec<usize>>,
}

impl Rectangles {
    /// Removes and returns the rectangles that would be best for some Lipschitz constant: the lower
    /// convex hull of value against size.
    fn take_potentially_optimal(&mut self) -> Vec<usize> {
        /// The best rectangle of one size: entry `position` of `by_size[group]`.
        struct Vertex {
            group: usize,
            position: usize,
            size: f64,
            value: f64,
        }
        let mut hull: Vec<Vertex> = Vec::new();
        for group in 0..self.centres.dimension() * MAX_CUTS {
            let members = &self.by_size[group];
            let Some(position) = arg_min(members.iter().map(|&member| self.values[member])) else { continue };
            let size =
                self.cuts[members[position]].iter().map(|&cuts| side(cuts) * side(cuts)).sum::<f64>().sqrt();
            let next = Vertex { group, position, size, value: self.values[members[position]].min(1e100) };
            if hull.last().is_some_and(|larger| larger.value <= next.value) {
                continue;
            }
            let slope = |a: &Vertex, b: &Vertex| (a.value - b.value) / (a.size - b.size);
            while matches!(hull.as_slice(), [.., a, b] if slope(a, b) < slope(b, &next)) {
                hull.pop();
            }
            hull.push(next);
        }
        hull.iter().map(|vertex| self.by_size[vertex.group].swap_remove(vertex.position)).collect()
    }

    /// The axes along which a rectangle is longest.
    fn longest_sides(&self, rectangle: usize) -> Vec<usize> {
        let cuts = &self.cuts[rectangle];
        let fewest = cuts.iter().min();
        (0..cuts.len()).filter(|&axis| Some(&cuts[axis]) == fewest).collect()
    }

    /// Adds the centres of the outer thirds along each longest side.
    fn push_thirds(&self, rectangle: usize, samples: &mut Points) {
        for axis in self.longest_sides(rectangle) {
            for direction in [-1.0, 1.0] {
                samples.push(self.centres.row(rectangle));
                samples.row_mut(samples.len() - 1)[axis] += direction * side(self.cuts[rectangle][axis] + 1);
            }
        }
    }

    /// Cuts the best side first, so that the best samples get the largest pieces.
    /// Returns the number of children.
    fn divide(&mut self, rectangle: usize, first_child: usize) -> usize {
        let axes = self.longest_sides(rectangle);
        let pairs = self.values[first_child..].chunks(2).take(axes.len());
        let best_of_pair: Vec<f64> = pairs.map(|pair| pair[0].min(pair[1])).collect();
        for pair in ascending(&best_of_pair) {
            self.cuts[rectangle][axes[pair]] += 1;
            for child in [first_child + 2 * pair, first_child + 2 * pair + 1] {
                self.cuts[child] = self.cuts[rectangle].clone();
                self.group_by_size(child);
            }
        }
        self.group_by_size(rectangle);
        2 * axes.len()
    }

    fn group_by_size(&mut self, rectangle: usize) {
        let total: usize = self.cuts[rectangle].iter().map(|&cuts| usize::from(cuts)).sum();
        self.by_size[total].push(rectangle);
    }
}

/// The length of a side that has been cut in three this many times.
fn side(cuts: u8) -> f64 {
    1.0 / f64::from(3u32.pow(cuts.into()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{Stream, elementary::cos_turns, squared_distance};

    #[test]
    fn it_finds_the_deepest_of_many_wells() {
        for seed in 0..20 {
            let target = Stream::new(seed, "test").point(2);
            let wells = |x: &[f64]| {
                let ripples: f64 = x.iter().zip(&target).map(|(x, t)| 1.0 - cos_turns(5.0 * (x - t))).sum();
                10.0 * squared_distance(x, &target) + ripples
            };
            let (points, values) = explore(&|points| points.rows().map(wells).collect(), 2, 1500);
            assert!(squared_distance(points.row(arg_min(values).unwrap()), &target) < 1e-4, "seed {seed}");
        }
    }

    #[test]
    fn a_flat_or_forbidden_objective_is_sampled_evenly_and_never_twice() {
        for level in [0.0, f64::INFINITY] {
            let (points, _) = explore(&|points| vec![level; points.len()], 1, 81);
            let mut cells: Vec<_> = points.column(0).iter().map(|x| (x * 81.0) as usize).collect();
            cells.sort();
            assert_eq!(cells, (0..81).collect::<Vec<_>>());
        }
    }
}
