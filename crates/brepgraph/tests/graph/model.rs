//! Random edits, made both to a graph and to a plain model of what it should hold.

use std::collections::{BTreeMap, BTreeSet};

use brepgraph::{Graph, GraphError, Item, Kind, Name, NodeId, RefUid, Reference, Uid, Use};
use gp::Point;
use testkit::Random;
use topods::{Orientation, Vertex};

use crate::support::{every_form, reloaded, shift};

#[derive(Clone, Debug, PartialEq)]
struct Link {
    uid: RefUid,
    twin: Option<Uid>,
    child: Uid,
    x: f64,
    orientation: Orientation,
}

impl Link {
    fn of(graph: &Graph, it: Reference) -> Self {
        let (twin, child) = (it.node.map(|node| graph.uid(node).unwrap()), graph.uid(it.child).unwrap());
        Self {
            uid: graph.ref_uid(it.id).unwrap(),
            twin,
            child,
            x: it.location.transform().rows()[0][3],
            orientation: it.orientation,
        }
    }
}

/// The children of each node, and under `None` the roots.
#[derive(Clone, Debug, Default)]
struct Model {
    children: BTreeMap<Option<Uid>, Vec<Link>>,
    names: BTreeMap<Item, String>,
    points: BTreeMap<Uid, f64>,
}

impl Model {
    fn links(&self) -> impl Iterator<Item = (Option<Uid>, &Link)> {
        self.children.iter().flat_map(|(&parent, links)| links.iter().map(move |link| (parent, link)))
    }

    fn items(&self) -> BTreeSet<Item> {
        self.links()
            .flat_map(|(_, it)| [Some(it.uid.into()), it.twin.map(Item::from), Some(it.child.into())])
            .flatten()
            .collect()
    }

    fn below(&self, node: Option<Uid>) -> BTreeSet<Option<Uid>> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![node]);
        while let Some(node) = pending.pop() {
            if found.insert(node) {
                pending.extend(self.children[&node].iter().map(|link| Some(link.child)));
            }
        }
        found
    }

    fn unroot(&mut self, node: Uid) {
        for link in self.children.entry(None).or_default().extract_if(.., |link| link.child == node) {
            self.names.remove(&link.uid.into());
        }
    }

    fn cut(&mut self, goes: impl Fn(&Link) -> bool) {
        self.children.values_mut().for_each(|links| links.retain(|link| !goes(link)));
        let kept = self.below(None);
        self.children.retain(|node, _| kept.contains(node));
        self.points.retain(|&node, _| kept.contains(&Some(node)));
        let items = self.items();
        self.names.retain(|item, _| items.contains(item));
    }

    /// Takes over the newest root and what is new below it.
    fn learn_root(&mut self, graph: &Graph) {
        let root = Link::of(graph, graph.roots().last().unwrap());
        let mut pending = vec![root.child];
        self.children.entry(None).or_default().push(root);
        while let Some(uid) = pending.pop() {
            self.children.entry(Some(uid)).or_insert_with(|| {
                let links = Vec::from_iter(
                    graph.children(graph.node(uid).unwrap()).unwrap().map(|it| Link::of(graph, it)),
                );
                pending.extend(links.iter().map(|link| link.child));
                links
            });
        }
    }

    fn replace(&mut self, old: Uid, new: Uid) {
        if let Some(name) = self.names.get(&old.into()).cloned() {
            self.names.entry(new.into()).or_insert(name);
        }
        self.unroot(new);
        self.children
            .values_mut()
            .flatten()
            .filter(|link| link.child == old)
            .for_each(|link| link.child = new);
        self.cut(|_| false);
        if self.links().filter(|(_, link)| link.child == new).count() > 1 {
            self.unroot(new);
            self.cut(|_| false);
        }
    }

    fn agrees_with(&self, graph: &Graph) {
        graph.validate().unwrap();
        let items = graph
            .uid_table()
            .map(|(_, uid)| uid.into())
            .chain(graph.ref_uid_table().map(|(_, uid)| uid.into()));
        assert_eq!(items.collect::<BTreeSet<Item>>(), self.items());
        assert_eq!(Vec::from_iter(graph.roots().map(|it| Link::of(graph, it))), self.children[&None]);
        let mut users = BTreeMap::<Uid, BTreeSet<_>>::new();
        self.links().for_each(|(parent, link)| {
            assert!(users.entry(link.child).or_default().insert((parent, link.uid)))
        });
        for (uid, users) in users {
            let node = graph.node(uid).unwrap();
            assert_eq!(
                Vec::from_iter(graph.children(node).unwrap().map(|it| Link::of(graph, it))),
                self.children[&Some(uid)]
            );
            let parents = graph
                .parents(node)
                .unwrap()
                .map(|it| (it.parent.map(|it| graph.uid(it).unwrap()), graph.ref_uid(it.id).unwrap()));
            assert_eq!(parents.collect::<BTreeSet<_>>(), users);
        }
        let names = graph.values("name").map(|(item, name)| (item, name.as_text().unwrap().to_owned()));
        assert_eq!(names.collect::<BTreeMap<_, _>>(), self.names);
        self.points
            .iter()
            .for_each(|(&uid, &x)| assert_eq!(graph.point(graph.node(uid).unwrap()).unwrap().0[0], x));
    }
}

struct Run {
    random: Random,
    graph: Graph,
    model: Model,
    /// Every UID that has existed, and those of the last step.
    seen: BTreeSet<Item>,
    last: BTreeSet<Item>,
    ids: BTreeMap<NodeId, Uid>,
}

impl Run {
    fn edit(&mut self) {
        let Self { random, graph, model, .. } = self;
        let (nodes, x) = (Vec::from_iter(model.children.keys().flatten().copied()), random.below(100) as f64);
        if nodes.len() < 8 || random.below(14) == 0 {
            let outline =
                brepprim::polygon([[0.0, 0.0, x], [1.0, 0.0, x], [0.0, 1.0, x]].map(Point)).unwrap();
            graph.add_shape(&brepprim::planar_face(&outline, &[]).unwrap());
            return model.learn_root(graph);
        }
        // Kinds are drawn evenly, so that the few products and compounds get their share.
        let kinds = Vec::from_iter(BTreeSet::from_iter(nodes.iter().map(|it| it.kind())));
        let of_kind = |kind| Vec::from_iter(nodes.iter().copied().filter(|it| it.kind() == kind));
        let kind = random.pick(&kinds);
        let (a, twin, b) = (random.pick(&of_kind(kind)), random.pick(&of_kind(kind)), random.pick(&nodes));
        let link = random.pick(&Vec::from_iter(model.links().map(|(_, link)| link.clone())));
        let (node, reference) = (graph.node(a).unwrap(), graph.ref_id(link.uid).unwrap());
        let orientation = random.pick(&[Orientation::Forward, Orientation::Reversed, Orientation::Internal]);
        match random.below(11) {
            0 | 1 => {
                match a.kind() == Kind::Product || random.flag() {
                    true => graph.make_product([node]).unwrap(),
                    false => graph.make(topods::ShapeData::Compound, [node]).unwrap(),
                };
                model.unroot(a);
                model.learn_root(graph);
            }
            2..=4 => {
                let child = if random.flag() { b } else { twin };
                let closes = model.below(Some(child)).contains(&Some(a));
                match graph.add_child(
                    node,
                    Use { node: graph.node(child).unwrap(), location: shift(x), orientation },
                ) {
                    Ok(id) => {
                        assert!(!closes);
                        let Link { uid, twin, .. } = Link::of(graph, graph.reference(id).unwrap());
                        model.unroot(child);
                        model.children.get_mut(&Some(a)).unwrap().push(Link {
                            uid,
                            twin,
                            child,
                            x,
                            orientation,
                        });
                    }
                    Err(GraphError::Cycle) => assert!(closes),
                    Err(error) => assert!(matches!(error, GraphError::WrongChild { .. }), "{error}"),
                }
            }
            5 if random.flag() => {
                graph.remove(node).unwrap();
                model.cut(|it| it.child == a);
            }
            5 => {
                graph.remove_use(reference).unwrap();
                model.cut(|it| it.uid == link.uid);
            }
            6 if a != twin => {
                let closes = model
                    .links()
                    .any(|(parent, it)| it.child == a && model.below(Some(twin)).contains(&parent));
                assert_eq!(
                    graph.replace(node, graph.node(twin).unwrap()).err(),
                    closes.then_some(GraphError::Cycle)
                );
                if !closes {
                    model.replace(a, twin);
                }
            }
            7 => {
                graph.set_placement(reference, shift(x), orientation).unwrap();
                *model.children.values_mut().flatten().find(|it| it.uid == link.uid).unwrap() =
                    Link { x, orientation, ..link };
            }
            8 if a.kind() == Kind::Vertex => {
                graph.set_data(node, Vertex::new(Point([x, 0.0, 0.0]))).unwrap();
                model.points.insert(a, x);
            }
            _ => {
                let item = random.pick(&[a.into(), link.uid.into(), Item::from(link.twin.unwrap_or(b))]);
                graph.set(item, &Name(x.to_string())).unwrap();
                model.names.insert(item, x.to_string());
            }
        }
    }

    /// No UID comes back, and no id ever leads to another node.
    fn check_identities(&mut self) {
        let now = self.model.items();
        now.difference(&self.last).for_each(|&new| assert!(self.seen.insert(new), "{new} was used before"));
        self.last = now;
        self.graph.uid_table().for_each(|(id, uid)| assert_eq!(*self.ids.entry(id).or_insert(uid), uid));
    }

    fn batch(&mut self, depth: usize) {
        let before = self.model.clone();
        self.graph.begin(None);
        for _ in 0..self.random.below(5) {
            if depth < 2 && self.random.below(4) == 0 {
                self.batch(depth + 1)
            } else {
                self.edit()
            }
            self.check_identities();
            if self.random.flag() {
                self.graph.to_shape();
            }
        }
        if self.random.flag() {
            return self.graph.commit().unwrap();
        }
        self.graph.abort().unwrap();
        (self.last, self.model) = (before.items(), before);
    }

    fn step(&mut self) {
        match self.random.below(16) {
            0..=3 => self.batch(0),
            4 => {
                let (before, remap) = (Vec::from_iter(self.graph.uid_table()), self.graph.compact().unwrap());
                for (old, uid) in before {
                    assert_eq!(
                        (self.graph.uid(old), self.graph.uid(remap.node(old).unwrap())),
                        (Err(GraphError::StaleId), Ok(uid))
                    );
                }
            }
            5 => {
                let again = reloaded(&self.graph, &self.random.pick(&every_form()));
                assert_eq!(again.history(), self.graph.history());
                again
                    .to_shape()
                    .zip(self.graph.to_shape())
                    .iter()
                    .for_each(|(a, b)| testkit::assert_same(a, b));
                self.graph = again;
            }
            6 => self.graph = self.graph.clone(),
            _ => self.edit(),
        }
        self.check_identities();
        self.model.agrees_with(&self.graph);
    }
}

#[test]
fn random_edits_keep_every_uid_value_and_index_right() {
    for seed in 0..40 {
        let model = Model { children: [(None, Vec::new())].into(), ..Model::default() };
        let mut run = Run {
            random: Random::new(seed),
            graph: Graph::new(),
            model,
            seen: BTreeSet::new(),
            last: BTreeSet::new(),
            ids: BTreeMap::new(),
        };
        (0..150).for_each(|_| run.step());
        for (&id, &uid) in &run.ids {
            assert!(run.graph.uid(id).ok().is_none_or(|found| found == uid), "seed {seed}");
        }
    }
}
