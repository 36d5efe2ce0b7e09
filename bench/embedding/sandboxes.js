// The same small plug-in in each sandbox, with limits set, behind one interface.
// `create(ask)` gives an instance, whose `close` and procedures the measures call.

const MAX_MEMORY = 16 << 20
const MAX_TIME = 10_000

async function xxvm() {
  const { compile } = await import('xxvm')
  const program = compile(`
    extern int ask(int n)
    int add(int a, int b) { return a + b }
    double last(double[] values) { return values[values.size() - 1] }
    int poll(int rounds) {
        int total
        for i : 0 ..< rounds { total += ask(i) & 1 }
        return total
    }
    int collatz(int below) {
        int steps
        for start : 1 ..< below {
            var n := start
            while n != 1 { n := n % 2 = 0 ? n / 2 : 3 * n + 1; steps++ }
        }
        return steps
    }`)
  return (ask) => {
    const limits = { maxMemory: MAX_MEMORY, maxTime: MAX_TIME, maxSteps: 1e9 }
    const instance = program.instantiate({ ...limits, externs: { ask } })
    return {
      add: (a, b) => instance.call('add', [a, b]),
      addByLabel: (a, b) => instance.call('add', { b, a }),
      last: (values) => instance.call('last', [values]),
      lastOfBuffer: (values) => instance.call('last', [values]),
      poll: (rounds) => instance.call('poll', [rounds]),
      pollAsync: (rounds) => instance.callAsync('poll', [rounds]),
      collatz: (below) => instance.call('collatz', [below]),
      close: () => instance.close(),
    }
  }
}

async function quickjs() {
  const { getQuickJS } = await import('quickjs-emscripten')
  const module = await getQuickJS()
  const source = `({
    add: (a, b) => a + b,
    last: (values) => (Array.isArray(values) ? values : new Float64Array(values)).at(-1),
    poll(rounds) {
      let total = 0
      for (let i = 0; i < rounds; i++) total += ask(i) & 1
      return total
    },
    collatz(below) {
      let steps = 0
      for (let start = 1; start < below; start++) for (let n = start; n !== 1; steps++) n = n % 2 === 0 ? n / 2 : 3 * n + 1
      return steps
    },
  })`
  return (ask) => {
    const runtime = module.newRuntime({ memoryLimitBytes: MAX_MEMORY })
    const deadline = Date.now() + 60 * MAX_TIME
    runtime.setInterruptHandler(() => Date.now() > deadline)
    const context = runtime.newContext()
    const asking = context.newFunction('ask', (n) => context.newNumber(ask(context.getNumber(n))))
    context.setProp(context.global, 'ask', asking)
    const exported = context.unwrapResult(context.evalCode(source))
    const [add, last, poll, collatz] = ['add', 'last', 'poll', 'collatz'].map((name) => context.getProp(exported, name))
    const call = (procedure, ...handles) => {
      const result = context.unwrapResult(context.callFunction(procedure, context.undefined, ...handles))
      const number = context.getNumber(result)
      result.dispose()
      for (const handle of handles) handle.dispose()
      return number
    }
    return {
      add: (a, b) => call(add, context.newNumber(a), context.newNumber(b)),
      last(values) {
        const array = context.newArray()
        values.forEach((value, index) =>
          context.newNumber(value).consume((each) => context.setProp(array, index, each)),
        )
        return call(last, array)
      },
      lastOfBuffer: (values) => call(last, context.newArrayBuffer(values.buffer)),
      poll: (rounds) => call(poll, context.newNumber(rounds)),
      collatz: (below) => call(collatz, context.newNumber(below)),
      close() {
        for (const each of [add, last, poll, collatz, exported, asking, context, runtime]) each.dispose()
      },
    }
  }
}

async function wasmoon() {
  const { LuaEngine, LuaFactory } = await import('wasmoon')
  const module = await new LuaFactory().getLuaModule()
  const source = `
    function add(a, b) return a + b end
    function last(values) return values[#values] end
    function poll(rounds)
      local total = 0
      for i = 0, rounds - 1 do total = total + (ask(i) & 1) end
      return total
    end
    function collatz(below)
      local steps = 0
      for start = 1, below - 1 do
        local n = start
        while n ~= 1 do
          if n % 2 == 0 then n = n // 2 else n = 3 * n + 1 end
          steps = steps + 1
        end
      end
      return steps
    end`
  return (ask) => {
    // Without proxies an array is copied, as it is for the others. A time limit would add a hook to every call.
    const lua = new LuaEngine(module, { traceAllocations: true, enableProxy: false, openStandardLibs: true })
    lua.global.setMemoryMax(MAX_MEMORY)
    lua.global.set('ask', ask)
    lua.doStringSync(source)
    const [add, last, poll, collatz] = ['add', 'last', 'poll', 'collatz'].map((name) => lua.global.get(name))
    return { add, last: (values) => last(Array.from(values)), poll, collatz, close: () => lua.global.close() }
  }
}

export const SANDBOXES = {
  xxvm: { title: 'xxvm', load: xxvm },
  quickjs: { title: 'quickjs-emscripten', load: quickjs },
  wasmoon: { title: 'wasmoon', load: wasmoon },
}
