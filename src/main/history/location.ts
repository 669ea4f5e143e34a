import { homedir } from 'node:os'
import { posix, win32 } from 'node:path'

/**
 * The history that the app and the command line share. It lies in Electron's user-data folder,
 * which is worked out here so that the command line needs no Electron.
 */
export function defaultHistory(
  platform: NodeJS.Platform = process.platform,
  env: NodeJS.ProcessEnv = process.env,
  home: string = homedir(),
): string {
  const { join } = platform === 'win32' ? win32 : posix
  let settings = env.XDG_CONFIG_HOME || join(home, '.config')
  if (platform === 'win32') settings = env.APPDATA || join(home, 'AppData', 'Roaming')
  if (platform === 'darwin') settings = join(home, 'Library', 'Application Support')
  return join(settings, 'Basin', 'history.sqlite')
}
