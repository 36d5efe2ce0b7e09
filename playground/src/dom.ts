/** All that the page shows is made with these, so a program's text and output are never read as markup. */

export const byId = <Element extends HTMLElement = HTMLElement>(id: string): Element =>
  document.getElementById(id) as Element

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className })
  made.append(...children)
  return made
}

export type Tone = 'quiet' | 'good' | 'warning' | 'error'

/** For the lines at the foot of the panes. */
export function say(line: HTMLElement, tone: Tone, text: string): void {
  line.dataset.tone = tone
  line.textContent = text
}

const NOTICE_MILLISECONDS = 3000
let noticeTimer: ReturnType<typeof setTimeout> | undefined

export function notify(text: string): void {
  byId('notice').textContent = text
  clearTimeout(noticeTimer)
  noticeTimer = setTimeout(() => (byId('notice').textContent = ''), NOTICE_MILLISECONDS)
}
