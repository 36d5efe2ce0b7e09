/** The `.cpuprofile` format of Chrome DevTools, which speedscope reads too. Its times are microseconds. */
import type { Frame, Profile } from './summary.js'

const ROOT_ID = 1
const ROOT_FRAME = { functionName: '(root)', scriptId: '0', url: '', lineNumber: -1, columnNumber: -1 }

/** Some viewers count samples and some add up their durations. Samples of one duration suit both. */
const SAMPLES = 10_000

function depthFirst(first: Frame[]): Frame[] {
  const ordered: Frame[] = []
  const waiting = [...first]
  for (let frame = waiting.pop(); frame; frame = waiting.pop()) {
    ordered.push(frame)
    for (const child of frame.children.toReversed()) waiting.push(child)
  }
  return ordered
}

/** The profile has no timeline, so each frame's time is laid out in one piece, in the order of first calls. */
export function renderCpuProfile(profile: Profile): string {
  const frames = depthFirst(profile.frames.slice(0, 1))
  const ids = new Map(frames.map((frame, index) => [frame, ROOT_ID + 1 + index]))
  const scripts = [...new Set(frames.map(({ site }) => site.path))]
  const interval = Math.max(1, Math.round((1000 * profile.total) / SAMPLES))
  const samples: number[] = []
  let elapsed = 0

  const nodes = frames.map((frame) => {
    const id = ids.get(frame)!
    elapsed += 1000 * frame.self
    const hitCount = Math.round(elapsed / interval) - samples.length
    for (let hit = 0; hit < hitCount; hit++) samples.push(id)
    const { path, line } = frame.site
    const scriptId = String(scripts.indexOf(path) + 1)
    return {
      id,
      callFrame: { functionName: frame.name, scriptId, url: path, lineNumber: line - 1, columnNumber: 0 },
      hitCount,
      children: frame.children.map((child) => ids.get(child)),
    }
  })
  const root = { id: ROOT_ID, callFrame: ROOT_FRAME, hitCount: 0, children: nodes.slice(0, 1).map(({ id }) => id) }
  const timeDeltas = samples.map((_, index) => (index === 0 ? 0 : interval))
  const endTime = samples.length * interval
  return `${JSON.stringify({ nodes: [root, ...nodes], startTime: 0, endTime, samples, timeDeltas })}\n`
}
