//! Starts `elbowroom serve` on a free port of loopback, and talks HTTP to it.

// The tests and the benchmark each use their own share of these helpers.
#![allow(dead_code)]

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::Value;

use super::{Agency, PIPELINE};

/// The server's standard error, in the agency's folder.
pub(crate) const LOG: &str = "serve.log";

pub(crate) struct Server {
    pub process: Child,
    pub address: String,
}

pub(crate) struct Reply {
    pub status: u16,
    head: String,
    pub body: Vec<u8>,
}

impl Server {
    pub(crate) fn start(agency: &Agency, flags: &[&str]) -> Self {
        let arguments = [&["serve", PIPELINE, "--listen", "127.0.0.1:0"], flags].concat();
        let log = File::create(agency.path(LOG)).unwrap();
        let mut process =
            agency.command(&arguments).stdout(Stdio::piped()).stderr(log).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let address = line.split('/').nth(2).unwrap_or_default().to_owned();
        let server = Self { process, address };
        assert!(!server.address.is_empty(), "the server did not start: {}", agency.read(LOG));
        server
    }

    /// Sends a request without waiting for its reply. Each header ends in CRLF.
    pub(crate) fn send(&self, method: &str, target: &str, headers: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        // With HTTP/1.0 a body is never chunked, and ends with the connection.
        stream
            .write_all(format!("{method} {target} HTTP/1.0\r\n{headers}\r\n").as_bytes())
            .unwrap();
        stream
    }

    pub(crate) fn request(&self, method: &str, target: &str, headers: &str) -> Reply {
        Reply::read(self.send(method, target, headers))
    }

    pub(crate) fn get(&self, target: &str) -> Reply {
        self.request("GET", target, "")
    }

    /// The answer to a request that must succeed.
    #[track_caller]
    pub(crate) fn json(&self, target: &str) -> Value {
        let reply = self.get(target);
        assert_eq!(reply.status, 200, "{target}: {}", reply.text());
        reply.json()
    }

    pub(crate) fn snapshot(&self) -> String {
        self.json("/healthz")["snapshot"].as_str().unwrap().to_owned()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Reply {
    pub(crate) fn read(mut stream: TcpStream) -> Self {
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        let end = bytes.windows(4).position(|four| four == b"\r\n\r\n").expect("a whole reply");
        let head = String::from_utf8(bytes[..end].to_vec()).unwrap();
        let status = head.split(' ').nth(1).unwrap().parse().unwrap();
        Self { status, head, body: bytes.split_off(end + 4) }
    }

    /// By its name in lower case.
    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        self.head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }

    pub(crate) fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_else(|_| panic!("not JSON: {}", self.text()))
    }
}

#[track_caller]
pub(crate) fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(60), "gave up waiting until {what}");
        sleep(Duration::from_millis(20));
    }
}
