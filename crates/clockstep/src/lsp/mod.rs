//! A language server: one thread answers the editor at once, while another checks the documents.

mod analysis;
mod places;
mod queries;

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
}

/// The protocol's number for sending a document's whole text at each change.
const FULL_SYNC: u8 = 1;

pub fn run(_: Args) -> Outcome {
    let broken = |error| Error::new(format!("the editor broke the protocol: {error}"));
    let (connection, _threads) = Connection::stdio();
    let capabilities = json!({
        "textDocumentSync": {"openClose": true, "change": FULL_SYNC, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "documentSymbolProvider": true,
        "completionProvider": {},
    });
    connection.initialize(capabilities).map_err(broken)?;

    let sender = connection.sender.clone();
    let notify = move |method: &str, params: Value| {
        drop(sender.send(Notification::new(method.into(), params).into()));
    };
    let workspace = Arc::new(Workspace::new(Box::new(notify)));
    let worker = workspace.clone();
    setup::spawn(move || worker.work())?;

    for message in &connection.receiver {
        match message {
            Message::Request(request)
                if connection.handle_shutdown(&request).map_err(broken)? =>
            {
                return Ok(Verdict::Holds);
            }
            Message::Request(request) => {
                drop(connection.sender.send(answer(&workspace, request).into()))
            }
            Message::Notification(notification) => take_note(&workspace, &notification),
            Message::Response(_) => {}
        }
    }
    Ok(Verdict::Refused)
}

fn uri_of(params: &Value) -> &str {
    params["textDocument"]["uri"].as_str().unwrap_or_default()
}

fn take_note(workspace: &Workspace, Notification { method, params }: &Notification) {
    let (uri, document) = (uri_of(params), &params["textDocument"]);
    let edit = |text: &Value| text.as_str().map(|it| workspace.edit(uri, &document["version"], it));
    match method.as_str() {
        "textDocument/didOpen" => drop(edit(&document["text"])),
        "textDocument/didChange" => {
            let last = params["contentChanges"].as_array().and_then(|changes| changes.last());
            last.and_then(|change| edit(&change["text"]));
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
