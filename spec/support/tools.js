import { execute } from './command.js'

/** Options for a tap test that needs these programs: it is skipped where one is missing, unless `CI` is set. */
export function needing(...tools) {
  const missing = tools.filter((tool) => typeof execute(tool, ['--version']).status !== 'number')
  return missing.length > 0 && !process.env.CI ? { skip: `needs ${missing.join(' and ')}` } : {}
}
