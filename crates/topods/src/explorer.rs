use crate::{Shape, ShapeKind};

/// The iterator of [`Shape::explore`].
#[derive(Clone, Debug)]
#[doc(alias = "TopExp_Explorer")]
pub struct Explorer {
    root: Option<Shape>,
    /// The shapes being searched, each with the index of its next child.
    path: Vec<(Shape, usize)>,
    kind: ShapeKind,
    avoided: Option<ShapeKind>,
}

impl Explorer {
    pub(crate) fn new(root: &Shape, kind: ShapeKind) -> Self {
        Self { root: Some(root.clone()), path: Vec::new(), kind, avoided: None }
    }

    /// Leaves out what lies inside shapes of `kind`: edges outside wires, say.
    pub fn outside(self, kind: ShapeKind) -> Self {
        Self { avoided: Some(kind), ..self }
    }

    fn step(&mut self) -> Option<Shape> {
        self.root.take().or_else(|| {
            loop {
                let (parent, next) = self.path.last_mut()?;
                let Some(child) = parent.stored_children().get(*next) else {
                    self.path.pop();
                    continue;
                };
                *next += 1;
                if child.kind() <= self.kind {
                    return Some(parent.place(child));
                }
            }
        })
    }
}

impl Iterator for Explorer {
    type Item = Shape;

    fn next(&mut self) -> Option<Shape> {
        loop {
            let shape = self.step()?;
            if shape.kind() == self.kind {
                return Some(shape);
            }
            if Some(shape.kind()) != self.avoided {
                self.path.push((shape, 0));
            }
        }
    }
}
