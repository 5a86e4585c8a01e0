//! The live explorer's server; and the pages' own tests in Chromium, whose path is in `HFSWEEP_TEST_BROWSER`.

use crate::support::*;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;

fn in_browser(file: &str) {
    if !enabled("HFSWEEP_TEST_BROWSER", "Chromium") {
        return;
    }
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../figures/explorer/test/browser");
    let output = std::process::Command::new("node")
        .arg(format!("{folder}/{file}"))
        .env("HFSWEEP", env!("CARGO_BIN_EXE_hfsweep"))
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{said}");
    let declared =
        std::fs::read_to_string(format!("{folder}/{file}")).unwrap().matches("\ntest(").count();
    assert!(declared > 0 && said.contains(&format!(" pass {declared}\n")), "{said}");
}

#[test]
fn the_live_page_does_whole_tasks() {
    in_browser("live.test.js");
}

#[test]
fn the_offline_page_does_whole_tasks() {
    in_browser("stored.test.js");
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

    fn post(&self, path: &str, headers: &str, body: &str) -> (u16, String) {
        self.send("POST", path, headers, body)
    }

    /// The status and the body of the answer. `{}` in `path` is the secret.
    fn send(&self, method: &str, path: &str, headers: &str, body: &str) -> (u16, String) {
        let parts: Vec<&str> = self.address.split('/').collect();
        let (mut stream, mut reply) =
            (std::net::TcpStream::connect(parts[2]).unwrap(), String::new());
        let request = format!(
            "{method} {} HTTP/1.0\r\n{headers}\r\nContent-Length: {}\r\n\r\n{body}",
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

    fn answer(&self, subject: &str, question: Value) -> Value {
        let (status, body) = self.ask(subject, question);
        assert_eq!(status, 200, "{body}");
        serde_json::from_str(&body).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn scene(point: Value, time: f64) -> Value {
    json!({ "points": [point], "time": time, "column": "length" })
}

fn point() -> Value {
    json!({ "km": "2", "stress_ratio": "10", "alpha_e": "2" })
}

fn axis(key: &str, from: f64, to: f64) -> Value {
    json!({ "key": key, "from": from, "to": to, "unit": "", "isLog": true })
}

#[test]
fn the_server_gives_the_numbers_of_a_run_and_writes_nothing() {
    let desk =
        Desk::with_sweep("[case]\nkm = 2\nstress_ratio = 10\nalpha_e = 2\n[time]\nend = 100\n");
    desk.ok("run s.toml");
    let before = desk.files("results/s", "");
    let server = Server::start(&desk, "results/s");
    // The second of these has all of its frames, and the third is between two rows.
    for time in [100.0, 50.0, 77.0] {
        let row = &desk.rows(&format!("results/s --time {time}"))[0];
        let length = row["length"].as_f64().unwrap();
        let moment = &server.answer("scene", scene(point(), time))["moment"];
        assert!(gap(&moment["state"]["length"], length) < 1e-3);
        assert!(gap(&moment["frame"]["length"], length) < 1e-3);
        assert!(gap(&moment["frame"]["time"], time) < 1e-12);
        let causes = moment["causes"].as_array().unwrap();
        let change: f64 = causes.iter().map(|cause| cause["change"].as_f64().unwrap()).sum();
        assert!(causes.len() == 3 && gap(&row["length_over_lhfm"], 1.0 + change) < 1e-3);
    }
    assert_eq!(desk.files("results/s", ""), before);
}

#[test]
fn a_case_that_has_ended_is_drawn_at_its_end() {
    let desk = Desk::new();
    let server = Server::start(&desk, "");
    let mut point = point();
    point["shut_in"] = "100".into();
    for leak_off in ["0.1", "0.01", "0.01"] {
        point["leak_off_ratio"] = leak_off.into();
        let scene = server.answer("scene", scene(point.clone(), 1e4));
        let end = scene["cases"][0]["summary"]["t_arrest"].as_f64().unwrap();
        // The frame is of a finer mesh, and each of the two has the tolerance. The row before is 5% sooner.
        assert!(end < 2e3 && gap(&scene["moment"]["frame"]["time"], end) < 2e-3);
    }
}

#[test]
fn a_map_is_refined_in_steps_and_its_cases_serve_another_time_and_quantity() {
    let desk = Desk::new();
    let server = Server::start(&desk, "");
    let map = |column: &str, time: f64| {
        let axes = [axis("km", 1.0, 3.0), axis("stress_ratio", 3.0, 30.0)];
        json!({ "slice": { "alpha_e": "2" }, "axes": axes, "column": column, "time": time })
    };
    let mut answer = server.answer("map", map("length_over_lhfm", 1e4));
    assert!(answer["count"].as_u64() <= Some(81));
    while answer["isDone"] == false {
        answer = server.answer("finer-map", map("length_over_lhfm", 1e4));
    }
    assert_eq!(answer["sheet"]["isComplete"], true);
    assert!(answer["sheet"]["lines"].as_array().unwrap().len() > 2);
    // A first answer solves no more than the 81 cases of its starting grid.
    assert!(server.answer("map", map("lag", 50.0))["count"].as_u64() >= Some(289));
}

#[test]
fn the_impossible_part_of_a_map_is_named_and_the_rest_is_solved() {
    let desk = Desk::new();
    let server = Server::start(&desk, "");
    let slice =
        json!({ "stress_ratio": "1", "alpha_e": "2", "sample_size_ratio": "1", "end": "1e-3" });
    let axes = [axis("km", 1.0, 3.0), axis("notch_ratio", 0.3, 30.0)];
    let question = json!({ "slice": slice, "axes": axes, "column": "final_time", "time": null });
    let mut answers = std::iter::repeat_with(|| server.answer("map", question.clone()));
    let answer = answers.find(|answer| !answer["sheet"].is_null()).unwrap();
    assert!(answer["refusal"].as_str().unwrap().contains("notch"), "{}", answer["refusal"]);
    assert!(answer["sheet"]["picture"].is_string());
}

#[test]
fn the_server_refuses_strangers_and_excess_and_stops_on_an_interrupt() {
    let desk = Desk::new();
    let mut server = Server::start(&desk, "");
    let body = point().to_string();
    assert!(server.address.starts_with("http://127.0.0.1:"));
    for (path, headers, status) in [
        ("/{}/report", "Host: 127.0.0.1:9\r\nOrigin: http://127.0.0.1:9", 200),
        ("/guess/report", "Host: localhost", 403),
        ("/{}/report", "Host: example.invalid", 403),
        ("/{}/report", "Host: localhost:9\r\nOrigin: http://localhost:8", 403),
        ("/{}/../s.toml", "Host: localhost", 404),
    ] {
        assert_eq!(server.post(path, headers, &body).0, status, "{path} {headers}");
    }
    assert_eq!(server.post("/{}/report", "Host: localhost", &" ".repeat(263_000)).0, 413);
    let many = json!({ "points": vec![point(); 9], "time": 1, "column": "length" });
    assert!(server.ask("scene", many).1.contains("at most 8"));
    assert_eq!(server.ask("report", json!({ "cases": "s.toml" })).0, 400);
    let port = server.address.split([':', '/']).nth(4).unwrap();
    desk.run(&format!("explore --no-browser --port {port}")).exits(2).says("cannot listen");
    desk.run("explore --no-browser --view a%b").exits(2).says("damaged");
    desk.program("kill").args(["-INT", &server.child.id().to_string()]).status().unwrap();
    assert!(server.child.wait().unwrap().success());
}

#[test]
fn a_proxy_that_is_named_is_admitted_and_still_needs_the_secret() {
    let desk = Desk::new();
    let port = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let proxy = format!("https://Hub.invalid:443/user/me/proxy/{port}/");
    let mut server = Server::start(&desk, &format!("--port {port} --proxy {proxy}"));
    server.address =
        format!("http://127.0.0.1:{port}/{}", server.address.strip_prefix(&proxy).unwrap());
    for (path, headers, status) in [
        ("/{}/report", "Host: hub.invalid\r\nOrigin: https://hub.invalid", 200),
        ("/{}/report", "Host: localhost:1\r\nOrigin: https://hub.invalid", 200),
        ("/guess/report", "Host: hub.invalid\r\nOrigin: https://hub.invalid", 403),
        ("/{}/report", "Host: hub.invalid\r\nOrigin: http://hub.invalid", 403),
        ("/{}/report", "Host: other.invalid", 403),
    ] {
        assert_eq!(server.post(path, headers, &point().to_string()).0, status, "{path} {headers}");
    }
    desk.run("explore --port 1 --proxy hub.invalid").exits(2).says("expected an address");
}

#[test]
fn a_pump_is_rows_of_text_and_never_a_file() {
    let desk = Desk::new();
    desk.write("own.csv", "time,rate\n0,1\n");
    let server = Server::start(&desk, "");
    let with_pump = |name: &str, rows: &str| {
        let mut point = point();
        point[name] = rows.into();
        server.ask("scene", scene(point, 200.0))
    };
    let scene: Value = serde_json::from_str(&with_pump("pump", "0, 1\r\n\r\n100\t2").1).unwrap();
    assert_eq!(scene["moment"]["state"]["pump_rate"], 2.0);
    for name in ["pump", "Pump"] {
        let (status, answer) = with_pump(name, "own.csv");
        assert!(status == 400 && answer.contains("each line has a time"), "{answer}");
    }
}

#[test]
fn every_shipped_sweep_opens_with_a_fracture_to_see() {
    let desk = Desk::new();
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("sweeps");
    for name in ["borehole", "cycles", "field", "lab-tests", "lefm-benchmark", "sobol", "uncertain"]
    {
        let server =
            Server::start(&desk, folder.join(name).with_extension("toml").to_str().unwrap());
        let page = server.send("GET", "/{}/", "Host: localhost", "").1;
        let data = page.lines().find(|line| line.contains("\"opening\":")).unwrap();
        let view = &serde_json::from_str::<Value>(data).unwrap()["opening"];
        let scene =
            server.answer("scene", scene(view["point"].clone(), view["time"].as_f64().unwrap()));
        assert!(
            gap(&scene["moment"]["frame"]["time"], view["time"].as_f64().unwrap()) < 1e-6,
            "{name}"
        );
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
