//! The order in which partial derivatives are listed, and the product rule over such lists.

/// The number of ways to choose `k` of `n`.
#[inline]
pub fn binomial(n: usize, k: usize) -> f64 {
    (0..k.min(n - k)).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
}

/// Where the derivative taken `i` times by u and `j` times by v stands in a list of [`partials`].
#[inline]
pub const fn partial(i: usize, j: usize) -> usize {
    (i + j) * (i + j + 1) / 2 + j
}

/// How often each of the first `count` derivatives is taken by u and by v: none, u, v, uu, uv, vv, uuu and so on.
#[inline]
pub fn partials(count: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    std::iter::successors(Some((0, 0)), |&(i, j)| Some(if i == 0 { (j + 1, 0) } else { (i - 1, j + 1) }))
        .take(count)
}

/// The terms of derivative (i, j) of a product: a factor, and where the derivative of each operand stands.
/// The first term has the first operand itself, and the last term the second.
#[inline]
pub fn product_terms(i: usize, j: usize) -> impl Iterator<Item = (f64, usize, usize)> + Clone {
    (0..=i).flat_map(move |a| {
        (0..=j).map(move |b| (binomial(i, a) * binomial(j, b), partial(a, b), partial(i - a, j - b)))
    })
}
