import { mendGlobalGitInstall } from './git-install.ts'
import { build } from './prepare.ts'
import { runTask } from './task.ts'

mendGlobalGitInstall(process.env)
await runTask(() => build())
