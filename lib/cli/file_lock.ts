import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import process from "node:process";
import { hasCode } from "../io/files.ts";

/** The system's own lock, which a kill releases. Some network file systems have none. */
function systemLock(path: string): (() => void) | undefined {
  const file = Deno.openSync(path, { write: true });
  try {
    if (!file.tryLockSync(true)) return void file.close();
  } catch {
    return (): void => file.close();
  }
  return (): void => {
    // Closing alone would leave the lock with any child process forked meanwhile.
    file.unlockSync();
    file.close();
  };
}

/** Whether a marker's owner is another live process of this machine. Signal 0 only asks. */
function isRunningHere(owner: string): boolean {
  const [pid, host] = owner.split(" ");
  try {
    return host === hostname() && Number(pid) !== process.pid && process.kill(Number(pid), 0);
  } catch (error) {
    return hasCode(error, "EPERM");
  }
}

/** A file beside it that names its owner. One whose owner has died counts for nothing. */
function markerLock(path: string): (() => void) | undefined {
  const marker = `${path}.lock`;
  const own = `${process.pid} ${hostname()}`;
  try {
    writeFileSync(marker, own, { flag: "wx" });
  } catch (error) {
    if (!hasCode(error, "EEXIST")) return (): void => {};
    if (isRunningHere(readFileSync(marker, "utf8"))) return undefined;
    writeFileSync(marker, own);
  }
  return (): void => rmSync(marker, { force: true });
}

/** Keeps other runs from a file, and returns the way to let go; or nothing, if another run has it. */
export function lockFile(path: string): (() => void) | undefined {
  // Node has no locks, and on Windows one would also keep this process from writing.
  return globalThis.Deno && process.platform !== "win32" ? systemLock(path) : markerLock(path);
}
