//! Small dense least-squares problems.

/// A column that loses this share of its length to the others counts as dependent on them.
const DEPENDENT: f64 = 1e-12;

/// The weights that bring the sum of `columns` closest to `target`, unless they are not unique.
///
/// Modified Gram-Schmidt, because the normal equations would square the condition number.
pub(super) fn solve(mut columns: Vec<Vec<f64>>, target: Vec<f64>) -> Option<Vec<f64>> {
    let count = columns.len();
    let lengths: Vec<f64> = columns.iter().map(|column| dot(column, column)).collect();
    columns.push(target);
    let mut shares = vec![vec![0.0; count + 1]; count];
    for (row, original) in lengths.into_iter().enumerate() {
        let (done, rest) = columns.split_at_mut(row + 1);
        let pivot = &done[row];
        let length = dot(pivot, pivot);
        if length <= DEPENDENT * DEPENDENT * original {
            return None;
        }
        for (column, share) in rest.iter_mut().zip(&mut shares[row][row + 1..]) {
            *share = dot(pivot, column) / length;
            column.iter_mut().zip(pivot).for_each(|(value, along)| *value -= *share * along);
        }
    }
    let mut weights = vec![0.0; count];
    for row in (0..count).rev() {
        weights[row] = shares[row][count] - dot(&shares[row][row + 1..count], &weights[row + 1..]);
    }
    Some(weights)
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
