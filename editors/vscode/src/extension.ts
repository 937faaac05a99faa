// Keeps one language client running, on the server of the selected Python environment.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { findServer, pythonExtension } from "./server";

const NAME = "srfi94-lint";

let client: LanguageClient | undefined;
// Restarts take turns, or two servers could end up running.
let turn: Promise<void> = Promise.resolve();

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel(NAME);
  const restart = () => (turn = turn.then(stop).then(() => start(log)));
  context.subscriptions.push(
    log,
    vscode.commands.registerCommand(`${NAME}.restart`, restart),
    vscode.commands.registerCommand(`${NAME}.showLog`, () => log.show()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(`${NAME}.path`)) {
        void restart();
      }
    }),
  );
  const python = await pythonExtension();
  if (python) {
    context.subscriptions.push(python.environments.onDidChangeActiveEnvironmentPath(restart));
  }
  await restart();
}

export function deactivate(): Promise<void> {
  return turn.then(stop);
}

async function start(log: vscode.OutputChannel): Promise<void> {
  try {
    client = new LanguageClient(NAME, NAME, await findServer(log), {
      // Other schemes, such as the old side of a diff, are not the user's code to mend.
      documentSelector: ["file", "untitled", "vscode-notebook-cell"].map((scheme) => ({
        scheme,
        language: "python",
      })),
      initializationOptions: () => vscode.workspace.getConfiguration().get(NAME),
      synchronize: { configurationSection: NAME },
      outputChannel: log,
    });
    await client.start();
  } catch (error) {
    void complain(error instanceof Error ? error.message : String(error));
  }
}

async function stop(): Promise<void> {
  const running = client;
  client = undefined;
  // A server that has died or is busy refuses to stop; the client then ends its process.
  await running?.dispose().catch(() => undefined);
}

async function complain(message: string): Promise<void> {
  const buttons = new Map([
    ["Try Again", `${NAME}.restart`],
    ["Show Log", `${NAME}.showLog`],
  ]);
  if (await pythonExtension()) {
    buttons.set("Select Interpreter", "python.setInterpreter");
  }
  const command = buttons.get((await vscode.window.showErrorMessage(message, ...buttons.keys())) ?? "");
  if (command) {
    await vscode.commands.executeCommand(command);
  }
}
