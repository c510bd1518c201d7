//! `cargo run --example optimise_closure`: finds the lowest point of your own function.

use blackbox_lab::methods::optimize::{Optimizer, Settings};
use blackbox_lab::problem::{Problem, Variable};

fn main() -> blackbox_lab::Result<()> {
    let problem = Problem::new(vec![Variable::new("dose", 0.0, 10.0)])?.with_noise(false);
    let mut optimizer = Optimizer::new(problem, Settings { budget: 15, ..Settings::default() })?;
    if let Some(best) = optimizer.run(|x| (x[0] - 3.0) * (x[0] - 3.0))? {
        println!("The best dose is {:.1}.", best.x[0]);
    }
    Ok(())
}
