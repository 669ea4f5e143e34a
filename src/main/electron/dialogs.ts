/** The only way from the window to the disk. Every path comes from the user, through a native dialog. */
import { dialog, type BrowserWindow } from 'electron'
import { existsSync } from 'node:fs'
import { basename, dirname, extname } from 'node:path'
import { z } from 'zod'
import { FILE_KINDS, type FileKind } from '../../core/file-kinds.ts'
import { call } from '../calls/call.ts'
import { namedFile } from '../calls/schemas.ts'
import { readNamedFile } from '../files/read.ts'
import { safeFileName } from '../files/name.ts'
import { placeFiles, writeFiles } from '../files/write.ts'

export const openFiles = call(
  z.enum(Object.keys(FILE_KINDS) as FileKind[]),
  async (kind, window: BrowserWindow) => {
    const { title, extensions, many, bytes } = FILE_KINDS[kind]
    const { filePaths } = await dialog.showOpenDialog(window, {
      properties: many ? ['openFile', 'multiSelections'] : ['openFile'],
      filters: [
        { name: title, extensions },
        { name: 'All files', extensions: ['*'] },
      ],
    })
    return Promise.all(filePaths.map((path) => readNamedFile(path, bytes)))
  },
)

export const saveFiles = call(
  z.array(namedFile).min(1).max(100),
  async (given, window: BrowserWindow) => {
    const files = given.map(({ name, bytes }) => ({ name: safeFileName(name), bytes }))
    const extension = extname(files[0].name).slice(1)
    const { canceled, filePath } = await dialog.showSaveDialog(window, {
      defaultPath: files[0].name,
      filters: extension ? [{ name: extension.toUpperCase(), extensions: [extension] }] : [],
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    })
    if (canceled || !(await acceptsCompanions(window, placeFiles(filePath, files)))) return false
    await writeFiles(filePath, files)
    return true
  },
)

/** The user chose only the first path, so the others are put to them too. */
async function acceptsCompanions(
  window: BrowserWindow,
  [first, ...rest]: string[],
): Promise<boolean> {
  if (rest.length === 0) return true
  const { response } = await dialog.showMessageBox(window, {
    type: 'question',
    message: `Also write these files in ${dirname(first)}?`,
    detail: rest
      .map((path) => basename(path) + (existsSync(path) ? ' (replaces a file)' : ''))
      .join('\n'),
    buttons: ['Write all', 'Cancel'],
    cancelId: 1,
  })
  return response === 0
}
