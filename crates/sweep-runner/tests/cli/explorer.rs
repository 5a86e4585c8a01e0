//! The explorer page in headless Chromium, whose path is in `HFSWEEP_TEST_BROWSER`.

use crate::support::*;
use serde_json::Value;

/// What the browser saw; `None` if there is no browser.
fn explore(sweep: &str) -> Option<Value> {
    if !enabled("HFSWEEP_TEST_BROWSER", "Chromium") {
        return None;
    }
    let desk = Desk::with_sweep(sweep);
    desk.run("run s.toml");
    desk.ok("plot results/s");
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../figures/explorer/browser-test.mjs");
    let browser = std::env::var("HFSWEEP_TEST_BROWSER").unwrap();
    let seen = Reply::of(
        desk.program("node").args([script, &browser, "results/s/explorer.html"]).spawn().unwrap(),
    )
    .exits(0)
    .json();
    assert_eq!(seen["problems"], serde_json::json!([]), "console errors or requests");
    assert!(desk.read("results/s/explorer.html").len() < 15_000_000);
    Some(seen)
}

#[test]
fn hovering_clicking_and_downloading_work_offline_and_labels_stay_text() {
    let label = "=1+1</script><img src=x onerror=alert(1)>{{data}}";
    let Some(seen) = explore(&format!(
        "[grid]\nkm = [1, 2]\nstress_ratio = [0, 1, 10]\nalpha_e = [0, 2]\nlabel = '{label}'\n"
    )) else {
        return;
    };
    assert_eq!(
        [&seen["cells"], &seen["curves"], &seen["stages"], &seen["curvesAfterClear"]],
        [6, 2, 3, 0]
    );
    assert_eq!(seen["chosen"][1], format!("{label}: Km = 2, σo/σc = 10, αe = 2"));
    assert_eq!(seen["atOpening"]["curves"], 1);
    assert_eq!(seen["atOpening"]["bar"][1], "0.5");
    // ℓ = 11.73 at 100 t_cm, against 14.37 for LHFM.
    assert!(seen["tooltip"].as_str().unwrap().contains("Length over LHFM: 0.816"), "{seen}");
    assert!(seen["earliest"].as_str().unwrap().ends_with("= 1e-6"));
    let csv = seen["csv"].as_str().unwrap();
    assert_eq!(csv.lines().count(), 1 + 2 * 141);
    assert!(csv.contains(&format!(",2,10,2,\"'{label}\",100,11.73")), "{csv}");
}

#[test]
fn a_failed_case_looks_different_from_a_value() {
    let Some(seen) =
        explore(&format!("{}{FAILING_CASE}", grid(2).replace("alpha_e = 2", "alpha_e = 0")))
    else {
        return;
    };
    assert!(
        seen["fills"][0].as_str().unwrap().starts_with("rgb") && seen["fills"][2] == "url(#failed)",
        "{seen}"
    );
}

#[test]
fn a_large_sweep_is_thinned_and_says_so() {
    let Some(seen) = explore(
        "[grid]\nkm = { from = 1, to = 9, count = 20 }\ntip = 'lefm'\nlag = false\n[time]\nper_decade = 700\n",
    ) else {
        return;
    };
    assert!(seen["about"].as_str().unwrap().contains("thinned to one output time in 2"), "{seen}");
}

#[test]
fn a_physical_sweep_opens_on_its_own_keys_with_profiles_and_keeps_a_long_label() {
    let (label, rock) = (
        "long ".repeat(100),
        ROCK.replace("'3 MPa'\nconf", "['2 MPa', '3 MPa', '4 MPa']\nconf")
            .replace("'5 cP'", "['1 cP', '1 P', '10 P']"),
    );
    let Some(seen) = explore(&format!(
        "[grid]\n{rock}toughness = '1 MPa√m'\nalpha_e = 2\nlabel = '{label}'\n[output]\nprofiles_at = ['1 min']\n"
    )) else {
        return;
    };
    assert_eq!(seen["atOpening"]["axes"], serde_json::json!(["σc (MPa)", "μ (Pa·s)"]));
    assert_eq!((&seen["atOpening"]["profiles"], &seen["lastAxis"]), (&1.into(), &"αe".into()));
    assert!(seen["csv"].as_str().unwrap().contains(&label));
}
