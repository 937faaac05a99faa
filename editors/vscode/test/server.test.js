// Finding the server, with real Python environments. `srfi94-lint` must be on the PATH.

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { after, test } = require("node:test");
const esbuild = require("esbuild");

const [bundle] = esbuild.buildSync({
  entryPoints: [path.join(__dirname, "../src/server.ts")],
  bundle: true,
  platform: "node",
  external: ["vscode"],
  write: false,
}).outputFiles;

const PATH = process.env.PATH;
const installed = execFileSync("python", ["-c", "import sys; print(sys.executable, end='')"]).toString();
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "srfi94-"));
const empty = path.join(folder, "empty/bin/python");
execFileSync(installed, ["-m", "venv", "--without-pip", path.join(folder, "empty")]);
process.chdir(folder);
after(() => fs.rmSync(folder, { recursive: true }));

/** What is found in an editor with that interpreter selected and that `path` setting. */
function find({ selected, setting = "", onPath = false }) {
  process.env.PATH = onPath ? PATH : "";
  const environments = {
    getActiveEnvironmentPath: () => ({ path: selected }),
    resolveEnvironment: async () => ({ executable: { uri: { fsPath: selected } } }),
  };
  const vscode = {
    extensions: { getExtension: () => selected && { isActive: true, exports: { environments } } },
    workspace: {
      workspaceFolders: [{ uri: { fsPath: folder } }],
      getConfiguration: () => ({ get: () => setting }),
    },
  };
  const module = {};
  const load = (name) => (name === "vscode" ? vscode : require(name));
  new Function("module", "require", bundle.text)(module, load);
  return module.exports.findServer({ appendLine() {} });
}

test("the selected environment comes first, and imports nothing of the workspace", async () => {
  fs.writeFileSync("argparse.py", "raise SystemExit('the workspace was run')");
  assert.equal((await find({ selected: installed, onPath: true })).command, installed);
});

test("a tool on the PATH serves an environment that lacks it", async () => {
  assert.equal((await find({ selected: empty, onPath: true })).command, "srfi94-lint");
});

test("a missing server is named with the places and the cure", async () => {
  await assert.rejects(find({ selected: empty }), /not found in .*empty.* or on the PATH.*pip install/);
});

test("a wrong setting is not passed over", async () => {
  const found = find({ selected: installed, setting: "${workspaceFolder}/none" });
  await assert.rejects(found, /not found at .*srfi94-.*none\. Correct the setting/);
});
