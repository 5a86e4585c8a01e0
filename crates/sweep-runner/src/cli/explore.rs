//! `hfsweep explore`.

use super::console::{self, note};
use super::exit::Verdict;
use super::{interrupt, server, warn};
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
    after_help = "On a cluster: ssh -L 8765:127.0.0.1:8765 HOST, and there: hfsweep explore --port 8765 --no-browser"
)]
pub struct Arguments {
    /// A sweep file or a results folder to start from [default: the propagation diagram]
    start: Option<PathBuf>,
    /// The port on 127.0.0.1 [default: any free one]
    #[arg(long)]
    port: Option<u16>,
    /// Only print the address
    #[arg(long)]
    no_browser: bool,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let explorer = Explorer::new(arguments.start.as_deref().map(sweep_at).transpose()?)?;
    let port = arguments.port.unwrap_or(0);
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
        bad_input!("cannot listen on port {port}: {error}. Choose another, or leave --port out")
    })?;
    let mut random = [0; 16];
    getrandom::fill(&mut random)
        .map_err(|error| anyhow::anyhow!("no random numbers for the address: {error}"))?;
    let secret = format!("{:032x}", u128::from_le_bytes(random));
    let address = format!("http://{}/{secret}/", listener.local_addr()?);
    interrupt::listen()?;
    console::print(&format!("{address}\n"))?;
    // The file is removed when this is dropped, so it lasts as long as the server.
    let doorway = if arguments.no_browser { None } else { open_in_browser(&address).ok() };
    if doorway.is_some() {
        note!("If no page opens, open that address in a browser.");
    } else {
        note!("Open that address in a browser.");
    }
    note!("Ctrl-C stops the explorer.");
    server::serve(listener, &secret, explorer)?;
    Ok(Verdict::done_if(true))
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
