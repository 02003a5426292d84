// Starts `tribe lsp` for Tribe files.
// @ts-check

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
exports.activate = async (context) => {
  const command = vscode.workspace.getConfiguration("tribe").get("path", "tribe");
  const fileEvents = vscode.workspace.createFileSystemWatcher("**/*.tribe");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "tribe" }));
  const client = new LanguageClient(
    "tribe",
    "Tribe",
    { command, args: ["lsp"] },
    { documentSelector, synchronize: { fileEvents } },
  );
  context.subscriptions.push(fileEvents, client);
  await client.start();
};
