//! Limited-memory BFGS (Nocedal, 1980), for a smooth function of some hundred variables.

use std::collections::VecDeque;

/// How many steps are remembered.
const MEMORY: usize = 30;
const MOST_BACKTRACKS: usize = 30;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add_scaled(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

/// Lowers `function` from `point`, which it leaves at the lowest place seen. The function fills in its gradient, and
/// ends the descent by returning `None`. So do ten steps in a row that gain less than `tolerance` together.
///
/// The first step is `reach` times the gradient.
pub(crate) fn descend(
    point: &mut Vec<f64>,
    (mut reach, tolerance): (f64, f64),
    mut function: impl FnMut(&[f64], &mut [f64]) -> Option<f64>,
) -> Option<()> {
    let mut gradient = vec![0.0; point.len()];
    let mut values = vec![function(point, &mut gradient)?];
    // Steps, each with the change of the gradient over it and the product of the two.
    let mut secants: VecDeque<(Vec<f64>, Vec<f64>, f64)> = VecDeque::new();
    while !matches!(values[..], [.., earlier, _, _, _, _, _, _, _, _, _, now] if earlier - now < tolerance) {
        let (mut direction, mut shares) = (gradient.clone(), Vec::new());
        for (step, change, curvature) in secants.iter().rev() {
            shares.push(dot(step, &direction) / curvature);
            add_scaled(&mut direction, -shares[shares.len() - 1], change);
        }
        direction.iter_mut().for_each(|entry| *entry *= reach);
        for ((step, change, curvature), share) in secants.iter().zip(shares.into_iter().rev()) {
            let correction = share - dot(change, &direction) / curvature;
            add_scaled(&mut direction, correction, step);
        }
        let (slope, value, mut length) = (dot(&gradient, &direction), values[values.len() - 1], 1.0);
        let (mut next, mut change) = (point.clone(), gradient.clone());
        for backtracks in 0.. {
            next.clone_from(point);
            add_scaled(&mut next, -length, &direction);
            let reached = function(&next, &mut change)?;
            if reached <= value - 1e-4 * length * slope {
                values.push(reached);
                break;
            } else if backtracks == MOST_BACKTRACKS {
                return Some(());
            }
            length *= 0.3;
        }
        std::mem::swap(&mut gradient, &mut change);
        change.iter_mut().zip(&gradient).for_each(|(old, new)| *old = new - *old);
        direction.iter_mut().for_each(|entry| *entry *= -length);
        *point = next;
        let curvature = dot(&direction, &change);
        if curvature > 1e-10 * length * slope {
            reach = curvature / dot(&change, &change);
            secants.push_back((direction, change, curvature));
            secants.drain(..secants.len().saturating_sub(MEMORY));
        } else {
            // The function is flat this way.
            reach *= 4.0;
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_floor_of_a_curved_valley_is_reached() {
        let mut point = vec![-1.2, 1.0];
        super::descend(&mut point, (1e-3, 1e-14), |at, gradient| {
            let (off, far) = (at[1] - at[0] * at[0], 1.0 - at[0]);
            gradient.copy_from_slice(&[-400.0 * off * at[0] - 2.0 * far, 200.0 * off]);
            Some(100.0 * off * off + far * far)
        });
        assert!(point.iter().all(|it| (it - 1.0).abs() < 1e-4), "{point:?}");
    }
}
