// Files for `xxvm test`, and what it must say of them on either engine.

export const TESTED_FILES = {
  'all.xx': `import "in/part.xx"
class Link { string name; Link@ next }
int runs := 10
void main() { assert(false) }
#test void passes() { print("unseen"); runs++; assertEqual(twice(runs), 22) }
#test void differs() { print("seen"); Process.run("echo", {"too"}, capture: false); assertEqual({Link("a ")}, {Link("a")}, "links") }
#test void faults() { print({1}[runs]) }
#test void throws() { File.read("absent") }
#test void leaks() { var link := new Link(); link.next := link }
#test void exits() { System.exit(0) }
#test void hangs() { if Console.readAll() = "" { forever { System.sleep(1) } } }
#test void passesAfresh() { assertEqual(actual: runs, expected: 10) }
`,
  'in/part.xx': 'int twice(int n) { return 2 * n }\n#test void passesInItsOwnFile() {}\n',
  'in/no-tests.xx': 'this is not even a program',
}

export function assertOutcomes(t, { status, stdout }) {
  t.equal(status, 1)
  t.match(stdout.split(/^(?=\S)/m), [
    /^ok {3}all\.xx: passes\n$/,
    /^FAIL all\.xx: differs\n {5}\| seen\n {5}\| too\n {5}all\.xx:6: runtime error: assertion failed: links: actual {Link\(name: "a ", next: null\)}, expected {Link\(name: "a",/,
    /^FAIL all\.xx: faults\n {5}all\.xx:7: runtime error: index out of range/,
    /^FAIL all\.xx: throws\n {5}all\.xx:8: runtime error: uncaught error: .*absent/,
    /^FAIL all\.xx: leaks\n {5}leak: 1 /,
    /^FAIL all\.xx: exits\n.*status 0 before the test had finished/,
    /^FAIL all\.xx: hangs\n.*time limit/,
    /^ok {3}all\.xx: passesAfresh\n$/,
    /^2 passed, 6 failed\n$/,
  ])
}
