import { randomUUID } from 'node:crypto'
import {
  access,
  constants,
  mkdir,
  open,
  realpath,
  rename,
  rm,
  stat,
  writeFile,
} from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { InputError } from '../../core/errors.ts'
import type { NamedFile } from '../service.ts'
import { explainFileError } from './errors.ts'

const DATABASE_MARK = Buffer.from('SQLite format 3\0')

/**
 * After a failure or a crash, the path holds either all of the new content or what it held before.
 * Missing folders are made, a link is followed, and a replaced file keeps its permissions.
 * A read-only file or a database is never replaced.
 */
export async function writeAtomically(path: string, content: Uint8Array | string): Promise<void> {
  try {
    const existing = await stat(path).catch(() => null)
    // A pipe or a device, such as /dev/stdout, cannot be replaced.
    if (existing && !existing.isFile()) return await writeFile(path, content)
    if (existing) await checkReplaceable(path)
    await mkdir(dirname(path), { recursive: true })
    await replace(existing ? await realpath(path) : path, content, existing?.mode)
  } catch (error) {
    throw explainFileError(error, 'write', path)
  }
}

/** Renaming over a file would ask only for its folder's permission. */
async function checkReplaceable(path: string): Promise<void> {
  await access(path, constants.W_OK)
  // Closing a file drops the locks that this process's SQLite holds on it, so an open history is known by its log.
  const isOpenDatabase = await stat(`${await realpath(path)}-wal`).catch(() => null)
  if (isOpenDatabase || (await startsWith(path, DATABASE_MARK))) {
    throw new InputError(
      `Cannot write ${path}: it is a history or another database. Name another file.`,
    )
  }
}

async function startsWith(path: string, mark: Buffer): Promise<boolean> {
  const handle = await open(path)
  const { buffer } = await handle.read(Buffer.alloc(mark.length)).finally(() => handle.close())
  return buffer.equals(mark)
}

async function replace(path: string, content: Uint8Array | string, mode?: number): Promise<void> {
  const temporary = join(dirname(path), `.basin-${randomUUID()}.tmp`)
  const handle = await open(temporary, 'wx', mode)
  try {
    try {
      await handle.writeFile(content)
      await handle.sync()
    } finally {
      await handle.close()
    }
    await rename(temporary, path)
  } catch (error) {
    await rm(temporary, { force: true })
    throw error
  }
}

/** Writes the first file at `path` and the rest beside it, under their own names. Gives the paths. */
export async function writeFiles(path: string, files: NamedFile[]): Promise<string[]> {
  const paths = placeFiles(path, files)
  for (const [index, { bytes }] of files.entries()) await writeAtomically(paths[index], bytes)
  return paths
}

/** Where `writeFiles` puts each file. */
export function placeFiles(path: string, files: NamedFile[]): string[] {
  return files.map(({ name }, index) => (index === 0 ? path : join(dirname(path), basename(name))))
}
