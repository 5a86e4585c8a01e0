//! Against a separate implementation of the same method; see `data/README.md`.

use super::*;

#[test]
fn agrees_with_the_numpy_implementation() {
    let rows: Vec<Vec<f64>> = include_str!("../data/cross-check.csv")
        .lines()
        .skip(1)
        .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
        .collect();
    assert_eq!(rows.len(), 42);
    for rows in rows.chunks(7) {
        let case = Case::new(rows[0][0], rows[0][1], rows[0][2]);
        let solution = solved(case, &Schedule::new(rows.iter().map(|row| row[5]).collect()));
        for (row, state) in rows.iter().zip(&solution.history) {
            let mut checks = vec![
                (3, solution.nucleation.unwrap().time, 2e-3),
                (4, solution.t_small_scale.unwrap(), 2e-2),
                (6, state.length, 1e-3),
                (7, state.fluid_fraction(), 1e-3),
                (8, state.lag, 2e-2),
                (10, state.inlet_width, 1e-3),
                (11, state.inlet_net_pressure, 1e-3),
            ];
            if !near_nucleation(&solution, state.time) {
                checks.push((9, state.cohesive_length.unwrap(), 2e-2));
                checks.push((12, state.apparent_energy_ratio().unwrap(), 2e-2));
                checks.push((13, state.dissipation_ratio(), 2e-2));
            }
            for (column, value, tolerance) in checks {
                assert!(gap(value, row[column]) < tolerance, "column {column} of {row:?}: {value}");
            }
        }
    }
}

#[test]
fn agrees_with_it_on_radial_notched_leaking_and_shut_in_fractures() {
    let cell = |text: &str| if text == "radial" { 1.0 } else { text.parse().unwrap_or(f64::NAN) };
    let rows: Vec<Vec<f64>> = include_str!("../data/extended.csv")
        .lines()
        .skip(1)
        .map(|line| line.split(',').map(cell).collect())
        .collect();
    assert_eq!(rows.len(), 74);
    for rows in rows.chunk_by(|a, b| (0..9).all(|k| a[k].total_cmp(&b[k]).is_eq())) {
        let given = |column: usize| Some(rows[0][column]).filter(|value| value.is_finite());
        let mut case = Case::new(rows[0][1], rows[0][2], rows[0][3]);
        case.geometry = given(0).map_or(Geometry::PlaneStrain, |_| Geometry::Radial);
        (case.leak_off_ratio, case.flow_index, case.shut_in) =
            (given(4).unwrap_or(0.0), given(5).unwrap_or(1.0), given(6));
        (case.notch_ratio, case.compliance_ratio) = (given(7), given(8).unwrap_or(0.0));
        let solution = solved(case, &Schedule::new(rows.iter().map(|row| row[9]).collect()));
        assert_eq!(solution.history.len(), rows.len());
        for (row, state) in rows.iter().zip(&solution.history) {
            let checks = [
                (10, Some(state.length), 1e-3),
                (11, Some(state.lag), 2e-2),
                (12, Some(state.inlet_width), 1e-3),
                (13, Some(state.inlet_net_pressure), 1e-3),
                (14, Some(state.efficiency), 2e-3),
                (15, solution.nucleation.map(|state| state.time), 5e-3),
                (16, solution.breakdown.map(|state| state.time), 1e-3),
                (17, solution.breakdown.map(|state| state.inlet_net_pressure), 1e-3),
            ];
            for (column, value, tolerance) in
                checks.into_iter().filter(|check| row[check.0].is_finite())
            {
                assert!(
                    gap(value.unwrap(), row[column]) < tolerance,
                    "column {column} of {row:?}: {value:?}"
                );
            }
        }
    }
}
