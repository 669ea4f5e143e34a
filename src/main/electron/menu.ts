import { Menu, type MenuItemConstructorOptions } from 'electron'
import type { MenuCommand } from '../service.ts'

export function installMenu(run: (command: MenuCommand) => void): void {
  const isMac = process.platform === 'darwin'
  const item = (label: string, key: string, command: MenuCommand): MenuItemConstructorOptions => ({
    label,
    accelerator: `CmdOrCtrl+${key}`,
    click: () => run(command),
  })
  const template: MenuItemConstructorOptions[] = [
    {
      label: '&File',
      submenu: [
        item('New Study', 'N', 'new-study'),
        item('Open Plant…', 'O', 'open-plant'),
        item('Save Plant…', 'S', 'save-plant'),
        { type: 'separator' },
        item('Import Bundle…', 'I', 'import-bundle'),
        { type: 'separator' },
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        item('Home', '1', 'home'),
        item('History', '2', 'history'),
        item('Compare', '3', 'compare'),
        { type: 'separator' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'resetZoom' },
        { type: 'separator' },
        { role: 'togglefullscreen' },
      ],
    },
    { role: 'windowMenu' },
    { role: 'help', submenu: [{ role: 'about' }, { role: 'toggleDevTools' }] },
  ]
  Menu.setApplicationMenu(
    Menu.buildFromTemplate(isMac ? [{ role: 'appMenu' }, ...template] : template),
  )
}
