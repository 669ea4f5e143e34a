/** All that the window can reach: the four functions of `Transport`. */
import { contextBridge, ipcRenderer } from 'electron'
import type { Reply, ServiceEvent, Transport } from '../service.ts'
import { CHANNELS } from './channels.ts'

async function ask<Value>(channel: string, input: unknown): Promise<Value> {
  const reply: Reply = await ipcRenderer.invoke(channel, input)
  if (!reply.ok) throw new Error(reply.message)
  return reply.value as Value
}

const transport: Transport = {
  call: (method, input) => ipcRenderer.invoke(CHANNELS.call, method, input),
  subscribe(listener) {
    // Electron's own event would hand the page the sender, and with it all of IPC.
    const forward = (_: unknown, event: ServiceEvent): void => listener(event)
    ipcRenderer.on(CHANNELS.event, forward)
    return () => void ipcRenderer.off(CHANNELS.event, forward)
  },
  openFiles: (kind) => ask(CHANNELS.openFiles, kind),
  saveFiles: (files) => ask(CHANNELS.saveFiles, files),
}

contextBridge.exposeInMainWorld('basin', transport)
