// Finds the bivar to run. Nothing that an untrusted workspace holds is ever chosen.
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";

export interface Surroundings {
  /** `bivar.path`. VS Code leaves out an untrusted workspace's value. */
  setting: string;
  folders: readonly string[];
  isTrusted: boolean;
  /** The `PATH` variable. */
  searchPath: string;
}

const LAUNCHER = "node_modules/bivar/bin/bivar.cjs";

/** The path of a binary or of the npm package's launcher, or else an error that says what to do. */
export function locate({ setting, folders, isTrusted, searchPath }: Surroundings): string | Error {
  const trusted = isTrusted ? folders : [];
  if (setting) {
    const named = setting.replace(/^~(?=[/\\])/, () => os.homedir());
    const candidates = path.isAbsolute(named) ? [named] : trusted.map((folder) => path.resolve(folder, named));
    return candidates.find(isFile) ?? new Error(`The setting bivar.path names ${setting}, which was not found.`);
  }
  const installed = trusted.flatMap(ancestors).flatMap((folder) => [path.join(folder, LAUNCHER), ...unplugged(folder)]);
  // A relative entry would lead into the workspace. On Windows, npm puts its global packages beside their commands.
  const onPath = searchPath
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
    .flatMap((folder) => (process.platform === "win32" ? ["bivar.exe", LAUNCHER] : ["bivar"]).map((name) => path.join(folder, name)));
  const advice = isTrusted ? "" : " Trust this workspace to use the one in its node_modules.";
  return (
    [...installed, ...onPath].find(isFile) ??
    new Error(
      "bivar was not found. Add its tarball to the project (npm install --save-dev ./vendor/bivar-VERSION.tgz), " +
        `run cargo install --locked --path . in a clone of bivar, or set bivar.path.${advice}`,
    )
  );
}

function ancestors(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

/** Under Plug'n'Play, Yarn has no node_modules, and unpacks the package here. */
function unplugged(folder: string): string[] {
  const store = path.join(folder, ".yarn/unplugged");
  try {
    const names = fs.readdirSync(store).filter((name) => name.startsWith("bivar-"));
    return names.map((name) => path.join(store, name, LAUNCHER));
  } catch {
    return [];
  }
}

function isFile(file: string): boolean {
  try {
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
