import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { codexConfig } from '../kit/agents/codex.ts'
import { startModel } from '../kit/model.ts'
import { startBench } from './fixtures/bench.ts'

const model = await startModel()
afterAll(model.close)

const jwtOf = (claims) => `e30.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.x`
const claudeLogin = (accessToken) =>
  JSON.stringify({ claudeAiOauth: { accessToken, expiresAt: 4e12, scopes: ['user:inference'] } })
const codexLogin = (access_token) =>
  JSON.stringify({
    tokens: { id_token: jwtOf({}), access_token, refresh_token: 'dummy', account_id: 'a' },
    last_refresh: new Date(4e12),
  })

const logins = [
  {
    agent: 'claude',
    variables: { ANTHROPIC_API_KEY: '' },
    path: 'home/.claude/.credentials.json',
    loginOf: claudeLogin,
    refresh(turn, _path, token) {
      const write = `printf %s '${claudeLogin(token)}' > new; mv new .credentials.json`
      return turn('c1', `cd $CLAUDE_SECURESTORAGE_CONFIG_DIR; ${write}`)
    },
    folders: '$CLAUDE_SECURESTORAGE_CONFIG_DIR $CLAUDE_CONFIG_DIR',
  },
  {
    agent: 'codex',
    variables: { OPENAI_API_KEY: '' },
    path: 'home/.codex/auth.json',
    loginOf: codexLogin,
    // Codex itself refreshes it, since it has expired.
    refresh(turn, path, token) {
      model.serve('/token', { access_token: token, refresh_token: 'next' })
      writeFileSync(path, codexLogin(jwtOf({ exp: 1 })))
      return turn('c1', 'true')
    },
    folders: '$CODEX_HOME',
  },
]

test.each(logins)('$agent shares its login, and never its settings', async (login) => {
  const { agent, variables, loginOf } = login
  const config = `chatgpt_base_url = "${model.url}"${codexConfig(model.url)}`
  const files = { [login.path]: loginOf('first'), 'home/.codex/config.toml': config }
  const env = {
    HOME: '/tmp',
    PATH: '/usr/bin:/bin',
    CODEX_REFRESH_TOKEN_URL_OVERRIDE: `${model.url}/token`,
  }
  const bench = await startBench(model, {
    agent,
    variables,
    files,
    colony: { allowAll: true, env },
  })
  await bench.link.register({ ...bench.colony, id: 'c2' })
  const path = join(bench.root, login.path)
  const turn = async (colonyId, shell) => {
    const marker = `@${agent}-${bench.outcomes().length}`
    model.on(marker, [{ shell }, { text: 'Done' }])
    await bench.link.prompt(colonyId, agent, marker)
    await bench.reaches('idle')
    return { key: model.lastCall(marker).key, output: model.toolResults(marker).at(-1).text }
  }
  const show = `for dir in ${login.folders}; do cat $dir/${path.split('/').at(-1)}; done; true`
  const ofUser = () =>
    readdirSync(dirname(path))
      .filter((name) => !path.endsWith(name))
      .map((name) => [name, readFileSync(join(dirname(path), name), 'utf8')])
  const before = ofUser()

  expect((await turn('c2', 'true')).key).toBe('first')
  await login.refresh(turn, path, 'from-colony')
  await expect.poll(() => readFileSync(path, 'utf8')).toContain('from-colony')
  expect((await turn('c2', show)).output).toContain('from-colony')

  writeFileSync(`${path}.new`, loginOf('from-host'))
  renameSync(`${path}.new`, path)
  for (const id of ['c1', 'c2']) expect((await turn(id, show)).output).toContain('from-host')

  const settings = 'tee -a $dir/settings.json $dir/config.toml $dir/CLAUDE.md'
  const wrote = await turn('c1', `for dir in ${login.folders}; do echo '# x' | ${settings}; done`)
  expect(wrote.output).toContain('# x')
  await Promise.all(['c1', 'c2'].map((id) => bench.link.release(id)))
  expect(ofUser()).toEqual(before)
  expect(readFileSync(path, 'utf8')).toBe(loginOf('from-host'))
})
