//! References in generated models, beside a truth that does not use the naming code.
//!
//! A seed gives a feature tree and some edits (`invent`). Both revisions are built (`model`), each face, edge and
//! vertex of the first is selected (`things`), and what is found in the second is compared with the `truth`. A case
//! with a wrong answer is shrunk before it is printed.
//!
//! `ODE_SEEDS=1000..3000` chooses the seeds, and `ODE_SHOW=lost` also prints the references that were not found. OCCT
//! crashes on a few of the blends that are drawn, so each seed runs in a process of its own.

mod forms;
mod invent;
mod model;
mod probe;
mod tags;
mod things;
mod tree;
mod truth;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::process::Command;

use brepgraph::NodeId;
use elementmap::{Resolution, Selection};
use rayon::prelude::*;

use self::model::Model;
use self::things::Thing;
use self::tree::{Action, Edit, Pattern, Tree};
use self::truth::{Revision, Truth};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

const QUICK_SEEDS: Range<u64> = 0..60;
/// Each has given a wrong answer that no quick seed does.
const HARD_SEEDS: [u64; 7] = [1_000_928, 1_001_108, 1_001_484, 1_001_804, 5_000_072, 7_000_067, 9_000_629];
const LEAST_SHARE_FOUND: f64 = 0.97;

#[derive(Clone, Debug)]
struct Case {
    tree: Tree,
    edits: Vec<Edit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Found,
    /// It survives, and was not found.
    Lost,
    Wrong,
    /// It does not survive, and was not found.
    Gone,
    /// It has no one right answer, and got one that is allowed.
    OpenAnswered,
    OpenRefused,
}

struct Answer {
    mark: Mark,
    report: String,
}

fn mark(truth: &Truth, things: &[Thing], found: &Resolution) -> Mark {
    if !matches!(found, Resolution::Found(_) | Resolution::Split(_)) {
        return match (truth.required.is_empty(), truth.allowed.is_empty()) {
            (false, _) => Mark::Lost,
            (true, false) => Mark::OpenRefused,
            (true, true) => Mark::Gone,
        };
    }
    let nodes = |indices: &BTreeSet<usize>| -> BTreeSet<NodeId> {
        indices.iter().flat_map(|&index| &things[index].nodes).copied().collect()
    };
    let answer = BTreeSet::from_iter(found.nodes().iter().copied());
    if !(answer.is_superset(&nodes(&truth.required)) && answer.is_subset(&nodes(&truth.allowed))) {
        return Mark::Wrong;
    }
    if truth.required.is_empty() { Mark::OpenAnswered } else { Mark::Found }
}

fn describe(thing: &Thing) -> String {
    let [x, y, z] = thing.points[thing.points.len() / 2].0;
    format!("{} {:?} among {:?} at ({x:.1}, {y:.1}, {z:.1})", thing.kind, thing.faces, thing.around)
}

fn answers([before, after]: &[Model; 2]) -> Outcome<Vec<Answer>> {
    let (old, new) = (things::of(before)?, things::of(after)?);
    let truths =
        truth::between(Revision { model: before, things: &old }, Revision { model: after, things: &new });
    let mut answers = Vec::new();
    for (thing, truth) in old.iter().zip(&truths) {
        let selection: Selection =
            before.map.select_all(&before.graph, &thing.nodes).unwrap().to_string().parse().unwrap();
        let found = after.map.find(&after.graph, &selection);
        let mut mark = mark(truth, &new, &found);
        let in_same_build = before.map.find(&before.graph, &selection);
        let mut report = format!("{}\n    is {found:?}", describe(thing));
        if matches!(in_same_build, Resolution::Ambiguous(_))
            || BTreeSet::from_iter(in_same_build.nodes()) != BTreeSet::from_iter(&thing.nodes)
        {
            mark = Mark::Wrong;
            report += &format!(", and in its own build {in_same_build:?} for {:?}", thing.nodes);
        }
        for (index, other) in new.iter().enumerate() {
            let roles = [
                ("given", found.nodes().contains(&other.nodes[0])),
                ("required", truth.required.contains(&index)),
                ("allowed", truth.allowed.contains(&index)),
            ];
            let roles = Vec::from_iter(roles.into_iter().filter(|role| role.1).map(|role| role.0));
            if !roles.is_empty() {
                report += &format!("\n    {}: {}", roles.join(", "), describe(other));
            }
        }
        answers.push(Answer { mark, report });
    }
    Ok(answers)
}

impl Case {
    fn wrong_answers(&self) -> Vec<String> {
        let models = || -> Outcome<[Model; 2]> {
            Ok([Model::of(&self.tree)?, Model::of(&self.tree.edited(&self.edits))?])
        };
        let answers = models().and_then(|models| answers(&models)).unwrap_or_default();
        answers.into_iter().filter(|answer| answer.mark == Mark::Wrong).map(|answer| answer.report).collect()
    }

    /// The cases that have one edit, one feature or one pattern less.
    fn simpler(&self) -> Vec<Self> {
        let mut cases = Vec::new();
        let mut with = |simplify: &dyn Fn(&mut Self)| {
            let mut case = self.clone();
            simplify(&mut case);
            cases.push(case);
        };
        for index in 0..self.edits.len() {
            with(&|case| drop(case.edits.remove(index)));
        }
        for (index, feature) in self.tree.features.iter().enumerate().skip(1).rev() {
            with(&|case| drop(case.tree.features.remove(index)));
            if let Action::Solid(solid) = &feature.action
                && solid.pattern != Pattern::Single
            {
                let single = Action::Solid(tree::Solid { pattern: Pattern::Single, ..solid.clone() });
                with(&|case| case.tree.features[index].action = single.clone());
            }
        }
        cases
    }

    fn shrunk(mut self) -> Self {
        while let Some(simpler) = self.simpler().into_iter().find(|case| !case.wrong_answers().is_empty()) {
            self = simpler;
        }
        self
    }

    fn print(&self, seed: u64, reports: &[String]) {
        println!("seed {seed}");
        self.tree.features.iter().for_each(|feature| println!("  {}: {:.2?}", feature.id, feature.action));
        self.edits.iter().for_each(|edit| println!("  {edit:.2?}"));
        reports.iter().for_each(|report| println!("  * {report}"));
    }
}

fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("ODE_SEEDS") else { return QUICK_SEEDS };
    let (first, end) = text.split_once("..").expect("ODE_SEEDS is a range such as 1000..3000");
    first.parse().unwrap()..end.parse().unwrap()
}

/// The variable that makes this test's program judge one seed, and what starts each line of its counts.
const ONE_SEED: &str = "ODE_ONE_SEED";
const BUILT: &str = "both models are built";
const COUNT: &str = "count of ";

/// Prints the counts of one seed, and the answers that deserve a look.
fn judge(seed: u64) {
    let Some((case, models)) = invent::case(seed) else { return };
    println!("\n{BUILT}");
    let answers = answers(&models).unwrap();
    println!("{COUNT}models");
    case.edits.iter().for_each(|edit| println!("{COUNT}{}", edit.verb()));
    answers.iter().for_each(|answer| println!("{COUNT}{:?}", answer.mark));
    let reports = |mark| {
        Vec::from_iter(
            answers.iter().filter(|answer| answer.mark == mark).map(|answer| answer.report.clone()),
        )
    };
    if std::env::var("ODE_SHOW").is_ok_and(|what| what == "lost") && !reports(Mark::Lost).is_empty() {
        print!("LOST in ");
        case.print(seed, &reports(Mark::Lost));
    }
    if !reports(Mark::Wrong).is_empty() {
        let case = case.shrunk();
        print!("WRONG in ");
        case.print(seed, &case.wrong_answers());
    }
}

/// What was counted for one seed, with a name for each time.
fn judge_in_a_process(seed: u64) -> Vec<String> {
    let mut program = Command::new(std::env::current_exe().unwrap());
    program.args(["generated_references_are_found", "--nocapture"]).env(ONE_SEED, seed.to_string());
    let output = program.env("RAYON_NUM_THREADS", "1").output().unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    // A signal has no exit code. Only while the models are built is OCCT to blame for it.
    if output.status.code().is_none() && !text.contains(BUILT) {
        return vec!["crashes in OCCT".to_owned()];
    }
    assert!(output.status.success(), "seed {seed}: {text}{}", String::from_utf8_lossy(&output.stderr));
    if let Some(start) = text.find("LOST in ").or(text.find("WRONG in ")) {
        println!("{}", &text[start..]);
    }
    text.lines().filter_map(|line| line.strip_prefix(COUNT)).map(String::from).collect()
}

#[test]
fn generated_references_are_found_and_never_wrong() {
    if let Ok(seed) = std::env::var(ONE_SEED) {
        return judge(seed.parse().unwrap());
    }
    let mut counts = BTreeMap::<String, usize>::new();
    for name in seeds().par_bridge().flat_map_iter(judge_in_a_process).collect::<Vec<_>>() {
        *counts.entry(name).or_default() += 1;
    }
    let count = |name: &str| counts.get(name).copied().unwrap_or(0);
    let share = count("Found") as f64 / (count("Found") + count("Lost")) as f64;
    println!("{counts:?}; {:.2}% of the survivors found", 100.0 * share);
    assert!(10 * count("models") >= 9 * seeds().count(), "too few seeds give a model");
    assert_eq!(count("Wrong"), 0, "wrong answers");
    assert!(share >= LEAST_SHARE_FOUND, "too few references are found");
}

#[test]
fn the_hard_seeds_give_no_wrong_answer() {
    for seed in HARD_SEEDS {
        let counted = judge_in_a_process(seed);
        assert!(
            counted.iter().any(|name| name == "Found") && !counted.iter().any(|name| name == "Wrong"),
            "{seed}"
        );
    }
}
