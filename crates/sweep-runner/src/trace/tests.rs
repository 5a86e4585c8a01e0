//! The tracer, on functions whose lines are known.

use super::*;

fn goal(cells: &[u64], depth: u32, levels: &[f64]) -> Goal {
    Goal {
        cells: cells.into(),
        is_even: true,
        depth,
        is_whole: levels.is_empty(),
        levels: levels.into(),
        level_depth: depth,
        tolerance: 1e-3,
        shown_range: None,
        max_points: 8000,
    }
}

fn value(number: f64) -> Reading {
    Reading::Value(Value { number, error: 1e-3 * number.abs() })
}

fn traced(goal: Goal, field: impl Fn(f64, f64) -> Reading) -> Tracer {
    let mut tracer = Tracer::new(goal.clone());
    while !tracer.wanted().is_empty() {
        let read = |node: Node| (node, field(goal.place_of(node)[0], goal.place_of(node)[1]));
        tracer.advance(tracer.wanted().to_vec().into_iter().map(read));
    }
    tracer
}

fn kinds(lines: &[Line]) -> Vec<Crossing> {
    lines.iter().map(|line| line.kind).collect()
}

/// The most that a patch's mean is off `field` at its middle.
fn worst_patch(tracer: &Tracer, field: impl Fn(f64, f64) -> f64) -> f64 {
    let miss = |patch: Patch| {
        let mean = |pick: &dyn Fn(&(Place, Reading)) -> f64| {
            patch.iter().map(pick).sum::<f64>() / patch.len() as f64
        };
        let drawn = mean(&|corner| corner.1.number().unwrap_or(f64::NAN));
        (drawn - field(mean(&|corner| corner.0[0]), mean(&|corner| corner.0[1]))).abs()
    };
    tracer.patches().into_iter().map(miss).fold(0.0, f64::max)
}

#[test]
fn a_circle_is_one_closed_line_in_order() {
    let radius = |x: f64, y: f64| (x - 0.47).hypot(y - 0.52);
    let tracer = traced(goal(&[4, 4], 5, &[0.3]), |x, y| value(radius(x, y)));
    let [line] = &tracer.lines()[..] else { panic!("{:?}", tracer.lines()) };
    let points = line.confirmed();
    assert!(points[0] == points[points.len() - 1] && tracer.readings().count() < 129 * 129 / 8);
    assert!(points.iter().all(|&[x, y]| (radius(x, y) / 0.3 - 1.0).abs() < 1e-3));
    let stride = |pair: &[Place]| (pair[0][0] - pair[1][0]).hypot(pair[0][1] - pair[1][1]);
    assert!(points.windows(2).all(|pair| stride(pair) < 1.5 / 128.0));
}

#[test]
fn jumps_and_edges_are_told_from_a_steep_slope_and_nothing_is_shaded_across_them() {
    let height = |x: f64, y: f64| {
        (30.0 * (x + 0.1 * y - 0.2)).tanh() + f64::from(x + 0.1 * y > 0.5513) + 0.3 * y
    };
    let field =
        |x: f64, y: f64| if x + 0.1 * y > 0.8 { Reading::Null } else { value(height(x, y)) };
    let tracer = traced(goal(&[8, 8], 4, &[]), field);
    let lines = tracer.lines();
    assert_eq!(kinds(&lines), [Crossing::Jump, Crossing::Edge]);
    for (line, place) in lines.iter().zip([0.5513, 0.8]) {
        let points = line.confirmed();
        assert!(
            points.len() > 128 && points.iter().all(|[x, y]| (x + 0.1 * y - place).abs() < 1e-4)
        );
    }
    let accuracy = tracer.accuracy();
    let worst = worst_patch(&tracer, height) / 3.3;
    assert!(worst < 0.005 && accuracy.error <= 0.003, "{worst} {}", accuracy.error);
    assert!(accuracy.sharp_share < 0.15 && accuracy.unresolved_share == 0.0);
}

#[test]
fn a_level_is_unbroken_across_cells_of_any_size_and_ends_on_a_jump() {
    let height = |x: f64, y: f64| y + 0.3 * (6.0 * x).sin() + 2.0 * f64::from(x > 0.7 + 0.1 * y);
    let goal = Goal { is_whole: true, level_depth: 1, ..goal(&[8, 8], 4, &[0.5]) };
    let lines = traced(goal, |x, y| value(height(x, y))).lines();
    assert_eq!(kinds(&lines), [Crossing::Level, Crossing::Jump]);
    let ends = [lines[0].points[0].place, lines[0].points.last().unwrap().place];
    assert!(ends[0][0] == 0.0 && (ends[1][0] - 0.7 - 0.1 * ends[1][1]).abs() < 1e-4, "{ends:?}");
    assert!(lines[0].confirmed().iter().all(|&[x, y]| (height(x, y) - 0.5).abs() < 5e-4));
}

#[test]
fn a_jump_is_never_taken_for_a_root_nor_a_steep_root_for_a_jump() {
    let mut rng = fastrand::Rng::with_seed(49);
    for _ in 0..300 {
        let at = 0.05 + 0.9 * rng.f64();
        let size = 10f64.powf(3.0 * rng.f64() - 2.0);
        let goal = goal(&[rng.u64(1..6)], rng.u32(0..6), &[2.0]);
        let side = |x: f64| (x - at).signum();
        let jumps = |x: f64, _| value(2.0 + (x - at) + size * side(x));
        let lines = traced(goal.clone(), jumps).lines();
        assert_eq!(kinds(&lines), [Crossing::Jump], "{at} {size}");
        assert!((lines[0].confirmed()[0][0] - at).abs() < 2e-3);

        let steep = |x: f64| 2.0 + (10.0 * size * (x - at)).tanh();
        let lines = traced(goal, |x, _| value(steep(x))).lines();
        assert_eq!(kinds(&lines), [Crossing::Level], "{at} {size}");
        assert!((steep(lines[0].confirmed()[0][0]) - 2.0).abs() < 2e-3);
    }
}

#[test]
fn a_break_within_the_solvers_error_is_neither_a_jump_nor_a_confirmed_level() {
    let field = |x: f64, _| {
        Reading::Value(Value { number: 1.0 + 0.1 * x + 0.02 * f64::from(x > 0.3), error: 0.05 })
    };
    let lines = traced(goal(&[4], 4, &[1.04]), field).lines();
    assert!(kinds(&lines) == [Crossing::Level] && lines[0].confirmed().is_empty());
}

#[test]
fn a_failure_makes_no_line() {
    let tracer =
        traced(goal(&[4, 4], 2, &[]), |x, _| if x > 0.6 { Reading::Failed } else { value(1.0) });
    assert!(tracer.lines().is_empty());
}

#[test]
fn a_mesh_that_reaches_its_limit_still_gives_its_lines_and_noise_ends() {
    let limited = Goal { max_points: 0, ..goal(&[4, 4], 5, &[0.3]) };
    let tracer = traced(limited, |x, y| value(x.hypot(y) + 0.1));
    let points = tracer.lines()[0].confirmed();
    assert!(tracer.is_exhausted && points.len() == 2);
    assert!(points.iter().all(|[x, y]| (x.hypot(*y) - 0.2).abs() < 3e-4));

    let limited = Goal { max_points: 0, ..goal(&[4, 4], 5, &[]) };
    let stepped = |x: f64, _| if x > 0.9 { Reading::Null } else { value(x + f64::from(x > 0.4)) };
    let lines = traced(limited, stepped).lines();
    assert!(lines.len() == 2);
    for (line, (kind, at)) in lines.iter().zip([(Crossing::Jump, 0.4), (Crossing::Edge, 0.9)]) {
        assert!(line.kind == kind && line.confirmed().len() == 5);
        assert!(line.confirmed().iter().all(|[x, _]| (x - at).abs() < 1e-3));
    }

    let rough = Goal { max_points: 300, ..goal(&[4, 4], 10, &[]) };
    let tracer = traced(rough, |x, y| value((1e7 * (x + 3.1 * y + x * y)).sin()));
    assert!(
        tracer.is_exhausted
            && tracer.readings().count() <= 25 + 300 + max_line_points(&[4, 4], 0, 300)
    );
}

#[test]
fn a_dense_grid_checks_itself_and_a_coarse_one_that_is_given_no_more_is_left_flat() {
    let field = |x: f64, y: f64| value(1.0 + x * x + y);
    assert_eq!(traced(goal(&[19, 19], 3, &[]), field).readings().count(), 400);

    let mut tracer = Tracer::new(Goal { is_whole: true, ..goal(&[2, 2], 3, &[1.7]) });
    let goal = tracer.goal().clone();
    let read = |node: Node| (node, field(goal.place_of(node)[0], goal.place_of(node)[1]));
    tracer.advance(tracer.wanted().to_vec().into_iter().map(read));
    while !tracer.wanted().is_empty() {
        tracer.advance([]);
    }
    assert!(tracer.accuracy().unresolved_share == 1.0 && tracer.lines()[0].has_guesses());
    assert!(tracer.patches().iter().all(|patch| patch.iter().all(|corner| corner.1 == patch[0].1)));
}
