//! Locations as the translation, rotation and scale of glTF's nodes.

use gp::{Point3, Transform, Vector, Vector3};
use serde_json::{Value, json};

/// A scale this near to 1 is the rounding of a rigid placement, and is left out.
const RIGID_SCALE_TOLERANCE: f64 = 1e-12;

const NO_ROTATION: [f64; 4] = [0.0, 0.0, 0.0, 1.0];

/// Gives `node` the rotation and the scale of `placement`, and `translation`.
///
/// A mirror becomes a negative scale, under which viewers turn the triangles round themselves.
pub(super) fn place(node: &mut Value, placement: &Transform, translation: Point3) {
    let scale = if placement.is_mirror() { -placement.stretch() } else { placement.stretch() };
    let rotation = quaternion(placement.rows().map(|row| [0, 1, 2].map(|column| row[column] / scale)));
    node["translation"] = json!(translation.0);
    if rotation != NO_ROTATION {
        node["rotation"] = json!(rotation);
    }
    if (scale - 1.0).abs() > RIGID_SCALE_TOLERANCE {
        node["scale"] = json!([scale, scale, scale]);
    }
}

/// Makes `node` turn Z up into Y up, scale to metres, and put its origin at the model's `site`.
pub(super) fn place_top(node: &mut Value, metres: f64, site: Vector3) {
    // A quarter turn about X, backwards.
    let sine = std::f64::consts::FRAC_1_SQRT_2;
    node["rotation"] = json!([-sine, 0.0, 0.0, sine]);
    node["scale"] = json!([metres, metres, metres]);
    if site != Vector::ZERO {
        let [x, y, z] = (site * metres).0;
        node["translation"] = json!([x, z, -y]);
    }
}

/// The quaternion of a rotation matrix, as x, y, z and w.
fn quaternion(m: [[f64; 3]; 3]) -> [f64; 4] {
    let trace = m[0][0] + m[1][1] + m[2][2];
    let sum = |i: usize, j: usize| m[i][j] + m[j][i];
    let difference = |i: usize, j: usize| m[i][j] - m[j][i];
    // Each row is the quaternion times four times one of its parts. The longest loses the fewest digits.
    let rows = [
        [1.0 + 2.0 * m[0][0] - trace, sum(0, 1), sum(0, 2), difference(2, 1)],
        [sum(0, 1), 1.0 + 2.0 * m[1][1] - trace, sum(1, 2), difference(0, 2)],
        [sum(0, 2), sum(1, 2), 1.0 + 2.0 * m[2][2] - trace, difference(1, 0)],
        [difference(2, 1), difference(0, 2), difference(1, 0), 1.0 + trace],
    ];
    let longest = rows[(0..4).max_by(|&a, &b| rows[a][a].total_cmp(&rows[b][b])).unwrap_or(3)];
    longest.map(|part| part / Vector(longest).length())
}
