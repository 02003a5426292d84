//! `tribe lsp`, spoken to over its protocol. `scripts/check-neovim` tries it with a real editor.

mod client;
mod completion;
mod navigation;
mod protocol;
mod robustness;
