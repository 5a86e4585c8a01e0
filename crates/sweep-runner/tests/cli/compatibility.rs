//! Results of every released format stay readable; those of a later one are refused.

use crate::support::*;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use std::path::Path;

/// Each fixture was written by the release that introduced its format or its solver, and is never regenerated.
pub fn copy_of(version: &str) -> Desk {
    let (desk, fixture) =
        (Desk::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures"));
    for path in desk
        .files(fixture.join(version), "")
        .into_iter()
        .chain(desk.files(fixture.join(version).join("store"), ""))
        .filter(|path| path.is_file())
    {
        desk.write(
            path.strip_prefix(&fixture).unwrap().to_str().unwrap(),
            std::fs::read(&path).unwrap(),
        );
    }
    desk
}

#[test]
fn a_version_one_folder_opens_whole() {
    opens_whole("v1", "5 cases: 4 done, 1 failed, 0 missing");
}

#[test]
fn a_version_two_folder_opens_whole() {
    opens_whole("v2", "4 cases: 3 done, 1 failed, 0 missing");
}

#[test]
fn a_version_three_folder_opens_whole() {
    opens_whole("v3", "4 cases: 3 done, 1 failed, 0 missing");
}

#[test]
fn a_version_four_folder_opens_whole() {
    opens_whole("v4", "5 cases: 4 done, 1 failed, 0 missing");
}

#[test]
fn a_version_five_folder_opens_whole() {
    opens_whole("v5", "7 cases: 5 done, 1 failed, 0 missing, 1 invalid");
}

/// To that solver, a sample with no thickness, a height and the roughness of smooth walls had no effect.
#[test]
fn a_folder_whose_keys_meant_less_opens_whole() {
    opens_whole("v4-solver-9", "6 cases: 5 done, 1 failed, 0 missing");
}

/// Its rounds followed another rule, and its lines were not confirmed.
#[test]
fn a_folder_that_an_older_solver_refined_opens_whole() {
    let desk = copy_of("v4-refined");
    let rows = || {
        let mut summary =
            desk.rows("v4-refined --columns case_id,km,refinement_depth,final_length");
        summary.sort_by_key(|row| row["case_id"].to_string());
        (
            summary,
            desk.rows("v4-refined --table history").len(),
            desk.rows("v4-refined --table contours"),
        )
    };
    let stored = rows();
    assert!(stored.0.len() > 30 && !stored.2.is_empty());
    desk.ok("status v4-refined").says("refinement: done").says("0 missing");
    desk.ok("prune v4-refined").says("dropped 0");
    desk.ok("collect v4-refined");
    assert_eq!(rows(), stored);
    desk.ok("plot v4-refined --map length_over_lhfm --time 100 --format svg")
        .says("solver version 9");
}

#[test]
fn released_columns_keep_their_order() {
    let desk = copy_of("v2");
    desk.write("s.toml", grid(2));
    desk.ok("run s.toml --out new");
    for table in ["summary", "history", "profiles"] {
        let [old, new] = ["v2", "new"].map(|folder| {
            let file = std::fs::File::open(desk.root.join(format!("{folder}/{table}.parquet")));
            let reader = ParquetRecordBatchReaderBuilder::try_new(file.unwrap()).unwrap();
            reader.schema().fields().iter().map(|field| field.name().clone()).collect::<Vec<_>>()
        });
        let kept: Vec<&String> = new.iter().filter(|name| old.contains(name)).collect();
        assert!(
            kept.len() > 5 && kept.iter().copied().eq(old.iter().filter(|name| new.contains(name)))
        );
        assert!(old.iter().take(5).eq(new.iter().take(5)));
    }
}

/// The tables are read, and then made again from the store.
fn opens_whole(version: &str, tally: &str) {
    let desk = copy_of(version);
    let rows = || {
        ["summary", "history", "profiles"]
            .map(|table| desk.rows(&format!("{version} --table {table}")))
    };
    let stored = rows();
    assert!(
        gap(&stored[0][0]["t_nucleation"], 3.3761e-3) < 1e-3
            && stored.iter().all(|rows| rows.len() >= 4)
    );
    desk.run(&format!("status {version}")).exits(1).says(tally);
    desk.ok(&format!("plot {version}"));

    desk.files(version, ".parquet")
        .into_iter()
        .for_each(|path| std::fs::remove_file(path).unwrap());
    desk.run(&format!("collect {version}")).exits(1).says(tally);
    for (stored, rebuilt) in stored.iter().zip(rows()) {
        assert_eq!(stored.len(), rebuilt.len());
        for (stored, rebuilt) in stored.iter().zip(&rebuilt) {
            for (column, value) in stored.as_object().unwrap() {
                let close =
                    value.as_f64().is_some_and(|value| gap(&rebuilt[column], value) < 1e-12);
                assert!(rebuilt.get(column) == Some(value) || close, "{column}");
            }
        }
    }
}

#[test]
fn run_says_why_it_solves_a_version_one_folder_again() {
    let desk = copy_of("v1");
    desk.ok("prune v1").says("dropped 0");
    desk.run("run v1/sweep.toml --out v1").says("solver version 1").says("5 to solve");
    desk.ok("prune v1").says("dropped 5");
}

#[test]
fn a_newer_format_is_refused() {
    let replace = |path: &Path, old: &[u8], new: &[u8]| {
        let mut bytes = std::fs::read(path).unwrap();
        let at = bytes.windows(old.len()).position(|window| window == old).unwrap();
        bytes.splice(at..at + old.len(), new.iter().copied());
        std::fs::write(path, bytes).unwrap();
    };
    let desk = copy_of("v1");
    replace(
        &desk.root.join("v1/manifest.json"),
        b"\"format_version\": 1",
        b"\"format_version\": 9",
    );
    for command in ["status v1", "collect v1", "run v1/sweep.toml --out v1"] {
        desk.run(command).exits(2).says("format version 9");
    }

    let desk = copy_of("v1");
    replace(
        &desk.root.join("v1/summary.parquet"),
        b"hfsweep.format_version\x18\x011",
        b"hfsweep.format_version\x18\x019",
    );
    for command in ["show v1", "collect v1", "plot v1"] {
        desk.run(command).exits(2).says("format version 9");
    }

    let desk = copy_of("v1");
    let head = [&b"hfsweepB"[..], &9u32.to_le_bytes(), &0u32.to_le_bytes()].concat();
    desk.write("v1/store/later.batch", [&head[..], &crc32fast::hash(&head).to_le_bytes()].concat());
    desk.run("collect v1").exits(2).says("format version 9");
}
