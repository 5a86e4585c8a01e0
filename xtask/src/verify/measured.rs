//! Other people's measurements, in `xtask/measured`. Each check holds a statement of the manual, whether
//! that is of agreement or of its lack.

use super::Check;
use crate::project;
use anyhow::Result;
use figures::table::Table;
use sweep_runner::{Fit, FitReport, RunOptions};

/// The report of a fit file, and its tables of residuals and of unknowns.
fn fitted(name: &str) -> Result<(FitReport, Table, Table)> {
    let (fit, folder) =
        (Fit::read(&project::path("xtask/measured").join(name))?, tempfile::tempdir()?);
    let report = fit.run(folder.path(), &RunOptions::default(), &mut ())?;
    let table = |name: &str| Table::read(&folder.path().join(name), None, None);
    Ok((report, table("residuals.parquet")?, table("fit.parquet")?))
}

/// The model over the measurement, in order of time.
fn ratios(residuals: &Table, quantity: &str) -> Vec<f64> {
    let rows = (0..residuals.rows).filter(|&row| residuals.text("quantity", row) == quantity);
    rows.map(|row| residuals.number("model", row) / residuals.number("measured", row)).collect()
}

/// `stated` has the last ratio and the rms of ratio − 1, for pressure, length and opening.
fn rubin(what: &str, residuals: &Table, stated: [[f64; 2]; 3]) -> Vec<Check> {
    let checks = |(quantity, [last, rms]): (&str, [f64; 2])| {
        let ratios = ratios(residuals, quantity);
        let squares: f64 = ratios.iter().map(|ratio| (ratio - 1.0).powi(2)).sum();
        let name = |measure: &str| format!("Rubin, {what}: `{quantity}`, {measure}");
        [
            Check::absolute(
                name("model over measured at the last row"),
                last,
                ratios.last().copied().unwrap_or(f64::NAN),
                0.01,
            ),
            Check::absolute(
                name("rms of that ratio − 1"),
                rms,
                (squares / ratios.len() as f64).sqrt(),
                0.01,
            ),
        ]
    };
    ["pressure", "length", "gauge_width"].into_iter().zip(stated).flat_map(checks).collect()
}

pub fn predictions() -> Result<Vec<Check>> {
    let mut checks = rubin(
        "nothing fitted",
        &fitted("rubin.toml")?.1,
        [[0.58, 0.36], [1.01, 0.12], [1.02, 0.27]],
    );
    let radii = ratios(&fitted("wu.toml")?.1, "length");
    let stated = [1.09, 0.99, 1.01, 1.06, 1.07];
    checks.push(Check::that(
        "Wu, nothing fitted: model over measured radius",
        "1.09, 0.99, 1.01, 1.06, 1.07, each ±0.01",
        &radii,
        |radii| {
            radii.len() == stated.len()
                && radii.iter().zip(stated).all(|(radius, stated)| (radius - stated).abs() <= 0.01)
        },
    ));
    Ok(checks)
}

pub fn fit() -> Result<Vec<Check>> {
    let (report, residuals, unknowns) = fitted("rubin-fitted.toml")?;
    let mut checks =
        rubin("four unknowns", &residuals, [[1.02, 0.033], [0.98, 0.042], [1.03, 0.079]]);
    checks.push(Check::relative("Its toughness", 1.19e6, unknowns.number("best", 0), 0.03));
    checks.push(Check::that(
        "Its `fits` is false: the verdict is that the model does not fit",
        "0",
        &[f64::from(u8::from(report.fits))],
        |fits| fits == [0.0],
    ));
    Ok(checks)
}
