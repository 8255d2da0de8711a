//! A language server: in a worker process, one thread answers the editor at once while another
//! checks the documents.

mod analysis;
mod places;
mod queries;
mod relay;

use crate::{Outcome, Verdict, setup};
use analysis::Workspace;
use clockstep_books::Error;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::sync::Arc;

/// Run the language server, on standard input and output
#[derive(clap::Args)]
pub struct Args {
    /// Accepted because some editors pass it; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
    /// Do the checking for another `lsp`
    #[arg(long, hide = true)]
    worker: bool,
}

/// The protocol's number for sending a document's whole text at each change.
const FULL_SYNC: u8 = 1;

pub fn run(args: Args) -> Outcome {
    let broken = |error| Error::new(format!("the editor broke the protocol: {error}"));
    let (connection, _threads) = Connection::stdio();
    if args.worker {
        return work(&connection);
    }
    let capabilities = json!({
        "textDocumentSync": {"openClose": true, "change": FULL_SYNC, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "documentSymbolProvider": true,
        "completionProvider": {},
    });
    connection.initialize(capabilities).map_err(broken)?;
    relay::run(&connection)
}

fn work(connection: &Connection) -> Outcome {
    let sender = connection.sender.clone();
    let notify = move |method: &str, params: Value| {
        drop(sender.send(Notification::new(method.into(), params).into()));
    };
    let workspace = Arc::new(Workspace::new(Box::new(notify)));
    let worker = workspace.clone();
    setup::spawn(move || worker.work())?;

    for message in &connection.receiver {
        match message {
            Message::Request(request) => {
                drop(connection.sender.send(answer(&workspace, request).into()))
            }
            Message::Notification(Notification { method, params }) => {
                workspace.mark(None);
                take_note(&workspace, &method, &params["params"]);
                workspace.mark(params[relay::MARK].as_u64());
            }
            Message::Response(_) => {}
        }
    }
    Ok(Verdict::Holds)
}

fn uri_of(params: &Value) -> &str {
    params["textDocument"]["uri"].as_str().unwrap_or_default()
}

/// The text that a notification gives its document.
fn new_text<'a>(method: &str, params: &'a Value) -> Option<&'a str> {
    match method {
        "textDocument/didOpen" => params["textDocument"]["text"].as_str(),
        "textDocument/didChange" => params["contentChanges"].as_array()?.last()?["text"].as_str(),
        _ => None,
    }
}

fn take_note(workspace: &Workspace, method: &str, params: &Value) {
    let uri = uri_of(params);
    match method {
        _ if let Some(text) = new_text(method, params) => {
            workspace.edit(uri, &params["textDocument"]["version"], text);
        }
        "textDocument/didSave" | "workspace/didChangeWatchedFiles" => workspace.disk_changed(uri),
        "textDocument/didClose" => workspace.close(uri),
        _ => {}
    }
}

fn answer(workspace: &Workspace, Request { id, method, params }: Request) -> Response {
    let query = match method.as_str() {
        "textDocument/hover" => queries::hover,
        "textDocument/definition" => queries::definition,
        "textDocument/completion" => queries::completion,
        "textDocument/documentSymbol" => queries::outline,
        _ => return Response::new_err(id, ErrorCode::MethodNotFound as i32, method),
    };
    let view = workspace.view(uri_of(&params));
    match setup::guarded(|| view.and_then(|view| query(&view, &params["position"]))) {
        Ok(result) => Response::new_ok(id, result),
        Err(error) => Response::new_err(id, ErrorCode::InternalError as i32, error.to_string()),
    }
}
