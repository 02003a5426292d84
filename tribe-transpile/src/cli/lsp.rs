//! `tribe lsp`: the language server, for an editor to start.

use clap::Args;

use super::{Failure, Outcome};
use crate::lsp::{Ending, serve};

#[derive(Args)]
#[command(after_help = "\
Example, in Helix's languages.toml:
  [language-server.tribe]
  command = \"tribe\"
  args = [\"lsp\"]")]
pub(super) struct Arguments {
    /// Some clients pass this; there is no other transport.
    #[arg(long, hide = true)]
    stdio: bool,
}

pub(super) fn run(_: &Arguments) -> Outcome {
    match serve() {
        Ok(Ending::Orderly) => Ok(()),
        // The protocol asks for status 1.
        Ok(Ending::Abrupt) => Err(Failure::Program),
        Err(error) => Err(Failure::Other(format!("the language server stopped: {error}"))),
    }
}
