/** What the browser remembers between visits, and the controls for the theme and the panes' widths. */
import { byId } from './dom.js'

type Key = 'theme' | 'draft'

/** Storage may be forbidden, or full. The page then only forgets. */
export function recall(key: Key): string | undefined {
  try {
    return localStorage.getItem(`xiexie-${key}`) ?? undefined
  } catch {
    return undefined
  }
}

export function remember(key: Key, value: string): void {
  try {
    localStorage.setItem(`xiexie-${key}`, value)
  } catch {
    // See `recall`.
  }
}

/** The theme follows the system's until the button is pressed. */
export function setUpTheme(): void {
  const { dataset } = document.documentElement
  const system = matchMedia('(prefers-color-scheme: dark)')
  const isDark = (): boolean => (dataset.theme ? dataset.theme === 'dark' : system.matches)
  const show = (): void => byId('theme').setAttribute('aria-pressed', String(isDark()))
  dataset.theme = recall('theme') ?? ''
  byId('theme').onclick = () => {
    remember('theme', (dataset.theme = isDark() ? 'light' : 'dark'))
    show()
  }
  system.onchange = show
  show()
}

export function setUpDivider(): void {
  const divider = byId('divider')
  let percent = 0
  const move = (to: number): void => {
    percent = Math.min(Math.max(to, 20), 80)
    document.documentElement.style.setProperty('--split', `${percent}%`)
    divider.setAttribute('aria-valuenow', percent.toFixed())
  }
  move(parseFloat(getComputedStyle(divider).getPropertyValue('--split')))
  divider.onpointerdown = (event) => {
    event.preventDefault()
    divider.setPointerCapture(event.pointerId)
  }
  divider.onpointermove = ({ pointerId, clientX }) =>
    divider.hasPointerCapture(pointerId) && move((100 * clientX) / innerWidth)
  divider.onkeydown = ({ key }) => move(percent + (key === 'ArrowRight' ? 2 : key === 'ArrowLeft' ? -2 : 0))
}
