//! Both explorers in headless Chromium, whose path is in `HFSWEEP_TEST_BROWSER`, and the live one's server.

use crate::support::*;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;

fn has_browser() -> bool {
    enabled("HFSWEEP_TEST_BROWSER", "Chromium")
}

/// What the browser saw, once the checks that hold for every page have passed.
fn drive(desk: &Desk, page: &str) -> Value {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../figures/explorer/browser-test.mjs");
    let browser = std::env::var("HFSWEEP_TEST_BROWSER").unwrap();
    let seen = Reply::of(desk.program("node").args([script, &browser, page]).spawn().unwrap())
        .exits(0)
        .json();
    assert_eq!(seen["problems"], json!([]), "console errors or requests");
    assert_eq!(seen["overflows"], json!([false, false, false]));
    assert_eq!((&seen["reloaded"], &seen["back"]), (&seen["moved"], &seen["kept"]));
    assert_eq!(seen["removed"], json!([seen["kept"][0]]));
    assert!(text(&seen, "svg").contains("http://www.w3.org/2000/svg"));
    desk.write("taken.toml", text(&seen, "sweep"));
    desk.ok("plan taken.toml");
    seen
}

fn text<'a>(seen: &'a Value, name: &str) -> &'a str {
    seen[name].as_str().unwrap()
}

fn stored(sweep: &str) -> Option<Value> {
    let desk = has_browser().then(|| Desk::with_sweep(sweep))?;
    desk.run("run s.toml");
    desk.ok("plot results/s --no-solve");
    assert!(desk.read("results/s/explorer.html").len() < 15_000_000);
    Some(drive(&desk, "results/s/explorer.html"))
}

#[test]
fn the_stored_page_works_offline_interpolates_nothing_and_keeps_labels_as_text() {
    let label = "=1+1</script><img src=x onerror=alert(1)>{{data}}";
    let Some(seen) = stored(&format!(
        "[grid]\nkm = [1, 1.5, 2]\nstress_ratio = [0, 1, 10]\nalpha_e = [0, 2]\nlabel = '{label}'\n"
    )) else {
        return;
    };
    assert_eq!([&seen["cells"], &seen["stages"]], [9, 3]);
    assert_eq!(seen["moved"][0], format!("{label}: Km = 1.5, σo/σc = 10, rough (αe = 2) "));
    // ℓ = 11.73 at 100 t_cm, against 14.37 for LHFM.
    assert!(text(&seen, "tooltip").contains("length over LHFM: 0.816"), "{seen}");
    assert!(text(&seen, "between").contains("no row at this time"), "{seen}");
    assert!(text(&seen, "refusal").contains("nothing to put in it"));
    assert!(seen["quantities"].as_array().unwrap().contains(&json!("final length (L_coh)")));
    assert_eq!(text(&seen, "csv").lines().count(), 1 + 141);
    assert!(
        text(&seen, "csv")
            .contains(&format!("\"'{label}: Km = 2, σo/σc = 10, rough (αe = 2)\",2,10,2,100,"))
    );
}

#[test]
fn a_failed_case_looks_different_from_a_value_and_gives_its_cause() {
    let Some(seen) =
        stored(&format!("{}{FAILING_CASE}", grid(2).replace("alpha_e = 2", "alpha_e = 0")))
    else {
        return;
    };
    assert!(
        seen["fills"][0].as_str().unwrap().starts_with("rgb") && seen["fills"][2] == "url(#failed)",
        "{seen}"
    );
    assert!(text(&seen, "tooltip").contains("Its Km is 1e-8"), "{seen}");
}

#[test]
fn a_large_sweep_is_thinned_and_says_so() {
    let Some(seen) = stored(
        "[grid]\nkm = { from = 1, to = 9, count = 20 }\ntip = 'lefm'\nlag = false\n[time]\nper_decade = 300\n",
    ) else {
        return;
    };
    assert!(text(&seen, "about").contains("thinned to one output time in 3"), "{seen}");
}

#[test]
fn a_physical_sweep_opens_on_its_own_keys_and_each_profile_has_its_own_time() {
    let label = "long ".repeat(100);
    let rock = ROCK
        .replace("'3 MPa'\nconf", "['2 MPa', '3 MPa', '4 MPa']\nconf")
        .replace("'5 cP'", "['1 cP', '1 P', '10 P']");
    let Some(seen) = stored(&format!(
        "[grid]\n{rock}toughness = '1 MPa√m'\nalpha_e = 2\nlabel = '{label}'\n[output]\nprofiles_at = [0.1]\n"
    )) else {
        return;
    };
    assert_eq!((&seen["axes"], &seen["fractures"]), (&json!(["σc (MPa)", "μ (Pa·s)"]), &json!(2)));
    assert!(text(&seen, "csv").contains(&label));
}

struct Server {
    child: Child,
    address: String,
}

impl Server {
    fn start(desk: &Desk, arguments: &str) -> Self {
        Self::of(desk.spawn(&format!("explore --no-browser {arguments}")))
    }

    fn of(mut child: Child) -> Self {
        let mut address = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut address).unwrap();
        Self { child, address: address.trim().into() }
    }

    /// The status and the body of the answer. `{}` in `path` is the secret.
    fn post(&self, path: &str, headers: &str, body: &str) -> (u16, String) {
        let parts: Vec<&str> = self.address.split('/').collect();
        let (mut stream, mut reply) =
            (std::net::TcpStream::connect(parts[2]).unwrap(), String::new());
        let request = format!(
            "POST {} HTTP/1.0\r\n{headers}\r\nContent-Length: {}\r\n\r\n{body}",
            path.replace("{}", parts[3]),
            body.len()
        );
        stream.write_all(request.as_bytes()).unwrap();
        // A refusal may close the connection with some of the request unread.
        let _ = stream.read_to_string(&mut reply);
        (reply[9..12].parse().unwrap(), reply.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn ask(&self, subject: &str, question: Value) -> (u16, String) {
        self.post(&format!("/{{}}/{subject}"), "Host: localhost:1", &question.to_string())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn point() -> Value {
    json!({ "km": "2", "stress_ratio": "10", "alpha_e": "2" })
}

#[test]
fn the_live_page_follows_keys_places_a_test_and_plays() {
    let Some(desk) = has_browser().then(Desk::new) else { return };
    let seen = drive(&desk, &Server::start(&desk, "").address);
    assert_eq!(seen["typed"][0], "Km = 3, σo/σc = 1, rough (αe = 2) ");
    assert!(text(&seen, "test").starts_with("The cohesive zone matters"), "{seen}");
    assert_eq!([&seen["fractures"], &seen["marks"], &seen["stages"]], [2, 2, 3]);
}

#[test]
fn the_server_gives_the_numbers_of_a_run_and_writes_nothing() {
    let desk =
        Desk::with_sweep("[case]\nkm = 2\nstress_ratio = 10\nalpha_e = 2\n[time]\nend = 100\n");
    desk.ok("run s.toml");
    let (before, server) = (desk.files("results/s", ""), Server::start(&desk, "results/s"));
    let length = desk.rows("results/s")[0]["final_length"].as_f64().unwrap();
    let answer = |subject: &str, question: Value| {
        serde_json::from_str::<Value>(&server.ask(subject, question).1).unwrap()
    };
    assert_eq!(answer("case", json!({ "point": point() }))["summary"]["final_length"][0], length);
    let map = |time: &str| {
        answer(
            "values",
            json!({ "point": point(), "changes": [{}, { "km": "-1" }], "quantity": "length", "time": time }),
        )
    };
    assert!(gap(&map("100")[0]["value"], length) < 1e-3);
    assert!(text(&map("100")[1], "note").contains("km"));
    let later = desk.rows("results/s --time 200")[0]["length"].as_f64().unwrap();
    assert!(later > length && gap(&map("200")[0]["value"], later) < 1e-12);
    let profile = answer("profile", json!({ "point": point(), "time": "100" }));
    assert!(
        gap(&profile["tip_distance"][0], length - profile["position"][0].as_f64().unwrap()) < 1e-3
    );
    assert_eq!(desk.files("results/s", ""), before);
}

#[test]
fn the_server_refuses_strangers_and_excess_and_stops_on_an_interrupt() {
    let desk = Desk::new();
    let (mut server, body) = (Server::start(&desk, ""), json!({ "point": point() }).to_string());
    assert!(server.address.starts_with("http://127.0.0.1:"));
    for (path, headers, status) in [
        ("/{}/case", "Host: 127.0.0.1:9\r\nOrigin: http://127.0.0.1:9", 200),
        ("/guess/case", "Host: localhost", 403),
        ("/{}/case", "Host: example.invalid", 403),
        ("/{}/case", "Host: localhost:9\r\nOrigin: http://localhost:8", 403),
        ("/{}/../s.toml", "Host: localhost", 404),
    ] {
        assert_eq!(server.post(path, headers, &body).0, status, "{path} {headers}");
    }
    assert_eq!(server.post("/{}/case", "Host: localhost", &" ".repeat(66_000)).0, 413);
    assert!(
        server
            .ask("values", json!({ "point": point(), "changes": vec![json!({}); 65] }))
            .1
            .contains("at most 64")
    );
    assert_eq!(server.ask("case", json!({ "point": { "cases": "s.toml" } })).0, 400);
    let port = server.address.split([':', '/']).nth(4).unwrap();
    desk.run(&format!("explore --no-browser --port {port}")).exits(2).says("cannot listen");
    desk.program("kill").args(["-INT", &server.child.id().to_string()]).status().unwrap();
    assert!(server.child.wait().unwrap().success());
}

#[test]
fn the_server_knows_the_sweeps_pumps_and_opens_no_file() {
    let desk = Desk::with_sweep(&format!(
        "[case]\n{ROCK}toughness = '1 MPa√m'\nalpha_e = 2\npump = 'own.csv'\n"
    ));
    for name in ["own.csv", "other.csv"] {
        desk.write(name, "time (s),injection_rate (m2/s)\n60,2e-5\n");
    }
    desk.write("private.txt", "a private line\n");
    let server = Server::start(&desk, "s.toml");
    let with_pump = |name: &str| {
        let mut point = json!({ "toughness": "1 MPa√m", "alpha_e": "2", "pump": name });
        for (key, value) in ROCK.lines().filter_map(|line| line.split_once(" = ")) {
            point[key] = value.trim_matches('\'').into();
        }
        server.ask("profile", json!({ "point": point, "time": "1 s" }))
    };
    assert_eq!(with_pump("own.csv").0, 200);
    for name in ["other.csv", "private.txt", "absent.txt"] {
        let (status, answer) = with_pump(name);
        assert!(status == 400 && answer.contains("no file is read"), "{answer}");
        assert!(!answer.contains("a private line"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_browser_is_given_a_private_file_and_not_the_secret() {
    use std::os::unix::fs::PermissionsExt;
    let desk = Desk::new();
    crate::odd_slurm::stand_in(&desk, "xdg-open", "");
    let child = desk.command("explore").env("PATH", desk.root.join("bin")).spawn().unwrap();
    let mut server = Server::of(child);
    wait_until("the browser", || {
        std::fs::read(desk.root.join("calls")).is_ok_and(|calls| calls.ends_with(b"\n"))
    });
    let call = crate::odd_slurm::calls(&desk, "xdg-open").remove(0);
    assert!(!call.contains(server.address.split('/').nth(3).unwrap()), "{call}");
    let doorway = std::path::Path::new(call.strip_prefix("xdg-open ").unwrap());
    assert_eq!(doorway.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    let page = std::fs::read_to_string(doorway).unwrap();
    assert!(page.contains(&format!("content=\"0;url={}\"", server.address)), "{page}");
    desk.program("kill").arg(server.child.id().to_string()).status().unwrap();
    assert!(server.child.wait().unwrap().success() && !doorway.exists());
}
