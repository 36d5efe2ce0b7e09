/** The program that warms up the code cache. It should use what short scripts use, and little else. */
export const SAMPLE = {
  path: 'sample.xx',
  contents: `
int twice(int x, named int plus := 0) { return 2 * x + plus }
var total := 0
if total < 1 { total += twice(3, plus: 1) }
print("total \\(total)", 1 + 2)
`,
}
