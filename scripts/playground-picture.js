// Takes the README's picture of the playground. Usage: npm run build && node scripts/playground-picture.js
import { join } from 'node:path'
import { serveSite } from '../spec/playground/site.js'
import { launchChromium } from '../spec/support/browser.js'
import { ROOT } from './build/files.js'

const [site, browser] = await Promise.all([serveSite(), launchChromium()])
const page = await browser.newPage({ viewport: { width: 1240, height: 850 }, deviceScaleFactor: 1.5 })
page.setDefaultTimeout(120_000)
await page.goto(site.address)
await page.getByText('ran in').waitFor()
// The first run includes the browser's compiling of the compiler.
await page.click('#run')
await page.getByText('ran in').waitFor()
await page.click('#editor .cm-content')
await page.keyboard.press('ControlOrMeta+End')
await page.keyboard.type('print(bar("Matcha", 55, ', { delay: 30 })
await Promise.all(['.cm-completionLabel', '.description b', '.label-hint'].map((part) => page.waitForSelector(part)))
await page.screenshot({ path: join(ROOT, 'docs/playground.png') })
await Promise.all([browser.close(), site.close()])
