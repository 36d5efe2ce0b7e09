/**
 * The habits that people bring from Python, JavaScript, C++, Kotlin and Lua. A row is the foreign words and what XieXie
 * has. After `=`, that can simply replace the word; anything else is advice.
 */
import type { Help } from '../../source/diagnostic.js'
import type { Span } from '../../source/source.js'

const MATHS =
  'abs acos asin atan atan2 cbrt ceil cos cosh exp floor hypot log10 log2 max min pi pow round sin sinh sqrt tan tanh trunc'

const HABITS = {
  value: (): [string, string][] => [
    ...MATHS.split(' ').map((name): [string, string] => [name, `=Math.${name}`]),
    ['fabs', '=Math.abs'],
    ['M_PI PI', '=Math.pi'],
    ['Infinity INFINITY', '=Math.infinity'],
    ['NaN NAN', '=Math.nan'],
    ['INT_MAX', '=int.max'],
    ['INT_MIN', '=int.min'],
    ['None nil nullptr NULL undefined nullopt', '=null'],
    ['True TRUE', '=true'],
    ['False FALSE', '=false'],
    ['self', '=this'],
    ['super', '=base'],
    ['println puts', '=print'],
    ['console cout printf', 'output is \'print("total: \\(total)")\''],
    ['log', "the natural logarithm is 'Math.log', and output is 'print'"],
    ['len strlen', "a size is a method, as in 'items.size()'"],
    ['str tostring to_string', 'make text of a value with "\\(…)"'],
    ['parseInt atoi stoi tonumber parseFloat Number', "text is read by its methods 'toInt()' and 'toDouble()'"],
    ['range', "a loop counts like 'for i : 0 ..< count'"],
    ['enumerate ipairs pairs', "write 'foreach index, item : items', or 'foreach key, value : map'"],
    ['sorted reversed sum any all filter', "it is a method of arrays, as in 'items.sorted()'"],
    ['input readLine cin', "a line of input is 'Console.readLine()'"],
    ['isinstance typeof instanceof', "a class is tested like 'pet is Dog'"],
    ['listOf mutableListOf arrayOf', "an array is written like '{1, 2, 3}'"],
    ['mapOf mutableMapOf dict', 'a map is written like \'{"a": 1}\''],
    ['make_shared make_unique', "'new T(…)' gives a shared pointer, 'T@'"],
    ['random rand randint', "random numbers come from a 'Random()'"],
    ['pass', "an empty body is '{}'"],
    ['it', "a lambda names its parameter, as in 'item => item * 2'"],
  ],
  type: (): [string, string][] => [
    ['let auto local', '=var'],
    ['val final constexpr', '=const'],
    ['Dict dict HashMap MutableMap Dictionary Record map unordered_map', '=Map'],
    ['HashSet MutableSet set unordered_set', '=Set'],
    ['List list Array array ArrayList MutableList vector Vec', "a growable array is 'T[]', as in 'int[] items'"],
    ['Optional optional Option Maybe', "a value that may be missing is 'T?', as in 'int? count'"],
    ['shared_ptr unique_ptr', "an owning pointer is 'T@'"],
    ['weak_ptr', "a pointer that only observes is 'T*'"],
    ['Tuple tuple Pair pair', "several values are named results, as in '(int low, int high)'"],
    ['boolean Boolean', '=bool'],
    ['str', '=string'],
    ['Integer integer int32_t i32 size_t', '=int'],
    ['int64_t i64', '=long'],
    ['uint8_t u8', '=ubyte'],
    ['uint32_t u32', '=uint'],
    ['uint64_t u64', '=ulong'],
    ['number Number f64 float64', '=double'],
    ['Unit None', '=void'],
    ['Exception', '=Error'],
    ['raise', 'an error is thrown like \'throw new Error(message: "…")\''],
    ['Any any Object', 'every value has one type: use a pattern, an interface or an enum with data'],
  ],
  member: (): [string, string][] => [
    ['length len', '=size'],
    ['push push_back emplace_back add', '=append'],
    ['insert append', '=add'],
    ['put', '=set'],
    ['pop_back removeLast', '=pop'],
    ['extend addAll', '=appendAll'],
    ['includes has containsKey', '=contains'],
    ['empty', '=isEmpty'],
    ['front', '=first'],
    ['back', '=last'],
    ['index', '=indexOf'],
    ['some', '=any'],
    ['every', '=all'],
    ['fold', '=reduce'],
    ['erase removeAt delete', '=remove'],
    ['substring', '=slice'],
    ['substr', "a part of a string is 'slice(from, to)'"],
    ['upper uppercase toUpperCase', '=toUpper'],
    ['lower lowercase toLowerCase', '=toLower'],
    ['strip', '=trim'],
    ['lstrip', '=trimStart'],
    ['rstrip', '=trimEnd'],
    ['replaceAll', '=replace'],
    ['splitlines', '=lines'],
    ['getOrDefault', '=get'],
    ['joinToString', '=join'],
    ['forEach', "walk it with 'foreach item : items { … }'"],
    ['items entries', "walk a map with 'foreach key, value : map { … }'"],
  ],
  modifier: (): [string, string][] => [
    ['virtual', 'every method can be overridden'],
    ['override', "a method with a base method's name and parameter types overrides it"],
    ['abstract', 'a method with no body is abstract, and so is its class'],
    ['inline', "write '#inline'"],
    ['unsigned', "the unsigned types are 'ubyte', 'ushort', 'uint' and 'ulong'"],
  ],
}

type Place = keyof typeof HABITS

const tables: Partial<Record<Place, Map<string, string>>> = {}

export interface Habit {
  advice: string
  spelling?: string
}

export function habitOf(place: Place, word: string): Habit | undefined {
  tables[place] ??= new Map(
    HABITS[place]().flatMap(([words, answer]) => words.split(' ').map((each) => [each, answer])),
  )
  const answer = tables[place].get(word)
  if (!answer?.startsWith('=')) return answer === undefined ? undefined : { advice: answer }
  return { advice: `XieXie calls it '${answer.slice(1)}'`, spelling: answer.slice(1) }
}

export const helpOf = ({ advice, spelling }: Habit, span: Span): Help => ({
  message: advice,
  fix: spelling === undefined ? undefined : { span, replacement: spelling },
})
