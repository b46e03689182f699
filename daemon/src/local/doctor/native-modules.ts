import { check, type Check } from './check.ts'

const fix = () =>
  `Reinstall Colony's npm packages, optional ones included: they hold the binaries for linux-${process.arch}.`

/** Imported here and not at the top, so that a broken module fails its check and nothing else. */
export function checkNativeModules(): Promise<Check[]> {
  return Promise.all([check('koffi', callLibc, fix), check('node-pty', openTerminal, fix)])
}

async function callLibc(): Promise<string> {
  const { default: koffi } = await import('koffi')
  koffi.load('libc.so.6').func('int getpid()')()
  return 'called the C library'
}

async function openTerminal(): Promise<string> {
  const { spawn } = await import('node-pty')
  const terminal = spawn('/bin/sh', ['-c', 'test -t 0'], { cwd: '/', env: {} })
  const { exitCode } = await new Promise<{ exitCode: number }>((resolve) =>
    terminal.onExit(resolve),
  )
  if (exitCode !== 0) throw new Error('A shell that it started had no terminal.')
  return 'opened a terminal'
}
