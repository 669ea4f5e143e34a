/** The IPC channels between the preload and the main process. */
export const CHANNELS = {
  call: 'basin:call',
  openFiles: 'basin:open-files',
  saveFiles: 'basin:save-files',
  event: 'basin:event',
} as const
