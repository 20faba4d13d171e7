//! The workbench's server, and what it refuses. `freenest-workbench/browser` tests its page.

use crate::support::*;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Stdio;

const JOB: &str = "# Tuesday's order\n[[stock]]\nsize = [600, 400] # from the rack\n\n[[part]]\nname = 'tile'\nsize = [100, 100]\nquantity = 2   # one spare\n";

pub struct Server {
    _process: Running,
    host: String,
    secret: String,
}

struct Reply {
    status: u16,
    body: String,
}

impl Server {
    pub fn open(shop: &Shop, folder: &str, what: &str) -> Server {
        let mut command = shop.command(&format!("open {what} --port 0 --no-browser"));
        let mut process = Running(
            command.current_dir(shop.path(folder)).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap(),
        );
        let address = BufReader::new(process.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let (host, secret) = address.strip_prefix("http://").unwrap().trim_end_matches('/').split_once('/').unwrap();
        Server { _process: process, host: host.into(), secret: secret.into() }
    }

    fn send(&self, line: &str, headers: &str, body: &[u8]) -> Reply {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let head = format!(
            "{line} HTTP/1.1\r\n{headers}\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: {}\r\n\r\n",
            body.len()
        );
        // The server may answer, and hang up, before it has all of a body that it refuses.
        let _ = stream.write_all(&[head.as_bytes(), body].concat());
        let mut reply = Vec::new();
        let _ = stream.read_to_end(&mut reply);
        let reply = String::from_utf8(reply).unwrap();
        Reply { status: reply[9..12].parse().unwrap(), body: reply.split_once("\r\n\r\n").unwrap().1.into() }
    }

    fn ask(&self, method: &str, path: &str, body: impl AsRef<[u8]>) -> Reply {
        self.send(&format!("{method} /{}/{path}", self.secret), &format!("Host: {}", self.host), body.as_ref())
    }

    #[track_caller]
    pub fn json(&self, method: &str, path: &str, body: Value) -> Value {
        let reply = self.ask(method, path, body.to_string());
        assert_eq!(reply.status, 200, "{}", reply.body);
        serde_json::from_str(&reply.body).unwrap()
    }

    #[track_caller]
    fn refuses(&self, method: &str, path: &str, body: impl AsRef<[u8]>, words: &str) {
        let reply = self.ask(method, path, body);
        assert!(reply.status >= 400 && reply.body.contains(words), "{path}: {} {}", reply.status, reply.body);
    }
}

#[test]
fn only_its_own_page_is_served() {
    let shop = Shop::new();
    let server = Server::open(&shop, "", "");
    let Server { host, secret, .. } = &server;
    assert!(host.starts_with("127.0.0.1:") && secret.len() == 32 && *secret != Server::open(&shop, "", "").secret);
    let own = format!("Host: {host}");
    let state = format!("/{secret}/api/state");
    let requests = [
        (200, format!("/{secret}/"), format!("{own}\r\nOrigin: http://{host}")),
        (403, "/".into(), own.clone()),
        (403, state.replace(secret, &"0".repeat(32)), own.clone()),
        (403, state.replace(secret, &secret[..31]), own.clone()),
        (403, state.clone(), own.replace("127.0.0.1", "shop.example")),
        (403, state.clone(), format!("{own}\r\nOrigin: http://shop.example")),
        (403, state.clone(), format!("{own}\r\nOrigin: null")),
    ];
    for (status, path, headers) in requests {
        assert_eq!(server.send(&format!("GET {path}"), &headers, b"").status, status, "{path} {headers}");
    }
}

#[test]
fn it_stays_inside_its_folder_and_replaces_no_file() {
    let shop = Shop::new();
    shop.write("outside.dxf", square(50.0, Some(4)));
    shop.write("order/job.toml", JOB);
    shop.write("order/plate.dxf", square(60.0, Some(4)));
    let server = Server::open(&shop, "order", "");

    for name in ["..%2Fup.dxf", "..%5Cup.dxf", ".hidden.dxf", "nul.dxf"] {
        server.refuses("PUT", &format!("api/files/{name}"), square(10.0, Some(4)), "rename it");
    }
    server.refuses("PUT", "api/files/job.toml", "", "not a drawing");
    // Its copy would be `plate-2.dxf`, but the user knows it as it was dropped.
    let open = server.ask("PUT", "api/files/plate.dxf", square(9.0, Some(4)).replace("70\n1\n10", "70\n0\n10")).body;
    assert!(open.starts_with("plate.dxf: ") && open.contains("`freenest inspect plate.dxf "), "{open}");
    server.refuses("PUT", "api/files/list.csv", "file,quantity\n../outside.dxf,1\n", "outside the folder");
    server.refuses("PUT", "api/files/large.dxf", vec![b' '; (64 << 20) + 1], "limit");
    for (table, key, value) in
        [("part", "file", "../outside.dxf"), ("", "machine", "../own.toml"), ("stock", "rack", "../offcuts")]
    {
        server.refuses(
            "POST",
            "api/job",
            json!([{"action": "set", "table": table, "key": key, "value": value}]).to_string(),
            "cannot be set",
        );
    }
    server.refuses("GET", "out/..%2F..%2Fjob.toml", "", "has not been written");
    assert_eq!(server.ask("GET", "job.toml", "").status, 404);
    assert_eq!(server.ask("PUT", "api/files/plate.dxf", square(70.0, Some(4))).status, 200);
    assert_eq!(shop.files("order").keys().collect::<Vec<_>>(), ["job.toml", "plate-2.dxf", "plate.dxf"]);
    assert!(shop.read("order/plate.dxf") == square(60.0, Some(4)) && !shop.path("up.dxf").exists());
}

#[test]
fn a_faulty_layout_is_never_written_and_work_outlasts_the_process() {
    let shop = Shop::new();
    shop.write("tiles.toml", JOB);
    let tile = |x: f64| json!({"part": "tile", "x": x, "y": 0.0, "rotation": 0.0, "mirror": false});
    let overlapping = json!({"sheets": [{"stock": 0, "repeat": 1, "placements": [tile(0.0), tile(50.0)]}]});
    let server = Server::open(&shop, "", "tiles.toml");
    assert_eq!(server.json("POST", "api/layout", overlapping.clone())[0]["placements"], json!([0, 1]));
    server.refuses("POST", "api/write", "", "too close");
    assert!(!shop.path("out").exists());
    server.json(
        "POST",
        "api/job",
        json!([{"action": "set", "table": "part", "index": 0, "key": "quantity", "value": 3}]),
    );
    server.refuses(
        "POST",
        "api/job",
        json!([{"action": "set", "table": "nest", "key": "gap", "value": -1}]).to_string(),
        "negative",
    );
    drop(server);

    let server = Server::open(&shop, "", "tiles.toml");
    assert_eq!(server.json("GET", "api/state", json!(null))["sheets"], overlapping["sheets"]);
    assert_eq!(server.json("POST", "api/settle", json!(null))["flaws"], json!([]));
    assert!(
        server.json("POST", "api/write", json!(null))["written"]["lines"]
            .to_string()
            .contains("1 of 3 `tile`: left in the tray")
    );
    assert_eq!(shop.read("tiles.toml"), JOB.replace("quantity = 2", "quantity = 3"));

    let server = Server::open(&shop, "", "out/tiles");
    server.json("POST", "api/search", json!({"seconds": 0.1, "keep": true}));
    wait_for(|| server.json("GET", "api/search", json!(null)).is_null());
    server.json("POST", "api/write", json!(null));
    assert_eq!(shop.json("out/tiles/nest.json")["parts"][0]["placed"], 3);
    shop.expect(0, "verify out/tiles");
}
