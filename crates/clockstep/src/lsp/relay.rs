//! Stands between the editor and a worker process, and replaces the worker when it has grown.
//!
//! The kernel keeps each term for the life of its process, so only a new process gives back what
//! old edits built. The new worker checks the open documents while the old one still answers, and
//! takes over at a moment when both have said all there is to say of the same edits.

use crate::{Outcome, Verdict, setup};
use clockstep_books::Error;
use lsp_server::{Connection, Message, Notification};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::{self, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Sender, channel};
use std::thread;

/// A worker's word that it has dealt with the notifications up to the one with this `mark`.
pub const IDLE: &str = "clockstep/idle";
/// The field of a notification that numbers it.
pub const MARK: &str = "mark";

/// A worker is replaced when it has grown by half since its first rest, and by at least this much.
const LEAST_GROWTH: u64 = 24 << 20;

/// A message from the editor or from the worker with this process number. `None` is the end.
type Event = (Option<u32>, Option<Message>);

struct Worker {
    process: Child,
    /// The mark at which it is idle, if it has said nothing since.
    idle_at: Option<u64>,
    first_size: Option<u64>,
}

impl Worker {
    fn start(events: Sender<Event>) -> io::Result<Worker> {
        let mut command = setup::this_program()?;
        command.args(["lsp", "--worker"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.spawn()?;
        let output = process.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let (mut output, id) = (BufReader::new(output), Some(process.id()));
        let messages = std::iter::from_fn(move || Message::read(&mut output).ok().flatten());
        thread::spawn(move || pass_on(id, messages, &events));
        Ok(Worker { process, idle_at: None, first_size: None })
    }

    /// A worker that has died is noticed by the end of its output.
    fn send(&mut self, message: impl Into<Message>) {
        drop(self.process.stdin.as_mut().map(|input| message.into().write(input)));
    }

    /// Takes note of a message. Gives whether the worker has grown, if it was [`IDLE`].
    fn hear(&mut self, message: &Message) -> Option<bool> {
        let Message::Notification(Notification { method, params }) = message else { return None };
        self.idle_at = params[MARK].as_u64().filter(|_| method == IDLE);
        let size = self.idle_at.and(params["size"].as_u64())?;
        let first = *self.first_size.get_or_insert(size);
        Some(size > first + LEAST_GROWTH.max(first / 2))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        drop(self.process.kill().and_then(|()| self.process.wait()));
    }
}

fn pass_on(from: Option<u32>, messages: impl Iterator<Item = Message>, events: &Sender<Event>) {
    for message in messages.map(Some).chain([None]) {
        if events.send((from, message)).is_err() {
            return;
        }
    }
}

/// What a new worker must be told.
#[derive(Default)]
struct Documents {
    open: BTreeMap<String, Value>,
    mark: u64,
}

impl Documents {
    fn marked(&self, method: &str, params: Value) -> Notification {
        Notification::new(method.into(), json!({MARK: self.mark, "params": params}))
    }

    fn note(&mut self, Notification { method, params }: Notification) -> Notification {
        let (uri, version) = (super::uri_of(&params), &params["textDocument"]["version"]);
        if let Some(text) = super::new_text(&method, &params) {
            self.open.insert(uri.into(), json!({"uri": uri, "version": version, "text": text}));
        } else if method == "textDocument/didClose" {
            self.open.remove(uri);
        }
        self.mark += 1;
        self.marked(&method, params)
    }

    fn tell(&self, worker: &mut Worker) {
        for document in self.open.values() {
            let params = json!({"params": {"textDocument": document}});
            worker.send(Notification::new("textDocument/didOpen".into(), params));
        }
        worker.send(self.marked("", Value::Null));
    }
}

pub fn run(connection: &Connection) -> Outcome {
    let (sender, events) = channel();
    let (from_editor, editor) = (sender.clone(), connection.receiver.clone());
    thread::spawn(move || pass_on(None, editor.into_iter(), &from_editor));
    let unstarted = |error| setup::unusable(format!("cannot start a worker process: {error}"));
    let mut current = Worker::start(sender.clone()).map_err(unstarted)?;
    let (mut next, mut documents) = (None::<Worker>, Documents::default());
    let (mut unanswered, mut is_shut_down) = (0, false);
    for (from, message) in events {
        let is_from = |worker: &Worker| from == Some(worker.process.id());
        match message {
            None if from.is_none() => break,
            None if is_from(&current) => return Err(Error::new("the worker process has ended")),
            None => drop(next.take_if(|next| is_from(next))),
            Some(message) if is_from(&current) => match current.hear(&message) {
                Some(true) if next.is_none() => {
                    next = Worker::start(sender.clone()).ok();
                    next.iter_mut().for_each(|next| documents.tell(next));
                }
                Some(_) => {}
                None => {
                    unanswered -= usize::from(matches!(message, Message::Response(_)));
                    drop(connection.sender.send(message));
                }
            },
            Some(message) if from.is_some() => {
                next.iter_mut().filter(|it| is_from(it)).for_each(|it| _ = it.hear(&message));
            }
            Some(Message::Request(request)) if request.method == "shutdown" => {
                is_shut_down = true;
                drop(connection.sender.send(lsp_server::Response::new_ok(request.id, ()).into()));
            }
            Some(Message::Request(request)) => {
                unanswered += 1;
                current.send(request);
            }
            Some(Message::Notification(notification)) if notification.method == "exit" => break,
            Some(Message::Notification(notification)) => {
                let marked = documents.note(notification);
                next.iter_mut().chain([&mut current]).for_each(|it| it.send(marked.clone()));
            }
            Some(Message::Response(_)) => {}
        }
        let is_level =
            |next: &mut Worker| next.idle_at.is_some() && next.idle_at == current.idle_at;
        if let Some(next) = next.take_if(|next| unanswered == 0 && is_level(next)) {
            current = next;
        }
    }
    Ok(Verdict::of(is_shut_down))
}
