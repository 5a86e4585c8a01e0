//! `hfsweep explore`.

use super::console::{self, note};
use super::exit::Verdict;
use super::server::{self, Access, Proxy};
use super::{interrupt, narrative, warn};
use crate::Sweep;
use crate::error::bad_input;
use crate::explore::Explorer;
use crate::tables::{self, Table};
use anyhow::Result;
use std::io::Write;
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

#[derive(clap::Args)]
#[command(
    after_help = "On a cluster: ssh -L 8765:127.0.0.1:8765 HOST, and there: hfsweep explore --port 8765 --no-browser\n\
        For a compute node, add -J LOGIN-NODE to ssh."
)]
pub struct Arguments {
    /// A sweep file or a results folder to start from [default: the propagation diagram]
    start: Option<PathBuf>,
    /// The port on 127.0.0.1 [default: any free one]
    #[arg(long)]
    port: Option<u16>,
    /// Open the view that the page's "Copy this view" gave
    #[arg(long, value_name = "CODE", value_parser = code)]
    view: Option<String>,
    /// Admit a proxy that passes this address on to --port, such as https://HUB/user/NAME/proxy/8765
    #[arg(long, value_name = "ADDRESS", requires = "port", value_parser = Proxy::parse)]
    proxy: Option<Proxy>,
    /// Only print the address
    #[arg(long)]
    no_browser: bool,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let explorer = Explorer::new(narrative::tell);
    let page = explorer.page(arguments.start.as_deref().map(sweep_at).transpose()?.as_ref())?;
    let port = arguments.port.unwrap_or(0);
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
        bad_input!("cannot listen on port {port}: {error}. Choose another, or leave --port out")
    })?;
    let mut random = [0; 16];
    getrandom::fill(&mut random)
        .map_err(|error| anyhow::anyhow!("no random numbers for the address: {error}"))?;
    let secret = format!("{:032x}", u128::from_le_bytes(random));
    let start = match &arguments.proxy {
        Some(proxy) => proxy.address.clone(),
        None => format!("http://{}", listener.local_addr()?),
    };
    let view = arguments.view.as_ref().map_or(String::new(), |code| format!("#view={code}"));
    let address = format!("{start}/{secret}/{view}");
    interrupt::listen()?;
    console::print(&format!("{address}\n"))?;
    // The file is removed when this is dropped, so it lasts as long as the server.
    let is_elsewhere = arguments.no_browser || arguments.proxy.is_some();
    let doorway = if is_elsewhere { None } else { open_in_browser(&address).ok() };
    if doorway.is_some() {
        note!("If no page opens, open that address in a browser.");
    } else {
        note!("Open that address in a browser.");
    }
    note!("Ctrl-C stops the explorer.");
    server::serve(listener, Access { secret, proxy: arguments.proxy.clone() }, explorer, page)?;
    Ok(Verdict::done_if(true))
}

/// The page judges what a code says. Here it must only be safe in an address.
fn code(text: &str) -> Result<String, String> {
    let code: String = text.split_whitespace().collect();
    let is_safe = |letter: char| letter.is_ascii_alphanumeric() || "-_.".contains(letter);
    if code.chars().all(is_safe) {
        Ok(code)
    } else {
        Err("that view is damaged: copy it again".into())
    }
}

/// Every user of a machine can read a command line, so the browser's must not have the secret. It
/// is given a file that only this user can read, which leads on to the address.
fn open_in_browser(address: &str) -> std::io::Result<NamedTempFile> {
    let mut doorway = tempfile::Builder::new().prefix("hfsweep-").suffix(".html").tempfile()?;
    writeln!(
        doorway,
        "<!doctype html>\n<meta charset=\"utf-8\">\n<title>hfsweep</title>\n\
         <meta http-equiv=\"refresh\" content=\"0;url={address}\">\n\
         <a href=\"{address}\">Open the explorer</a>"
    )?;
    open::that_detached(doorway.path())?;
    Ok(doorway)
}

fn sweep_at(path: &Path) -> Result<Sweep> {
    if !path.is_dir() {
        return Ok(Sweep::read(path, &[]).inspect(|sweep| warn(&sweep.warnings))?);
    }
    tables::stored_sweep(tables::open(&Table::Summary.path(path))?.schema(), path)?.ok_or_else(
        || bad_input!("the tables in {} do not hold their sweep: give its file", path.display()),
    )
}
