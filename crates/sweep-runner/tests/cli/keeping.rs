//! What cannot be read is not absent, and no table or stored case is lost.

use crate::support::*;

/// Makes `path` unreadable, even to the superuser: a link to itself.
fn make_unreadable(desk: &Desk, path: &str) {
    let _ = std::fs::remove_dir_all(desk.root.join(path));
    std::os::unix::fs::symlink(desk.root.join(path), desk.root.join(path)).unwrap();
}

#[test]
fn collect_never_replaces_tables_with_poorer_ones() {
    let desk = Desk::with_sweep(&grid(3));
    desk.ok("run s.toml");
    let whole = desk.tables("results/s");
    std::fs::remove_dir_all(desk.root.join("results/s/store")).unwrap();
    assert!(!desk.run("status results/s").exits(1).out.contains("`hfsweep collect` writes"));
    desk.run("collect results/s").exits(1).says("3 cases that the store lacks").says("hfsweep run");
    desk.ok("run s.toml --shard 0/2");
    desk.run("collect results/s").exits(1).says("that the store lacks");
    make_unreadable(&desk, "results/s/store");
    for command in ["collect results/s", "status results/s", "prune results/s", "run s.toml"] {
        desk.run(command).exits(1).says("cannot");
    }
    assert!(desk.tables("results/s") == whole);
}

#[test]
fn cancel_does_not_take_an_unreadable_folder_for_an_empty_queue() {
    let desk = Desk::with_sweep(&grid(2));
    desk.ok("run s.toml");
    make_unreadable(&desk, "results/s/cluster");
    desk.run("cancel results/s").exits(1).says("cannot read");
}

#[test]
fn tables_of_an_earlier_sweep_come_with_a_warning() {
    let desk = Desk::with_sweep(&grid(2));
    desk.ok("run s.toml");
    desk.write("results/s/store/._x.batch", "a file manager's");
    assert_eq!(desk.ok("show results/s").err, "");
    desk.write("s.toml", grid(3));
    assert!(!desk.ok("run s.toml --shard 0/1").err.contains("damaged"));
    desk.ok("show results/s").says("of an earlier sweep");
    desk.ok("plot results/s").says("of an earlier sweep");
}

#[test]
fn prune_drops_only_what_the_sweep_no_longer_has_even_if_it_is_killed() {
    let desk = Desk::with_sweep(&grid(5));
    desk.ok("run s.toml");
    desk.write("s.toml", grid(3));
    desk.ok("run s.toml");
    let tables = desk.tables("results/s");
    let batch = desk.files("results/s/store", ".batch").remove(0);
    let unpruned = std::fs::read(&batch).unwrap();
    desk.ok("prune results/s").says("dropped 2 stored cases");
    // As if it had been killed between saving the new batch and removing the old one.
    std::fs::write(&batch, unpruned).unwrap();
    desk.ok("status results/s").says("3 done");
    desk.ok("prune results/s");
    desk.ok("prune results/s").says("dropped 0");
    desk.ok("run s.toml").says("0 to solve");
    assert!(
        desk.tables("results/s") == tables && desk.files("results/s/store", ".batch").len() == 1
    );
    desk.ok("plan s.toml --set grid.km.count=5").says("2 missing");
}

#[test]
fn a_long_list_does_not_lengthen_the_footer() {
    let desk = Desk::new();
    let rows: String =
        (0..9000).map(|k| format!("{},lefm,false\n", 1.0 + f64::from(k) / 1e4)).collect();
    desk.write("l.csv", format!("km,tip,lag\n{rows}"));
    desk.ok("run l.csv --shard 0/9000 --set history=false");
    desk.run("collect results/l").exits(1);
    assert!(desk.read("results/l/summary.parquet").len() < 300_000);
}

fn edit(desk: &Desk, name: &str, old: &str, new: &str) {
    let text = String::from_utf8(desk.read(name)).unwrap();
    assert!(text.contains(old), "{text}");
    desk.write(name, text.replace(old, new));
}

#[test]
fn a_changed_digit_in_the_manifest_is_noticed_but_other_line_endings_are_no_change() {
    for (old, new) in [("3.0", "8.0"), ("\"solver_version\": ", "\"solver_version\": 1")] {
        let desk = Desk::with_sweep(&grid(3));
        desk.ok("run s.toml");
        let whole = desk.tables("results/s");
        edit(&desk, "results/s/manifest.json", "\n", "\r\n");
        desk.ok("collect results/s");
        edit(&desk, "results/s/manifest.json", old, new);
        for command in ["prune", "collect", "status"] {
            desk.run(&format!("{command} results/s")).exits(2).says("manifest.json is damaged");
        }
        desk.ok("cancel results/s");
        desk.ok("run s.toml").says(".damaged-").says("0 to solve");
        assert!(desk.tables("results/s") == whole);
    }
}

#[test]
fn a_manifest_with_no_checksum_is_checked_against_its_tables() {
    let desk = crate::compatibility::copy_of("v4");
    let batches = desk.files("v4/store", ".batch");
    edit(&desk, "v4/manifest.json", "45.0", "46.0");
    for command in ["prune v4", "collect v4"] {
        desk.run(command).exits(2).says("does not match the tables");
    }
    desk.ok("show v4").says("does not match the tables");
    // With no tables there is nothing to check it against, and collecting does not vouch for it.
    desk.files("v4", ".parquet").iter().for_each(|path| std::fs::remove_file(path).unwrap());
    desk.run("prune v4").exits(1).says("nothing is dropped");
    desk.run("collect v4").exits(1).says("5 missing");
    desk.run("prune v4").exits(1).says("nothing is dropped");
    assert_eq!(desk.files("v4/store", ".batch"), batches);
}

#[test]
fn tables_that_were_not_written_together_are_not_read_together() {
    let desk = Desk::with_sweep(SAMPLE);
    desk.ok("run s.toml");
    desk.ok("analyse results/s --quantity t_nucleation");
    let old = desk.read("results/s/sensitivity.parquet");
    desk.ok("analyse results/s --quantity final_length");
    desk.write("results/s/sensitivity.parquet", old);
    desk.ok("show results/s --table bands").says("was not written with the rest");
    desk.ok("plot results/s --format svg").says("`hfsweep analyse` writes them anew");
    assert!(desk.files("results/s/figures", "-final_length.svg").is_empty());

    let old = desk.read("results/s/history.parquet");
    desk.ok("run s.toml --set sample.count=33");
    desk.write("results/s/history.parquet", old);
    for command in ["plot results/s", "analyse results/s"] {
        desk.run(command).exits(2).says("from different runs: `hfsweep collect`");
    }
    desk.ok("collect results/s");
    desk.ok("analyse results/s --quantity final_length");
}

#[test]
fn the_advice_for_a_table_that_another_program_saved_can_be_followed() {
    let desk = Desk::with_sweep(&grid(2));
    desk.ok("run s.toml");
    let whole = desk.tables("results/s");
    let folder = desk.root.join("results/s");
    let batch = sweep_runner::Table::Summary.read(&folder).unwrap().remove(0);
    let file = std::fs::File::create(folder.join("summary.parquet")).unwrap();
    let mut writer = parquet::arrow::ArrowWriter::try_new(file, batch.schema(), None).unwrap();
    writer.write(&batch).unwrap();
    writer.close().unwrap();
    for command in ["show results/s", "status results/s"] {
        desk.ok(command).says("move summary.parquet away, and then `hfsweep collect`");
    }
    desk.run("collect results/s").exits(2).says("saved again by another program");
    std::fs::rename(folder.join("summary.parquet"), folder.join("mine.parquet")).unwrap();
    desk.ok("collect results/s");
    assert!(desk.tables("results/s") == whole);
}
