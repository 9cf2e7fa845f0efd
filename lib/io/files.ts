import { Buffer } from "node:buffer";
import { randomUUID } from "node:crypto";
import {
  accessSync,
  constants,
  createReadStream,
  lstatSync,
  readlinkSync,
  realpathSync,
  statSync,
} from "node:fs";
import { mkdir, open, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { InvalidInputError } from "../errors.ts";
import { checkSize, type FileKind } from "./decode_text.ts";

const ANY_WRITE_PERMISSION = 0o222;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is not a folder",
  EEXIST: "a part of its path is not a folder",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk is full",
  ELOOP: "its links form a loop",
  EROFS: "the disk is read-only",
};

/** Whether an error is the system's, with this code. */
export function hasCode(error: unknown, code: string): boolean {
  return (error as { code?: string }).code === code;
}

/** Turns a failure of the file system into one of our errors. Others pass through. */
export function fileError(path: string, action: "read" | "written", error: unknown): unknown {
  const { code, message } = error as { code?: unknown; message?: string };
  if (typeof code !== "string") return error;
  return new InvalidInputError(path, path, `cannot be ${action}: ${REASONS[code] ?? message}.`);
}

/** Where a path leads through any links, even to a file that does not exist yet. */
export function linkTarget(path: string): string {
  try {
    return realpathSync(path);
  } catch (error) {
    if (!hasCode(error, "ENOENT")) throw error;
  }
  const folder = dirname(resolve(path));
  const own = join(folder === resolve(path) ? folder : linkTarget(folder), basename(path));
  const isLink = lstatSync(own, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? linkTarget(resolve(dirname(own), readlinkSync(own))) : own;
}

/** Refuses a file that is marked read-only. Renaming over it would succeed, and so would anything as root. */
export function requireWritable(path: string): void {
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    if (!old) return;
    accessSync(path, constants.W_OK);
    if (old.mode & ANY_WRITE_PERMISSION) return;
  } catch (error) {
    throw fileError(path, "written", error);
  }
  throw new InvalidInputError(
    path,
    path,
    "cannot be written: it is read-only. Choose another name.",
  );
}

/** A whole file, or its pieces in order. */
type FileData = string | Uint8Array | Iterable<string>;

/**
 * Writes a file whole or not at all, and makes its folder. The data goes to a new file beside it,
 * which then takes its name. A link is followed, and a file keeps its permissions.
 */
export async function writeFileAtomic(path: string, data: FileData): Promise<void> {
  requireWritable(path);
  try {
    const old = await stat(path).catch(() => undefined);
    // A device or a pipe, such as /dev/stdout, must be written to and never replaced.
    if (old && !old.isFile()) return await writeFile(path, data);
    const target = linkTarget(path);
    await mkdir(dirname(target), { recursive: true });
    const draft = join(dirname(target), `.${randomUUID()}.tmp`);
    const file = await open(draft, "wx");
    try {
      try {
        if (old) await file.chmod(old.mode & 0o777);
        await writeFile(file, data);
        await file.sync();
      } finally {
        await file.close();
      }
      await rename(draft, target);
    } finally {
      await rm(draft, { force: true });
    }
  } catch (error) {
    throw fileError(path, "written", error);
  }
}

/** The bytes of a file or a pipe. One past its size limit is refused without reading it all. */
export async function readFileWithin(kind: FileKind, path: string): Promise<Uint8Array> {
  try {
    checkSize(kind, (await stat(path)).size);
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) {
      checkSize(kind, size += chunk.length);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw fileError(path, "read", error);
  }
}
