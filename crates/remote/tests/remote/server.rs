//! A loopback server that answers from a script and records what it was sent.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use keyloupe_remote::Proxy;
use rustls::{ServerConfig, ServerConnection, StreamOwned};
use serde_json::Value;

#[derive(Clone, Debug)]
pub struct Seen {
    pub method: String,
    /// The path with its query; a proxy is sent the whole URL.
    pub target: String,
    pub headers: Vec<(String, String)>,
    pub body: String,
}

impl Seen {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(it, _)| it.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }
}

pub struct Server {
    pub port: u16,
    scheme: &'static str,
    seen: Arc<Mutex<Vec<Seen>>>,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Server {
    /// Gives the replies in order, and the last one from then on.
    pub fn plain(replies: &[String]) -> Self {
        Self::start(None, replies.to_vec())
    }

    pub fn tls(config: ServerConfig, replies: &[String]) -> Self {
        Self::start(Some(Arc::new(config)), replies.to_vec())
    }

    pub fn url(&self) -> String {
        format!("{}://127.0.0.1:{}", self.scheme, self.port)
    }

    pub fn as_proxy(&self) -> Option<Proxy> {
        Some(Proxy { host: "127.0.0.1".into(), port: self.port })
    }

    pub fn seen(&self) -> Vec<Seen> {
        self.seen.lock().unwrap().clone()
    }

    fn start(tls: Option<Arc<ServerConfig>>, replies: Vec<String>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let scheme = if tls.is_some() { "https" } else { "http" };
        let (seen, stop) = (Arc::new(Mutex::default()), Arc::new(AtomicBool::new(false)));
        let (log, stopped) = (Arc::clone(&seen), Arc::clone(&stop));
        let thread = thread::spawn(move || {
            for socket in listener.incoming().flatten().take_while(|_| !stopped.load(Ordering::SeqCst)) {
                // Clients that hang up are part of the tests.
                let _ = match tls.clone().map(|tls| ServerConnection::new(tls).unwrap()) {
                    Some(tls) => answer(StreamOwned::new(tls, socket), &replies, &log),
                    None => answer(socket, &replies, &log),
                };
            }
        });
        Self { port, scheme, seen, stop, thread: Some(thread) }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::SeqCst);
        // Wakes the thread from `accept`.
        if TcpStream::connect(("127.0.0.1", self.port)).is_ok() {
            let _ = self.thread.take().map(JoinHandle::join);
        }
    }
}

pub fn reply(status: u16, headers: &[&str], body: &str) -> String {
    let headers: String = headers.iter().flat_map(|header| [*header, "\r\n"]).collect();
    format!(
        "HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {}\r\n{headers}\r\n{body}",
        body.len()
    )
}

pub fn ok(body: &Value) -> String {
    reply(200, &["Content-Type: application/json"], &body.to_string())
}

pub fn redirect(status: u16, to: &str) -> String {
    reply(status, &[&format!("Location: {to}")], "")
}

fn answer(stream: impl Read + Write, replies: &[String], log: &Mutex<Vec<Seen>>) -> io::Result<()> {
    let mut stream = BufReader::new(stream);
    // A TLS handshake on a plain port has no line to wait for.
    if stream.fill_buf()?.first().is_some_and(u8::is_ascii_uppercase) {
        let seen = read_request(&mut stream)?;
        log.lock().unwrap().push(seen);
    }
    let index = log.lock().unwrap().len().clamp(1, replies.len()) - 1;
    stream.get_mut().write_all(replies[index].as_bytes())?;
    stream.get_mut().flush()
}

fn read_request(stream: &mut impl BufRead) -> io::Result<Seen> {
    let head = stream.lines().take_while(|line| !line.as_ref().is_ok_and(String::is_empty));
    let head: Vec<String> = head.collect::<Result<_, _>>()?;
    let start: Vec<&str> = head[0].split(' ').collect();
    let headers = head[1..].iter().filter_map(|line| line.split_once(':'));
    let headers = headers.map(|(name, value)| (name.to_owned(), value.trim().to_owned())).collect();
    let mut seen = Seen { method: start[0].into(), target: start[1].into(), headers, body: String::new() };
    let length = seen.header("content-length").map_or(0, |text| text.parse().unwrap());
    stream.take(length).read_to_string(&mut seen.body)?;
    Ok(seen)
}
