//! Results that a run replaces are kept under `earlier`, until they are pruned.

use crate::compatibility::copy_of;
use crate::support::*;
use std::path::PathBuf;
use std::process::Child;

/// Two cases that [`grid`] never has.
const OTHER: &str = "[grid]\nkm = [5, 6]\nstress_ratio = 2\nalpha_e = 0\n[time]\nper_decade = 1\n";

fn earlier(desk: &Desk, folder: &str) -> Vec<String> {
    let mut paths = desk.files(format!("{folder}/earlier"), "");
    paths.retain(|path| !path.to_string_lossy().contains("draft"));
    let within = |path: PathBuf| path.strip_prefix(&desk.root).unwrap().display().to_string();
    paths.into_iter().map(within).collect()
}

#[test]
fn another_sweep_with_the_same_stem_keeps_the_first_until_it_is_pruned() {
    let desk = Desk::with_sweep(&grid(3));
    desk.ok("run s.toml");
    let first = desk.tables("results/s");
    let manifest = desk.read("results/s/manifest.json");
    std::fs::remove_dir_all(desk.root.join("results/s/store")).unwrap();
    desk.write("b/s.toml", OTHER);
    let reply = desk.ok("run b/s.toml").says("lack 3 cases");
    let [kept] = &earlier(&desk, "results/s")[..] else { panic!("{}", reply.err) };
    reply.says(kept);
    assert!(desk.tables(kept) == first && desk.read(&format!("{kept}/manifest.json")) == manifest);
    assert_eq!(desk.ok(&format!("show {kept} --table history")).err, "");
    desk.ok(&format!("status {kept}")).says("3 cases");
    desk.ok("status results/s").says(&format!("3 cases in {kept}"));
    for line in [format!("collect {kept}"), format!("run b/s.toml --out {kept}")] {
        desk.run(&line).exits(2).says("holds earlier results");
    }

    desk.ok("prune results/s --keep-earlier");
    assert!(desk.tables(kept) == first);
    desk.ok("prune results/s").says("dropped the earlier tables of 3 cases");
    assert!(!desk.root.join("results/s/earlier").exists());
    assert_eq!(desk.rows("results/s").len(), 2);
}

#[test]
fn extending_keeps_no_copy_and_going_back_and_forth_keeps_one_of_each() {
    let desk = Desk::with_sweep(&grid(3));
    desk.ok("run s.toml");
    for line in ["--force", "--set label=named", "--set grid.km.count=5"] {
        assert!(!desk.ok(&format!("run s.toml {line}")).err.contains("earlier"));
    }
    assert!(!desk.root.join("results/s/earlier").exists());
    for _ in 0..2 {
        desk.ok("run s.toml --set time.end=1e4").says("lack 5 cases");
        desk.ok("run s.toml --set grid.km.count=5").says("lack 3 cases");
    }
    assert_eq!(earlier(&desk, "results/s").len(), 2);
}

#[test]
fn the_folder_of_each_older_solver_is_kept_whole() {
    for version in ["v1", "v2", "v3", "v4"] {
        let desk = copy_of(version);
        let stored = desk.tables(version);
        desk.run(&format!("run {version}/sweep.toml --out {version}")).says("are kept in");
        let kept = &earlier(&desk, version)[0];
        assert!(desk.tables(kept) == stored && desk.tables(version) != stored);
        let json = |bytes: Vec<u8>| serde_json::from_slice::<serde_json::Value>(&bytes).unwrap();
        let original = copy_of(version).read(&format!("{version}/manifest.json"));
        assert_eq!(json(desk.read(&format!("{kept}/manifest.json"))), json(original));
    }
}

#[test]
fn shards_keep_the_old_manifest_for_collect_even_if_the_summary_is_lost() {
    let desk = Desk::with_sweep(&grid(2));
    desk.ok("run s.toml");
    let manifest = desk.read("results/s/manifest.json");
    let history = desk.read("results/s/history.parquet");
    desk.write("s.toml", OTHER);
    desk.ok("run s.toml --shard 0/2");
    desk.ok("run s.toml --shard 1/2");
    std::fs::remove_file(desk.root.join("results/s/summary.parquet")).unwrap();
    desk.ok("collect results/s").says("lack 2 cases");
    let kept = &earlier(&desk, "results/s")[0];
    assert!(desk.read(&format!("{kept}/manifest.json")) == manifest);
    assert!(desk.read(&format!("{kept}/history.parquet")) == history);
    assert_eq!(desk.files("results/s", ".json").len(), 1);
}

#[test]
fn an_analysis_goes_with_its_sweep_and_prune_leaves_what_the_user_added() {
    let desk = Desk::with_sweep(SAMPLE);
    desk.ok("run s.toml");
    desk.ok("analyse results/s --quantity t_nucleation");
    let bands = desk.read("results/s/bands.parquet");
    desk.write("s.toml", OTHER);
    desk.ok("run s.toml");
    let kept = earlier(&desk, "results/s").remove(0);
    assert!(desk.read(&format!("{kept}/bands.parquet")) == bands);
    desk.run("show results/s --table bands").exits(2).says("does not exist");
    desk.ok(&format!("plot {kept} --map t_nucleation --format pdf"));
    desk.write(&format!("{kept}/history.parquet"), "edited");

    desk.write("s.toml", grid(2));
    desk.ok("run s.toml");
    let second = earlier(&desk, "results/s").into_iter().find(|name| *name != kept).unwrap();
    std::fs::rename(desk.root.join(second), desk.root.join("results/s/earlier/mine")).unwrap();
    desk.ok("status results/s/earlier/mine").says("tables of 2 cases");
    let inside = desk.command("prune .").current_dir(desk.root.join(&kept)).spawn().unwrap();
    Reply::of(inside).exits(0).says("added or edited there is left");
    desk.ok("prune results/s");
    assert_eq!(desk.rows("results/s/earlier/mine").len(), 2);
    assert_eq!(desk.files(format!("{kept}/figures"), ".pdf").len(), 1);
    assert_eq!(desk.files(&kept, ".parquet"), [desk.root.join(&kept).join("history.parquet")]);
}

#[test]
fn neither_kills_nor_company_lose_the_old_tables() {
    let desk = Desk::with_sweep(&grid(2));
    desk.write("other.toml", OTHER);
    for (folder, delays) in [("killed", 0..30), ("shared", 0..0)] {
        desk.ok(&format!("run s.toml --out {folder}"));
        let old = desk.tables(folder);
        let line = format!("run other.toml --out {folder}");
        for delay in delays {
            let mut child = desk.spawn(&line);
            std::thread::sleep(std::time::Duration::from_millis(5 * delay));
            child.kill().unwrap();
            child.wait().unwrap();
        }
        let children: Vec<Child> = (0..4).map(|_| desk.spawn(&line)).collect();
        children.into_iter().for_each(|child| drop(Reply::of(child).exits(0)));
        let [kept] = &earlier(&desk, folder)[..] else { panic!("{:?}", earlier(&desk, folder)) };
        assert!(desk.tables(kept) == old);
    }
}

#[test]
fn tables_that_cannot_be_kept_are_not_replaced() {
    let desk = Desk::with_sweep(&grid(2));
    desk.ok("run s.toml");
    let old = desk.tables("results/s");
    desk.write("results/s/earlier", "a file of the user's");
    desk.write("s.toml", OTHER);
    desk.run("run s.toml").exits(2).says("where a folder is needed");
    assert!(desk.tables("results/s") == old);
}

#[test]
fn a_fit_of_another_record_keeps_the_first_though_their_best_case_is_the_same() {
    let desk = Desk::new();
    desk.write(
        "f.toml",
        format!("record = 'r.csv'\n[case]\n{ROCK}toughness = '1 MPa√m'\nalpha_e = 2\n"),
    );
    let fit = |last_length: f64| {
        desk.write("r.csv", format!("time (s),length (m)\n60,1.5\n120,2.5\n240,{last_length}\n"));
        let fit = sweep_runner::Fit::read(&desk.root.join("f.toml")).unwrap();
        fit.run(&desk.root.join("out"), &Default::default(), &mut ()).unwrap();
        (desk.read("out/summary.parquet"), desk.read("out/residuals.parquet"))
    };
    let first = fit(4.0);
    assert!(fit(4.0) == first && earlier(&desk, "out").is_empty());
    assert!(fit(4.5).0 == first.0);
    assert!(desk.read(&format!("{}/residuals.parquet", earlier(&desk, "out")[0])) == first.1);
}
