// Runs one `bivar lsp` for the window, and starts it again when the choice of binary may have changed.
import * as vscode from "vscode";
import { DidChangeConfigurationNotification, type Executable, LanguageClient } from "vscode-languageclient/node";
import { locate } from "./locate";

/** By name and not by language, since Vue and Svelte files have a language only with their own extensions. */
const SOURCES = "**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs,vue,svelte}";

let client: LanguageClient | undefined;
/** Starts and stops wait for each other here. */
let turn = Promise.resolve();

const settings = (): vscode.WorkspaceConfiguration => vscode.workspace.getConfiguration("bivar");

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("bivar", { log: true });
  const restart = (): Promise<void> => (turn = turn.then(stop).then(() => start(log)));
  context.subscriptions.push(
    log,
    vscode.commands.registerCommand("bivar.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeWorkspaceFolders(() => client ?? restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("bivar.path")) await restart();
      else if (change.affectsConfiguration("bivar") && client?.isRunning()) {
        await client.sendNotification(DidChangeConfigurationNotification.type, { settings: { bivar: settings() } });
      }
    }),
  );
  void restart();
}

export function deactivate(): Promise<void> {
  return turn.then(stop);
}

async function start(log: vscode.LogOutputChannel): Promise<void> {
  const found = locate({
    setting: settings().get("path", ""),
    folders: (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath),
    isTrusted: vscode.workspace.isTrusted,
    searchPath: process.env.PATH ?? "",
  });
  if (found instanceof Error) {
    void complain(found.message);
    return;
  }
  log.info(`Running ${found}`);
  client = new LanguageClient("bivar", "bivar", executable(found), {
    documentSelector: [{ scheme: "file", pattern: SOURCES }],
    initializationOptions: settings,
    outputChannel: log,
  });
  await client.start().catch(() => void complain(`${found} did not start. It may be too old to have the command lsp.`));
}

async function stop(): Promise<void> {
  const running = client;
  client = undefined;
  // A client whose server has failed refuses to stop, and has nothing left to stop.
  await running?.dispose().catch(() => undefined);
}

/** The launcher runs on the editor's own Node.js, so that none has to be on `PATH`. */
function executable(file: string): Executable {
  if (!file.endsWith(".cjs")) return { command: file, args: ["lsp"] };
  return { command: process.execPath, args: [file, "lsp"], options: { env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" } } };
}

async function complain(message: string): Promise<void> {
  const choice = await vscode.window.showWarningMessage(message, "Try again", "Open settings");
  if (choice === "Try again") await vscode.commands.executeCommand("bivar.restart");
  if (choice === "Open settings") await vscode.commands.executeCommand("workbench.action.openSettings", "bivar.path");
}
