import fs from 'node:fs'
import path from 'node:path'
import { chromium } from 'playwright-core'

/** Starts the Chromium that is on the `PATH`, with nothing of its own that would reach for the network. */
export function launchChromium() {
  const places = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, 'chromium'))
  const args = ['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking']
  return chromium.launch({
    executablePath: places.find(fs.existsSync),
    args: [...args, '--disable-component-update', '--disable-sync'],
    timeout: 240_000,
  })
}
