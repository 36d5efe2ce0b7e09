// Transpiles each source file into build/, where the unit tests import it.
import { buildSync } from 'esbuild'

buildSync({ entryPoints: ['src/**/*.ts'], outdir: 'build', outbase: 'src', format: 'esm', target: 'node20' })
