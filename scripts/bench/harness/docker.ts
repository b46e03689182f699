import { copyFileSync, readFileSync, symlinkSync } from 'node:fs'
import { machine as architecture } from 'node:os'
import { basename, join } from 'node:path'
import { execa } from 'execa'
import { ColonyError } from '#proto/errors'
import { Machine } from '../../../e2e/kit/machine.ts'
import { findBusybox, unpackDebian } from './debian.ts'
import { timeCommandMs } from './samples.ts'
import { until } from '../../../e2e/kit/until.ts'

/** Call it before the first world starts. Where Docker cannot run, it gives the reason. */
export async function startDocker(): Promise<Docker | { notMeasured: string }> {
  if (!/^\s*0\s+0\s+\d{4,}/.test(readFileSync('/proc/self/uid_map', 'utf8')))
    return { notMeasured: 'Docker needs root' }
  let docker: Docker | undefined
  try {
    // Newer releases have the client in a package of its own.
    const root = await unpackDebian('docker.io', '?exact-name(docker-cli)')
    const busybox = await findBusybox()
    docker = new Docker(root)
    await docker.start(busybox)
    return docker
  } catch (error) {
    console.error(error)
    await docker?.[Symbol.asyncDispose]()
    return { notMeasured: ColonyError.from(error).message.split('\n')[0] ?? '' }
  }
}

/** A machine that runs only the distribution's dockerd, with one tiny image. */
export class Docker extends Machine {
  readonly #cgroup = basename(this.dir)

  constructor(root: string) {
    super('root')
    const places = ['usr/sbin', 'usr/bin', 'sbin', 'bin']
    const libraries = join(root, `usr/lib/${architecture()}-linux-gnu`)
    const path = [root, '/'].flatMap((top) => places.map((place) => join(top, place)))
    Object.assign(this.env, {
      PATH: [join(this.dir, 'opt/bin'), ...path].join(':'),
      LD_LIBRARY_PATH: libraries,
      XTABLES_LIBDIR: `${libraries}/xtables:${libraries.replace(root, '')}/xtables`,
      DOCKER_HOST: `unix://${this.dir}/docker.sock`,
    })
    // Installing the package would have made this link.
    symlinkSync(join(root, 'usr/sbin/iptables-nft'), join(this.dir, 'opt/bin/iptables'))
  }

  async start(busybox: string): Promise<void> {
    await this.boot()
    this.write(this.dir, { 'daemon.json': '{}', 'image/index.html': 'hello\n' })
    copyFileSync(busybox, join(this.dir, 'image/busybox'))
    const dockerd = this.run([
      ...['sh', '-e', join(import.meta.dirname, 'dockerd.sh'), this.dir],
      ...[`--host=${this.env.DOCKER_HOST ?? ''}`, `--config-file=${this.dir}/daemon.json`],
      ...[`--data-root=${this.dir}/data`, '--log-level=warn'],
      // A relative parent keeps containers within the limits that this process is under.
      ...['--exec-opt=native.cgroupdriver=cgroupfs', `--cgroup-parent=${this.#cgroup}`],
    ])
    let complaint: string | undefined
    void dockerd.then(({ stderr }) => (complaint = stderr.split('\n').at(-1)))
    await until('dockerd answers', async () => {
      if (complaint !== undefined) throw new Error(`dockerd ended: ${complaint}`)
      return !(await this.run(['docker', 'version'])).failed
    })
    await this.output(['tar', '--create', '--file=image.tar', '--directory=../image', '.'])
    await this.output(['docker', 'import', 'image.tar', 'tiny'])
    await this.timeRunMs()
  }

  /** Starts a container that serves HTTP on a published port, and gives the time that took. */
  runMs(name: string): Promise<number> {
    const server = ['/busybox', 'httpd', '-f', '-p', '3000']
    const options = ['-d', '--name', name, '-p', '127.0.0.1::3000']
    return timeCommandMs(this, ['docker', 'run', ...options, 'tiny', ...server])
  }

  /** The same, but removes the container afterwards. */
  async timeRunMs(): Promise<number> {
    const durationMs = await this.runMs('sample')
    await this.output(['docker', 'rm', '--force', 'sample'])
    return durationMs
  }

  override async [Symbol.asyncDispose](): Promise<void> {
    await super[Symbol.asyncDispose]()
    const ours = ['-type', 'd', '-path', `*/${this.#cgroup}*`]
    await execa('find', ['/sys/fs/cgroup', '-depth', ...ours, '-delete'], { reject: false })
  }
}
