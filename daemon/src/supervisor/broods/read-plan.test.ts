import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { readPlan } from './read-plan.ts'
import { fillCommand } from './rules/placeholders.ts'

const start =
  '[brood]\nname = "b"\n[[tasks]]\nname = "api"\nprompt = "Go"\n[[tasks]]\nname = "web"\n'
const result = '{{tasks.api.result}}'

test.each([
  ['needs = ["apj"]\nprompt = "x"', 'f:8: unknown task "apj". Did you mean "api"?'],
  ['prompt = "x"\nneeds = "web"', 'f:9: a cycle: web needs web.'],
  [
    'needs = "api"\nprompt = ' + '"'.repeat(3) + '\none\n{{tasks.api.output}}' + '"'.repeat(3),
    'f:11: bad placeholder',
  ],
  [`prompt = "${result}"`, "f:8: the placeholder's task api may not have ended"],
  ['prompt = "{{ tasks.no.result }}"', 'f:8: unknown task "no" in a placeholder'],
  [`needs = "api"\nrun = "echo $((1 + ${result}))"`, 'f:9: a placeholder in arithmetic'],
  [`needs = "api"\nrun = "bash -lc 'a; echo ${result}'"`, "f:9: a placeholder in another shell's"],
  [`needs = "api"\nrun = "eval echo ${result}"`, 'f:9: a placeholder in eval'],
  ['promt = "x"', 'f:8: unknown key "promt". Did you mean "prompt"?'],
  ['run = "x"\nretries = -1', "f:9: retries can't be -1."],
  ['', 'f:6: web needs either prompt or run.'],
  ['[[tasks]]\n'.repeat(999), 'The plan has 1001 tasks'],
])('plan %# is refused with its line', (rest, message) => {
  expect(() => readPlan(start + rest, 'f', new Date())).toThrow(message)
})

test('the same plan can be JSON, or an object, where a key stands in for the line', () => {
  const text = /```toml\n(.*?)```/s.exec(readFileSync('docs/broods.md', 'utf8'))[1]
  const plan = readPlan(text, 'f', new Date())
  expect(readPlan(JSON.stringify(plan), 'f', new Date())).toEqual(plan)
  plan.tasks[0].needs = [plan.tasks.at(-1).name]
  expect(() => readPlan(plan, 'f', new Date())).toThrow(
    'f:tasks.0.needs: a cycle: api needs smoke needs',
  )
  const json = '\n{"brood": {"name": "b"}, "tasks": [\n{"name": "a", "run": "], \\"{"},\n'
  const last = '{"name": "c", "run": "x", "needs": ["a",\n"z"]},\n{"name": "d"}]}'
  expect(() => readPlan(json + last, 'f', new Date())).toThrow(
    /^f:5: unknown task "z".*\nf:6: d needs either/,
  )
})

test('a result stays text in a command, however it is quoted', async () => {
  const command = `# it's\nprintf '%s|' ${result} "a${result}" 'b${result}' "$(printf %s. ${result})" "it's ${result}"`
  const unit = fc.constantFrom(...Array.from('\'"`$(){};&|*\\ \n#x'), '$(exit 1)', result)
  const staysText = (text) => {
    const { line, env } = fillCommand(command, () => text)
    const output = String(execFileSync('/bin/sh', ['-c', line], { env }))
    expect(output).toBe(`${text}|a${text}|b${text}|${text}.|it's ${text}|`)
  }
  await fc.assert(fc.property(fc.string({ unit }), staysText), { seed: 1, numRuns: 60 })
})
