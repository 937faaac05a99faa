// Finds a command that can start the language server.

import { PVSC_EXTENSION_ID, PythonExtension } from "@vscode/python-extension";
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

export interface Command {
  command: string;
  args: string[];
}

interface Candidate extends Command {
  /** Where it is, in words that follow "not found". */
  place: string;
}

const PROBE_MILLISECONDS = 60_000;

/** The Python extension's API, if that extension is installed and starts. */
export async function pythonExtension(): Promise<PythonExtension | undefined> {
  if (!vscode.extensions.getExtension(PVSC_EXTENSION_ID)) {
    return undefined;
  }
  return PythonExtension.api().catch(() => undefined);
}

/** The first command that works. Otherwise it throws an error that says what to do. */
export async function findServer(log: vscode.OutputChannel): Promise<Command> {
  const configured = vscode.workspace.getConfiguration("srfi94-lint").get<string>("path");
  const candidates = configured ? [named(configured)] : await usualPlaces();
  let advice: string | undefined;
  for (const { command, args } of candidates) {
    const failure = await probe({ command, args });
    log.appendLine(`${[command, ...args].join(" ")}: ${failure ?? "found"}`);
    if (failure === undefined) {
      return { command, args };
    }
    // An installed srfi94-lint knows best what it lacks.
    advice ??= /^error: (.*)/m.exec(failure)?.[1];
  }
  if (advice) {
    throw new Error(`srfi94-lint cannot start: ${advice}`);
  }
  const places = candidates.map(({ place }) => place).join(" or ");
  const remedy = configured
    ? "Correct the setting srfi94-lint.path, or clear it."
    : "Install it from a clone of its repository, with Python 3.11 or later: " +
      'pip install "path/to/clone[server]"';
  throw new Error(`srfi94-lint was not found ${places}. ${remedy}`);
}

function root(): vscode.Uri | undefined {
  return vscode.workspace.workspaceFolders?.[0]?.uri;
}

function named(setting: string): Candidate {
  const folder = root()?.fsPath ?? homedir();
  const expanded = setting
    .replace(/^~(?=[\\/])/, () => homedir())
    .replace("${workspaceFolder}", () => folder);
  const command = /[\\/]/.test(expanded) ? path.resolve(folder, expanded) : expanded;
  return { command, args: ["server"], place: `at ${command}` };
}

async function usualPlaces(): Promise<Candidate[]> {
  const environments = (await pythonExtension())?.environments;
  const active = environments?.getActiveEnvironmentPath(root());
  const selected = active && (await environments?.resolveEnvironment(active));
  const inVenv = process.platform === "win32" ? ".venv/Scripts/python.exe" : ".venv/bin/python";
  const folder = root()?.fsPath;
  const interpreters = [selected?.executable.uri?.fsPath, folder && path.join(folder, inVenv)];
  return [
    ...[...new Set(interpreters)]
      .filter((python): python is string => python !== undefined && existsSync(python))
      // Without -P, a file of the workspace such as `random.py` would be imported, and so run.
      .map((python) => ({
        command: python,
        args: ["-P", "-m", "srfi94_lint", "server"],
        place: `in the environment of ${python}`,
      })),
    { command: "srfi94-lint", args: ["server"], place: "on the PATH" },
  ];
}

/** Why the command cannot start the server, or `undefined` if it can. */
function probe({ command, args }: Command): Promise<string | undefined> {
  const env = { ...process.env, NO_COLOR: "1" };
  return new Promise((resolve) => {
    execFile(command, [...args, "--probe"], { env, timeout: PROBE_MILLISECONDS }, (error, _, stderr) =>
      resolve(error ? stderr.trim() || error.message : undefined),
    );
  });
}
