import { open } from 'node:fs/promises'
import { basename } from 'node:path'
import { checkFileSize } from '../../core/file-kinds.ts'
import type { NamedFile } from '../service.ts'
import { explainFileError } from './errors.ts'

/** Reads a file or a pipe. One of more than `mostBytes` is refused without being read to its end. */
export async function readNamedFile(path: string, mostBytes: number): Promise<NamedFile> {
  const check = (size: number): void => checkFileSize(path, size, mostBytes)
  try {
    const handle = await open(path)
    try {
      const stats = await handle.stat()
      check(stats.size)
      if (stats.isFile()) return { name: basename(path), bytes: await handle.readFile() }
      const chunks: Buffer[] = []
      let size = 0
      for await (const chunk of handle.createReadStream({ autoClose: false })) {
        check((size += chunk.length))
        chunks.push(chunk)
      }
      return { name: basename(path), bytes: Buffer.concat(chunks) }
    } finally {
      await handle.close()
    }
  } catch (error) {
    throw explainFileError(error, 'read', path)
  }
}
