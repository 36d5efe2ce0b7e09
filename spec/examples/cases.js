// What each example is run on, and what it must do. `stdout` and `stderr` are texts or patterns; both default to nothing.

const lines = (...all) => all.map((line) => `${line}\n`).join('')

const PRICES = lines(
  '2 rows',
  'item   2 texts, 2 distinct, commonest "Café 2" long" (1)',
  'price  2 numbers, min -0.50, mean 617.00, max 1234.50, sum 1234.00',
)

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')

export const FILES = {
  'story.txt': "The cat's hat; the CAT'S mat.\r\nÉtÉ, 'été' and the end",
  'sales.csv': lines(
    'city,units,note,spare',
    'Oslo,3,"a, ""b""",',
    '"Lima",4.5,"two',
    'lines",',
    '',
    'Oslo,,"a, ""b""",',
  ),
}

const ACCESS_LOG = lines(
  '10.0.0.1 - - [28/Feb/2024:23:30:00 +0100] "GET /old HTTP/1.1" 200 7',
  '10.0.0.1 - ada [29/Feb/2024:23:30:00 -0100] "GET /a?page=2 HTTP/1.1" 200 100 "-" "curl"',
  '10.0.0.2 - - [01/Mar/2024:00:45:00 +0000] "POST /b HTTP/1.1" 503 -',
  '10.0.0.2 - - [30/Feb/2024:00:00:00 +0000] "GET /a HTTP/1.1" 200 1',
  '::1 - - [01/Mar/2024:02:00:00 +0000] "GET /a HTTP/2.0" 304 20',
  'the disk was full',
)

export const CASES = {
  'build.xx': [{ args: ['.'], status: 1, stderr: lines('there are no .c files in .') }],
  'snake.xx': [{ status: 1, stderr: lines('this game needs a terminal') }],
  'log-report.xx': [
    {
      args: ['--since', '2024-03-01'],
      input: ACCESS_LOG,
      stdout: lines(
        '3 requests from 3 clients, 120 bytes',
        'from 2024-03-01T00:30:00Z to 2024-03-01T02:00:00Z, 1.5 hours',
        'busiest hours, in UTC:',
        '      2 2024-03-01 00:00',
        '      1 2024-03-01 02:00',
        'paths:',
        '      2 /a',
        '      1 /b',
        'failures:',
        '      1 /b',
      ),
      stderr: /^line 4 is left out: .*February 2024 has no day 30\n2 lines are left out in all\n$/,
    },
  ],
  'labels.xx': [
    {
      stdout: lines(
        '*'.repeat(11),
        '* xie xie *',
        '*'.repeat(11),
        '#'.repeat(20),
        '# THANK YOU        #',
        '#'.repeat(20),
      ),
    },
  ],
  'n-body.xx': [{ stdout: lines('-0.169075164', '-0.169087605') }],
  'fannkuch.xx': [{ stdout: lines('fannkuch(7) = 16') }],
  'spectral-norm.xx': [{ stdout: lines('1.274219991') }],
  'word-frequency.xx': [
    { args: ['story.txt', '--top', '4'], stdout: lines('      3 the', "      2 cat's", '      2 été', '      1 and') },
    { args: ['--keep-case', '--min-length=2'], input: 'a Go go go', stdout: lines('      2 go', '      1 Go') },
    {
      input: utf16("It’s cafe\u0301\rit's café हिन्दी"),
      stdout: lines('      2 café', "      2 it's", '      1 हिन्दी'),
    },
    { args: ['--help'], stdout: /Lists the commonest words[^]*--min-length.*fewer letters/ },
    { args: ['--top', 'few'], status: 64, stderr: /--top/ },
    { args: ['absent.txt'], status: 1, stderr: /absent\.txt/ },
  ],
  'csv-summary.xx': [
    {
      args: ['sales.csv'],
      stdout: lines(
        '3 rows',
        'city   3 texts, 2 distinct, commonest "Oslo" (2)',
        'units  2 numbers, min 3.00, mean 3.75, max 4.50, sum 7.50',
        'note   3 texts, 2 distinct, commonest "a, "b"" (2)',
        'spare  empty',
      ),
    },
    { args: ['--separator', ';'], input: 'a;b\n1', status: 1, stderr: lines('row 1 has 1 fields, not 2') },
    { input: utf16('item\tprice\rCafé 2" long\t1234.5\r\t\rnut\t-0.5\r'), stdout: PRICES },
    {
      input: Buffer.from('Prices;\nitem;price\nCafé 2" long;1.234,50\nnut;(0,5)\nTotal;1.234\n', 'latin1'),
      stdout: PRICES,
      stderr: /line 5 is left out as a total\n.*line 1 is left out as a title\n.*Windows-1252/,
    },
    { input: 'a;b\n1,234;x', status: 1, stderr: /line 2 has "1,234".*--decimals/ },
  ],
  'json-pretty.xx': [
    {
      args: ['--sort-keys', '--width', '24'],
      input: '{"z":[1,2.5,null],"a":{"text":"é\\n","more":[true,{}]}}',
      stdout: lines(
        '{',
        '  "a": {',
        '    "more": [true, {}],',
        '    "text": "é\\n"',
        '  },',
        '  "z": [1, 2.5, null]',
        '}',
      ),
    },
    { input: utf16('["é",\r1]'), stdout: lines('["é", 1]') },
    { input: '[1,\n 2,]', status: 1, stderr: /line 2, column 4/ },
  ],
  'patrol.xx': [
    { stdout: /^t\.{9}G\.{5}\n\.\.T\.{8}G\.{4}\n[^!]*The thief gets away\.\n$/ },
    { args: ['--delay', '6'], stdout: /\n\.{6}t\.\.!\.{6}\n[^]*\nCaught!\n$/ },
  ],
  'ray-tracer.xx': [
    { args: ['out.ppm', '--width', '64'], stdout: lines('wrote out.ppm, 64 by 36'), writes: 'out.ppm' },
  ],
  'calculator/main.xx': [
    {
      input: lines(
        'x = 2 ^ 3 ^ 2; x - 2 * -3 # comment',
        'fib(n) = n < 2 ? n : fib(n - 1) + fib(n - 2)',
        'fib(15) / 4',
      ),
      stdout: lines('518.0', '152.5'),
    },
    {
      input: lines('1 +', 'y', 'f(n) = f(n); f(1)', '7'),
      stdout: lines('7.0'),
      stderr: lines(
        '1:4: expected a value, not the end of the line',
        "2:1: 'y' has no value",
        "3:8: 'f' goes too deep",
      ),
      status: 1,
    },
  ],
}
