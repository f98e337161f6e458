//! Sums over slices, in several accumulators so that the additions overlap.

#[inline]
pub(super) fn sum_at(values: &[f64], rows: &[u16]) -> f64 {
    let (pairs, rest) = rows.as_chunks::<2>();
    let start = (rest.first().map_or(0.0, |&row| values[row as usize]), 0.0);
    let (even, odd) =
        pairs.iter().fold(start, |(even, odd), &[a, b]| (even + values[a as usize], odd + values[b as usize]));
    even + odd
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
