//! A relay on loopback between a service and the broker, which can hold a request back.

use std::io::{self, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use crate::broker;

/// The kinds of requests, by their keys in Kafka's protocol.
#[derive(Clone, Copy, Debug)]
pub enum Request {
    Produce = 0,
    EndTxn = 26,
    TxnOffsetCommit = 28,
}

pub struct Relay {
    address: SocketAddr,
    plan: Arc<Mutex<Plan>>,
}

#[derive(Default)]
struct Plan {
    hold: Option<Request>,
    held: Option<Vec<u8>>,
    release_before: Option<Request>,
}

impl Relay {
    pub fn start() -> Self {
        let (listener, broker) = (TcpListener::bind("127.0.0.1:0").unwrap(), broker::address().parse().unwrap());
        let (address, plan) = (listener.local_addr().unwrap(), Arc::<Mutex<Plan>>::default());
        let shared = Arc::clone(&plan);
        thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let plan = Arc::clone(&shared);
                thread::spawn(move || relay(&client, broker, address, &plan));
            }
        });
        Self { address, plan }
    }

    pub fn address(&self) -> String {
        self.address.to_string()
    }

    /// Keeps the next such request, and closes its connection.
    pub fn hold(&self, request: Request) {
        self.plan.lock().unwrap().hold = Some(request);
    }

    pub fn is_holding(&self) -> bool {
        self.plan.lock().unwrap().held.is_some()
    }

    /// Has the broker answer the held request before it gets the next one of this kind.
    pub fn release_before(&self, request: Request) {
        self.plan.lock().unwrap().release_before = Some(request);
    }
}

fn relay(client: &TcpStream, broker: SocketAddr, own: SocketAddr, plan: &Mutex<Plan>) -> io::Result<()> {
    let server = TcpStream::connect(broker)?;
    client.set_nodelay(true).and(server.set_nodelay(true))?;
    let close = || [client, &server].map(|stream| stream.shutdown(Shutdown::Both).ok());
    thread::scope(|scope| {
        scope.spawn(|| (pass_responses(&server, client, broker, own), close()));
        let passed = pass_requests(client, &server, broker, plan);
        close();
        passed
    })
}

fn pass_requests(client: &TcpStream, mut server: &TcpStream, broker: SocketAddr, plan: &Mutex<Plan>) -> io::Result<()> {
    loop {
        let request = read_frame(client)?;
        let is_it = |kind: &mut Request| request[4..6] == (*kind as i16).to_be_bytes();
        let mut plan = plan.lock().unwrap();
        if plan.hold.take_if(is_it).is_some() {
            plan.held = Some(request);
            return Ok(());
        }
        if let Some(held) = plan.release_before.take_if(is_it).and_then(|_| plan.held.take()) {
            let mut late = TcpStream::connect(broker)?;
            late.write_all(&held).and_then(|()| read_frame(&late))?;
            // The broker answers a commit before it has written the markers.
            thread::sleep(Duration::from_millis(500));
        }
        drop(plan);
        server.write_all(&request)?;
    }
}

/// Wherever the broker names its own address, the client gets the relay's.
fn pass_responses(server: &TcpStream, mut client: &TcpStream, broker: SocketAddr, own: SocketAddr) -> io::Result<()> {
    let [from, to] =
        [broker, own].map(|it| [it.ip().to_string().as_bytes(), &i32::from(it.port()).to_be_bytes()].concat());
    loop {
        let mut response = read_frame(server)?;
        while let Some(start) = response.windows(from.len()).position(|bytes| bytes == from) {
            response[start..start + to.len()].copy_from_slice(&to);
        }
        client.write_all(&response)?;
    }
}

/// With its length.
fn read_frame(mut stream: &TcpStream) -> io::Result<Vec<u8>> {
    let mut length = [0; 4];
    stream.read_exact(&mut length)?;
    let mut frame = length.to_vec();
    frame.resize(4 + u32::from_be_bytes(length) as usize, 0);
    stream.read_exact(&mut frame[4..]).map(|()| frame)
}
