// The playground in a real browser.
import t from 'tap'
import { readExamples } from '../../scripts/build/playground.js'
import { launchChromium } from '../support/browser.js'
import { xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'
import { serveSite } from './site.js'

t.setTimeout(600_000)

t.test('the playground', { ...needing('chromium'), timeout: 600_000 }, async (t) => {
  const [site, browser] = await Promise.all([serveSite(), launchChromium()])
  t.teardown(() => Promise.all([browser.close(), site.close()]))
  const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'] })
  context.setDefaultTimeout(120_000)
  const page = await context.newPage()
  const troubles = []
  page.on('pageerror', (error) => troubles.push(error.message))
  page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()))
  context.on('request', (request) => request.url().startsWith(site.address) || troubles.push(request.url()))
  await page.goto(site.address)

  const shown = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor()
  const output = () => page.textContent('#output')
  async function write(source) {
    await page.click('#editor .cm-content')
    await page.keyboard.press('ControlOrMeta+A')
    await page.keyboard.insertText(source)
  }
  async function run(source, verdict = /ran in/) {
    if (source) await write(source)
    await page.click('#run')
    await shown('#status', verdict)
    return output()
  }

  await t.test('each example prints what the command prints', async (t) => {
    for (const [index, { title, source, arguments: words, input }] of readExamples().entries()) {
      if (index > 0) await page.selectOption('#examples', { label: title })
      await shown('#status', /ran in|has errors/)
      const program = scratchFolder({ 'main.xx': source })
      const { stdout, stderr } = xxvm(['run', 'main.xx', ...words.split(' ').filter(Boolean)], { cwd: program, input })
      t.equal(await output(), stderr + stdout, title)
      t.equal(stderr !== '', /errors/.test(title))
    }
  })

  await t.test('problems appear as you type, and their fixes mend them', async (t) => {
    await write('void draw(int x, named int width := 1) { print(x, width) }\ndraw(7, widht: 2)')
    await shown('#problems', /^1 error$/)
    await page.click('#problems')
    await shown('.cm-panel-lint', /no parameter labelled 'widht'/)
    await page.click('.cm-diagnosticAction')
    await shown('#problems', 'No problems')
    await page.click('.cm-panel-lint [name=close]')
    await shown('.label-hint', 'x:')
    t.equal(await run(), '7 2\n')
  })

  await t.test('labels are completed, under the signature', async (t) => {
    await write('void draw(int x, named int width := 1, named bool fill := false) { print(x, width, fill) }\n')
    await page.keyboard.type('draw(fill: true, ')
    await shown('.cm-completionLabel', 'width:')
    t.same(await page.locator('.cm-completionLabel').allTextContents(), ['x:', 'width:'])
    await page.click('.cm-completionLabel >> text=width:')
    await shown('.description b', 'named int width')
    await page.keyboard.type('3, x: 1')
    t.equal(await run(), '1 3 true\n')
  })

  await t.test('the tabs show bytecode with its call maps, and C++', async () => {
    await page.click('#bytecode-tab')
    await shown('#bytecode .token-label', 'fill → slot 2')
    await page.click('#cpp-tab')
    await shown('#cpp', /void draw\(/)
    await write('print(')
    await shown('#status', 'The program has errors')
  })

  await t.test('a program that never ends, or never stops printing, can be stopped', async (t) => {
    for (const [source, awaited] of [
      ['print("begun")\nforever {}', 'begun'],
      ['forever { print("again") }', 'only the first'],
    ]) {
      await run(source, 'Running')
      await shown('#output', awaited)
      await run(undefined, 'Stopped')
    }
    t.match(
      await run('int[] none\nprint("before")\nprint(none[1])', 'Run-time error'),
      /^before\nmain\.xx:3: runtime error: index/,
    )
    t.match(await run('int down(int n) { return 1 + down(n + 1) }\nprint(down(0))', 'Run-time error'), 'stack overflow')
    t.match(await run('File.read("/notes.txt")', 'Run-time error'), /IOError/)
  })

  const MARKUP = '<img src=x onerror=alert(1)></pre><b>谢'

  await t.test('text stays text, and a link carries the program and its input', async (t) => {
    await page.click('#input-tab')
    await page.fill('#arguments', `"${MARKUP}"`)
    await page.fill('#stdin', MARKUP)
    const source = `/// ${MARKUP}\nvoid main(string word) { print("${MARKUP}", word, Console.readAll()) }\n`
    t.equal(await run(source), `${MARKUP} ${MARKUP} ${MARKUP}\n`)
    await page.hover('#editor .token-procedure >> text=main')
    await shown('.description p', MARKUP)
    t.equal(await page.locator('main img:not(.cm-widgetBuffer), #output b').count(), 0)
    await page.click('#share')
    await shown('#notice', 'Link copied')
    const link = await page.evaluate(() => navigator.clipboard.readText())

    await write('print("my own")')
    await page.waitForURL(site.address)
    await page.goto('about:blank')
    await page.goto(link)
    await shown('#editor', 'Console.readAll')
    t.equal(await output(), '', 'it does not run unasked')
    t.equal(await run(), `${MARKUP} ${MARKUP} ${MARKUP}\n`)
    await page.goto(link.slice(0, -20))
    await shown('#notice', 'damaged')
    await page.reload()
    await shown('#editor', 'my own')
  })

  await t.test('the theme follows the system and then the button, and a phone has one column', async (t) => {
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor')
    const light = await background()
    await page.emulateMedia({ colorScheme: 'dark' })
    t.not(await background(), light)
    await page.click('#theme')
    t.equal(await background(), light)
    await page.setViewportSize({ width: 360, height: 740 })
    const [source, results, button] = await Promise.all(
      ['#source', '#results', '#run'].map((id) => page.locator(id).boundingBox()),
    )
    t.ok(results.y >= source.y + source.height && results.y + results.height <= 740 && button.x + button.width <= 360)
  })

  t.same(troubles, [], 'nothing failed, and nothing was fetched from elsewhere')
})
